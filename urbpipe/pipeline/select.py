"""Which places run, and by which method."""

from __future__ import annotations

import numpy as np

from urbpipe.common.problems import listing
from urbpipe.common.text import words
from urbpipe.methods.base import AreaMethod, CityMethod
from urbpipe.numerics.series import Ints
from urbpipe.pipeline.controls import control_tree
from urbpipe.pipeline.naming import NO_ROWS, find
from urbpipe.pipeline.unused import unused_keys
from urbpipe.scenario.load import Variant
from urbpipe.sources.dataset import CityCounts, Dataset
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import Group, M, Selection, by_id

_FAR_FROM_SUM = 0.1


def select(variant: Variant, data: Dataset, log: VariantLog) -> Selection:
    areas, excluded, excluded_cities = _without_excluded(variant, data, log, _chosen(variant, data, log))
    tree = control_tree(variant.settings.control or (), data, areas, excluded, log)
    areas = np.union1d(areas, tree.parents).astype(int)
    log.controlled = frozenset([*tree.parents.tolist(), *tree.members.tolist()])
    _point_out_sums(variant, data, log, areas, excluded, tree.parents)
    log.problems += data.faults.problems(areas, data.areas.label)
    cities = NO_ROWS
    if data.cities and variant.settings.cities:
        cities = np.setdiff1d(np.flatnonzero(np.isin(data.cities.area, areas)), excluded_cities)
        cities = by_id(data.cities.places, _without_sums(data.cities, cities, log))
        log.problems += data.cities.faults.problems(cities, data.cities.places.label)
    names, skips = (
        frozenset(map(words, variant.settings.exclude or ())),
        variant.settings.incomplete == "skip",
    )
    selection = Selection(
        areas, cities, excluded, names, skips, *_methods(variant, data, log, areas, cities), tree
    )
    for sentence in () if variant.damaged or data.unread else sorted(unused_keys(variant, data, selection)):
        log.warn(sentence, kind="unused_key")
    return selection


def _chosen(variant: Variant, data: Dataset, log: VariantLog) -> Ints:
    settings = variant.settings
    if not (settings.country or settings.areas):
        return np.flatnonzero(~data.aggregate | data.aggregate.all())
    chosen = [NO_ROWS]
    for index, text in enumerate(settings.areas or [str(settings.country)]):
        keys = ("areas", index) if settings.areas else ("country",)
        named = find(data, text, keys, log)
        if named and named.region is not None and data.regions:
            log.warn(f"These members of {text} are in no other source", data.regions.absent[named.region])
            if settings.country:
                log.warn(f"country: {text} is a region, so its members run. Write areas: [{text}].")
        chosen.append(_or_its_members(data, named.areas) if named else NO_ROWS)
    return np.unique(np.concatenate(chosen))


def _or_its_members(data: Dataset, areas: Ints) -> Ints:
    """A region's own row stands for the region if it has no urban figures with which to run alone."""
    if len(areas) != 1 or not data.regions or areas[0] not in data.regions.own_row:
        return areas
    if any(source.series.count[areas[0]] for source in (data.shares, data.urban) if source):
        return areas
    return data.regions.members[data.regions.own_row.index(areas[0])]


def _point_out_sums(
    variant: Variant, data: Dataset, log: VariantLog, areas: Ints, excluded: Ints, parents: Ints
) -> None:
    idle = np.setdiff1d(np.flatnonzero(data.aggregate), np.union1d(areas, excluded)).astype(int)
    if len(idle) and not (variant.settings.country or variant.settings.areas):
        names = listing([data.areas.label(row) for row in idle.tolist()], 5)
        log.notes.append(f"Rows that are sums of other areas do not run unless named: {names}.")
        message = "These do not run, as they are named like a region, yet are not its sum. Rename the region"
        log.about("sum_of_others", message, data.areas, np.intersect1d(idle, _namesakes(data)))
    unmarked = np.setdiff1d(np.intersect1d(data.apparent_sums, areas), parents)
    if len(areas) > 1:
        message = "These look like sums of other areas, so they run but are no part of the sum over all areas"
        log.about(
            "sum_of_others",
            f"{message} (exclude them, or name them under control)",
            data.areas,
            unmarked.astype(int),
        )


