"""Which of a table's columns say where: by their headers, and failing that by what they hold."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from urbpipe.common.text import words
from urbpipe.numerics.keys import count_distinct, packed
from urbpipe.sources.cells.numbers import is_number
from urbpipe.sources.cells.times import time_in_header
from urbpipe.sources.cells.vocabulary import (
    DIVISIONS,
    LEVELS,
    PlaceHeader,
    is_other_measure,
    measure_of,
    place_of,
    role_of,
)
from urbpipe.sources.guess.clues import Clues

_GROUPINGS = ("intermediate", "subregion", "continent", "global", "group")
_BARE_NAME = PlaceHeader(None, "name")
_CODE = re.compile(r"\b(code|id|cod|codigo|kod\w?|ref|код)\b|コード|代码|코드")
Places = Mapping[int, PlaceHeader]


@dataclass(frozen=True)
class Naming:
    """The columns that name one kind of place."""

    id: int | None = None
    name: int | None = None
    within: int | None = None
    """A coarser place, which tells apart places of the same name."""


def place_roles(clues: Clues, taken: Collection[int], parting: Sequence[int]) -> dict[str, int | None]:
    """`parting` are the columns, of times or measures, in which one place's rows differ."""
    item, places = clues.kind.item, headed_places(clues, taken)
    if item == "city":
        area, own = _area_and_city(clues, places, wide=not parting)
        own = _by_content(clues, own, "city", {*taken, area.id, area.name}, parting, area.id)
        naming = {"city": own.id, "name": own.name, "within": own.within}
        return {"area": area.id, "area_name": area.name, **naming}
    area = finest(clues, places, wide=not parting)
    roles = {}
    if item:
        named = [*clues.with_role("driver"), *clues.with_role("indicator"), None]
        own = Naming(clues.given(item, named[0]))
        roles[item] = _by_content(clues, own, item, {*taken, area.id}, parting).id
    else:
        area = _by_content(clues, area, "area", set(taken), parting)
    return {"area": area.id, "name": area.name, "within": area.within, **roles}


def headed_places(clues: Clues, taken: Collection[int | None]) -> dict[int, PlaceHeader]:
    found: dict[int, PlaceHeader] = {}
    for at, label in enumerate(clues.labels):
        place = place_of(label)
        if not place or at in taken or not clues.table.cells(at).filled.any():
            continue
        if place != PlaceHeader("area", None) or label == "area" or not _is_not_a_place(clues, at, found):
            found[at] = place
    return found


def _is_not_a_place(clues: Clues, column: int, before: Collection[int]) -> bool:
    """After a column of places, one headed Area may hold square kilometres, or Total, Urban and Rural."""
    if not before:
        return False
    texts = set(clues.table.sample(column))
    if clues.holds_numbers(column):
        return not all(map(str.isdigit, texts)) or clues.count(column) <= max(map(clues.count, before))
    return all((measure := measure_of(text)) and not measure.strange_words for text in texts)


def finest(clues: Clues, places: Places, wide: bool) -> Naming:
    """The finest division that the table has."""
    levels, is_ours = by_level(places), False
    sizes = {level: max(map(clues.count, columns)) for level, columns in levels.items()}
    if "area" in clues.declared:
        level = next((places[at].level for at in places if at == clues.given("area")), None)
    elif is_ours := any(clues.labels[column].lower() == "area" for column in places):
        level = "area"
    else:
        divisions = [each for each in levels if each not in _GROUPINGS]
        level = max(divisions or levels, key=sizes.__getitem__, default=None)
        names = [clues.count(column) for column, place in places.items() if place == _BARE_NAME]
        if level and names and max(names) > 1.2 * sizes[level]:
            level = None  # a column of states beside the names of their parts
    naming = naming_of(clues, places, level, wide, "area", "name")
    others = (each for each in levels if each not in (level, *_GROUPINGS))
    coarser = [each for each in others if naming.name not in levels[each]]
    within = levels[max(coarser, key=sizes.__getitem__)][-1] if coarser and not is_ours else None
    return replace(naming, within=within)


