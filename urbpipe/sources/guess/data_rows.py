"""Which rows below a header are data, and which of their blank cells stand for the value above."""

import re
from collections.abc import Sequence

import numpy as np

from urbpipe.common.problems import refuse
from urbpipe.numerics.series import Floats, Mask
from urbpipe.sources.cells.times import time_in_header
from urbpipe.sources.cells.vocabulary import measure_of, place_of, role_of
from urbpipe.sources.extract import arranging
from urbpipe.sources.guess.clues import Clues
from urbpipe.sources.header import no_table
from urbpipe.sources.table import Table

_NOTE = re.compile(
    r"#|©|\*+ |(data )?(sources?|notes?|footnotes?|fuente|fonte|quelle|nota) ?:"
    r"|(last updated|data from database) ?:",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"(grand )?total:?|sum|all", re.IGNORECASE)
_NOTES_KEPT, _NOTE_COLUMNS = 10, 4


def remarks(table: Table, labels: Sequence[str]) -> Mask:
    """Comments and notes, wherever they stand, and a row that only labels the columns again."""
    used = [at for at in range(len(labels)) if table.glimpse(at).filled.any()] or [0]
    first = table.cells(used[0])
    noted = first.test(_NOTE.match)
    if noted.any() and place_of(labels[used[0]]):
        # A ward may be called #1. A comment, a row of tags and a row commented out are not places.
        names = set(first.texts)
        others = map(table.cells, used[1:])
        is_filled = np.any([cells.filled & ~cells.test(_NOTE.match) for cells in others], axis=0)
        noted &= ~(first.test(lambda text: re.match(r"#\w", text) and text[1:] not in names) & is_filled)
    for row, at in enumerate(table.at[:2].tolist()):  # the first may be the foot of merged header cells
        noted[row] |= _relabels(table.grid.row(at), labels)
    return noted


def _relabels(row: Sequence[str], labels: Sequence[str]) -> bool:
    """As (1), (2), (3) do below a printed table's header, and PMUN2021 does below Population 2021."""
    numbers = [text.strip("()-") for text in row if text]
    if len(numbers) > 2 and numbers == [str(number + 1) for number in range(len(numbers))]:
        return True
    headed = zip(map(time_in_header, labels), row, strict=True)
    years = [(timed[0], text) for timed, text in headed if timed]
    return len(dict(years)) > 1 and all(text[:1].isalpha() and year in text for year, text in years)


def as_notes(table: Table) -> list[str]:
    columns = range(len(table.header.parts))[:_NOTE_COLUMNS]
    return [" ".join(table.as_written(at)[row] for at in columns) for row in range(len(table))[-_NOTES_KEPT:]]


def merged_columns(clues: Clues, time: Floats) -> list[int]:
    """Columns of labels that are written only at the head of their rows, where a later label goes on."""
    table, labels, times = clues.table, clues.labels, clues.layout.times
    figures = (at for at, label in enumerate(labels) if measure_of(label) or time_in_header(label))
    width = next((at for at in figures if at not in times and clues.holds_numbers(at)), len(labels))
    if all(_is_full(table, at) for at in range(width - 1)):
        return []
    named = [each.position for role in clues.kind.levels for each in clues.declared.get(role, ())]
    worded = (at for at in range(width) if place_of(labels[at]) or clues.holds_words(at))
    labelling, found = sorted({*worded, *times, *named}), []
    for index, column in enumerate(labelling[:-1]):
        is_optional = role_of(labels[column]) in ("type", "unit") or (column in times and len(times) > 1)
        if is_optional or _is_full(table, column):
            continue
        cells = table.cells(column).as_text()
        needs_one = np.any([table.cells(at).filled for at in labelling[index + 1 :]], axis=0)
        heads, blank = cells.code[cells.filled & needs_one], needs_one & ~cells.filled
        recurs = column not in times and 20 * (np.diff(heads) == 0).sum() > len(heads)
        is_sparse = 3 * blank.sum() > needs_one.sum() and not recurs
        is_each_once = len(heads) == len(np.unique(heads))
        is_headed = cells.filled[: np.argmax(needs_one) + 1].any() and (is_sparse or is_each_once)
        if blank.any() and is_headed and not _has_uncoded_places(clues, column, blank, time):
            found.append(column)
    return found


def _is_full(table: Table, column: int) -> bool:
    """Or it is blank so near the top that it heads nothing."""
    filled = table.glimpse(column).filled
    return bool(filled.all() or not filled[:3].any())


