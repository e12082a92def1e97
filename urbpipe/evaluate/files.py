"""A backtest as Parquet: its scores, and the cases behind them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from urbpipe.evaluate.backtesting import Backtest
from urbpipe.evaluate.scores import Score
from urbpipe.evaluate.trial import LEVELS, Trial
from urbpipe.present.destination import replacing
from urbpipe.store.parquet import TableWriter
from urbpipe.store.rows import Labels, Rows, Values
from urbpipe.store.specs import AREA, CITY, VARIANT, ColumnSpec, TableSpec, text

_KIND = text("kind", "areas or towns")
_ERROR_UNIT = "percentage points for areas, percent for towns"
_SCORE_UNIT = "percentage points for areas, 100 ln(persons) for towns"
_VALUE_UNIT = "percent urban for areas, persons for towns"
_ESTIMATES = (
    ColumnSpec("error", "number", _ERROR_UNIT, "Absolute error: the mean for areas, the median for towns"),
    ColumnSpec(
        "bias", "number", _ERROR_UNIT, "Forecast less observed: the mean for areas, the median for towns"
    ),
    ColumnSpec("gain", "number", "percent", "How much less error than the scenario's first variant"),
    *(
        ColumnSpec(f"{name}_{level}", "number", unit, f"{meaning} the {level} per cent interval")
        for name, unit, meaning in (
            ("coverage", "percent", "Observations within"),
            ("below", "percent", "Observations below"),
            ("above", "percent", "Observations above"),
            ("interval_score", _SCORE_UNIT, "The mean interval score of"),
        )
        for level in LEVELS
    ),
)

SCORES = TableSpec(
    "backtest",
    (_KIND, VARIANT, text("horizon", "Years from launch to target. 5-30 gathers the three bands within it")),
    (
        ColumnSpec("cases", "integer", "cases", "Pairs of a launch and a later observation"),
        ColumnSpec("places", "integer", "places", "Places with a case"),
        ColumnSpec("interval_cases", "integer", "cases", "Cases that had an interval, which coverage counts"),
        *(
            column
            for each in _ESTIMATES
            for column in (
                each,
                ColumnSpec(f"{each.name}_se", "number", each.unit, "Standard error over places"),
            )
        ),
    ),
)
CASES = TableSpec(
    "backtest_cases",
    (
        _KIND,
        VARIANT,
        AREA,
        CITY,
        ColumnSpec("launch", "number", "year", "Time of the last observation used. A whole number is 1 July"),
        ColumnSpec("target", "number", "year", "Time of the observation forecast"),
    ),
    (
        text("name", "The place's name"),
        ColumnSpec("horizon", "number", "years", "Target less launch"),
        ColumnSpec("forecast", "number", _VALUE_UNIT, "The forecast for the target"),
        ColumnSpec("observed", "number", _VALUE_UNIT, "The observation at the target"),
        *(
            ColumnSpec(f"{end}_{level}", "number", _VALUE_UNIT, f"The {end} bound at {level} per cent")
            for level in LEVELS
            for end in ("lower", "upper")
        ),
    ),
)


def write(result: Backtest, folder: Path) -> list[Path]:
    """Both files are complete before either replaces an earlier one."""
    tables = {SCORES: [_scores(result.scores)], CASES: map(_cases, result.trials)}
    with ExitStack() as stack:
        for table, pieces in tables.items():
            _write(table, pieces, stack.enter_context(replacing(folder / table.file_name)))
    return [folder / table.file_name for table in tables]


def _write(table: TableSpec, pieces: Iterable[Rows], path: Path) -> None:
    with path.open("wb") as sink:
        writer = TableWriter(table, sink)
        try:
            for rows in pieces:
                writer.add(rows)
            writer.close()
        finally:
            writer.abandon()


def _scores(unsorted: Sequence[Score]) -> Rows:
    scores = sorted(unsorted, key=lambda score: (score.kind, score.variant))
    rows: dict[str, Values] = {}
    for name in ("kind", "variant", "horizon"):
        rows[name] = Labels.of([getattr(score, name) for score in scores])
    for name in ("cases", "places", "interval_cases"):
        rows[name] = np.array([getattr(score, name) for score in scores])
    estimates = [
        (each.error, each.bias, each.gain, *each.coverage, *each.below, *each.above, *each.interval_score)
        for each in scores
    ]
    for column, values in zip(_ESTIMATES, zip(*estimates, strict=True), strict=True):
        rows[column.name] = np.array([each.value for each in values])
        rows[f"{column.name}_se"] = np.array([each.standard_error for each in values])
    return rows


def _cases(trial: Trial) -> Rows:
    cases, scale = trial.cases, 100 if trial.kind == "areas" else 1
    distinct, which = np.unique(cases.row, return_inverse=True)
    area, city, name = (Labels.of(each)[which] for each in zip(*map(trial.place, distinct), strict=True))
    return {
        "kind": Labels(np.zeros(len(cases), np.int32), [trial.kind]),
        "variant": Labels(np.zeros(len(cases), np.int32), [trial.variant]),
        "area": area,
        "city": city,
        "name": name,
        "launch": cases.launch,
        "target": cases.target,
        "horizon": cases.horizon,
        "forecast": scale * cases.forecast,
        "observed": scale * cases.observed,
        **{
            f"{end}_{level}": scale * bound
            for end, by_level in zip(("lower", "upper"), trial.bounds, strict=True)
            for level, bound in zip(LEVELS, by_level, strict=True)
        },
    }
