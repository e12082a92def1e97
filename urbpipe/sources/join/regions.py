"""Memberships resolved into each region's areas."""

import graphlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from urbpipe.common.problems import Mark, refuse
from urbpipe.common.text import comparable
from urbpipe.sources.dataset import Regions
from urbpipe.sources.extract.memberships import Memberships
from urbpipe.sources.join.matching import Register, places


@dataclass
class _Region:
    id: str
    name: str | None
    areas: set[int] = field(default_factory=set)
    absent: set[str] = field(default_factory=set)
    regions: dict[int, Mark] = field(default_factory=dict)
    height: int = 0


def resolve(parts: Sequence[Memberships], register: Register) -> Regions:
    rows: dict[str, int] = {}
    found: list[_Region] = []
    named = (each for part in parts for link in part.links for each in (link.region, link.member))
    for code, name in dict.fromkeys(each for each in named if not isinstance(each, int)):
        row = rows.setdefault(comparable(code), len(found))
        if row == len(found):
            found.append(_Region(code, name))
        found[row].name = found[row].name or name
    for part in parts:
        _enrol(part, register, rows, found)
    members = {area for region in found for area in region.areas}
    for row in _inner_first(found):
        region = found[row]
        for inner in region.regions:
            region.areas |= found[inner].areas
            region.absent |= found[inner].absent
            region.height = max(region.height, found[inner].height + 1)
    ids, names = [region.id for region in found], [region.name for region in found]
    own = register.own_rows(ids, names, members, by_code=all(part.one_scheme for part in parts))
    known, areas = places(ids, names), register.places().names if any(row is not None for row in own) else ()
    called = [
        name or (None if row is None else areas[row]) for name, row in zip(known.names, own, strict=True)
    ]
    return Regions(
        replace(known, names=called),
        [np.array(sorted(region.areas), int) for region in found],
        [sorted(region.absent) for region in found],
        own,
        [region.height for region in found],
    )


def _enrol(part: Memberships, register: Register, rows: dict[str, int], found: list[_Region]) -> None:
    roster = part.members
    as_region = [rows.get(comparable(code)) for code in roster.ids]
    listed = np.flatnonzero([row is None or not part.one_scheme for row in as_region])
    area = np.full(len(roster), -1)
    area[listed] = register.know(roster.take(listed))
    # Where districts and provinces each have their own codes, district 1 is not province 1.
    for row in listed.tolist():
        is_area = area[row] >= 0 and not register.aggregate[area[row]]
        if not roster.aggregate[row] and (is_area or roster.ids[row].isdigit()):
            as_region[row] = None
    regions = {each: found[rows[comparable(each[0])]] for each in {link.region for link in part.links}}
    for link in part.links:
        region = regions[link.region]
        if not isinstance(link.member, int):
            region.regions.setdefault(rows[comparable(link.member[0])], part.mark.at(link.line))
            continue
        inner = as_region[link.member]
        if inner is not None and (part.one_scheme or found[inner] is not region):
            region.regions.setdefault(inner, part.mark.at(link.line))
        elif area[link.member] >= 0:
            region.areas.add(int(area[link.member]))
        else:
            region.absent.add(roster.label(link.member))


def _inner_first(found: Sequence[_Region]) -> list[int]:
    try:
        inner_of = {row: each.regions for row, each in enumerate(found)}
        return list(graphlib.TopologicalSorter(inner_of).static_order())
    except graphlib.CycleError as error:
        cycle = error.args[1]
        marks = [found[outer].regions[inner] for inner, outer in pairwise(cycle)]
        chain = " is in ".join(found[row].id for row in cycle)
        is_own = len(marks) == 1
        remedy = "Remove the row, or give the region its own code" if is_own else "Remove one membership"
        last = max(marks, key=lambda mark: mark.line or 0)
        raise refuse(last, f"The regions form a cycle: {chain}. {remedy}.") from None