def _has_uncoded_places(clues: Clues, column: int, blank: Mask, time: Floats) -> bool:
    """Whether this is a column of codes, and a new name stands beside one of its blanks."""
    code, headers = place_of(clues.labels[column]), map(place_of, clues.labels)
    for at, name in enumerate(headers) if code and code.part == "code" else ():
        if code and name and name.part != "code" and len({name.level, code.level} - {None}) < 2:
            is_new = np.diff(clues.table.cells(at).as_text().filled_down().code, prepend=0) != 0
            return bool((blank & is_new & ~clues.table.wrapping(at, time)).any())
    return False


def names_wrap(clues: Clues, merged: Sequence[int], time: Floats) -> bool:
    """It takes a sign that places are marked off: blank rows between them, or a number before each."""
    table, is_dated = clues.table, ~np.isnan(time)
    for column in [] if clues.is_given("wrapped_names") else merged:
        wraps, cells = table.wrapping(column, time), table.cells(column)
        if rows := np.flatnonzero(wraps & is_dated).tolist():
            starts = np.flatnonzero(cells.filled & ~wraps & is_dated)
            is_spaced = len(starts) > 1 and (np.diff(table.rows)[starts[1:] - 1] > 1).mean() > 0.5
            if is_spaced or any(table.cells(at).filled[starts].all() for at in range(column)):
                return True
            names = [f"{cells[row - 1]} / {cells[row]}" for row in rows]
            remedy = "If each is one name, set `wrapped_names: true`"
            clues.warn(f"these were taken as two places. {remedy}", names)
    return False


def not_data(clues: Clues, table: Table) -> Mask:
    """The notes after the last figures, and rows with figures that are of no place and time."""
    layout, odd = clues.layout, np.zeros(len(table), bool)
    numbers = [table.numbers(at) for at in layout.figures]
    is_last = numeric = np.asarray(np.any([each.numeric for each in numbers], axis=0))
    if layout.times:
        whole = ~np.isnan(arranging.row_times(table, layout)[0])
        labelled = layout.positions(clues.kind.levels[-1], "name", "year", "date")
        odd = ~whole & np.any([table.cells(at).test(_TOTAL.fullmatch) for at in labelled], axis=0)
        odd |= _alternatives(clues, table, numeric & ~whole & ~odd, whole & ~numeric)
        is_last = whole | (numeric & ~odd)
    else:
        is_mostly_filled = 2 * np.sum([each.cells.filled for each in numbers], axis=0) > len(numbers)
        whole = is_mostly_filled | arranging.is_named_twice(table, layout)
    # A row that follows on directly and is filled like the others is data, however badly written.
    follows = whole & (np.diff(table.rows, prepend=table.rows[0] - 1) == 1)
    end = np.flatnonzero(is_last).max(initial=-1) + 1
    odd[end + np.argmin(np.append(follows[end:], False)) :] = True
    if odd.all():
        raise no_table(table.header.mark, "There are no figures below this header. Add them.")
    _refuse_a_second_table(clues, table)
    return odd


def _alternatives(clues: Clues, table: Table, undated: Mask, lone_year: Mask) -> Mask:
    """Rows that have words for a year, below a year that has no figures: on old and new borders, say."""
    worded = undated & table.cells(clues.layout.times[0]).test(re.compile(r"\D+").fullmatch)
    found = worded & lone_year[np.maximum.accumulate(np.where(worded, 0, np.arange(len(table))))]
    clues.warn("these rows have words in place of a year, and were left out", [*map(str, table.rows[found])])
    return np.asarray(found)


def _refuse_a_second_table(clues: Clues, table: Table) -> None:
    """It has the header's first label, or its years, and no figures."""
    for header in table.header.rows[-1:]:
        first = next((at for at, text in enumerate(header) if text), 0)
        again = table.as_written(first).test(header[first].__eq__)
        if len(years := [at for at in clues.layout.figures if header[at].isdecimal()][:3]) > 1:
            again |= np.all([table.numbers(at).values("point") == int(header[at]) for at in years], axis=0)
        for row in np.flatnonzero(again).tolist():
            cells = [text for at in clues.layout.figures if (text := table.cells(at)[row])]
            if cells and all(measure_of(text) or time_in_header(text) for text in cells):
                remedy = f"Read each by its `header` and `rows`: the first ends in row {table.rows[row - 1]}"
                raise refuse(table.mark(row), f"A second table starts here. {remedy}.")
