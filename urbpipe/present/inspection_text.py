"""What `inspect` prints: a file's first rows beside their layout, what was read, and a block to paste."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import yaml

from urbpipe.common.columns import aligned
from urbpipe.common.problems import counted, listing
from urbpipe.numerics.calendar import spell
from urbpipe.sources.extract.memberships import Memberships
from urbpipe.sources.extract.roster import Roster
from urbpipe.sources.figures import Figures, figure
from urbpipe.sources.header import letter
from urbpipe.sources.inspection import Inspection
from urbpipe.sources.layout import DECLARED, Layout
from urbpipe.sources.reading import Reading

_ROWS, _NAMES, _COLUMNS, _ABOVE, _CELL = 5, 4, 7, 3, 18
_HEADINGS = {"share": "per cent urban"}


def describe(found: Inspection) -> str:
    facts = [f"{label + ':':<9}{text}" for label, text in _facts(found) if text]
    sections = [_first_rows(found), facts, _first_figures(found), [block(found)]]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _first_rows(found: Inspection) -> list[str]:
    """The cells as a spreadsheet shows them, with each row's part and each column's role."""
    grid, layout = found.grid, found.proposal.layout if found.proposal else Layout()
    roles: dict[int, list[str]] = {at: ["where"] for at in layout.where}
    for role in layout.columns:
        for at in layout.positions(role):
            roles[at] = [*roles.get(at, ()), role]
    used = [at for at, cells in enumerate(grid.opening) if cells.filled.any()]
    figures = layout.figures[1:]
    columns = sorted(sorted(used, key=lambda at: (at not in roles, at in figures))[:_COLUMNS])
    parts = {at: _part(layout, int(grid.rows[at])) for at in range(len(grid.opening[0]) if used else 0)[:150]}
    start = next((at for at, part in parts.items() if part), _ABOVE)
    first_of_data = next((at for at, part in parts.items() if part == "data"), start + _ROWS)
    lines = [["", "", *map(letter, columns)]]
    lines += [["", "", *(", ".join(roles.get(at, "")) for at in columns)]] * bool(roles)
    for at in list(parts)[max(0, start - _ABOVE) : first_of_data + _ROWS]:
        texts = (grid.opening[each][at] for each in columns)
        cells = (text if len(text) <= _CELL else f"{text[: _CELL - 1]}…" for text in texts)
        lines.append([parts[at] or ("title" if at < start and roles else ""), str(grid.rows[at]), *cells])
    more = [f"And {counted(len(used) - len(columns), 'more column')}."] * (len(used) > len(columns))
    return aligned(lines, left=len(lines[0])) + more


def _part(layout: Layout, row: int) -> str:
    spans = [("header", layout.header)] * bool(layout.header) + [("data", span) for span in layout.rows]
    return next((part for part, span in spans if span and span[0] <= row <= (span[1] or row)), "")


def _facts(found: Inspection) -> Iterator[tuple[str, str]]:
    yield "File", found.grid.name
    yield "Sheets", listing(found.sheets)
    if not found.proposal:
        return
    layout, result = found.proposal.layout, found.result
    if layout.times:
        shape = "places across the header" if layout.column_per_place else "years down a column"
    else:
        shape = "one time" if layout.year or layout.date else "years across the header"
    yield "Layout", shape if layout.measures else "areas and their regions"
    for measure, reason in found.proposal.unit_reasons.items():
        units = dict.fromkeys(str(unit) for (own, _), unit in layout.unit.items() if own == measure)
        yield "Unit", f"{measure} in {' and '.join(units)} ({f'from {reason}' if reason else 'assumed'})"
    if isinstance(result, Memberships):
        regions = [name or code for code, name in dict.fromkeys(link.region for link in result.links)]
        yield from _places("Areas", result.members)
        yield "Regions", f"{len(regions):,}: {listing(regions, _NAMES)}"
    elif result:
        yield from _places("Areas", result.areas)
        yield from _places(found.kind.name.capitalize(), result.items) if result.items else ()
        if len(times := np.unique(Figures.joined(list(result.figures.values())).time)):
            more = f" to {spell(times[-1])} ({len(times):,} different times)" * (len(times) > 1)
            yield "Years", spell(times[0]) + more


def _places(label: str, roster: Roster) -> Iterator[tuple[str, str]]:
    if roster.is_unnamed:
        yield label, "one, not named"
        return
    for heading, rows in ((label, ~roster.aggregate), ("Sums", roster.aggregate)):
        if rows.any():
            names = listing([roster.label(row) for row in np.flatnonzero(rows).tolist()], _NAMES)
            yield heading, f"{rows.sum():,}: {names}"


def _first_figures(found: Inspection) -> list[str]:
    result = found.result
    if isinstance(result, Memberships):
        links = [(link.member, link.region) for link in result.links[:_ROWS]]
        label = result.members.label
        rows = [[label(who), name or code] for who, (code, name) in links if isinstance(who, int)]
        return aligned([["area", "region"], *rows], left=2)
    return _of_reading(result) if result else []


def _of_reading(reading: Reading) -> list[str]:
    held = {measure: figures for measure, figures in reading.figures.items() if len(figures)}
    if not held:
        return []
    first = next(iter(held.values()))
    first = first.take(first.value != 0) if first.value.any() else first
    is_sum = reading.areas.aggregate[reading.area_of[first.place]]
    first = first.take(np.argsort(is_sum, kind="stable")[:_ROWS])
    columns = [
        ["place", *map((reading.items or reading.areas).label, first.place)],
        ["time", *map(spell, first.time)],
    ]
    for measure, figures in held.items():
        cells = ("" if np.isnan(value) else figure(round(value, 6), measure) for value in figures.at(first))
        columns.append([_HEADINGS.get(measure, measure), *cells])
    return aligned(list(zip(*columns, strict=True)), left=2)


def block(found: Inspection) -> str:
    """The whole layout as a `sources` block, which says of each key whether it was guessed."""
    assert found.source.path
    keys: dict[str, Any] = {"path": found.source.path[0]} | ({"sheet": found.sheet} if found.sheet else {})
    keys |= found.proposal.as_keys() if found.proposal else {}
    reasons = set(found.proposal.unit_reasons.values()) if found.proposal else set()
    if None in reasons and not found.result:  # it is the doubt, and must not be pasted as an answer
        keys.pop("unit")
    lines = [
        "sources:",
        f"  {found.kind.name}:" + " # or cities, if these are towns' counts" * (found.kind.name == "total"),
    ]
    for key, value in keys.items():
        is_given = key == "path" or getattr(found.source, key) or (key == "unit" and reasons == {DECLARED})
        comment = "" if is_given else " # assumed" if key == "unit" and None in reasons else " # guessed"
        written = yaml.safe_dump(
            {key: value}, default_flow_style=True, sort_keys=False, allow_unicode=True, width=10**6
        )
        lines.append(f"    {written.strip()[1:-1]}{comment}")
    return "\n".join(lines)
