"""What can be wrong with any table's figures: impossible values, repeats, and sizes that belie their unit."""

import re
from dataclasses import replace

import numpy as np

from urbpipe.common.problems import InputError, Log, Mark, listing, refuse
from urbpipe.common.text import words
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Mask
from urbpipe.sources.cells.numbers import is_number
from urbpipe.sources.cells.vocabulary import is_usual, role_of
from urbpipe.sources.check.census import NOISE
from urbpipe.sources.figures import Figures, figure
from urbpipe.sources.kinds import PROPORTIONS, Kind
from urbpipe.sources.reading import Reading

_MOST_PERSONS, _VILLAGE, _LEAP_YEARS = 1e12, 1000, 25
_ONE_SEX = re.compile("(fe)?males?|[mf]|(wo)?men")


def check(reading: Reading, kind: Kind) -> Reading:
    """With only the sound figures, as the dataset holds them. Raises InputError if the whole is unfit."""
    sound = {measure: _sound(reading, measure, each) for measure, each in reading.figures.items()}
    reading, unfit = replace(reading, figures=sound), Log()
    for measure in sound:
        with unfit.collecting():
            _check_size(reading, measure)
    if unfit.problems:
        raise InputError(*reading.problems, *unfit.problems)
    if not any(map(len, sound.values())) and not reading.faults.kinds:
        remedy = "Add them, or check `since` and `until`"
        raise refuse(reading.mark, f"There are no figures here for sources.{kind.name}. {remedy}.")
    _warn_of_calendar(reading)
    if not (reading.advice and reading.faults.kinds):
        _warn_of_mixtures(reading)
    return replace(reading, figures=kind.settle(reading))


def _sound(reading: Reading, measure: str, given: Figures) -> Figures:
    if measure == "growth":
        why = "a fall of everything or more. Correct it"
        given = _refuse(reading, given, given.value <= -1, measure, why)
    elif measure == "level":
        why = "but a level must be above 0. Correct it, or give growth"
        given = _refuse(reading, given, given.value <= 0, measure, why)
    else:
        why = "which is negative. Correct it, or leave the cell empty"
        given = _refuse(reading, given, given.value < 0, measure, why)
        most, why = (1 + NOISE, "over 100%") if measure == "percent_urban" else (_MOST_PERSONS, "too many")
        given = _refuse(reading, given, given.value > most, measure, f"which is {why}. Correct it, or `unit`")
    _refuse_repeats(reading, measure, given)
    if len(given.repeats) and not len(given.clashes):
        reading.warn("a figure is given twice alike, and was read once, for", given.place[given.repeats])
    given = given.without_repeats()
    if measure not in ("growth", "level", "rural"):
        _warn_of_leaps(reading, measure, given)
    return given


def _refuse(reading: Reading, given: Figures, bad: Mask, measure: str, why: str) -> Figures:
    found = given.take(bad)

    def describe(case: int) -> tuple[Mark, str]:
        said = f"{reading.who(found.place[case])} has {figure(found.value[case], measure)}"
        return reading.table.mark(found.row[case]), f"{said} for {spell(found.time[case])}, {why}."

    reading.faults.add(found.place, describe)
    return given.take(~bad)


def _warn_of_leaps(reading: Reading, measure: str, given: Figures) -> None:
    """One figure in another unit than its neighbours."""
    given = given.take(given.value > 0)
    before, after = given.value[:-1], given.value[1:]
    low, high = np.minimum(before, after), np.maximum(before, after)
    if measure == "percent_urban":
        leaps = (high > 50 * low) & (high < 200 * low) & (high > 0.1)
        said = "100 times its neighbour. Check for fractions among percentages"
    else:
        leaps, said = high > 500 * low, "1,000 times its neighbour. Check for thousands among persons"
    leaps &= (np.diff(given.place) == 0) & (np.diff(given.time) < _LEAP_YEARS)
    reading.warn(f"a figure is about {said} in", given.place[1:][leaps])


def _warn_of_calendar(reading: Reading) -> None:
    """As Iran's 1395 and Thailand's 2563 are."""
    times = [each.time for each in reading.figures.values() if len(each)]
    if times and not any(((each > 1500) & (each < 2400)).any() for each in times):
        cause = f"years such as {spell(times[0][0])} were read as Gregorian"
        reading.warn(f"{cause}. If they are not, set `year`, or columns: {{population: {{2016: $B}}}}.")


def _refuse_repeats(reading: Reading, measure: str, given: Figures) -> None:
    table, again = reading.table, given.clashes
    if not reading.layout.times:  # once for a row, not for each of its years
        again = again[np.unique(given.row[again], return_index=True)[1]]
    noun = "figures" if measure in (*PROPORTIONS, "level") else "counts"

    def describe(case: int) -> tuple[Mark, str]:
        here, before = again[case], again[case] - 1
        line = table.mark(given.row[before]).line
        values = f"{figure(given.value[here], measure)} here, {figure(given.value[before], measure)}"
        said = f"{reading.who(given.place[here])} has two {noun} for {spell(given.time[here])}"
        remedy = _telling_apart(reading, given.row[here], given.row[before])
        there = f"on line {line}" if line else "before"
        return table.mark(given.row[here]), f"{said} ({values} {there}). {remedy}"

    for first in (again if len(again) else given.repeats)[:1]:
        _telling_apart(reading, given.row[first], given.row[first - 1])  # for its advice
    reading.faults.add(given.place[again], describe, 1 if 2 * len(given.repeats) >= len(given) > 40 else 20)


