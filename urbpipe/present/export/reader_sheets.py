"""The sheets that people read and print: contents, a table for each measure, and the method."""

import textwrap
from collections.abc import Sequence

import numpy as np

from urbpipe.common.problems import listing
from urbpipe.present import provenance
from urbpipe.present.explanation import explanation, ranked_warnings
from urbpipe.present.export.reader_tables import Table
from urbpipe.present.export.worksheets import BLUE, GREY, NUMBER_FORMATS, Book, Worksheet
from urbpipe.present.measure_names import UNIT_NOTES
from urbpipe.store.stored_run import Run

_METHOD = "Method and sources"
_PAGE_WIDTH = 72  # characters that fit upright A4 in a wide font, as LibreOffice never shrinks a lone column
_LONGEST_SHEET_NAME, _WIDEST_LABEL = 31, 44
_NOT_ROUNDED = "Cells keep their fractions, so the figures shown may differ a little from their sum."


def add_reader_sheets(book: Book, run: Run, tables: Sequence[Table], *, is_rounded: bool) -> None:
    data_sheets = book.sheet_names
    names = [_sheet_name(number, table) for number, table in enumerate(tables, 1)]
    titles = [f"Table {number}. {table.title}" for number, table in enumerate(tables, 1)]
    _contents(book, run, dict(zip(names, titles, strict=True)), data_sheets)
    for name, title, table in zip(names, titles, tables, strict=True):
        _table(book, run, name, title, table, is_rounded)
    _method(book, run)


def _sheet_name(number: int, table: Table) -> str:
    """The number keeps it apart from the sheets of data."""
    return f"{number} {table.title.replace(':', '')}"[:_LONGEST_SHEET_NAME]


def _contents(book: Book, run: Run, tables: dict[str, str], data_sheets: Sequence[str]) -> None:
    sheet = book.page("Contents", [_PAGE_WIDTH])
    sheet.open_first()
    sheet.add([run.manifest["title"]], [book.style(bold=True, font_size=16, text_wrap=True)])
    sheet.add([provenance.made_by(run.manifest) + "."], [book.style(font_color=GREY, text_wrap=True)])
    _section(book, sheet, "Contents")
    for name, title in tables.items():
        sheet.add_link(name, title)
    sheet.add_link(_METHOD, "Method, warnings and sources" if run.warnings else _METHOD)
    if data_sheets:
        _section(book, sheet, "Sheets of data, with every year")
        for name in data_sheets:
            sheet.add_link(name, name)


def _table(book: Book, run: Run, name: str, title: str, table: Table, is_rounded: bool) -> None:
    headings = _headings(run, table)
    widths = [
        min(
            _WIDEST_LABEL,
            3
            + max(
                len(heading),
                *(len(row.labels[heading]) + 2 * row.depth * (heading == "Place") for row in table.rows),
            ),
        )
        for heading in headings
    ]
    figures = np.array([row.figures for row in table.rows])
    largest = np.abs(figures[np.isfinite(figures)]).max()
    width = min(
        30,
        max(
            len(f"{largest:,.0f}") + 3 + {"persons": 0, "megalitres": 4}.get(table.unit, 2),
            len(str(table.columns[0])) + 2,
        ),
    )
    widths += [width] * len(table.columns)
    sheet = book.page(name, widths)
    notes = [UNIT_NOTES[table.unit] + (" at 1 July." if table.unit == "persons" else ".")]
    notes += ["Italics are projected."] * any(row.projected.any() for row in table.rows)
    has_sums = "Level" not in headings and any(row.is_sum for row in table.rows)
    notes += [_NOT_ROUNDED] * (table.unit == "persons" and has_sums and not is_rounded)
    sheet.add([title], [book.style(bold=True, font_size=14)])
    # A line that ran past the last column would shrink the printed page.
    for text in (run.manifest["title"], " ".join(filter(None, [*notes, *table.notes]))):
        for line in textwrap.wrap(text, max(sum(widths), _PAGE_WIDTH), max_lines=5):
            sheet.add([line], [book.style(font_color=GREY)])
    sheet.add_header(headings, table.columns, frozen=len(headings), repeat_title=True)
    number_format = "0.0" if table.unit == "percent" else NUMBER_FORMATS[table.unit]
    for row in table.rows:
        look = {"bold": row.is_sum, "bottom": 1, "bottom_color": "#DDE2E7"}
        labels = [book.style(indent=row.depth * (each == "Place"), **look) for each in headings]
        known, ahead = (book.style(num_format=number_format, italic=each, **look) for each in (False, True))
        sheet.add(
            [*(row.labels[each] for each in headings), *row.figures.tolist()],
            labels + [ahead if each else known for each in row.projected.tolist()],
        )


def _headings(run: Run, table: Table) -> list[str]:
    """Only the columns that tell rows apart. A code is needed where two places share a name."""
    labels = [row.labels for row in table.rows]
    named = {(each.get("Area"), each.get("Place"), each.get("Code")) for each in labels}
    needed = {
        "Variant": len(run.variants) > 1,
        "Area": len({each[0] for each in named}) > 1,
        "Code": len({each[:2] for each in named}) < len(named),
    }
    return [heading for heading in labels[0] if needed.get(heading, True)]


def _method(book: Book, run: Run) -> None:
    sheet, manifest = book.page(_METHOD, [_PAGE_WIDTH]), run.manifest
    told, warnings = explanation(manifest), ranked_warnings(manifest)
    credits = dict.fromkeys(map(_credit, provenance.sources(manifest)))
    sheet.add([_METHOD], [book.style(bold=True, font_size=14)])
    for heading, paragraphs in {
        "What was done": told.paragraphs,
        "Warnings that bear on the figures": [each.text for each in warnings if each.bears_on_figures],
        "Warnings on the input files and settings": [
            each.text for each in warnings if not each.bears_on_figures
        ],
        "Notes": manifest["notes"],
        "Sources of the data": list(credits),
        "Sources of the methods": told.citations,
    }.items():
        if paragraphs:
            _section(book, sheet, heading)
        for paragraph in paragraphs:
            sheet.add_paragraph(paragraph, _PAGE_WIDTH)


def _credit(source: provenance.Credit) -> str:
    name = "given in the scenario" if source.name == "inline" else source.name
    parts = [f"{source.role.replace('_', ' ').capitalize()}: {name}", source.citation.rstrip(". ")]
    parts += [source.licence and f"Licence: {source.licence}"]
    parts += [f"Used in {listing(source.variants)}" if source.variants else ""]
    return ". ".join(filter(None, parts)) + "."


def _section(book: Book, sheet: Worksheet, heading: str) -> None:
    sheet.add([])
    sheet.add([heading], [book.style(bold=True, font_size=12, font_color=BLUE)])
