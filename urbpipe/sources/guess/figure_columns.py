"""Which of a table's columns hold figures, and what their headers say that they count."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from urbpipe.common.problems import listing, refuse
from urbpipe.common.text import words
from urbpipe.numerics.series import Floats
from urbpipe.sources.cells.times import PERIOD, QUARTER, time_in_header
from urbpipe.sources.cells.vocabulary import (
    Meaning,
    is_filler,
    is_other_measure,
    measure_of,
    place_of,
    role_of,
)
from urbpipe.sources.guess.clues import Candidate, Clues
from urbpipe.sources.header import letter, no_table
from urbpipe.sources.kinds import ANYONES
from urbpipe.sources.layout import MEASURES, is_complete

_UNSAID = Meaning("value", 0)
_MOST_SUMMED = 12


def headed(clues: Clues) -> tuple[list[Candidate], list[Candidate]]:
    """The columns that are declared or whose headers are understood, and the other columns of numbers."""
    named, known, unknown = _declared(clues), [], []
    labels = {} if is_complete(clues.source) else dict(clues.free())
    timed = {at: found for at in labels if not clues.layout.times and (found := _time_and_stem(clues, at))}
    is_wide = any(each.across for each in named) or any(
        is_filler(stem) or clues.holds_numbers(at) for at, (_, stem) in timed.items()
    )
    for at in timed if is_wide else labels:
        time, stem = timed[at] if is_wide else (None, labels[at])
        meaning = _of_a_driver(stem) if clues.kind.item == "driver" and not time else measure_of(stem)
        if time and is_filler(stem):
            known.append(Candidate(at, "", _UNSAID, time))
        elif meaning and (not (place_of(stem) or meaning.strange_words) or clues.holds_numbers(at)):
            known.append(Candidate(at, stem, meaning, time))
        elif stem and not _is_something_else(stem) and clues.holds_numbers(at):
            unknown.append(Candidate(at, stem, _UNSAID, time))
    bare = {each.across for each in known if not each.label}
    if len(bare) > 1 and not named:
        # Beside bare years, "2011 population" is one more of them and "urban 2011" is something else.
        alike = (Meaning("population", 0), _UNSAID)
        kept = [
            each for each in known if not each.label or (each.meaning in alike and each.across not in bare)
        ]
        known = [replace(each, meaning=_UNSAID) for each in kept]
    if "urban" not in clues.kind.as_proportion:  # under a year, % beside Number is a share of the whole
        counted = {each.across for each in known + unknown if each.across and each.label != "%"}
        known = [each for each in known if each.label != "%" or each.across not in counted]
    filled = [each for each in known if is_wide or clues.table.numbers(each.column).cells.filled.any()]
    return named + (filled or known), unknown


def _time_and_stem(clues: Clues, column: int) -> tuple[str, str] | None:
    """A measure's label may have shed the upper row that holds its year."""
    label = clues.labels[column]
    time = measure_of(label) and clues.table.header.time(column)
    return time_in_header(label) or ((time, label) if time else None)


def _is_something_else(label: str) -> bool:
    return bool(role_of(label) or place_of(label) or is_other_measure(label))


def warn_of_years_left_out(clues: Clues, read: Sequence[Candidate]) -> None:
    """Where years run across, a column headed CS 2016 or 1990-91 may be one more of them."""
    years = {each.across for each in read}
    if clues.layout.times or None in years or any(each.is_declared for each in read):
        return
    left_out = []
    for at, label in clues.free():
        year, stem = time_in_header(label) or (None, label)
        is_new = year not in years if year else re.match(r"\d\d", label)
        is_anyones = (measure_of(stem) or _UNSAID).role in ANYONES and not is_other_measure(stem)
        if is_new and is_anyones and clues.holds_numbers(at):
            left_out.append(label)
    clues.warn("these headers are not plain years, so their columns were left out", left_out)


def _declared(clues: Clues) -> list[Candidate]:
    header, found = clues.table.header, []
    for role in MEASURES:
        columns = clues.declared.get(role, ())
        times = [None if clues.layout.times else each.label or header.time(each.position) for each in columns]
        for at, time in zip((each.position for each in columns), times, strict=True):
            if time or not any(times):
                stem = timed[1] if time and (timed := time_in_header(clues.labels[at])) else clues.labels[at]
                found.append(Candidate(at, stem, Meaning(role, 0), time, is_declared=True))
            elif clues.holds_numbers(at):
                cause = f"columns.{role}: {letter(at)} has figures, and no year in its header"
                raise refuse(header.mark, f"{cause}. Leave it out, or write {{year: column}} for each.")
    return found