def _area_and_city(clues: Clues, places: Places, wide: bool) -> tuple[Naming, Naming]:
    """The area is the coarsest division."""
    own = {column: place for column, place in places.items() if column != clues.given("area")}
    levels, is_named = by_level(own), "city" in clues.declared or _BARE_NAME in own.values()
    towns = ["city"] if is_named else ["city", "municipality"]
    level = next((each for each in towns if each in levels), None)
    if not level and not is_named and "area" in levels and clues.labels[levels["area"][0]].lower() != "area":
        level = "area"  # as in Location or Geography
    city = naming_of(clues, own, level, wide, "city", "name")
    of_city = {city.id, city.name, *(each.position for each in clues.declared.get("city", ()))}
    rest = {column: place for column, place in places.items() if column not in of_city and place.level}
    if "area" in clues.declared:
        level = next((rest[at].level for at in rest if at == clues.given("area")), None)
    else:
        level = next((each for each in ("area", "country", *DIVISIONS) if each in by_level(rest)), None)
    finer = [column for column, place in rest.items() if place.level in DIVISIONS and place.level != level]
    # In a long table the same name in two districts may be one town whose district changed.
    within = finer[0] if finer and wide else None
    return naming_of(clues, rest, level, wide, "area", "area_name"), replace(city, within=within)


def by_level(places: Places) -> dict[str, list[int]]:
    found = {level: [column for column, place in places.items() if place.level == level] for level in LEVELS}
    return {level: columns for level, columns in found.items() if columns}


def naming_of(clues: Clues, places: Places, level: str | None, wide: bool, *roles: str) -> Naming:
    """A level's code and name, as its two `roles`. Its own columns come before a bare `code` or `name`."""
    own = [column for column, place in places.items() if level and place.level == level]
    bare = [column for column, place in places.items() if not place.level]
    codes = sorted((at for at in own if places[at].part == "code"), key=lambda at: places[at].preference)
    names = [at for at in own if not places[at].part] + [at for at in own + bare if places[at].part == "name"]
    codes += [at for at in bare if places[at].part == "code" and _is_code(clues, at, [*names, None][0], wide)]
    name = clues.given(roles[1])
    code = clues.given(roles[0], next((at for at in codes + names if at != name), name))
    if code is not None and roles[1] not in clues.declared:
        name = next((at for at in names if at != code and not clues.holds_numbers(at)), None)
        name = _name_beside(clues, code, places, roles[0]) if name is None else name
    return Naming(code, name if name != code and code is not None else None)


def _is_code(clues: Clues, column: int, label: int | None, wide: bool) -> bool:
    """A bare `id` may only number the rows, and a bare `code` may be that of something else."""
    codes = clues.table.cells(column).as_text()
    names = None if label is None else clues.table.cells(label).as_text()
    if _numbers_rows(clues, column) and "code" not in clues.labels[column].lower():
        return wide and (names is None or len(names.distinct) < names.filled.sum())
    return names is None or 2 * len(codes.distinct) >= len(names.distinct) or not codes.filled.all()


def _numbers_rows(clues: Clues, column: int) -> bool:
    is_counting = clues.table.sample(column)[:3] in (["1", "2", "3"], ["0", "1", "2"])
    return is_counting and clues.count(column) == clues.table.cells(column).filled.sum()


def _name_beside(clues: Clues, code: int, places: Collection[int], role: str) -> int | None:
    """Names under a header of another kind than their codes', as Country is beside Location code."""
    table, parts = clues.table, [each.position for each in clues.declared.get(role, ())] or [code]
    if not any(re.search(r"\d", text) or text.isupper() for text in table.sample(code)[:3]):
        return None
    codes = table.identity(parts)
    after = dict(clues.free()).get(max(parts) + 1)
    is_unknown = after is not None and not (role_of(after) or measure_of(after) or place_of(after))
    for column in [*places, max(parts) + 1] if is_unknown else places:
        if column in parts or not clues.holds_words(column):
            continue
        names = table.cells(column).as_text()
        is_alike = len(names.distinct) > (0.9 if column in places else 0.5) * len(codes.distinct)
        are_codes = all(text.isupper() and len(text) < 4 for text in names.distinct[:3])
        if is_alike and not are_codes and codes.determines(names):
            return column
    return None


def unheaded(clues: Clues, taken: Collection[int | None]) -> list[int]:
    """Columns of words under headers that mean nothing to us."""
    return [
        at
        for at, label in clues.free(taken)
        # The corner of a wide table may be headed for the years that run across it.
        if role_of(label) in (None, "year") and not place_of(label)
        if (not is_other_measure(label) or _CODE.search(words(label)) or "name" in words(label))
        if clues.holds_words(at) and not all(map(is_other_measure, clues.table.sample(at)))
    ]


