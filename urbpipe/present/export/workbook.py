"""A formatted workbook: sheets of data with every year across, then the sheets for readers.

Programs read the sheets of data, so their names, order and cells stay as they are.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from urbpipe.common.problems import listing
from urbpipe.common.progress import Progress
from urbpipe.present import provenance
from urbpipe.present.export.reader_sheets import add_reader_sheets
from urbpipe.present.export.reader_tables import reader_tables, shown_years
from urbpipe.present.export.tally import Tally
from urbpipe.present.export.worksheets import BLUE, GREY, NUMBER_FORMATS, Book, Cell, Worksheet, workbook
from urbpipe.present.measure_names import describe
from urbpipe.present.panel import OBSERVED, PROJECTED, Panel, has_measure, key_names, read_panel, year_span
from urbpipe.store.specs import TABLES
from urbpipe.store.stored_run import Run, read_arrow, row_count


class SheetPlan(NamedTuple):
    title: str
    table: str
    columns: tuple[str, ...]
    """With more than one, each place has a row for each."""
    note: str


_PERSONS = "Persons at 1 July."
_YEARLY = "Exponential, over the year just ended."
_PLANS = (
    SheetPlan(
        "Per cent urban", "areas", ("percent_urban",), "Per hundred of the total population, at 1 July."
    ),
    SheetPlan("Urban", "areas", ("urban",), _PERSONS),
    SheetPlan("Rural", "areas", ("rural",), _PERSONS),
    SheetPlan("Total", "areas", ("total",), _PERSONS),
    SheetPlan("URGD", "areas", ("urgd",), f"Urban growth rate less rural. {_YEARLY}"),
    SheetPlan("Regions", "regions", ("percent_urban", "urban", "rural", "total", "urgd"), _PERSONS),
    SheetPlan("Cities", "cities", ("population",), _PERSONS),
    SheetPlan("City growth", "cities", ("growth",), _YEARLY),
    SheetPlan(
        "Size classes", "size_classes", ("cities", "population"), "Residual: urban, outside the cities."
    ),
    SheetPlan("Intervals", "intervals", ("lower", "upper"), "Prediction intervals. Levels are in per cent."),
    SheetPlan("Diagnostics", "diagnostics", ("value",), "Figures that only some methods have."),
)
_LEGEND = " Observed years are bold, and projected ones blue."
_STATUS_LOOKS: Mapping[float, dict[str, Any]] = {
    OBSERVED: {"bold": True},
    PROJECTED: {"font_color": BLUE},
}
_MOST_PLACES_REPEATED = 500  # listing thousands a second time would slow the export
_WIDTHS = {"Name": 30, "Measure": 22, "Variant": 18, "Size class": 18}


def write_workbook(
    run: Run, path: Path, progress: Progress | None = None, *, readers: bool = False, is_rounded: bool = False
) -> None:
    """With `readers`, their sheets alone."""
    layouts = [
        plan
        for plan in _PLANS
        if plan.table in run.tables and any(_columns(run, each, plan) for each in run.variants)
    ]
    tally = Tally(progress, row_count(run, *(plan.table for plan in layouts)))
    cells = sum(row_count(run, plan.table) * len(plan.columns) for plan in layouts)
    if readers:
        shown = max(len(shown_years(run, table)) for table in ("areas", "cities"))
        cells = cells * shown // len(year_span(run, "areas", "cities"))
    with workbook(path, cells) as book:
        if not readers:
            for plan in layouts:
                _results(book, run, plan, tally)
            _sources(book, run)
            _assumptions(book, run)
            _warnings(book, run)
        tables = reader_tables(run, None if readers else _MOST_PLACES_REPEATED)
        add_reader_sheets(book, run, tables, is_rounded=is_rounded)


def _columns(run: Run, variant: str, plan: SheetPlan) -> list[str]:
    return [column for column in plan.columns if has_measure(run, variant, column)]


def _titled(book: Book, run: Run, title: str, note: str, widths: list[float]) -> Worksheet:
    sheet = book.sheet(title, widths)
    sheet.add([f"{title}: {run.manifest['title']}"], [book.style(bold=True, font_size=14)])
    sheet.add([note], [book.style(font_color=GREY)])
    sheet.add([])
    return sheet


def _results(book: Book, run: Run, plan: SheetPlan, tally: Tally) -> None:
    table, years = TABLES[plan.table], year_span(run, plan.table)
    stored = {column.name for column in table.values}
    keys, status = key_names(table), ["status"] * ("status" in stored)
    named, stacked, undated = "name" in stored, len(plan.columns) > 1, "value" in stored
    labels = ["Variant", *(key.replace("_", " ").capitalize() for key in keys)]
    labels += ["Name"] * named + ["Bound" if "measure" in keys else "Measure"] * stacked
    widths = [_WIDTHS.get(label, 12) for label in labels] + [14.0] * (undated + len(years))
    note = plan.note + _LEGEND * len(status)
    sheet = _titled(book, run, plan.title, note, widths)
    sheet.add_header(labels + ["Single value"] * undated, years.tolist(), frozen=len(labels))
    for variant in run.variants:
        panel = read_panel(run, table.name, variant, years, [*plan.columns, *status])
        stored_rows = read_arrow(run, table.name, variant, ["year"]).num_rows
        columns = _columns(run, variant, plan)
        for row, key in enumerate(panel.keys):
            tally.add(stored_rows / len(panel.keys))
            for column in columns:
                lead: list[Cell] = [variant, *key, *[panel.names[row]] * named, *[column] * stacked]
                figures = [panel.undated[row]] * undated + panel.values[column][row].tolist()
                measure = key[keys.index("measure")] if "measure" in keys else column
                sheet.add(
                    lead + figures, [None] * len(lead) + _styles(book, measure, panel, row, len(figures))
                )


def _styles(book: Book, measure: str, panel: Panel, row: int, count: int) -> list[Any]:
    number_format = NUMBER_FORMATS[describe(measure).unit]
    plain = book.style(num_format=number_format)
    marked = {status: book.style(num_format=number_format, **look) for status, look in _STATUS_LOOKS.items()}
    statuses = panel.values["status"][row] if "status" in panel.values else np.full(count, np.nan)
    return [marked.get(status, plain) for status in statuses.tolist()]


def _wrapped(book: Book, sheet: Worksheet, *cells: str) -> None:
    sheet.add(cells, [book.style(text_wrap=True, valign="top")] * len(cells))


def _sources(book: Book, run: Run) -> None:
    manifest = run.manifest
    note = f"{provenance.made_by(manifest)}, fingerprint {manifest['fingerprint']}."
    sheet = _titled(book, run, "Sources", note, [12, 40, 70, 24, 20, 68])
    sheet.add_header(["Source", "File", "Citation", "Licence", "Variants", "SHA-256"])
    for role, name, citation, licence, variants, sha256 in provenance.sources(manifest):
        _wrapped(
            book, sheet, role, name, citation, licence, listing(variants, len(variants)) or "all", sha256
        )


def _assumptions(book: Book, run: Run) -> None:
    sheet = _titled(book, run, "Assumptions", "Defaults are filled in. Rates are fractions.", [44, 70, 40])
    sheet.add_header(["Key", "Value", "Variants"])
    for key, value, variants in provenance.assumptions(run.manifest):
        _wrapped(book, sheet, key, value, listing(variants, len(variants)) or "all")


def _warnings(book: Book, run: Run) -> None:
    if said := [*run.warnings, *run.manifest["notes"]]:
        sheet = _titled(book, run, "Warnings", "The run's warnings, then its notes.", [140])
        for message in said:
            _wrapped(book, sheet, message)