def _of_a_driver(label: str) -> Meaning | None:
    if (role := role_of(label)) in ("growth", "level"):
        return Meaning(str(role), 0)
    return _UNSAID if measure_of(label) == _UNSAID else None


def among_unknown(clues: Clues, unknown: Sequence[Candidate]) -> list[Candidate]:
    """The one series, or the one that is the sum of two others. Numbers before the places are codes."""
    series: dict[str, list[Candidate]] = {}
    for each in [each for each in unknown if each.column > clues.last_label] or unknown:
        series.setdefault(each.label, []).append(each)
    wholes, why = list(series), ""
    if 2 < len(series) <= _MOST_SUMMED and "population" in clues.kind.ways[0].needs:
        wholes = _sums(clues, [own[0] for own in series.values()])
        why = ", which is the sum of two others"
    header = clues.table.header
    periods = [label for label in clues.labels if PERIOD.fullmatch(label) or QUARTER.search(label)]
    if periods and not clues.layout.times:
        remedy = "Give each column its year or date, as in columns: {population: {1991: $B, 2001: $C}}"
        raise no_table(header.mark, f"{listing(periods, 3)}: a period is not a year. {remedy}.")
    if len(wholes) != 1:
        cause = f"Found no column of {clues.kind.wanted} among {listing(list(series), 8) or header.listed()}"
        raise no_table(header.mark, f"{cause}. Name it under `columns`.")
    clues.say(f"took the figures from {wholes[0]}{why}.")
    return series[wholes[0]]


def _sums(clues: Clues, found: Sequence[Candidate]) -> list[str]:
    """The labels of those that are the sum of two others."""
    values = {each.label: clues.table.numbers(each.column).either() for each in found}
    pairs = list(combinations(values.values(), 2))
    return [label for label in values if any(_add_up(values[label], *pair) for pair in pairs)]


def _add_up(whole: Floats, first: Floats, second: Floats) -> bool:
    known = (first > 0.01 * whole) & (second > 0.01 * whole)
    return bool(known.sum() > 1 and (np.abs(first + second - whole) <= 0.002 * whole)[known].mean() > 0.9)


def for_each_place(clues: Clues, known: Sequence[Candidate], unknown: Sequence[Candidate]) -> list[Candidate]:
    """Where years run down and no column names a place, each column of figures may be one."""
    named, level = [each for each in known if each.is_declared], clues.kind.levels[-1]
    if not clues.source.column_per_place:
        if clues.is_given("column_per_place") or level in clues.layout.columns or not clues.layout.times:
            return []
        if named:  # a projection that goes on from estimates shares a row with them at most
            shared = np.sum([clues.table.numbers(each.column).written for each in named], axis=0) > 1
            is_each = len({each.meaning for each in named}) == 1 and shared.sum() > 1
        else:
            has_total = [words(each.label) for each in known] == ["total"]
            is_each = len(unknown) > (level != "driver") and (has_total or not known)
            if is_each and has_total and level != "city":
                labels = [each.label for each in unknown]
                clues.warn("only Total was read. If these are areas, set `column_per_place`", labels)
                return []
        if not is_each:
            return []
    found, header = named or unknown, clues.table.header
    given = {each.position: each.label for role in MEASURES for each in clues.declared.get(role, ())}
    names = [(header.parts[each.column] or [letter(each.column)])[-1] for each in found]
    if len(set(zip(names, (each.meaning for each in found), strict=True))) < len(names):
        names = [header.label(each.column) for each in found]
    if not clues.source.column_per_place:
        clues.say(f"each of {listing(names, 4)} is one {level}.")
        cause = f"one {level} is the sum of two others. If they are total, urban and rural, set `columns`"
        clues.warn(cause, _sums(clues, found) if len(found) == 3 else ())
    return [
        replace(each, label="", across=given.get(each.column) or name)
        for each, name in zip(found, names, strict=True)
    ]
