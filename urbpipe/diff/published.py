"""Convert a published table to a `Run`, so that it can be compared with one."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from urbpipe.common.problems import counted, label_of, listing, refuse
from urbpipe.diff import published_cities, published_regions
from urbpipe.diff.counterparts import Names, counterparts, places_of
from urbpipe.diff.findings import PartialRegion
from urbpipe.numerics.series import Floats, Ints
from urbpipe.sources.join.matching import Index
from urbpipe.sources.published import Published
from urbpipe.store import manifest
from urbpipe.store.draft import Draft
from urbpipe.store.rows import NULL, Labels, Rows, lay_out
from urbpipe.store.specs import AREAS, CITIES, REGIONS, TableSpec
from urbpipe.store.stored_run import Run, content, read_labels, read_numbers

VARIANT = "published"
_ROUNDING = 1e-3


@dataclass(frozen=True)
class Sides:
    run: Run
    """With its regions summed afresh, if the table lacks some of their members."""
    table: Run
    """The table's figures under the run's identifiers."""
    notes: list[str]
    partial: list[PartialRegion] = field(default_factory=list)


def like_for_like(
    table: Published, path: Path, run: Run, variants: Sequence[str], only: Mapping[str, frozenset[str]] | None
) -> Sides:
    """`only` has the identifiers, by kind of place, to which the comparison is narrowed."""
    kind = AREAS if table.cities is None else CITIES
    if kind.name not in run.tables:
        has = "no cities" if kind is CITIES else "only towns"
        raise refuse(path, f"This is a table of {kind.name}, and {run.name} has {has}. Give another run.")
    areas = places_of(run, "area")
    rows = _match_areas(table, areas)
    places: Mapping[str, Sequence[str | None]] = {"area": list(areas), "name": list(areas.values())}
    if kind is CITIES:
        cities = published_cities.cities_of(run)
        is_placed = list(table.areas.ids) != [""] and list(areas) != [run.name]
        rows = published_cities.match(
            cities, table, dict(zip(areas, rows.tolist(), strict=True)) if is_placed else None
        )
        places = dict(zip(("area", "city", "name"), zip(*cities, strict=True), strict=True))
    if (rows < 0).all():
        raise refuse(
            path, f"This has none of the {kind.name} of {run.name}. Give a table of the same places."
        )
    years, values = _by_year(table)
    draft, place = Draft(None), kind.key[-2].name
    draft.add(kind.name, _rows(kind, VARIANT, places, years, table.measure, values[rows]))
    notes = [
        f"Compared: {table.measure}, for the places and years that both have.",
        "A table has no inputs or method, so whether data or method made a difference cannot be known.",
    ]
    named = zip(places[place], places["name"], rows, strict=True)
    if absent := [
        label_of(str(code), name)
        for code, name, row in named
        if row < 0 and (not only or code in only[place])
    ]:
        notes.append(f"The table lacks {counted(len(absent), place)}: {listing(absent, 5)}.")
    partial: list[PartialRegion] = []
    if kind is AREAS:
        run, partial = _add_regions(draft, table, run, variants, areas, rows, notes, only and only["region"])
    return Sides(
        run, Run(manifest.describe(_account(path), draft.finish()), None, draft.in_memory), notes, partial
    )


def _add_regions(
    draft: Draft,
    table: Published,
    run: Run,
    variants: Sequence[str],
    areas: Names,
    rows: Ints,
    notes: list[str],
    only: Collection[str] | None,
) -> tuple[Run, list[PartialRegion]]:
    """Those for which the table has a row. Its figures are summed over the members that both sides have."""
    regions, can_sum = places_of(run, "region"), table.measure != "percent_urban"
    own_row = dict(zip(regions, _match_regions(table, regions, rows).tolist(), strict=True))
    regions = {
        region: name
        for region, name in regions.items()
        if own_row[region] >= 0 and (only is None or region in only)
    }
    row_of = {area: row for area, row in zip(areas, rows.tolist(), strict=True) if row >= 0}
    members, partial = published_regions.shared_members(run, variants, regions, areas, row_of, can_sum)
    notes += published_regions.notes(partial)
    if not members:
        return run, partial
    years, values = _by_year(table)
    places: dict[str, Sequence[str | None]] = {
        "region": list(members),
        "name": [regions[at] for at in members],
    }
    figures = printed = values[[own_row[region] for region in members]]
    if can_sum:
        figures = np.array([values[[row_of[area] for area in each]].sum(axis=0) for each in members.values()])
        differ = np.count_nonzero(np.abs(figures - printed) > _ROUNDING * printed, axis=1)
        explained = {each.region for each in partial}
        if odd := [
            regions[at] or at for at, far in zip(members, differ, strict=True) if far and at not in explained
        ]:
            cause = "Compared by the sum of the run's members in the table, whose own row differs from that"
            notes.append(f"{cause}: {listing(odd, 5)}.")
    else:
        notes.append("Shares cannot be summed, so a region's is the table's own, whose members may differ.")
    draft.add(REGIONS.name, _rows(REGIONS, VARIANT, places, years, table.measure, figures))
    if any(
        len(run.manifest["variants"][variant]["members"].get(region, each)) > len(each)
        for variant in variants
        for region, each in members.items()
    ):
        run = _summed_over(members, places, run, variants, table.measure)
    return run, partial


def _summed_over(
    members: Mapping[str, Sequence[str]],
    places: Mapping[str, Sequence[str | None]],
    run: Run,
    variants: Sequence[str],
    measure: str,
) -> Run:
    """The run with its areas as they are, and regions of these members alone."""
    draft = Draft(None)
    for variant in variants:
        area = read_labels(run, AREAS.name, variant, "area")
        years, year = np.unique(
            read_numbers(run, AREAS.name, variant, "year").astype(int), return_inverse=True
        )
        values = np.full((len(area.texts) + 1, len(years)), np.nan)
        values[area.codes, year] = read_numbers(run, AREAS.name, variant, measure)
        code = {text: at for at, text in enumerate(area.texts)}
        sums = np.array(
            [values[[code.get(one, NULL) for one in each]].sum(axis=0) for each in members.values()]
        )
        draft.add(REGIONS.name, _rows(REGIONS, variant, places, years, measure, sums))
    resources = [each for each in run.manifest["resources"] if each["name"] == AREAS.name] + draft.finish()
    return Run(
        {**run.manifest, "resources": resources}, None, {AREAS.name: content(run, AREAS), **draft.in_memory}
    )


def _match_areas(table: Published, areas: Names) -> Ints:
    if list(table.areas.ids) == [""]:
        return np.full(len(areas), 0 if len(areas) == 1 else -1)
    return counterparts(areas, table.areas.ids, table.areas.names)


def _match_regions(table: Published, regions: Names, taken: Ints) -> Ints:
    """By name where there is one, because each body numbers regions in its own way."""
    index = Index(table.areas.ids, table.areas.names)
    found = [set(index.find(name or code)) - set(taken) for code, name in regions.items()]
    return np.array([rows.pop() if len(rows) == 1 else -1 for rows in found], int)


def _by_year(table: Published) -> tuple[Ints, Floats]:
    """The years, and place × year with a last row of NaN for a place that the table lacks."""
    series = table.series
    place, column = np.nonzero(series.time % 1 == 0)  # figures for other days than 1 July have no counterpart
    years, year = np.unique(series.time[place, column].astype(int), return_inverse=True)
    values = np.full((len(series) + 1, len(years)), np.nan)
    values[place, year] = series.value[place, column]
    return years, values


def _rows(
    schema: TableSpec,
    variant: str,
    places: Mapping[str, Sequence[str | None]],
    years: Ints,
    measure: str,
    values: Floats,
) -> Rows:
    keys = {"variant": Labels.of([variant] * len(values))} | {key: Labels.of(places[key]) for key in places}
    unknown = {each.name: np.full(values.shape, np.nan) for each in schema.values if each.kind == "number"}
    cells: Rows = {**unknown, measure: values, "status": Labels(np.full(values.shape, NULL), [])}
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
