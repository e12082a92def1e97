"""Which columns of a `regions` table are its areas, and which their regions."""

from collections.abc import Sequence

from urbpipe.sources.cells.vocabulary import NO, YES
from urbpipe.sources.guess import place_columns as find
from urbpipe.sources.guess.clues import Clues, Columns
from urbpipe.sources.header import no_table
from urbpipe.sources.layout import Column

_COARSE = ("intermediate", "subregion", "region", "continent", "global", "group")


def membership_columns(clues: Clues) -> Columns:
    """Each level of regions has a column under `region`, and one or none under `region_name`."""
    given = [each.position for role in ("region", "region_name") for each in clues.declared.get(role, ())]
    places = find.headed_places(clues, given)
    fine = {at: each for at, each in places.items() if each.level not in _COARSE or at == clues.given("area")}
    member = find.finest(clues, fine, wide=False)
    if member.id is None:
        member = find.Naming(next((at for at in find.unheaded(clues, ()) if clues.count(at) > 1), None))
    if member.id is None:
        member = find.finest(clues, places, wide=False)
    rest = find.headed_places(clues, [member.id, member.name])
    others = {at: place for at, place in rest.items() if place.level}
    own = places[member.id].level if member.id in places else None
    levels = [level for level in find.by_level(others) if level != own]
    levels = [level for level in levels if level in _COARSE] or levels
    if "region" in clues.declared:
        named = (others.get(each.position) for each in clues.declared["region"])
        levels = [place.level or "" if place else "" for place in named]
    elif clues.declared.get("region_name"):
        levels = levels[-1:]
    groupings = [find.naming_of(clues, others, level, False, "", "") for level in levels]
    found: dict[str, Sequence[int | None]] = {
        "area": [member.id],
        "name": [member.name],
        "region": [each.id for each in groupings],
        "region_name": [-1 if each.name is None else each.name for each in groupings],
        "groups": [] if "region" in clues.declared else _flags(clues),
    }
    columns = {role: [Column(at) for at in found[role] if at is not None] for role in found}
    columns |= {role: list(clues.declared[role]) for role in found if role in clues.declared}
    if not columns["area"] or not (columns["region"] or columns["groups"]):
        header = clues.table.header
        cause = f"Regions need a column of areas and one of their regions, but this has {header.listed()}"
        raise no_table(header.mark, f"{cause}. Name them under `columns`, as area and region.")
    return {role: each for role, each in columns.items() if any(column.position >= 0 for column in each)}


def _flags(clues: Clues) -> list[int]:
    """Columns of Yes and No, each a group."""
    columns = {at: clues.table.cells(at) for at, label in clues.free() if label}
    return [
        at
        for at, cells in columns.items()
        if cells.typed is None and any(map(YES.fullmatch, cells.distinct))
        if all(YES.fullmatch(text) or NO.fullmatch(text) for text in cells.distinct)
    ]
