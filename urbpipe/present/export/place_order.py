"""The order in which a reader meets places: the whole, then each region followed by its members."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from urbpipe.common.text import words


class Entry(NamedTuple):
    kind: Literal["whole", "region", "area"]
    """The `whole` is the sum of the areas, where no region is that."""
    code: str
    name: str
    depth: int


def outline(
    areas: Mapping[str, str], regions: Mapping[str, str], members: Mapping[str, Sequence[str]]
) -> list[Entry]:
    """`areas` and `regions` are names by code. If regions overlap, they all come before the areas."""
    held = {code: set(members.get(code, ())) for code in regions}
    largest_first = sorted(regions, key=lambda code: -len(held[code]))
    top = next((code for code in largest_first if held[code] == areas.keys()), None)
    rest = [code for code in largest_first if code != top]
    head = [Entry("region", top, regions[top], 0)] if top is not None else []
    if not head and len(areas) > 1:
        head = [Entry("whole", "", "All areas", 0)]

    home: dict[str, str | None] = dict.fromkeys(areas)
    """Each area's smallest region so far."""
    beneath: dict[str | None, list[Entry]] = {}
    for code in rest:
        above = {home.get(area) for area in held[code]}
        if len(above) != 1 or not held[code] <= areas.keys():
            flat = [Entry("region", each, regions[each], len(head)) for each in rest]
            flat += [Entry("area", each, name, len(head)) for each, name in areas.items()]
            return head + _sorted(flat)
        beneath.setdefault(above.pop(), []).append(Entry("region", code, regions[code], 0))
        home |= dict.fromkeys(held[code], code)
    for code, region in home.items():
        beneath.setdefault(region, []).append(Entry("area", code, areas[code], 0))

    def within(region: str | None, depth: int) -> Iterator[Entry]:
        for entry in _sorted(beneath.get(region, [])):
            yield entry._replace(depth=depth)
            if entry.kind == "region":
                yield from within(entry.code, depth + 1)

    return [*head, *within(None, len(head))]


def _sorted(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: (entry.kind == "area", words(entry.name), entry.code))