def _telling_apart(reading: Reading, row: int, other: int) -> str:
    layout, table = reading.layout, reading.table
    role = next((role for role in ("city", "driver", "area") if role in layout.columns), "area")
    spelt = [table.cells(at)[each] for at in layout.positions(role)[:1] for each in (row, other)]
    if all(spelt) and len(set(spelt)) > 1:
        return f"{' and '.join(spelt)} were taken as one place. Keep one, or rename one."
    if row == other:
        return "They are in two columns. Keep one under `columns`."
    read = {*layout.positions(role, "unit", "unit_power"), *layout.times, *layout.figures}
    spare = (at for at, parts in enumerate(table.header.parts) if parts and at not in read)
    differ = {at: table.cells(at).as_text() for at in spare if table.cells(at)[row] != table.cells(at)[other]}
    # Row numbers and other figures differ too, but choose nothing.
    worded = [at for at, cells in differ.items() if not is_number(cells[row] or cells[other])]
    columns = worded or [at for at, cells in differ.items() if len(cells.distinct) < len(table) / 2]
    if not columns:
        return "Keep one." if layout.times else "Keep one. If they are in two blocks, choose with `rows`."
    column = min(columns, key=lambda at: len(differ[at].texts))
    cells, label = differ[column], table.header.label(column)
    usual = next(filter(is_usual, cells.distinct), None)
    value = usual or cells[other] or cells[row]
    key, quoted = (f'"{text}"' if re.search(r"[,:#{}\[\]]", text) else text for text in (label, value))
    otherwise = f" If that column names places, write columns: {{{role}: {key}}}."
    if usual or role_of(label):
        reading.advice.setdefault(column, value)
        otherwise = ""
    labels = listing([*map(table.header.label, columns)], 4)
    return f"They differ in {labels}: choose with, for example, where: {{{key}: {quoted}}}.{otherwise}"


def _check_size(reading: Reading, measure: str) -> None:
    """Refuse figures that do not suit a unit that was only assumed."""
    given = reading.figures[measure]
    signs = [reading.table.numbers(at).signs > 1 for at in reading.layout.positions(measure)]
    values = given.value[~np.any(signs, axis=0)[given.row]]
    largest = np.abs(values).max(initial=0)
    is_settled = reading.proposal.unit_reasons[measure] or measure == "level"
    if is_settled or not largest or _is_vouched_for(reading, measure):
        return None
    if measure == "percent_urban" and largest <= 0.01:
        cause, units = "No share is above 1, so these may be fractions", "fraction or percent"
    elif measure == "growth" and largest > 0.5:
        cause, units = f"A growth of {largest:g} would be {largest:.0%} a year", "percent or fraction"
    elif measure in PROPORTIONS:
        return None
    elif largest <= 100:
        cause = "No figure is above 100, so these may not be persons"
        units = "percent, fraction, " * (measure == "urban") + "persons, thousands or millions"
        if measure != "urban" and (values % 1 == 0).all():  # hamlets, it may be
            return reading.warn(f"{cause}. Set `unit` to {units}.")
    else:
        some = values[:: len(values) // 1000 + 1]
        if (np.abs(some - some.round(3)) < 1e-7).all() and (some % 1 > 0).mean() > 0.5:
            reading.warn("counts with decimals were read as persons. If they are thousands, set `unit`.")
        elif measure == "population" and largest < 1e7 and _is_of_many_countries(reading):
            reading.warn("no country has 10 million people. If these are thousands, set `unit`.")
        return None
    raise refuse(reading.mark, f"{cause}. Set `unit` to {units}.")


def _is_of_many_countries(reading: Reading) -> bool:
    return not reading.items and sum(map(bool, reading.areas.countries or ())) >= 50


def _is_vouched_for(reading: Reading, measure: str) -> bool:
    """Whether small counts are plainly counts, from the census's other columns."""
    found = reading.figures
    if measure == "urban" and not len(found.get("rural", ())):
        return "total" in found and bool(found["total"].value.max(initial=0) <= _VILLAGE)
    is_any_large = any(each.value.max(initial=0) > 100 for each in found.values())
    return measure in ("urban", "rural") and len(found) > 1 and ("total" in found or is_any_large)


def _warn_of_mixtures(reading: Reading) -> None:
    """Sexes, ages or variants that share no year raise no fault, and are no one series either."""
    table = reading.table
    for at in (at for at in range(len(table.header.parts)) if at not in reading.layout.where):
        label = words(table.header.label(at))
        if label in ("sex", "gender"):
            odd = [text for text in table.cells(at).distinct if _ONE_SEX.fullmatch(words(text))]
        elif label in ("age", "age group", "agegrp"):
            odd = [text for text in table.cells(at).distinct if re.search(r"\d", text) and text != "0+"]
        elif label in ("variant", "scenario"):
            odd = [text for text in table.cells(at).distinct if not words(text).startswith("estimate")]
            odd = odd if len(odd) > 1 else []
        else:
            continue
        cause = f"choose with `where`, unless you mean to use these under {table.header.label(at)}"
        reading.log.warn(f"{reading.name}: {cause}", odd)
