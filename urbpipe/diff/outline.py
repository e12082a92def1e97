"""A comparison in words and rounded figures, which the text and the page both lay out."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from urbpipe.common.problems import counted, label_of, listing
from urbpipe.diff.findings import Cause, Figure, Figures, Move, Observations, Presence, Trace
from urbpipe.store.revisions import was_published
from urbpipe.store.specs import TABLES
from urbpipe.store.stored_run import Run

if TYPE_CHECKING:  # a batch words its summary with this, and need not wait for NumPy
    from urbpipe.diff.differences import Differences

_UNITS = {(table.name, column.name): column.unit for table in TABLES.values() for column in table.values}
_MEASURES = {
    "urban": "urban population",
    "total": "total population",
    "rural": "rural population",
    "percent_urban": "per cent urban",
    "population": "city population",
}

_FIGURES = {
    "reference": "reference per cent urban",
    "total_lower": "lower bound of the total",
    "total_upper": "upper bound of the total",
}


@dataclass(frozen=True)
class Ranking:
    heading: str
    by_people: list[Move]
    by_relative: list[Move]
    """Empty where it would only repeat `by_people`."""

    @property
    def unit(self) -> str:
        return "points" if self.by_people[0].column == "percent_urban" else "people"

    @property
    def has_parts(self) -> bool:
        return self.by_people[0].from_totals is not None

    @property
    def parts(self) -> dict[str, str]:
        """Their headings, by field."""
        names = ["from_totals", "from_share"] if self.has_parts else []
        if self.by_people[0].from_method is not None:
            names = [*(names if self.by_people[0].column == "urban" else ["from_data"]), "from_method"]
        return {name: name.replace("_", " ") for name in names}


def label(run: Run) -> str:
    return (f"{run.name}/{run.revision}" if run.revision else run.name) + " (held)" * (not was_published(run))


def subject(found: Differences) -> str:
    old, new = label(found.old), label(found.new)
    if len(found.pairs) == 1 and found.pairs[0].old != found.pairs[0].new and not found.scope.published:
        old, new = f"{old} ({found.pairs[0].old})", f"{new} ({found.pairs[0].new})"
    return f"{old} → {new}"


def verdict(found: Differences) -> str:
    within = f"rtol {found.tolerance.rtol:g}, atol {found.tolerance.atol:g}"
    narrowed = "".join(f", only {each}" for each in (found.scope.named, found.scope.year) if each)
    return f"{'Results differ' if found.differs else 'No difference in results'} ({within}{narrowed})."


def people(number: float | None, sign: str = "") -> str:
    if number is None or math.isnan(number):
        return "missing"
    return f"{number:{sign},.0f}" if abs(number) >= 10 else f"{number:{sign}.2g}" if number else "0"


def part(number: float | None, whole: float) -> str:
    """A part of a change, without the rounding error that stands for nothing."""
    if number is not None and math.isnan(number) and not math.isnan(whole):
        return "unknown"
    return people(0 if number is not None and abs(number) < 1e-6 * abs(whole) else number, "+")


def bars(changes: Sequence[Move | Trace], of_old: bool = False) -> list[tuple[float, float]]:
    """The parts from totals and from share, in people or as parts of the old value, scaled within ±1."""
    bases = [(abs(each.old) or math.inf) if of_old else 1 for each in changes]
    parts = [
        (_or_zero(each.from_totals) / base, _or_zero(each.from_share) / base)
        for each, base in zip(changes, bases, strict=True)
    ]
    longest = max(abs(part) for pair in parts for part in pair) or 1
    return [(totals / longest, share / longest) for totals, share in parts]


def _or_zero(number: float | None) -> float:
    return 0 if number is None or math.isnan(number) else number


def percent(fraction: float) -> str:
    return f"{100 * fraction:+,.1f}%" if abs(fraction) >= 0.01 else f"{100 * fraction:+.2g}%"


def relative(move: Move) -> str:
    if math.isnan(move.change):
        return "now missing" if math.isnan(move.new) else "was missing"
    return percent(move.relative) if move.old else "from zero"


def figure(move: Move, number: float, sign: str = "") -> str:
    """In the form that suits the move's column."""
    if _UNITS[move.table, move.column] == "persons" or math.isnan(number) or abs(number) >= 1000:
        return people(number, sign)
    return f"{number:{sign}.4g}"


