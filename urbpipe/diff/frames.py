"""A comparison's rows in full, as DataFrames."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from urbpipe.diff.alignment import Alignment, Side
from urbpipe.diff.attribution import split
from urbpipe.diff.scope import Tolerance
from urbpipe.numerics.series import Mask
from urbpipe.store.specs import TableSpec


def changes(table: TableSpec, variants: Iterable[Alignment], tolerance: Tolerance) -> pd.DataFrame:
    key = [column.name for column in table.key]
    parts = (part for aligned in variants for part in _changes(aligned, tolerance))
    return _joined(parts, [*key, "column", "old", "new", "change", "relative"])


def _changes(aligned: Alignment, tolerance: Tolerance) -> Iterator[pd.DataFrame]:
    for column in (column.name for column in aligned.columns if column.kind != "string"):
        old, new = aligned.numbers(column)
        moved = tolerance.exceeded(old, new)
        frame = pd.DataFrame(
            {**_keys(aligned, moved), "column": column, "old": old[moved], "new": new[moved]}
        )
        change = frame["new"] - frame["old"]
        yield frame.assign(change=change, relative=change / frame["old"].abs())


def attribution(variants: Iterable[Alignment], tolerance: Tolerance, by_cause: bool) -> pd.DataFrame:
    columns = ["variant", "area", "year", "name", "old", "new", "change", "from_totals", "from_share"]
    columns += ["from_method"] * by_cause
    return _joined((_attribution(aligned, tolerance) for aligned in variants), columns)


def _attribution(aligned: Alignment, tolerance: Tolerance) -> pd.DataFrame:
    (old_total, new_total), (old, new) = aligned.numbers("total"), aligned.numbers("urban")
    # A published table need not give both.
    moved = tolerance.exceeded(old, new) & ~np.isnan(new - old)
    moved |= tolerance.exceeded(old_total, new_total) & ~np.isnan(new_total - old_total)
    names = aligned.labels("name")[1][moved]
    total, urban = (old_total, new_total), (old, new)
    if aligned.by_old_method:
        total, urban = (aligned.by_data(column, aligned.new_shared) for column in ("total", "urban"))
    from_totals, from_share = split(total[0][moved], urban[0][moved], total[1][moved], urban[1][moved])
    return pd.DataFrame(
        _keys(aligned, moved)
        | {"name": _decoded(names.texts, names.codes), "old": old[moved], "new": new[moved]}
        | {"change": new[moved] - old[moved], "from_totals": from_totals, "from_share": from_share}
        | {"from_method": (new[moved] - old[moved]) - (urban[1][moved] - urban[0][moved])}
    )


def contributions(variants: Iterable[Alignment]) -> pd.DataFrame:
    columns = ["variant", "region", "area", "year", "change", "membership"]
    return _joined(
        (_contributions(each) for each in variants if each.old.has_urban and each.new.has_urban), columns
    )


def _contributions(aligned: Alignment) -> pd.DataFrame:
    old, new = _members(aligned, aligned.old), _members(aligned, aligned.new)
    both = old.merge(new, "outer", on=["region", "area", "year"], suffixes=("_old", "_new"), sort=True)
    before, after = both["urban_old"], both["urban_new"]
    both = both.assign(
        variant=aligned.pair.name,
        change=after.fillna(0) - before.fillna(0),
        membership=np.select([before.isna(), after.isna()], ["added", "removed"], "kept"),
    )
    shared = set(old["region"]) & set(new["region"])
    years = set(old["year"]) & set(new["year"])
    return both[(both["change"] != 0) & both["region"].isin(shared) & both["year"].isin(years)]


def _members(aligned: Alignment, side: Side) -> pd.DataFrame:
    """Each member's urban population in each region and year."""
    memberships = pd.DataFrame(
        [(region, area) for region, areas in side.record["members"].items() for area in areas],
        columns=["region", "area"],
        dtype=object,
    )
    keys = {column: _decoded(aligned.levels[column], codes) for column, codes in side.keys.items()}
    areas = pd.DataFrame({**keys, "urban": side.numbers("urban")}).astype({"area": object, "year": int})
    return memberships.merge(areas, on="area")


def _keys(aligned: Alignment, rows: Mask) -> dict[str, Any]:
    decoded = {name: _decoded(levels, aligned.codes(name)[rows]) for name, levels in aligned.levels.items()}
    return {"variant": aligned.pair.name, **decoded}


def _decoded(levels: Iterable[Any], codes: Any) -> Any:
    return pd.Series(list(levels)).array.take(codes, allow_fill=True)


def _joined(parts: Iterable[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    filled = [part[columns] for part in parts if len(part)]
    return pd.concat(filled, ignore_index=True) if filled else pd.DataFrame(columns=columns)