def _without_sums(source: CityCounts, cities: Ints, log: VariantLog) -> Ints:
    summed = source.summed[cities]
    if summed.all():
        return cities
    log.about(
        "sum_of_others",
        "These rows are sums of others and not cities, so they do not run",
        source.places,
        cities[summed],
    )
    return cities[~summed]


def _namesakes(data: Dataset) -> Ints:
    """Areas that were taken for a region's own row, and are far from its size."""
    if not (data.regions and data.totals):
        return NO_ROWS
    latest, regions = data.totals.series.last_value, data.regions
    return np.array(
        [
            row
            for row, members, absent in zip(regions.own_row, regions.members, regions.absent, strict=True)
            if row is not None and not absent and abs(latest[members].sum() / latest[row] - 1) > _FAR_FROM_SUM
        ],
        dtype=int,
    )


def _without_excluded(
    variant: Variant, data: Dataset, log: VariantLog, areas: Ints
) -> tuple[Ints, Ints, Ints]:
    """The areas that remain, and the areas and the cities that are excluded."""
    absent = {words(member) for each in (data.regions.absent if data.regions else ()) for member in each}
    found = [
        find(data, text, ("exclude", index), log, cities_in=areas)
        for index, text in enumerate(variant.settings.exclude or ())
        if words(text) not in absent
    ]
    excluded = np.concatenate([NO_ROWS, *(named.areas for named in found if named)])
    cities = np.array([named.city for named in found if named and named.city is not None], dtype=int)
    log.omit("excluded", "is excluded", data.areas, np.intersect1d(excluded, areas))
    remaining = np.setdiff1d(areas, excluded)
    if len(areas) and not len(remaining):
        log.error(log.mark("exclude"), "exclude: This leaves no area to run. Exclude fewer.")
    return remaining, excluded, cities


def _methods(
    variant: Variant, data: Dataset, log: VariantLog, areas: Ints, cities: Ints
) -> tuple[list[Group[AreaMethod]], list[Group[CityMethod]]]:
    """The scenario's methods and its overrides. The narrower an override, the later it is laid on."""
    settings, period = variant.settings, variant.settings.interpolate.base_period
    by_area: list[Group[AreaMethod]] = [Group(settings.method.with_base_period(period), areas, ("method",))]
    by_city: list[Group[CityMethod]] = []
    if settings.cities:
        by_city.append(Group(settings.cities.method, cities, ("cities", "method")))
    found = {text: find(data, text, ("overrides", text), log, cities_in=areas) for text in settings.overrides}
    named = sorted(
        ((text, each) for text, each in found.items() if each),
        key=lambda pair: (-len(pair[1].areas), pair[1].region is None),
    )
    for text, each in named:
        override, keys = settings.overrides[text], ("overrides", text)
        towns_alone = not settings.has_areas
        for_areas = override.method and each.city is None and not towns_alone
        if for_areas and (method := variant.area_method(text, log)):
            by_area.append(Group(method.with_base_period(period), each.areas, keys))
        for_cities = override.cities or (override.method and not for_areas)
        if for_cities and settings.cities and data.cities:
            within = np.flatnonzero(np.isin(data.cities.area, each.areas))
            if city_method := variant.city_method(text, log):
                by_city.append(
                    Group(city_method, within if each.city is None else np.array([each.city]), keys)
                )
    return _last_wins(by_area, areas), _last_wins(by_city, cities)


def _last_wins(groups: list[Group[M]], rows: Ints) -> list[Group[M]]:
    owner = np.zeros(len(rows), dtype=int)
    for index, group in enumerate(groups[1:], 1):
        owner[np.isin(rows, group.rows)] = index
    return [
        Group(groups[index].method, rows[owner == index], groups[index].keys) for index in np.unique(owner)
    ]