def where(move: Move, with_variant: bool) -> str:
    year = f", {move.key['year']}" if "year" in move.key else ""
    return move.place + year + (f", {move.variant}" if with_variant else "")


def setting(value: Any) -> str:
    if value is None:
        return "(none)"
    return value if isinstance(value, str) else json.dumps(_given(value), ensure_ascii=False).replace('"', "")


def _given(value: Any) -> Any:
    """Without the keys that are unset."""
    if isinstance(value, dict):
        return {key: _given(each) for key, each in value.items() if each not in (None, {})}
    return [_given(each) for each in value] if isinstance(value, list) else value


def cause_key(cause: Cause) -> str:
    key = (
        cause.key
        if cause.kind == "scenario"
        else f"{cause.key} {'file' if cause.kind == 'input' else 'version'}"
    )
    return key + only_in(cause.variants)


def figure_lines(found: Figures, most: int) -> list[str]:
    lines = [_figure_line(each, found.source) + only_in(found.variants) for each in found.largest[:most]]
    if rest := found.count - len(lines):
        lines.append(
            f"And {counted(rest, 'more figure')} in sources.{found.source}{only_in(found.variants)}."
        )
    return lines


def _figure_line(each: Figure, source: str) -> str:
    def written(number: float) -> str:
        digits = f"{number:,.{places}f}".rstrip("0").rstrip(".")
        return "(none)" if math.isnan(number) else digits

    is_share = "percent" in each.measure
    places = next((n for n in range(3, 12) if f"{each.old:.{n}f}" != f"{each.new:.{n}f}"), 12)
    measure = each.measure.replace("percent", "per cent").replace("_", " ")
    what = _FIGURES.get(source, measure if is_share else measure.replace("urban", "urban population"))
    who = each.name or each.city or each.area
    return f"{who}'s {what} for {each.date}: {written(each.old)} → {written(each.new)}"


def causes_in_order(found: Differences) -> tuple[list[Cause], list[Cause]]:
    """The settings, which come before the changed figures; and the hashes, credits and versions."""
    groups: tuple[list[Cause], list[Cause]] = [], []
    for cause in found.causes:
        groups[cause.kind != "scenario" or cause.key.endswith((".citation", ".licence"))].append(cause)
    groups[0].sort(key=lambda cause: "method" not in cause.key)
    return groups


def observation_cells(found: Observations) -> list[str]:
    counts = {"added": found.added, "removed": found.removed, "revised": found.revised}
    said = ", ".join(f"{count:,} {change}" for change, count in counts.items() if count)
    return [f"observations{only_in(found.variants)}", f"{found.source}: {said}"]


def only_in(variants: Sequence[str]) -> str:
    return f" (in {listing(variants, 3)})" if variants else ""


def presence_lines(found: Iterable[Presence], most: int) -> list[str]:
    """One line for each thing added or removed, however many tables it shows in."""
    merged: dict[tuple[object, ...], tuple[Presence, list[str]]] = {}
    for each in _tables_together(found):
        # Only one table knows a place's name, so places are told apart by their codes.
        codes = tuple(name.rpartition(" (")[2].removesuffix(")") for name in each.names)
        merged.setdefault((each.change, each.kind, each.count, codes, each.variants), (each, []))[1].append(
            each.within
        )
    return [_presence_line(each, listing(within, 6), most) for each, within in merged.values()]


def _tables_together(found: Iterable[Presence]) -> Iterator[Presence]:
    tables: dict[tuple[object, ...], Presence] = {}
    for each in found:
        if each.kind != "table":
            yield each
            continue
        key = each.change, each.variants
        names = (tables[key].names if key in tables else ()) + each.names
        tables[key] = replace(each, count=len(names), names=names)
    yield from tables.values()


