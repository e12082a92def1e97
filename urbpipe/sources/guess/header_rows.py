"""Which rows at the top of a grid are its header, and what they call each column."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from urbpipe.common.problems import Mark, refuse
from urbpipe.common.text import words
from urbpipe.scenario.layout_keys import NONE, span_of
from urbpipe.scenario.source import Source
from urbpipe.sources.cells.numbers import is_missing, is_number
from urbpipe.sources.cells.times import time_in_header
from urbpipe.sources.cells.vocabulary import is_filler, is_recognised, measure_of, place_of
from urbpipe.sources.decode.grid import Grid
from urbpipe.sources.header import Header, Row, no_table
from urbpipe.sources.table import Span

_MOST_ABOVE, _MOST_DEEP, _LONGEST_SPANNING = 100, 5, 40


def header_span(grid: Grid, source: Source) -> Span | None:
    if source.header:
        return None if source.header == NONE else span_of(source.header)
    if grid.inline_name:
        return 1, 1
    first_of_data = min((span_of(text)[0] for text in source.rows or ()), default=np.inf)
    head = {number: row for number, row in _head(grid).items() if number < first_of_data}
    rows, numbers, known = list(head.values()), list(head), named_in(source)
    best = _most_telling(rows, known)
    if best is None:  # the words may be in any language, but they stand above the figures
        end = len(rows) if source.rows else 0
        first = next((index for index, row in enumerate(rows) if _has_figures(row)), end)
        best = next((index for index in range(first - 1, -1, -1) if _width(rows[index]) > 1), None)
    if best is None:
        place = f"above row {first_of_data}" if source.rows else f"in the first {_MOST_ABOVE} rows"
        remedy = "Head the columns, for example area, year and population; or set `header` and `columns`."
        raise no_table(grid.mark, f"Found no header row {place}. {remedy}")
    above = _above_small_counts(rows, numbers, best)
    is_dated = source.year or source.date or any(map(time_in_header, rows[above]))
    is_sure = is_dated or _score(rows[above], known)
    if above < best and (_has_figures(rows[above]) or not is_sure):
        cause = f"This row could be a header of years, or counts under row {numbers[above]}"
        line = grid.lines[np.searchsorted(grid.rows, numbers[best])]
        raise refuse(grid.mark.at(line), f"{cause}. Set `header`, and `year` if the table gives none.")
    bottom = _bottom(rows, above, known)
    return numbers[_top(rows, numbers, above, bottom, known)], numbers[bottom]


def named_in(source: Source) -> set[str]:
    """The headers that a source mentions, which may be in any language."""
    listed = ([each] if isinstance(each, str) else each for each in source.columns.values())
    return {words(text) for texts in (*listed, source.where) for text in texts if not text.startswith("$")}


def labels_of(header: Header, known: Collection[str]) -> list[str]:
    """Each column's labels as one, without upper ones that neither add meaning nor tell columns apart."""
    endings = [[" ".join(parts[start:]) for start in range(len(parts))] for parts in header.parts]
    times = Counter(words(ending) for each in endings for ending in each)
    labels = []
    for each in endings:
        own = each[:1] + [ending for ending in each[1:] if times[words(ending)] == 1]
        labels.append(next((label for label in own if _means_something(label, known)), "".join(own[:1])))
    return labels


def _head(grid: Grid) -> dict[int, Row]:
    """By number, the rows among which the header may be: none after a run that are mostly numbers."""
    used = [cells for cells in grid.opening if cells.filled.any()]
    filled = np.logical_or.reduce([cells.filled for cells in used]) if used else []
    head: dict[int, Row] = {}
    run = 0
    for at in np.flatnonzero(filled)[:_MOST_ABOVE].tolist():
        row = head[int(grid.rows[at])] = [cells[at] for cells in used]
        run = run + 1 if 3 * sum(text[:1].isdigit() for text in row) > max(len(used), 6) else 0
        if run > 8:
            break
    return head


def _most_telling(rows: Sequence[Row], known: Collection[str]) -> int | None:
    best, best_score = None, 0.0
    for index, row in enumerate(rows):
        if _has_figures(row):
            if best_score >= 2 and _width(row) > 2:
                break
        elif _width(row) > 1 or (len(row) == 2 and row[1]):  # the years' column may have no label
            score = _score(row, known) + _width(row) / (len(row) + 1) / 2
            # Small counts look like years, but they stand under labels.
            upper = row if best is None else rows[best]
            over = [upper[at] for at, text in enumerate(row) if text.isdigit() and best is not None]
            is_under_years = all(map(time_in_header, over)) and not any(map(place_of, row))
            if over and all(over) and (best_score >= 2 or is_under_years):
                continue
            if int(score) > int(best_score) or (best_score < 2 and score > best_score):
                best, best_score = index, score
    return best if best_score >= 1 else None


