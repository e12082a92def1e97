import numpy as np
import pytest

from urbpipe.store import manifest
from urbpipe.store.draft import Draft
from urbpipe.store.rows import NULL, Labels
from urbpipe.store.specs import TABLES
from urbpipe.store.stored_run import Run


def _column(column, values):
    if column.kind == "string":
        return Labels.of(values)
    missing = NULL if column.kind == "integer" else np.nan
    return np.array([missing if value is None else value for value in values])


@pytest.fixture(scope="session")
def made():
    """Makes a run in memory from lists of rows, so that a test can set any cell. Cells left out are null."""

    def make(members=None, parents=(), **tables):
        draft = Draft(None)
        for name, rows in tables.items():
            rows = [{"variant": "default", **row} for row in rows]
            columns = TABLES[name].columns
            draft.add(
                name, {each.name: _column(each, [row.get(each.name) for row in rows]) for each in columns}
            )
        account = {
            "scenario": {"name": "made", "title": "Made", "variants": {"default": {}}},
            "fingerprint": "",
            "inputs": [],
            "versions": {},
            "variants": {"default": {"members": members or {}, "parents": list(parents)}},
        }
        return Run(manifest.describe(account, draft.finish()), None, draft.in_memory)

    return make
