"""Text files: which separator they use, and their cells."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from urbpipe.common import limits
from urbpipe.common.problems import Mark, refuse
from urbpipe.common.text import decode, marked_encoding
from urbpipe.sources.cells.column import Cells
from urbpipe.sources.cells.numbers import Numbers
from urbpipe.sources.decode import arrow
from urbpipe.sources.decode.grid import Grid, check_size, occurrences

_SEPARATORS = "\t;|,"  # on a tie the comma loses, since it is also a decimal mark
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 200, 400_000
_ROWS_AT_A_TIME = 20_000
_LARGE = 300_000  # characters from which Arrow's parser repays its import
_OPENING_LINES, _END = 300, 8000
_LONGEST_LINE = 4 * limits.MEGABYTE
_PROSE = re.compile(r"[^, ]+ [^,]*, [^,]*")  # such as Source: census, 2011
_PACKED_KEYS = re.compile(r"(\w+(?:,\w+)+)\\\w+")


def read_text(content: bytes, mark: Mark, encoding: str | None, separator: str | None) -> Grid:
    check_size(mark, max(occurrences(content, "\n"), occurrences(content, "\r")), 1)
    if len(content) > _LONGEST_LINE and not re.search(b"[\r\n]", content[:_LONGEST_LINE]):
        raise refuse(mark.at(1), "This line is too long to be a row. Check that this is a table.")
    text, guessed = _decoded(content, mark, encoding)
    if stated := re.match(r'"?sep=([^"])"?[,;\t]*\n', text, re.IGNORECASE):
        text, separator = text[stated.end() - 1 :], separator or stated[1]
    separator = separator or _separator(text)
    known = guessed or marked_encoding(content, encoding) or "utf-8"
    as_written = content if known == "utf-8" and not guessed and b"\r" not in content else b""
    grid = (len(text) > _LARGE and _large(text, as_written, separator, mark)) or _parsed(
        text, separator, mark
    )
    if not len(grid.rows):
        raise refuse(mark, "This file is empty. Give it a header and rows.")
    is_exact = not guessed or (guessed != "utf-8" and "\ufffd" not in text)  # else declaring it would fail
    grid = replace(grid, encoding=known if is_exact else None, guessed_encoding=guessed, separator=separator)
    return _unpacked(grid)


def _decoded(content: bytes, mark: Mark, encoding: str | None) -> tuple[str, str | None]:
    try:
        text, guessed = decode(content, encoding)
    except UnicodeError:
        raise refuse(mark, f"This is not {encoding or 'Unicode'} text throughout. Set `encoding`.") from None
    text = text.rstrip("\0\x1a")
    if "\0" in text or text.startswith("%PDF"):
        raise refuse(mark, "This is not a table. Give a CSV file, a workbook or a Parquet file.")
    if re.match(r"\s*(<[!?a-zA-Z]|\{\s*\"|\[\s*[\[{])", text[:_END]):
        remedy = "Download or save it as CSV or xlsx"
        raise refuse(mark, f"This is a web page, XML or JSON, not a table. {remedy}.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, guessed


def _separator(text: str) -> str:
    """The one that splits the most lines into the same number of cells; failing any, spaces."""
    sample = text[:_SAMPLE_CHARACTERS].split("\n")[:_SAMPLE_LINES]
    sample = [re.sub(r'"[^"]*"', "", line) for line in sample]

    def lines_alike(separator: str) -> float:
        lines = [line for line in sample if separator in line]
        prose = sum(map(bool, map(_PROSE.fullmatch, lines))) if separator == "," else 0
        counts = Counter(line.count(separator) for line in lines)
        alike = (max(counts.values(), default=0) + counts.total()) / 2 - 0.8 * prose
        return alike * (0.7 if separator == "," else 1)

    best = max(_SEPARATORS, key=lines_alike)
    return best if lines_alike(best) else " "


def _parsed(text: str, separator: str, mark: Mark, lines_before: int = 0) -> Grid:
    rows = _rows(text, separator, mark, lines_before)
    pieces: list[list[Cells]] = []
    placed = [np.zeros((0, 3), np.int32)]
    while some := list(itertools.islice(rows, _ROWS_AT_A_TIME)):
        placed.append(np.array([(number, line, len(row)) for number, line, row in some], np.int32))
        check_size(mark, sum(map(len, placed)), max(each[:, 2].max(initial=0) for each in placed))
        columns = itertools.zip_longest(*(row for _, _, row in some), fillvalue="")
        pieces.append([Cells.of(column) for column in columns])
    numbers, lines, widths = np.concatenate(placed).T
    opening = [
        Cells.stacked([piece[at] if at < len(piece) else Cells.blank(len(piece[0])) for piece in pieces])
        for at in range(widths.max(initial=0))
    ]
    return Grid(mark, opening, numbers, lines, widths=widths)


def _rows(
    text: str, separator: str, mark: Mark, lines_before: int
) -> Iterator[tuple[int, int, Sequence[str]]]:
    """Each row's number, line and cells."""

    def lines() -> Iterator[str]:
        for found in re.finditer(".*\n|.+", text):
            if found.end() - found.start() > limits.SOURCE_COLUMNS:
                check_size(mark, 1, text.count(separator, *found.span()))
            yield found[0]

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    line = 1
    unclosed = "A quotation mark opens here and swallows the rows below. Close or remove it."
    try:
        for number, row in enumerate(reader, lines_before + 1):
            if reader.line_num > line + 1 and any(_holds_rows(cell, separator) for cell in row):
                raise refuse(mark.at(lines_before + line), unclosed)
            if any(row):
                yield number, lines_before + line, row
            line = reader.line_num + 1
    except csv.Error:
        cause = unclosed if reader.line_num > line else "A cell is too long. Check that this is a table."
        raise refuse(mark.at(lines_before + line), cause) from None


