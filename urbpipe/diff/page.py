"""A comparison as a page, which leads with its findings and the old path against the new."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from urbpipe.common.problems import counted
from urbpipe.diff import outline
from urbpipe.diff.differences import Differences
from urbpipe.diff.findings import Move, Trace
from urbpipe.present import page
from urbpipe.present.measure_names import UNIT_NOTES, describe
from urbpipe.present.panel import read_panel, year_span
from urbpipe.present.pictures.lines import Line, line_inputs
from urbpipe.store.specs import TABLES

_FEW_FIGURES = 3
_CAUSES = {
    "from_totals": "changed totals",
    "from_share": "changed shares urban",
    "from_method": "the change of method",
    "from_membership": "members that were added or removed",
}


class _Shown(NamedTuple):
    """A place whose paths are drawn."""

    name: str
    table: str
    key: tuple[str, ...]
    variant: str
    measure: str


def as_html(found: Differences) -> str:
    traces, moves = outline.traces(found), [each.by_people[0] for each in outline.rankings(found, 1)]
    shown = [
        _Shown(each.name or each.region, "regions", (each.region,), each.variant, "urban")
        for each in traces
        if each.region
    ][:1]
    if not traces:  # a table, or totals alone
        moves = [each.largest for each in found.columns if each.table == "regions" and each.largest][
            :1
        ] + moves
    shown += [_moved(move) for move in moves]
    charts = [chart for each in shown[:2] if (chart := _chart(found, each))]
    return page.render(
        "diff.html",
        found=found,
        say=outline,
        with_variant=len(found.pairs) > 1,
        title=_title(found),
        findings=list(_findings(found, traces, moves)),
        charts=charts,
        setting=_setting,
        **(page.pictures("lines") if charts else {}),
    )


def _setting(value: Any) -> str:
    """Addresses and hashes are cut short, since they would not fit a line whole."""
    return re.sub(
        r"\b([0-9a-f]{12})[0-9a-f]{52}\b", r"\1", re.sub(r"https?://\S*/", "…/", outline.setting(value))
    )


def _title(found: Differences) -> str:
    old, new = found.old, found.new
    if old.name == new.name and old.revision != new.revision and old.revision and new.revision:
        return f"{new.manifest['title']}: from revision {old.revision} to {new.revision}"
    return "From " + outline.subject(found).replace("→", "to").replace("/", ", revision ")


def _findings(found: Differences, traces: list[Trace], moves: list[Move]) -> Iterator[str]:
    several = len(found.pairs) > 1
    for trace in traces[:1]:
        whose = trace.name or trace.region or f"all {counted(trace.member_count, 'area')}"
        change = _change(outline.people(abs(trace.change)), trace.change, trace.old)
        yield (
            f"In {trace.year}, the urban population of {whose} {change}"
            + f", in variant {trace.variant}" * several
            + "."
        )
        parts = {name: getattr(trace, name) for name in outline.trace_parts([trace])}
        largest = max(parts, key=lambda name: abs(np.nan_to_num(parts[name])))
        if largest in _CAUSES and trace.change:
            yield f"The largest part, {outline.people(parts[largest], '+')}, comes from {_CAUSES[largest]}."
    for move in (move for move in moves[: 1 if traces else 2] if np.isfinite(move.change)):
        size = outline.figure(move, abs(move.change)) + " points" * (move.column == "percent_urban")
        change = _change(size, move.change, 0 if move.column == "percent_urban" else move.old)
        what = describe(move.column).title.lower()
        lead = "Most of all, the" if move.table != "regions" and (traces or move is not moves[0]) else "The"
        yield (
            f"{lead} {what} of {move.name or move.place} in {move.key['year']} {change}"
            + f", in variant {move.variant}" * several
            + "."
        )
    if (count := sum(each.count for each in found.figures)) > _FEW_FIGURES:
        yield f"In the inputs, {count:,} figures changed."
    elif count:
        lines = [line for each in found.figures for line in outline.figure_lines(each, count)]
        yield f"In the inputs: {'; '.join(lines)}."
    if not found.differs:
        yield "No result differs."
    elif not (traces or moves):
        yield "No population moved, but other results did, or were added or removed."


def _change(size: str, change: float, old: float) -> str:
    if not change:
        return "is unchanged"
    return f"is {size} {'higher' if change > 0 else 'lower'}" + (
        f" ({outline.percent(change / old)})" if old else ""
    )


def _moved(move: Move) -> _Shown:
    key = tuple(str(move.key[column.name]) for column in TABLES[move.table].key[1:-1])
    return _Shown(move.name or key[-1], move.table, key, move.variant, move.column)


def _chart(found: Differences, shown: _Shown) -> dict[str, Any] | None:
    pair = next(pair for pair in found.pairs if pair.name == shown.variant)
    lines: list[Line] = []
    for label, run, variant in (("New", found.new, pair.new), ("Old", found.old, pair.old)):
        years = year_span(run, shown.table)
        panel = read_panel(run, shown.table, variant, years, [shown.measure])
        renamed = found.scope.renamed if label == "Old" and shown.table != "regions" else {}
        rows = [
            row
            for row, (first, *rest) in enumerate(panel.keys)
            if (renamed.get(first, first), *rest) == shown.key
        ]
        if len(rows) != 1:
            return None
        lines.append(Line(label, years, panel.values[shown.measure][rows[0]], len(lines), label == "Old"))
    title, unit = describe(shown.measure)
    return {
        "title": f"{shown.name}: {title[0].lower()}{title[1:]}",
        "note": UNIT_NOTES[unit] + f". Variant {shown.variant}" * (len(found.pairs) > 1),
        "inputs": line_inputs(lines) | {"unit": unit},
    }
