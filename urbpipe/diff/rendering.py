"""A comparison as JSON, and as a page."""

from __future__ import annotations

import dataclasses
import json
import math
from typing import TYPE_CHECKING, Any

from urbpipe.diff.findings import Move, Trace
from urbpipe.store.stored_run import Run

if TYPE_CHECKING:  # a batch words its summary with this, and need not wait for NumPy
    from urbpipe.diff.differences import Differences

FORMAT = 1


def as_json(found: Differences) -> str:
    document = {
        "format": FORMAT,
        "old": _identity(found.old),
        "new": _identity(found.new),
        "differs": found.differs,
        "rtol": found.tolerance.rtol,
        "atol": found.tolerance.atol,
        "area": found.scope.named,
        "year": found.scope.year,
        "variants": found.pairs,
        "by_cause": bool(found.between),
        "partial_regions": found.partial_regions,
        "notes": found.notes,
        "causes": found.causes,
        "figures": found.figures,
        "observations": found.observations,
        "presence": found.presence,
        "columns": found.columns,
        "movers": found.movers,
        "traces": found.traces,
    }
    return json.dumps(plain(document), indent=1, allow_nan=False)


def _identity(run: Run) -> dict[str, str | None]:
    return {"name": run.name, "revision": run.revision, "fingerprint": run.manifest["fingerprint"]}


def plain(value: Any) -> Any:
    """As JSON's own types, with null for numbers that are missing or infinite."""
    if dataclasses.is_dataclass(value):
        derived = (
            ["change", "relative", "from_data"]
            if isinstance(value, Move)
            else ["change"] * isinstance(value, Trace)
        )
        names = [*(field.name for field in dataclasses.fields(value)), *derived]
        return {name: plain(getattr(value, name)) for name in names}
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_html(found: Differences) -> str:
    from urbpipe.diff import page

    return page.as_html(found)