def _holds_rows(cell: str, separator: str) -> bool:
    return len(re.findall(rf"\n.*{re.escape(separator)}\d", cell)) > 1


def _encoded(text: str, start: int, end: int, as_written: bytes) -> tuple[bytes, int, int]:
    """Bytes, and where in them `text[start:end]` lies as UTF-8. The file's own serve, if its ends match."""
    head, tail = text[:start].encode(), text[end:].encode()
    if as_written and start < end and as_written.startswith(head) and as_written.endswith(tail):
        return as_written, len(head), len(as_written) - len(tail)
    middle = text[start:end].encode()
    return middle, 0, len(middle)


def _large(text: str, as_written: bytes, separator: str, mark: Mark) -> Grid | None:
    """With its middle left to Arrow, if that is all plain rows. Titles and notes lie at the ends."""
    opening_lines = re.match(f"(?:.*\n){{1,{_OPENING_LINES}}}", text)
    start, end = opening_lines.end() if opening_lines else 0, text.rfind("\n", 0, -_END) + 1
    content, first, last = _encoded(text, start, end, as_written)
    middle = memoryview(content)[first:last]
    quotes = occurrences(middle, '"')
    is_spaced = quotes and content.find(f'{separator} "'.encode(), first, last) >= 0
    unusual = is_spaced or text.count('"', 0, start) % 2 or quotes % 2
    if unusual or not middle or separator not in _SEPARATORS:
        return None
    head = _parsed(text[:start], separator, mark)
    before, rows = text.count("\n", 0, start), occurrences(middle, "\n")
    if head.widths is None or not len(head.rows) or _PACKED_KEYS.fullmatch(head.opening[0][0]):
        return None
    tail, width = _parsed(text[end:], separator, mark, before + rows), int(head.widths[-1])
    check_size(mark, rows, width)
    if not (columns := arrow.plain_rows(middle, separator, width, rows)) or tail.widths is None:
        return None

    def rest(position: int, figures: bool) -> Cells:
        # 1.234 is left as text unless the first rows show that the column has decimal points.
        decimals = figures and Numbers.of(opening[position]).evidence > 0
        own = arrow.of_text(columns[position], figures, decimals) if position < width else Cells.blank(rows)
        return Cells.stacked([own, _column_or_blank(tail, position)])

    opening = [_column_or_blank(head, at) for at in range(max(len(head.opening), len(tail.opening)))]
    lines, breaks = np.arange(before + 1, before + rows + 1, dtype=np.int32), head.lines[-1] - head.rows[-1]
    return Grid(
        mark,
        opening,
        np.concatenate([head.rows, lines - breaks, tail.rows - breaks]),
        np.concatenate([head.lines, lines, tail.lines]),
        rest,
        widths=np.concatenate([head.widths, np.full(rows, width, np.int32), tail.widths]),
    )


def _column_or_blank(grid: Grid, position: int) -> Cells:
    return grid.opening[position] if position < len(grid.opening) else Cells.blank(len(grid.rows))


def _unpacked(grid: Grid) -> Grid:
    """Eurostat packs its keys into column A, headed like `freq,geo\\TIME_PERIOD`. They go last."""
    first = grid.opening[0]
    if not (packed := next(filter(None, map(_PACKED_KEYS.fullmatch, first.texts[:_SAMPLE_LINES])), None)):
        return grid

    def key(index: int) -> Cells:
        return first.map(lambda text: "".join(text.split("\\")[0].split(",")[index : index + 1]))

    # Titles and notes, which are no keys, stay where they are.
    keys, is_key = range(packed[1].count(",") + 1), grid.opening[-1].filled
    columns = [first.kept(~is_key), *grid.opening[1:], *(key(index).kept(is_key) for index in keys)]
    return replace(grid, opening=columns, widths=None)
