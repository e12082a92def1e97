"""Every source's reading brought onto one list of areas."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import TypeVar

import numpy as np

from urbpipe.common.problems import Log, Mark
from urbpipe.methods.interface import Driver
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Ints, Series
from urbpipe.sources.cells.column import first_rows
from urbpipe.sources.dataset import CityCounts, Dataset, Observed, Places
from urbpipe.sources.extract.memberships import Memberships
from urbpipe.sources.faults import NOWHERE, Faults
from urbpipe.sources.figures import NO_FIGURES
from urbpipe.sources.join.matching import Register
from urbpipe.sources.join.placing import Lone, place_areas, place_cities
from urbpipe.sources.join.regions import resolve
from urbpipe.sources.join.scale import apparent_sums, check_scales
from urbpipe.sources.join.stacking import Joined, Placed
from urbpipe.sources.join.supplements import supplement
from urbpipe.sources.kinds import KINDS
from urbpipe.sources.reading import Reading

T = TypeVar("T")


def assemble(
    readings: Mapping[str, Sequence[Reading]],
    memberships: Sequence[Memberships],
    unread: frozenset[str],
    lone: Lone,
) -> tuple[Dataset, Sequence[Placed]]:
    """Also where the tables of `urban` went."""
    log, register = Log(), Register()
    everything: list[Reading | Memberships] = [*chain(*readings.values()), *memberships]
    for each in everything:
        log.include(each.log)
        log.problems += (
            each.faults.problems(np.array([NOWHERE])) if isinstance(each, Reading) else each.problems
        )
    later = {kind: parts for kind, parts in readings.items() if KINDS[kind].supplies}
    readings = {kind: parts for kind, parts in readings.items() if kind not in later}
    placed, regions = place_areas(readings, register, lone, log), None
    if memberships:
        with log.collecting():
            regions = resolve(memberships, register)
    towns, city_places, city_area = place_cities(placed.get("cities", ()), lone)
    faults, city_faults = Faults(), Faults()
    for part in chain(*(some for kind, some in placed.items() if kind != "cities")):
        faults.include(part.reading.faults, part.place)
    for part in towns:
        city_faults.include(part.reading.faults, part.place)
    if not check_scales(placed | {"cities": towns}, log):
        placed = {}
    unread |= readings.keys() - placed.keys() | ({"regions"} if memberships and not regions else set())

    areas, aggregate = register.places(), np.array(register.aggregate, bool)
    totals = None if "total" in unread else _totals(placed.get("total") or placed.get("urban"), areas, faults)
    shares, urban = _urban(placed.get("urban"), areas, faults)
    data = Dataset(
        areas=areas,
        aggregate=aggregate,
        apparent_sums=apparent_sums(totals.series, aggregate) if totals else np.zeros(0, int),
        totals=totals,
        totals_are_censuses="total" not in readings,
        shares=shares,
        urban=urban,
        regions=regions,
        cities=_cities(towns, city_places, city_area, city_faults) if "cities" in placed else None,
        drivers=_drivers(placed.get("drivers", ()), areas, faults),
        faults=faults,
        near_misses=register.near_misses,
        log=log,
        unread=unread,
    )
    for kind, parts in later.items() if len(areas) and not unread else ():
        with log.collecting():
            data.supplements[kind] = supplement(KINDS[kind], parts, data, register, lone, log)
    said = Log(_once(log.problems), _once(log.cautions), _once(log.notes))
    return replace(data, log=said), placed.get("urban", ())


def _once(said: Sequence[T]) -> list[T]:
    return list(dict.fromkeys(said))


def _totals(parts: Sequence[Placed] | None, areas: Places, faults: Faults) -> Observed | None:
    if not parts:
        return None
    joined = Joined.of(parts, "population").agreed("population", areas.label, faults)
    is_expected = any({"population", "total"} & set(part.reading.layout.measures) for part in parts)
    return joined.observed(len(areas)) if len(joined.figures) or is_expected else None


def _urban(
    parts: Sequence[Placed] | None, areas: Places, faults: Faults
) -> tuple[Observed | None, Observed | None]:
    if not parts:
        return None, None
    shares, counts = (Joined.of(parts, role).agreed(role, areas.label, faults) for role in ("share", "urban"))
    twice = ~np.isnan(shares.figures.at(counts.figures))
    both = counts.take(twice)

    def describe(case: int) -> tuple[Mark, str]:
        who, when = areas.label(both.figures.place[case]), spell(both.figures.time[case])
        said = f"{who} has both a count and a share for {when}"
        return both.mark(case), f"{said}. Keep one, or divide the years with `since` and `until`."

    faults.add(both.figures.place, describe)
    counts = counts.take(~twice)
    return (
        shares.observed(len(areas)) if len(shares.figures) or not len(counts.figures) else None,
        counts.observed(len(areas)) if len(counts.figures) else None,
    )


def _cities(parts: Sequence[Placed], cities: Places, area: Ints, faults: Faults) -> CityCounts:
    joined = Joined.of(parts, "population")
    figures = joined.figures
    first = first_rows(figures.place, len(cities))
    uncounted = (first >= 0) & (np.append(figures.value, 1)[first] == 0)
    counted = joined.take(figures.value > 0).agreed("population", cities.label, faults)
    counts, summed = counted.observed(len(cities)), np.zeros(len(cities), bool)
    for part in parts:
        assert part.reading.items
        summed[part.place[part.reading.items.summed]] = True
    apparent = apparent_sums(counts.series, summed)
    summed[apparent[counts.series.count[apparent] > 1]] = True  # single counts add up by chance
    return CityCounts(cities, area, counts, uncounted, summed, faults)


def _drivers(parts: Sequence[Placed], areas: Places, faults: Faults) -> dict[str, Driver]:
    def series(name: str, role: str) -> Series:
        own = []
        for part in parts:
            assert part.reading.items
            figures = part.reading.figures.get(role, NO_FIGURES)
            wanted = np.array([code == name for code in part.reading.items.ids])[figures.place]
            own.append(replace(part, reading=replace(part.reading, figures={role: figures.take(wanted)})))
        joined = Joined.of(own, role).agreed(role, areas.label, faults)
        return joined.figures.series(len(areas))

    names = dict.fromkeys(name for part in parts if part.reading.items for name in part.reading.items.ids)
    return {name: Driver(series(name, "growth"), series(name, "level")) for name in names}