def _by_content(
    clues: Clues,
    naming: Naming,
    role: str,
    taken: set[int | None],
    parting: Sequence[int],
    area: int | None = None,
) -> Naming:
    """With the columns that it takes to tell the rows apart."""
    if role in clues.declared or clues.source.column_per_place:
        return naming
    others, first = unheaded(clues, taken | {naming.id, naming.name, naming.within}), naming
    keys = [*parting, *([] if area is None else [area])]
    if naming.id is None:
        column = next((at for at in others if clues.count(at) > 1), None)
        if column is None or not _are_places(clues, column, parting):
            return Naming(_heading_the_years(clues, parting))
        naming = Naming(column)
    is_town = role == "city" and naming == first and place_of(clues.labels[naming.id or 0]) != _BARE_NAME
    if naming.id is not None and role != "driver":
        naming = _parted(clues, naming, [at for at in others if at != naming.id], keys, taken, is_town)
    if naming.id != first.id and naming.id is not None:
        name = _name_beside(clues, naming.id, (), role) if naming.name is None else naming.name
        naming = replace(naming, name=name)
        clues.say(f"took {clues.table.header.label(naming.id or 0)} as the {role}.")
    return naming


def _are_places(clues: Clues, column: int, parting: Sequence[int]) -> bool:
    """Words beside a single series are remarks. They are places if years recur, or if they lead and recur."""
    return bool(not parting or _repeats(clues, parting) or (column == 0 and _repeats(clues, [0])))


def _parted(
    clues: Clues,
    naming: Naming,
    others: Sequence[int],
    keys: Sequence[int],
    taken: set[int | None],
    is_town: bool,
) -> Naming:
    """Where a place's rows repeat: a finer place, a code, or a coarser place that tells namesakes apart."""
    assert naming.id is not None
    table, own = clues.table, [naming.id, *keys]
    spare = [at for at, label in clues.free({*taken, naming.id}) if not role_of(label)]
    codes = [at for at in spare if _CODE.search(words(clues.labels[at])) and not place_of(clues.labels[at])]
    if not (others or codes) or not (repeats := _repeats(clues, own + [naming.within] * bool(naming.within))):
        return naming
    for column in others if 4 * repeats >= len(table) and not is_town and clues.count(naming.id) > 1 else ():
        # Sexes and variants recur in every place. Districts do not.
        pairs = len(table) - _repeats(clues, [naming.id, column])
        if clues.count(column) > 0.6 * pairs and 10 * _repeats(clues, [*own, column]) <= repeats:
            return Naming(column, None, naming.id if naming.name is None else naming.name)
    names = table.cells(naming.id).as_text()
    for column in codes:
        is_own = not _repeats(clues, [column, *keys]) and table.cells(column).as_text().determines(names)
        if is_own and not _numbers_rows(clues, column):
            return Naming(column, naming.id)
    for column in others if naming.within is None and 4 * repeats <= len(table) else ():
        changes = np.count_nonzero(np.diff(table.cells(column).code))
        in_runs = changes < clues.count(column) * (50 if keys else 1)  # a long table may list each year apart
        if column < naming.id and in_runs and not _repeats(clues, [*own, column]):
            return replace(naming, within=column)
    return naming


def _heading_the_years(clues: Clues, parting: Sequence[int]) -> int | None:
    """A column of years in which each place's name stands above its own."""
    texts = clues.table.cells(parting[0]).distinct if parting else ()
    names = [text for text in texts if not is_number(text) and not time_in_header(text)]
    is_first = names and clues.table.cells(parting[0])[0] in names and not measure_of(names[0])
    return parting[0] if is_first and len(names) > 1 and _repeats(clues, parting) else None


def _repeats(clues: Clues, columns: Sequence[int | None]) -> int:
    """How many rows are like an earlier one in all of these columns. Rows with a blank are not."""
    texts = [clues.table.cells(at).as_text() for at in columns if at is not None]
    key = packed(((cells.code, len(cells.texts)) for cells in texts), len(clues.table))
    whole = np.all([np.ones(len(key), bool), *(cells.filled for cells in texts)], axis=0)
    return int(whole.sum()) - count_distinct(key[whole])
