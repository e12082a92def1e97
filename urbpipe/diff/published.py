"""A published table dressed as a run, so that it can be compared with one."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from urbpipe.common.problems import counted, label_of, listing, refuse
from urbpipe.diff.counterparts import Names, counterparts, places_of
from urbpipe.numerics.series import Ints
from urbpipe.sources.join.matching import Index
from urbpipe.sources.read import Published
from urbpipe.store import manifest
from urbpipe.store.draft import Draft
from urbpipe.store.rows import NULL, Labels, Rows, lay_out
from urbpipe.store.specs import AREAS, REGIONS, TableSpec
from urbpipe.store.stored_run import Run

VARIANT = "published"


def as_run(table: Published, path: Path, like: Run) -> tuple[Run, list[str]]:
    """The table's figures under the identifiers of the run that it is `like`, and notes on the match."""
    if AREAS.name not in like.tables:
        raise refuse(
            path, f"A table is compared with areas, and {like.name} has only towns. Give another run."
        )
    areas, regions = places_of(like, "area"), places_of(like, "region")
    area_rows = _match_areas(table, areas)
    if (area_rows < 0).all():
        raise refuse(path, f"This has none of the areas of {like.name}. Give a table of the same places.")
    draft = Draft(None)
    draft.add(AREAS.name, _rows(AREAS, table, areas, area_rows))
    draft.add(REGIONS.name, _rows(REGIONS, table, regions, _match_regions(table, regions, area_rows)))
    notes = [f"Compared: {table.measure}, for the places and years that both have."]
    if absent := [label_of(*area) for area, row in zip(areas.items(), area_rows, strict=True) if row < 0]:
        notes.append(f"The table lacks {counted(len(absent), 'area')}: {listing(absent, 5)}.")
    return Run(manifest.describe(_account(path), draft.finish()), None, draft.in_memory), notes


def _match_areas(table: Published, areas: Names) -> Ints:
    if list(table.areas.ids) == [""]:
        return np.full(len(areas), 0 if len(areas) == 1 else -1)
    return counterparts(areas, table.areas.ids, table.areas.names)


def _match_regions(table: Published, regions: Names, taken: Ints) -> Ints:
    """By name where there is one, because each body numbers regions in its own way."""
    index = Index(table.areas.ids, table.areas.names)
    found = [set(index.find(name or code)) - set(taken) for code, name in regions.items()]
    return np.array([rows.pop() if len(rows) == 1 else -1 for rows in found], int)


def _rows(schema: TableSpec, table: Published, places: Names, rows: Ints) -> Rows:
    matched = [place for place, row in zip(places, rows, strict=True) if row >= 0]
    series = table.series.take(rows[rows >= 0])
    place, column = np.nonzero(series.time % 1 == 0)  # figures for other days than 1 July have no counterpart
    years, year = np.unique(series.time[place, column].astype(int), return_inverse=True)
    values = np.full((len(matched), len(years)), np.nan)
    values[place, year] = series.value[place, column]
    keys = {
        "variant": Labels.of([VARIANT] * len(matched)),
        schema.key[1].name: Labels.of(matched),
        "name": Labels.of([places[place] for place in matched]),
    }
    unknown = {each.name: np.full(values.shape, np.nan) for each in schema.values if each.kind == "number"}
    cells: Rows = {**unknown, table.measure: values, "status": Labels(np.full(values.shape, NULL), [])}
    return lay_out(keys, years, cells, ~np.isnan(values))


def _account(path: Path) -> manifest.Account:
    record: manifest.VariantRecord = {
        "headlines": [], "left_out": {}, "incomplete_regions": {}, "members": {}, "parents": [], "fitted": {},
    }  # fmt: skip
    return {
        "scenario": {"name": path.name, "title": path.name, "variants": {VARIANT: {}}},
        "fingerprint": manifest.file_hash(path),
        "variants": {VARIANT: record},
        "inputs": [], "versions": {}, "warnings": [], "warned_places": {}, "notes": [], "timings": {},
    }  # fmt: skip
