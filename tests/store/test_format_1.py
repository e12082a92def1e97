"""A revision as the first release wrote it, from made-up figures. It is never to be written afresh."""

from pathlib import Path

import numpy as np
import pytest

import urbpipe
from urbpipe.diff.compare import compare
from urbpipe.present.export import csv_files as tables
from urbpipe.present.export import iamc, workbook
from urbpipe.present.report.whole import report
from urbpipe.store import housekeeping
from urbpipe.store.draft import Draft
from urbpipe.store.rows import NULL
from urbpipe.store.specs import TABLES
from urbpipe.store.stored_run import read_labels, read_numbers

STORED = Path(__file__).parent / "format-1"


@pytest.fixture
def run():
    return urbpipe.load(STORED)


def test_it_verifies_and_opens_whole(run):
    assert list(housekeeping.verify(STORED)) == [(STORED, [])]
    assert run.tables == ["areas", "regions", "cities", "size_classes", "diagnostics", "intervals"]
    assert [len(run.table(name)) for name in run.tables] == [
        each["rows"] for each in run.manifest["resources"]
    ]
    assert run.table("regions", "central").set_index("year")["total"][2010] == 1_750_000


def test_its_values_still_give_its_content_hashes(run):
    def values(table, variant, column):
        if column.kind == "string":
            return read_labels(run, table, variant, column.name)
        numbers = read_numbers(run, table, variant, column.name)
        return np.nan_to_num(numbers, nan=NULL) if column.kind == "integer" else numbers

    draft = Draft(None)
    for table in run.tables:
        for variant in sorted(run.variants):
            draft.add(table, {each.name: values(table, variant, each) for each in TABLES[table].columns})
    assert [each["content_hash"] for each in draft.finish()] == [
        each["content_hash"] for each in run.manifest["resources"]
    ]


def test_it_diffs(run):
    assert not compare(run, run).differs
    text = str(compare(run, run, variant=("central", "fast")))
    assert "wup2018 → annual_urgd" in text
    assert "Island, 2015" in text


def test_it_reports_and_exports(run, tmp_path):
    assert "Harbour" in report(run)[0]
    tables.write_csv(run, tables.csv_files(run, str(tmp_path)))
    workbook.write_workbook(run, tmp_path / "run.xlsx")
    iamc.write_iamc(run, tmp_path / "iamc.csv")
    assert {path.stem for path in tmp_path.iterdir()} == {*run.tables, "run", "iamc"}
    assert "North" in (tmp_path / "iamc.csv").read_text("utf-8")
