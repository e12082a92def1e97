"""A comparison as one screen of text."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

from urbpipe.common.columns import aligned
from urbpipe.common.problems import counted
from urbpipe.common.text import printable
from urbpipe.diff import outline
from urbpipe.diff.differences import Differences
from urbpipe.diff.findings import Cause, ColumnChange, Move, Trace
from urbpipe.diff.outline import part, people
from urbpipe.store.specs import TABLES

_LINES, _MOVERS, _REGIONS, _MEMBERS, _NAMES, _COLUMNS, _FIGURES = 8, 5, 3, 3, 5, 4, 3
_WIDTH, _SETTING_WIDTH, _PLACE_WIDTH, _VARIANT_WIDTH = 96, 60, 38, 16


def as_text(found: Differences) -> str:
    sections = [
        [outline.subject(found), outline.verdict(found), *found.notes],
        _section("What changed in the causes", _causes(found)),
        _section("What was added or removed", _cut(outline.presence_lines(found.presence, _NAMES))),
        _section("What moved", _tables(found)),
        *(_movers(ranking, len(found.pairs) > 1) for ranking in outline.rankings(found, _MOVERS)),
        _section("Why urban populations moved", _why(found)),
    ]
    return printable("\n\n".join("\n".join(lines) for lines in sections if lines))


def _section(heading: str, lines: Sequence[str]) -> list[str]:
    return [heading, *(f"  {line}" for line in lines)] if lines else []


def _cut(lines: list[str]) -> list[str]:
    if len(lines) <= _LINES + 1:
        return lines
    return [*lines[:_LINES], f"And {len(lines) - _LINES:,} more, which --format html or json lists."]


def _clipped(text: str, width: int) -> str:
    """Cut in the middle, because a place's code and variant come last."""
    return text if len(text) <= width else f"{text[: width // 2]}…{text[1 - width // 2 :]}"


def _causes(found: Differences) -> list[str]:
    def row(cause: Cause) -> list[str]:
        values = (_clipped(outline.setting(value), _SETTING_WIDTH) for value in (cause.old, cause.new))
        return [outline.cause_key(cause), " → ".join(values)]

    if not found.causes and found.columns and not found.scope.published:
        return ["Nothing that the manifests record."]
    settings, files = ([*map(row, causes)] for causes in outline.causes_in_order(found))
    observed = list(map(outline.observation_cells, found.observations))
    lines = iter(aligned(settings + observed + files, left=2))
    first, *last = (_cut([next(lines) for _ in rows]) for rows in (settings, observed, files))
    figures = [line for each in found.figures for line in outline.figure_lines(each, _FIGURES)]
    return [*first, *_cut(figures), *itertools.chain(*last)]


def _tables(found: Differences) -> list[str]:
    """For each table, the columns that moved and one largest change: in people, if there is one."""
    rows, with_variant = [], len(found.pairs) > 1
    for table, changes in _by_table(found):
        columns = list(dict.fromkeys(change.column for change in changes))
        moved = ", ".join(columns) if len(columns) <= _COLUMNS else counted(len(columns), "column")
        if moves := [change.largest for change in changes if change.largest]:
            lead = next((each for each in ("urban", "population") if each in columns), moves[0].column)
            move = max((move for move in moves if move.column == lead), key=lambda move: abs(move.change))
            size = (
                outline.relative(move) if math.isnan(move.change) else outline.figure(move, move.change, "+")
            )
            place = _clipped(outline.where(move, with_variant), _PLACE_WIDTH + _VARIANT_WIDTH * with_variant)
            which = f" in {lead}" if len(columns) > 1 else ""
            moved += f"; most{which} at {place}: {size}"
        rows.append([table, moved])
    return aligned(rows, left=2)


def _by_table(found: Differences) -> Iterator[tuple[str, list[ColumnChange]]]:
    for table in TABLES:
        if changes := [change for change in found.columns if change.table == table]:
            yield table, changes


def _movers(ranking: outline.Ranking, with_variant: bool) -> list[str]:
    def row(move: Move) -> list[str]:
        return [
            _clipped(
                outline.mover_name(move, ranking, with_variant), _PLACE_WIDTH + _VARIANT_WIDTH * with_variant
            ),
            outline.figure(move, move.new),
            outline.figure(move, move.change, "+"),
            outline.relative(move),
            *(part(getattr(move, name), move.change) for name in ranking.parts),
        ]

    header = [f"by {ranking.unit}", "new", "change", "", *ranking.parts.values()]
    rows = [header, *map(row, ranking.by_people)]
    if ranking.by_relative:
        rows += [["by relative change", *[""] * (len(header) - 1)], *map(row, ranking.by_relative)]
    if max(map(len, aligned(rows))) > _WIDTH:  # the new value matters least
        rows = [[name, *rest] for name, _, *rest in rows]
    return _section(f"Largest movers: {ranking.heading}", aligned(rows))


def _why(found: Differences) -> list[str]:
    shown = outline.traces(found)[:_REGIONS]
    if not shown:
        return []
    parts = outline.trace_parts(shown)
    rows = [
        [
            _clipped(outline.trace_name(trace, len(found.pairs) > 1), _PLACE_WIDTH + 10),
            people(trace.change, "+"),
            *(part(getattr(trace, name), trace.change) for name in parts),
        ]
        for trace in shown
    ]
    header, *lines = aligned([["", "change", *parts.values()], *rows])
    members = (f"  {_contributors(trace)}" for trace in shown)
    return [header, *itertools.chain.from_iterable(zip(lines, members, strict=True))]


def _contributors(trace: Trace) -> str:
    """As many as fit on a line."""
    lines = [outline.contributors(trace, most) for most in range(_MEMBERS, 0, -1)]
    return next((line for line in lines if len(line) <= _WIDTH), lines[-1])
