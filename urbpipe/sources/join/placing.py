"""Giving every table's areas and cities their rows in the dataset."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from urbpipe.common.problems import Log, refuse
from urbpipe.common.text import comparable
from urbpipe.numerics.series import Ints
from urbpipe.sources.cells.vocabulary import DIVISIONS, place_of
from urbpipe.sources.dataset import Places
from urbpipe.sources.join.matching import Register, places
from urbpipe.sources.join.stacking import Placed
from urbpipe.sources.reading import Reading


@dataclass(frozen=True)
class Lone:
    """What an area or a town is called if no table names it."""

    country: str | None = None
    scenario: str = ""

    @property
    def name(self) -> str:
        return self.country or self.scenario


def place_areas(
    tables: Mapping[str, Sequence[Reading]], register: Register, lone: Lone, log: Log
) -> dict[str, list[Placed]]:
    """By source, leaving out any that has a table whose area cannot be told."""
    rows: dict[Reading, Ints] = {}
    # Areas are spelt as the first table that names them spells them.
    for part in sorted((part for some in tables.values() for part in some), key=_turn):
        with log.collecting():
            if part.areas.is_unnamed:
                rows[part] = lone_area(register, part, lone)
            else:
                starts_a_source = any(part is some[0] for some in tables.values())
                rows[part] = _named_areas(register, part, starts_a_source, log)
    return {
        kind: [Placed(part, rows[part], rows[part][part.area_of]) for part in some]
        for kind, some in tables.items()
        if all(part in rows for part in some)
    }


def _are_incidental(part: Reading) -> bool:
    """Whether its areas are the districts of a list of towns, which may not be the scenario's areas."""
    headed = (place_of(part.table.header.label(at)) for at in part.layout.positions("area"))
    return "city" in part.layout.columns and any(each and each.level in DIVISIONS for each in headed)


def _turn(part: Reading) -> int:
    return 2 if _are_incidental(part) else 1 if part.areas.is_unnamed else 0


def _named_areas(register: Register, part: Reading, starts_a_source: bool, log: Log) -> Ints:
    named = register.single_areas()
    if _are_incidental(part) and len(named) == 1 and (register.match(part.areas) < 0).all():
        log.notes.append(f"{part.name}: took all its cities to be in {register.ids[named[0]]}.")
        return np.repeat(named, len(part.areas))
    before = len(register.ids)
    rows = register.add(part.areas)
    if before and starts_a_source:
        register.suggest(rows, before, part.name, log)
    return rows


def lone_area(register: Register, part: Reading, lone: Lone) -> Ints:
    named = register.single_areas()
    if len(named) == 1:
        return named
    if not register.ids:
        return register.add(replace(part.areas, ids=[lone.name]))
    if len(found := register.index().find(lone.name)) == 1:
        return np.array(found)
    cause = f"This does not say which of the {len(named):,} areas of the other sources it is about"
    raise refuse(part.mark, f"{cause}. Add a column area, or set `country` to one of them.")


def place_cities(parts: Sequence[Placed], lone: Lone) -> tuple[list[Placed], Places, Ints]:
    """The tables with their cities as their places, the cities, and each one's area.

    Tables share a city that has the same area, and the same code or name.
    """
    cities: list[tuple[int, str, str | None]] = []
    placed = []
    for part in parts:
        known = defaultdict(list)
        for row, (area, code, name) in enumerate(cities):
            for key in {comparable(code), comparable(name or code)}:
                known[area, key].append(row)
        rows = []
        for area, code, name in _cities_of(part, lone):
            same = known.get((area, comparable(code)), []) if known else []
            if not same and known and name:
                same = [row for row in known.get((area, comparable(name)), []) if not cities[row][2]]
            rows.append(same[0] if len(same) == 1 else len(cities))
            if len(same) != 1:
                cities.append((area, code, name))
        placed.append(replace(part, place=np.array(rows, int)))
    ids, names = [code for _, code, _ in cities], [name for _, _, name in cities]
    return placed, places(ids, names), np.array([area for area, _, _ in cities], int)


def _cities_of(part: Placed, lone: Lone) -> list[tuple[int, str, str | None]]:
    """Each one's area, id and name. A table with no column of cities is of one town in each area."""
    reading = part.reading
    assert reading.items
    own_areas = [reading.areas.ids[area] for area in reading.area_of.tolist()]
    ids = [
        code or (area if len(own_areas) > 1 else lone.name)
        for code, area in zip(reading.items.ids, own_areas, strict=True)
    ]
    areas = part.place.tolist()
    times = Counter(zip(areas, ids, strict=True))
    return [
        (area, code, name) if times[area, code] == 1 else (area, f"{code}, {own}", name or code)
        for area, code, name, own in zip(areas, ids, reading.items.names, own_areas, strict=True)
    ]
