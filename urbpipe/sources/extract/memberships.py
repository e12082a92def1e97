"""A `regions` table as memberships: a row for each, or a row for each area and a column for each grouping."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np

from urbpipe.common.problems import Log, Mark, Problem, refuse
from urbpipe.common.text import comparable
from urbpipe.numerics.series import Ints
from urbpipe.sources.cells.vocabulary import YES, place_of
from urbpipe.sources.decode.grid import Grid
from urbpipe.sources.extract import arranging
from urbpipe.sources.extract.roster import NO_ID, Roster, roster_of
from urbpipe.sources.faults import NOWHERE, Faults
from urbpipe.sources.layout import Column, Layout, Proposal
from urbpipe.sources.table import Table

_OWN_CODES = ("city", "municipality", "district", "state", "country")
Region = tuple[str, str | None]  # id and name


@dataclass(frozen=True)
class Link:
    member: int | Region
    """A place in the roster, or a region."""
    region: Region
    line: int


@dataclass(frozen=True, eq=False)
class Memberships:
    mark: Mark
    proposal: Proposal
    members: Roster
    links: Sequence[Link]
    one_scheme: bool
    """Members and regions share their codes, so that a member with a region's code is that region."""
    log: Log
    problems: Sequence[Problem]


def extract_memberships(grid: Grid, proposal: Proposal) -> Memberships:
    layout, log, faults = proposal.layout, proposal.log, Faults()
    table = arranging.table_of(grid, layout, log)
    areas, has_data = table.cells(layout.positions("area")[0]), arranging.has_data(table, layout)
    among = np.flatnonzero(areas.filled & ~has_data & (table.rows <= table.rows[has_data].max(initial=0) + 1))
    cause = "these have no region. If it is the one above, set `fill_down: region`"
    log.warn(f"{grid.name}: {cause}", (areas[row] for row in among))
    table = table.take(has_data & ~areas.test(lambda text: text.lower() == "total"))
    members, place = roster_of(table, layout, "area", "name")
    pairs = zip_longest(layout.positions("region"), layout.positions("region_name"), fillvalue=-1)
    levels = _told_apart([_regions(table, code, name) for code, name in pairs if code >= 0])
    links = [link for regions, region in levels for link in _links(table, place, regions, region)]
    flagged = _flagged(table, layout.positions("groups"), members, place)
    links += _nesting(table, levels) + list(flagged) + _world(members, links)
    if not links:
        raise refuse(table.header.mark, "No area here has a region. Add them.")
    slipped = arranging.slipped(table, layout)
    lost = np.flatnonzero(slipped | ((place < 0) & np.any([region >= 0 for _, region in levels], axis=0)))

    def describe(case: int) -> tuple[Mark, str]:
        cause = "a region but no area. Fill it in"
        if slipped[lost[case]]:
            cause = "more cells than the header. Quote its names"
        return table.mark(lost[case]), f"This row has {cause}, or leave it out of `rows`."

    faults.add(np.full(len(lost), NOWHERE), describe)
    headed = (place_of(table.header.label(at)) for at in layout.positions("area", "region"))
    one_scheme = not any(each and each.level in _OWN_CODES for each in headed)
    return Memberships(table.header.mark, proposal, members, links, one_scheme, log, faults.problems())


def _told_apart(levels: Sequence[tuple[Roster, Ints]]) -> list[tuple[Roster, Ints]]:
    """Subregion 1 is not region 1. The later of the two goes by its name, or by its level's number too."""
    seen: dict[str, str | None] = {}
    found = []
    for level, (regions, region) in enumerate(levels, 1):
        ids = list(regions.ids)
        for row, (code, name) in enumerate(zip(regions.ids, regions.names, strict=True)):
            if code.isdigit() and code in seen and (not name or name != seen[code]):
                ids[row] = name or f"{code} (level {level})"
        seen |= dict(zip(ids, regions.names, strict=True))
        found.append((replace(regions, ids=ids), region))
    return found


def _regions(table: Table, code: int, name: int) -> tuple[Roster, Ints]:
    layout = Layout(columns={"region": [Column(code)], "name": [Column(name)]})
    regions, region = roster_of(table, layout, "region", "name")
    absent = np.array([bool(NO_ID.fullmatch(text)) for text in regions.ids] + [True])
    return regions, np.where(absent[region], -1, region)


def _named(roster: Roster, row: int) -> Region:
    return roster.ids[row], roster.names[row]


def _pairs(table: Table, first: Ints, second: Ints) -> Iterator[tuple[int, int, int]]:
    rows = np.flatnonzero((first >= 0) & (second >= 0))
    keys = first[rows].astype(np.int64) * len(table) + second[rows]
    rows = np.sort(rows[np.unique(keys, return_index=True)[1]])
    lines = table.grid.lines[table.at[rows]]
    return zip(first[rows].tolist(), second[rows].tolist(), lines.tolist(), strict=True)


def _links(table: Table, place: Ints, regions: Roster, region: Ints) -> list[Link]:
    return [Link(member, _named(regions, each), line) for member, each, line in _pairs(table, place, region)]


def _nesting(table: Table, levels: Sequence[tuple[Roster, Ints]]) -> list[Link]:
    """A grouping lies within a later one if none of its regions is split by it."""
    links = []
    for index, (inner, inner_of) in enumerate(levels):
        for outer, outer_of in levels[index + 1 :]:
            pairs = list(_pairs(table, inner_of, outer_of))
            is_split = len({each for each, _, _ in pairs}) < len(pairs) or (outer_of[inner_of >= 0] < 0).any()
            if not is_split and len(outer) < len(inner):
                links += [Link(_named(inner, one), _named(outer, other), line) for one, other, line in pairs]
    return [link for link in links if link.member != link.region]


def _flagged(table: Table, flags: Sequence[int], members: Roster, place: Ints) -> Iterator[Link]:
    """Columns of Yes and No. Where the table lists the groups too, their rows give their codes."""
    groups = np.flatnonzero(members.aggregate).tolist() if flags else []
    listed = {comparable(members.names[row] or ""): row for row in groups}
    own = {column: _row_named(table.header.label(column), listed) for column in flags}
    for column, row in own.items():
        if row is None and any(each is not None for each in own.values()):
            continue
        region = (table.header.parts[column][-1], None) if row is None else _named(members, row)
        for each in np.flatnonzero(table.cells(column).test(YES.fullmatch) & (place >= 0)):
            yield Link(int(place[each]), region, table.mark(each).line or 0)


def _row_named(header: str, rows: Mapping[str, int]) -> int | None:
    """By the longest name that ends the header, which may begin with the label of a row above."""
    names = [name for name in rows if f" {comparable(header)}".endswith(f" {name}")]
    return rows[max(names, key=len)] if names else None


def _world(members: Roster, links: Sequence[Link]) -> list[Link]:
    """A list of countries that has a row for the world, and gives it no members, means all of them."""
    sums = np.flatnonzero(members.summed).tolist()
    rows = [row for row in sums if (members.names[row] or "").lower() == "world"]
    if not rows or not members.countries or any(link.region[0] == members.ids[rows[0]] for link in links):
        return []
    world, line = (members.ids[rows[0]], "World"), int(members.lines[rows[0]])
    inner: list[int | Region] = [*np.flatnonzero(~members.aggregate).tolist()]
    inner += dict.fromkeys(link.region for link in links)
    return [Link(member, world, line) for member in inner]