def _above_small_counts(rows: Sequence[Row], numbers: Sequence[int], index: int) -> int:
    """Ashmere, 2015 is no header if the row above has a label or a figure over each of its cells."""
    while index and numbers[index - 1] == numbers[index] - 1:
        row, above = rows[index], rows[index - 1]
        over_numbers = [upper for text, upper in zip(row, above, strict=True) if is_number(text)]
        is_headed = all(upper for text, upper in zip(row, above, strict=True) if text) and row[0] != above[0]
        is_own = len(set(over_numbers)) == len(over_numbers) > 0
        if not (row[0] and is_headed and is_own) or any(map(place_of, row)):
            break
        index -= 1
    return index


def _bottom(rows: Sequence[Row], best: int, known: Collection[str]) -> int:
    figures = next(filter(_has_figures, rows[best + 1 :]), ())
    counted = [at for at, text in enumerate(figures) if at and is_number(text)]
    bottom = best
    for index in range(best + 1, min(best + _MOST_DEEP, len(rows))):
        row, labels = rows[index], _labels(rows[best:index], known)
        # A year stands under a label that spans several, or none. Under any other it is data.
        over_digits = [label for text, label in zip(row, rows[index - 1], strict=True) if text.isdigit()]
        is_data = any(map(time_in_header, over_digits)) or (row[0].isdigit() and any(labels))
        if is_data or not _may_be_header(row):
            break
        heads_figures = any(not is_missing(row[at]) for at in counted)
        heads_places = row[0] in ("", rows[best][0]) or (not rows[best][0] and any(map(place_of, row)))
        if _adds(row, rows[best : index + 1], labels, known) or (heads_figures and heads_places):
            bottom = index
        elif not figures or any(map(is_number, row)):
            break
    return bottom


def _top(rows: Sequence[Row], numbers: Sequence[int], top: int, bottom: int, known: Collection[str]) -> int:
    while top and bottom - top + 1 < _MOST_DEEP and _may_be_header(row := rows[top - 1]):
        if _width(row) == 1 and (row[0] or max(map(len, row)) > _LONGEST_SPANNING):
            break  # a title
        below, joined = rows[top : bottom + 1], rows[top - 1 : bottom + 1]
        labels = _labels(below, known)
        is_merged = any(text and text == lower for text, lower in zip(row, rows[top], strict=True))
        parts_columns = is_merged or len({*_labels(joined, known)} - {""}) > len({*labels} - {""})
        is_adjacent = numbers[top] - numbers[top - 1] == 1
        if not (_adds(row, joined, labels, known) or (parts_columns and is_adjacent)):
            break
        top -= 1
    return top


def _adds(row: Row, joined: Sequence[Row], labels: Row, known: Collection[str]) -> bool:
    """Whether the labels mean more with this row joined to them, or it lacks a row of data's first cell."""
    if all(labels) and len(set(labels)) == len(labels) and all(row):
        return False  # it may hold nothing but year-like counts, under labels that need no help
    gain = _score(_labels(joined, known), known) - _score(labels, known)
    return gain > 0 or (gain == 0 and not row[0] and not any(map(str.isdigit, row)))


def _labels(rows: Sequence[Row], known: Collection[str]) -> list[str]:
    return labels_of(Header.of(Mark(), rows, len(rows[0])), known)


def _width(row: Row) -> int:
    return sum(map(bool, row))


def _may_be_header(row: Row) -> bool:
    return not _has_figures(row) and not all(map(is_missing, row))


def _has_figures(row: Row) -> bool:
    texts = (text for text in row if text not in ("", "'000", "000"))
    return any(is_number(text) and not time_in_header(text) for text in texts)


def _means_something(label: str, known: Collection[str]) -> bool:
    if timed := time_in_header(label):
        measure = measure_of(timed[1])
        if is_filler(timed[1]) or (measure and not measure.strange_words):
            return True
    return bool(label) and ((bool(known) and words(label) in known) or (not timed and is_recognised(label)))


def _score(labels: Row, known: Collection[str]) -> int:
    """How many different labels mean something. Counts that look like years are seldom in order."""
    meant = [label for label in dict.fromkeys(labels) if _means_something(label, known)]
    years = [label for label in meant if label.isdigit()]
    in_order = years in (sorted(years), sorted(years, reverse=True))
    return len(meant) - (0 if in_order else len(years) // 2)
