"""Excel sheets written a row at a time, in which text is always text."""

import math
import tempfile
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import xlsxwriter.worksheet
from xlsxwriter.exceptions import FileCreateError

from urbpipe.common.problems import refuse
from urbpipe.present.destination import WORKBOOK_MARK, replacing

MOST_ROWS = 1_048_576
MOST_CELLS = 10_000_000  # a few minutes' writing
_MOST_CHARACTERS = 32_767
_TOO_LARGE = "This run is too large for a workbook ({}). Export it as CSV, or run fewer areas or variants."
NUMBER_FORMATS = {
    "persons": "#,##0",
    "cities": "#,##0",
    "percent": "0.00",
    "rate": "0.00%",
    "flow": "#,##0.0",
    "megalitres": "#,##0.000",
    "number": "0.0#####",
}
BLUE, GREY = "#17609C", "#5A6775"
_A4, _WIDEST_UPRIGHT, _LINE_HEIGHT, _MOST_LINES = 9, 90, 15, 25

Cell = str | float | None


class _QuickSheet(xlsxwriter.worksheet.Worksheet):  # type: ignore[misc]
    def _xml_number_element(self, number: float, attributes: Sequence[tuple[str, object]] = ()) -> None:
        """XlsxWriter's innermost step, without searching a cell's address and style for markup to escape."""
        written = ""
        for key, value in attributes:
            written += f' {key}="{value}"'
        self.fh.write(f"<c{written}><v>{number:.16G}</v></c>")


class Book:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self.style = cache(lambda **properties: workbook.add_format(properties))
        """A cell format from XlsxWriter's properties, made once."""

    @property
    def sheet_names(self) -> list[str]:
        return [worksheet.name for worksheet in self._workbook.worksheets()]

    def sheet(self, name: str, widths: Sequence[float]) -> "Worksheet":
        """For data, which may be many pages wide."""
        worksheet = self._added(name, widths)
        worksheet.set_landscape()
        worksheet.set_print_scale(60)
        return Worksheet(self, worksheet)

    def page(self, name: str, widths: Sequence[float]) -> "Worksheet":
        """For reading and printing: A4, and one page wide."""
        worksheet = self._added(name, widths)
        worksheet.set_paper(_A4)
        if sum(widths) > _WIDEST_UPRIGHT:
            worksheet.set_landscape()
        worksheet.fit_to_pages(1, 0)
        worksheet.set_margins(left=0.5, right=0.5, top=0.6)
        worksheet.set_footer("&L&A&RPage &P of &N")  # none of the user's text, in which & would be a code
        worksheet.hide_gridlines(2)
        worksheet.set_tab_color(BLUE)
        return Worksheet(self, worksheet)

    def _added(self, name: str, widths: Sequence[float]) -> Any:
        worksheet = self._workbook.add_worksheet(name, _QuickSheet)
        for column, width in enumerate(widths):
            worksheet.set_column(column, column, width)
        worksheet.ignore_errors({"number_stored_as_text": "A1:H1048576"})  # codes such as 008
        return worksheet


class Worksheet:
    def __init__(self, book: Book, worksheet: Any) -> None:
        self._book, self._worksheet, self._rows = book, worksheet, 0

    def add(self, cells: Sequence[Cell], styles: Sequence[Any] = ()) -> None:
        """Append a row. None and NaN leave their cells empty."""
        if self._rows == MOST_ROWS:
            raise refuse(None, _TOO_LARGE.format(f"a sheet holds {MOST_ROWS:,} rows"))
        for column, (cell, style) in enumerate(zip(cells, styles or [None] * len(cells), strict=True)):
            if isinstance(cell, str):
                self._text(column, cell, style)
            elif cell is not None and math.isfinite(cell):
                self._worksheet.write_number(self._rows, column, cell, style)
        self._rows += 1

    def add_paragraph(self, text: str, width: int) -> None:
        """Append text in a column this wide. A row's height is limited, so a long one takes several."""
        lines = textwrap.wrap(text, width, break_on_hyphens=False)
        for start in range(0, len(lines), _MOST_LINES):
            part = lines[start : start + _MOST_LINES]
            self._worksheet.set_row(self._rows, _LINE_HEIGHT * (len(part) + 0.4))
            self.add([" ".join(part)], [self._book.style(text_wrap=True, valign="top")])

    def add_link(self, sheet: str, text: str) -> None:
        look = self._book.style(font_color=BLUE, underline=1)
        self._worksheet.write_url(self._rows, 0, f"internal:'{sheet}'!A1", look, text)
        self._rows += 1

    def open_first(self) -> None:
        self._worksheet.activate()
        self._worksheet.set_first_sheet()

    def add_header(
        self,
        labels: Sequence[str],
        years: Sequence[int | str] = (),
        frozen: int = 0,
        repeat_title: bool = False,
    ) -> None:
        """Append the header, which stays in view with the first `frozen` columns."""
        look = {"bold": True, "font_color": "white", "bg_color": BLUE}
        left, right = self._book.style(**look), self._book.style(**look, align="right")
        self._worksheet.repeat_rows(0 if repeat_title else self._rows, self._rows)
        if frozen:
            self._worksheet.repeat_columns(0, frozen - 1)
        self.add([*labels, *years], [left] * len(labels) + [right] * len(years))
        self._worksheet.freeze_panes(self._rows, frozen)

    def _text(self, column: int, text: str, style: Any) -> None:
        text = text if len(text) <= _MOST_CHARACTERS else text[: _MOST_CHARACTERS - 1] + "…"
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would paste this into the file as its own markup.
            self._worksheet.write_rich_string(self._rows, column, text[0], text[1], text[2:])
        elif text:
            self._worksheet.write_string(self._rows, column, text, style)


@contextmanager
def workbook(path: Path, cells: int) -> Iterator[Book]:
    """A workbook that will hold about this many cells, saved at `path` if the block ends well."""
    if cells > MOST_CELLS:
        raise refuse(None, _TOO_LARGE.format(f"{cells:,} cells, and the most is {MOST_CELLS:,}"))
    with replacing(path) as scratch, tempfile.TemporaryDirectory() as spool:
        book = xlsxwriter.Workbook(scratch, {"constant_memory": True, "tmpdir": spool})
        book.set_properties({"comments": WORKBOOK_MARK})
        try:
            yield Book(book)
        finally:
            try:
                book.close()
            except FileCreateError as error:
                raise error.args[0] from None