def _presence_line(each: Presence, within: str, most: int) -> str:
    names = _year_spans(each.names) if each.kind == "year" else listing(each.names, most)
    count = counted(each.count, each.kind.replace("_", " "))
    scope = f" of region {within}" if each.kind == "member" else f" in {within}" if within else ""
    such_as = "such as " if each.kind == "row" and each.count > 1 else ""
    return f"{each.change.capitalize()} {count}{scope}{only_in(each.variants)}: {such_as}{names}"


def _year_spans(names: Sequence[str]) -> str:
    years = set(map(int, names))
    starts, ends = (
        sorted(y for y in years if y - 1 not in years),
        sorted(y for y in years if y + 1 not in years),
    )
    return listing([f"{a}-{b}" if b > a else str(a) for a, b in zip(starts, ends, strict=True)], 8)


def rankings(found: Differences, most: int) -> list[Ranking]:
    """For each measure, the largest movers of all variants together."""
    result = []
    for column, measure in _MEASURES.items():
        if movers := [each for each in found.movers if each.column == column]:
            by_people = _varied([move for each in movers for move in each.by_people], "change", most)
            by_relative = _varied([move for each in movers for move in each.by_relative], "relative", most)
            years = {move.key["year"] for move in by_people + by_relative}
            heading = f"{measure} in {years.pop()}" if len(years) == 1 else measure
            repeats = all(move in by_people for move in by_relative)
            result.append(Ranking(heading, by_people, [] if repeats else by_relative))
    return result


def _varied(moves: list[Move], by: str, most: int) -> list[Move]:
    """The largest, but with no place repeated for another variant while others wait."""

    def size(move: Move) -> float:
        return 0 if math.isnan(value := getattr(move, by)) else abs(value)

    moves = sorted(moves, key=size, reverse=True)
    first = {move.place: move for move in reversed(moves)}
    chosen = sorted(moves, key=lambda move: first[move.place] is not move)[:most]
    return sorted(chosen, key=size, reverse=True)


def mover_name(move: Move, ranking: Ranking, with_variant: bool) -> str:
    year = "" if ranking.heading.endswith(str(move.key["year"])) else f", {move.key['year']}"
    return move.place + year + (f", {move.variant}" if with_variant else "")


def traces(found: Differences) -> list[Trace]:
    """Each variant's sum of areas, under its region's name if it is one; then the other regions."""

    def extent(trace: Trace) -> tuple[str, int, int]:
        return trace.variant, trace.year, trace.member_count

    sums = {extent(each) for each in found.traces if each.region is None}
    regions = {extent(each) for each in found.traces if each.region}
    shown = [
        each
        for each in found.traces
        if each.region or (each.member_count > 1 and extent(each) not in regions)
    ]
    return sorted(shown, key=lambda each: (extent(each) not in sums, -abs(each.change)))


def trace_name(trace: Trace, with_variant: bool) -> str:
    name = (
        label_of(trace.region, trace.name) if trace.region else f"All {counted(trace.member_count, 'area')}"
    )
    return f"{name}, {trace.year}" + (f", {trace.variant}" if with_variant else "")


def trace_parts(shown: Sequence[Trace]) -> dict[str, str]:
    """The headings of the parts that are worth a column, by field."""
    method = {"from_method": "from method"} if shown[0].from_method is not None else {}
    rare = {"unsplit": "not split", "from_membership": "from members", "unexplained": "unexplained"}
    return (
        {"from_totals": "from totals", "from_share": "from share"}
        | method
        | {
            name: heading
            for name, heading in rare.items()
            if any(abs(getattr(each, name)) > 1e-9 * each.old for each in shown)
        }
    )


def contributors(trace: Trace, most: int) -> str:
    named = trace.members[:most]
    words = [
        f"{each.name or each.area}{'' if each.membership == 'kept' else f' ({each.membership})'} "
        + people(each.change, "+")
        for each in named
    ]
    rest = trace.change - trace.unexplained - sum(each.change for each in named)
    return "; ".join([*words, f"others {people(rest, '+')}"] if len(trace.members) > most else words)
