"""A grid's rows as a layout has them: filled down, filtered, dated, and parted by measure."""

from collections.abc import Callable

import numpy as np

from urbpipe.common.problems import Log
from urbpipe.numerics.series import Floats, Mask
from urbpipe.sources.cells.column import Cells
from urbpipe.sources.cells.times import read_times
from urbpipe.sources.decode.grid import Grid
from urbpipe.sources.layout import Layout
from urbpipe.sources.table import Table


def table_of(grid: Grid, layout: Layout, log: Log) -> Table:
    table = filled(Table.of(grid, layout.header, layout.rows), layout)
    # A row whose cells have slipped may be of any place, and hold anything under `where`.
    lines = (str(table.mark(row).line) for row in np.flatnonzero(slipped(table, layout)))
    log.warn(f"{grid.name}: these lines have more cells than the header, and were not read", lines)
    if (last := max(end or np.inf for _, end in layout.rows)) + 1 in grid.rows:
        after = Table.of(grid, None, [(int(last) + 1, int(last) + 1)])
        if any(after.numbers(at).numeric.any() for at in layout.figures):
            log.notes.append(f"{grid.name}: row {last + 1} has figures too, but `rows` ends at {last}.")
    return table.where(layout.where)


def filled(table: Table, layout: Layout) -> Table:
    table = table.filled_down(at for at in layout.fill_down if at in layout.times)
    time = row_times(table, layout)[0] if layout.wrapped_names else None
    table = table.filled_down((at for at in layout.fill_down if at not in layout.times), time)
    # Places may share a column with their years or their measures, which stand below them.
    for at in layout.places_shared_with("year", "date"):
        is_name = np.isnan(row_times(table, layout)[0])
        table = table.with_cells({at: table.as_written(at).kept(is_name).filled_down()})
    for at in layout.places_shared_with("indicator"):
        table = table.with_cells({at: table.as_written(at).kept(rows_of(table, layout, "")).filled_down()})
    return table


def own_cells(table: Table, layout: Layout, column: int) -> Cells:
    """Of times or indicators, whether or not places share their column."""
    is_shared = column in layout.positions("area", "city")
    return (table.as_written(column) if is_shared else table.cells(column)).as_text()


def row_times(table: Table, layout: Layout) -> tuple[Floats, Callable[[int], str | None]]:
    """Each row's time or NaN, and a call that says why what a row has is no time."""
    time, is_bad, read = np.full(len(table), np.nan), np.zeros(len(table), bool), []
    for at in layout.times:
        cells = own_cells(table, layout, at)
        own, causes = read_times(cells, layout.date_order, serials=at in layout.positions("date"))
        is_bad |= (np.abs(own - time) > 1.5) | (np.isnan(time) & cells.test(causes.get))
        time = np.where(np.isnan(time), own, time)
        read.append((cells, causes))
    labels = " and ".join(map(table.header.label, layout.times))
    clash = f"{labels} disagree. Correct one, or name the right one under `columns`."

    def cause(row: int) -> str | None:
        found = (causes[cells[row]] for cells, causes in read if cells[row] in causes)
        return next(found, clash) if is_bad[row] else None

    return np.where(is_bad, np.nan, time), cause


def rows_of(table: Table, layout: Layout, measure: str) -> Mask:
    """Those that hold a measure. One that the indicator has no word for is in the rows that have none."""
    if not layout.indicators:
        return np.ones(len(table), bool)
    at, words = layout.positions("indicator")[0], layout.indicators.get(measure)
    every = [text for texts in layout.indicators.values() for text in texts]
    found = table.matches(own_cells(table, layout, at), words or every, "indicators", at)
    return found if words else ~found


def has_data(table: Table, layout: Layout) -> Mask:
    """All rows but headings and notes: those with a figure, or a time, or both a code and a name."""
    if not layout.figures:  # an area and its region
        filled = np.sum([table.cells(at).filled for at in range(len(table.header.parts))], axis=0)
        is_named = np.any([table.as_written(at).filled for at in layout.positions("area", "name")], axis=0)
        return np.asarray((filled > 1) & (is_named | (not layout.fill_down)))
    numbers = map(table.numbers, layout.figures)
    if layout.times:
        signs = [~np.isnan(row_times(table, layout)[0]), *(each.written for each in numbers)]
    else:
        signs = [is_named_twice(table, layout), *(each.cells.filled for each in numbers)]
    return np.asarray(np.any(signs, axis=0))


def is_named_twice(table: Table, layout: Layout) -> Mask:
    named = layout.positions("city" if "city" in layout.columns else "area", "name")
    return np.asarray(sum((table.as_written(at).filled for at in named), np.zeros(len(table))) > 1)


def slipped(table: Table, layout: Layout) -> Mask:
    """The rows in which a separator, inside a name or a number, has moved the rest along."""
    grid, found = table.grid, np.zeros(len(table), bool)
    if grid.widths is None:
        return found
    heads = grid.widths[Table.positions(grid, [layout.header] if layout.header else [])]
    width = heads.max() if len(heads) else int(np.median(grid.widths))
    headed = [at for at, parts in enumerate(table.header.parts) if parts] or [width - 1]
    for at in range(max([*headed, *layout.positions(*layout.columns), *layout.where]) + 1, len(grid.opening)):
        cells = table.cells(at)
        found |= cells.filled if at >= width else cells.test(lambda text: text[:1].isdigit())
    return found
