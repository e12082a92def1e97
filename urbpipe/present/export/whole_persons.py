"""One variant's populations in whole persons that add up."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from urbpipe.common.problems import refuse
from urbpipe.numerics.rounding import TOP, nearest, nest, round_populations, round_tree
from urbpipe.numerics.series import Floats, Ints, Mask
from urbpipe.present.measure_names import describe
from urbpipe.present.panel import Panel, read_panel, year_span
from urbpipe.store.rows import Labels
from urbpipe.store.stored_run import Run, read_labels, read_numbers

Columns = dict[str, Floats]
_MOST_PERSONS = 1e15  # floats add whole numbers exactly only up to 9e15


class _People(NamedTuple):
    """Place × year."""

    total: Floats
    urban: Floats


def whole_persons(run: Run, variant: str) -> dict[str, Columns]:
    """By table, the columns that change, row for row."""
    years = year_span(run, "areas", "cities")
    areas, regions = (read_panel(run, name, variant, years, _People._fields) for name in ("areas", "regions"))
    exact = _People(*map(_countable, areas.values.values()))
    row = {area: index for index, (area,) in enumerate(areas.keys)}

    def rows(ids: Sequence[str]) -> Ints:
        return np.array([row[area] for area in ids if area in row], int)

    members = run.manifest["variants"][variant]["members"]
    held = [rows(members.get(region, ())) for (region,) in regions.keys]
    parents = _parents(run, variant, areas, regions)
    own, beneath = rows(list(parents)), [rows(each) for each in parents.values()]
    controls = [rows(each) for each in run.manifest["variants"][variant].get("controls", {}).values()]
    whole = _People(*round_populations(*exact, nest([*held, *controls], len(row), _others(own, len(row)))))
    whole.total[own], whole.urban[own] = _sums(
        _People(exact.total[own], exact.urban[own]), beneath, exact, whole
    )
    of_regions = _sums(_People(*regions.values.values()), held, exact, whole)
    return {
        "areas": _columns(areas, whole),
        "regions": _columns(regions, of_regions),
        **_cities(run, variant, areas, whole),
        "intervals": _bounds(run, variant),
    }


def _countable(persons: Floats) -> Floats:
    if (persons > _MOST_PERSONS).any():
        cause = f"A population of {np.nanmax(persons):.3g} is too large to count in whole persons"
        raise refuse(None, f"{cause}. Leave out --round, or end the run earlier.")
    return persons


def _others(rows: Ints, count: int) -> Ints:
    return np.setdiff1d(np.arange(count), rows)


def _parents(run: Run, variant: str, areas: Panel, regions: Panel) -> dict[str, list[str]]:
    """The areas that ran beside their own members, with those members.

    Where the manifest does not say, they are those of the region of its name, or else all the other areas.
    """
    record = run.manifest["variants"][variant]
    beside, controls = set(record["parents"]), record.get("controls", {})
    named = {
        name: record["members"].get(region, [])
        for (region,), name in zip(regions.keys, regions.names, strict=True)
    } | record["members"]
    others = [area for (area,) in areas.keys if area not in beside]
    return {
        area: controls.get(area) or named.get(area) or named.get(name) or others
        for (area,), name in zip(areas.keys, areas.names, strict=True)
        if area in beside
    }


def _agree(one: Floats, other: Floats) -> Mask:
    return np.isclose(one, other, rtol=1e-12, atol=0.01)


def _sums(own: _People, members: list[Ints], exact: _People, whole: _People) -> _People:
    """The sums of the rounded members, where the exact figures add up. Elsewhere, rounded on their own."""

    def summed(values: Floats) -> Floats:
        return np.array([values[each].sum(axis=0) for each in members]).reshape(own.total.shape)

    total_adds, urban_adds = _agree(summed(exact.total), own.total), _agree(summed(exact.urban), own.urban)
    total = np.where(total_adds, summed(whole.total), nearest(own.total))
    urban = np.where(urban_adds, summed(whole.urban), nearest(own.urban))
    # Where the two clash, the one that is no sum gives way.
    clash = (urban > total) | (np.abs(own.total - own.urban) < 1e-6)
    return _People(np.where(clash & urban_adds, urban, total), np.where(clash & ~urban_adds, total, urban))


def _columns(panel: Panel, people: _People) -> Columns:
    stored = ~np.isnan(panel.values["total"])
    total, urban = people.total[stored], people.urban[stored]
    return {"total": total, "urban": urban, "rural": total - urban}


def _cities(run: Run, variant: str, areas: Panel, whole: _People) -> dict[str, Columns]:
    """Cities change class, so the tree has a node for each row: city, size class, area and year, and year."""
    people = _countable(read_numbers(run, "cities", variant, "population"))
    if not len(people):
        return {}
    counts, classes = (read_numbers(run, "size_classes", variant, name) for name in ("cities", "population"))
    ids = [area for (area,) in areas.keys] or read_labels(run, "cities", variant, "area").texts
    city_cell, class_cell = (
        _cells(run, name, variant, ids, areas.years) for name in ("cities", "size_classes")
    )
    cells, residual = len(ids) * len(areas.years), np.flatnonzero(np.isnan(counts))

    # Each leaf's row among the size classes. A residual is a class with one leaf.
    its_class = np.concatenate([_classes(people, city_cell, classes, counts, class_cell), residual])
    leaves = np.concatenate([people, classes[residual]])
    first_cell = len(leaves) + len(classes)
    above = np.full(cells, TOP) if areas.keys else first_cell + cells + np.arange(cells) % len(areas.years)
    parent = np.concatenate(
        [len(leaves) + its_class, first_cell + class_cell, above, np.full(len(areas.years), TOP)]
    )
    tops = np.full(len(parent), np.nan)
    if areas.keys:
        summed = np.asarray(np.bincount(class_cell, np.nan_to_num(classes), cells), float)
        met = [_agree(summed, areas.values[name].ravel()) for name in ("urban", "total")]
        tops[first_cell : first_cell + cells] = np.select(
            met, [whole.urban.ravel(), whole.total.ravel()], np.nan
        )
    rounded = round_tree(leaves[:, None], parent, tops=tops[:, None])[:, 0]
    return {
        "cities": {"population": rounded[: len(people)]},
        "size_classes": {"population": np.asarray(np.bincount(its_class, rounded, len(classes)), float)},
    }


def _cells(run: Run, table: str, variant: str, ids: Sequence[str], years: Ints) -> Ints:
    """Each row's position in an area × year array."""
    row = {area: index for index, area in enumerate(ids)}
    areas: Labels = read_labels(run, table, variant, "area")
    rows = np.array([row[area] for area in areas.texts], int)[areas.codes]
    return np.asarray(rows * len(years) + years.searchsorted(read_numbers(run, table, variant, "year")))


def _classes(people: Floats, city_cell: Ints, classes: Floats, counts: Floats, class_cell: Ints) -> Ints:
    """Each city's row among the size classes: from the smallest up, each takes as many as it counts."""
    filled = np.flatnonzero(counts > 0)
    filled = filled[np.lexsort((classes[filled] / counts[filled], class_cell[filled]))]
    found = np.empty(len(people), int)
    found[np.lexsort((people, city_cell))] = filled.repeat(counts[filled].astype(int))
    return found


def _bounds(run: Run, variant: str) -> Columns:
    measures = read_labels(run, "intervals", variant, "measure")
    persons = measures.among({name for name in measures.texts if describe(name).unit == "persons"})
    bounds = {name: read_numbers(run, "intervals", variant, name) for name in ("lower", "upper")}
    return {name: np.where(persons, nearest(values), values) for name, values in bounds.items()}
