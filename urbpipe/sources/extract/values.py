"""A table's figures, in persons or fractions."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from urbpipe.common.problems import Log, Mark, refuse
from urbpipe.numerics.calendar import time_of
from urbpipe.numerics.series import Floats, Ints, Mask, calendar_year
from urbpipe.scenario.layout_keys import persons_in
from urbpipe.sources.cells.column import UNSAVED, first_rows
from urbpipe.sources.cells.scales import units_in
from urbpipe.sources.cells.times import on_day, parse_time, rough_year, year_among_words
from urbpipe.sources.decode.grid import Grid
from urbpipe.sources.extract import arranging
from urbpipe.sources.extract.roster import Roster, roster_of
from urbpipe.sources.faults import NOWHERE, Faults
from urbpipe.sources.figures import Figures
from urbpipe.sources.kinds import PROPORTIONS, Kind
from urbpipe.sources.layout import Column, Layout, Proposal
from urbpipe.sources.reading import Reading
from urbpipe.sources.table import Table

Years = tuple[float, float]
"""The first and last calendar year that are wanted."""
_FILL_IT = "Fill it in, set `fill_down`, or leave it out of `rows`."
_SUBTOTAL = -2  # the place of a row that sums an area's cities


def extract(grid: Grid, proposal: Proposal, kind: Kind, years: Years) -> Reading:
    layout, log = proposal.layout, proposal.log
    table = _with_data(arranging.table_of(grid, layout, log), layout, kind, log)
    areas, items, area_of, place = _places(table, layout, kind)
    reading = Reading(table, proposal, areas, items, area_of, {}, Faults(), log)
    time, is_sound = _sound_rows(reading, kind, place, years)
    found = {
        measure: Figures.joined([*_read(reading, measure, np.where(is_sound, place, -1), time, years)])
        for measure in layout.measures
    }
    return replace(reading, figures={measure: each.in_order() for measure, each in found.items()})


def _with_data(table: Table, layout: Layout, kind: Kind, log: Log) -> Table:
    has_data = arranging.has_data(table, layout)
    if not has_data.any():
        raise refuse(table.header.mark, "There are no figures in these rows. Add them, or correct `rows`.")
    if not layout.times and not layout.indicators and not layout.fill_down:
        columns = [table.cells(at) for at in layout.positions(kind.levels[-1], "name")]
        headings = np.flatnonzero(~has_data[: np.flatnonzero(has_data)[-1]])
        names = filter(None, ("".join(cells[row] for cells in columns) for row in headings))
        log.warn(f"{table.grid.name}: rows with a name and nothing else were taken as headings", names)
    return table.take(has_data)


def _places(table: Table, layout: Layout, kind: Kind) -> tuple[Roster, Roster | None, Ints, Ints]:
    """The areas, the cities or drivers, each place's area, and each row's place: with a column for each
    place, the first column's."""
    across, mark = _across(layout), table.header.mark
    if across and not kind.item:
        return Roster.named(across, mark), None, np.arange(len(across)), np.zeros(len(table), int)
    is_city = kind.item == "city"
    name, within = ("area_name", "") if is_city else ("name", "within")
    areas, area = roster_of(table, layout, "area", name, within)
    if not kind.item:
        return areas, None, np.arange(len(areas)), area
    if across:
        items, first = Roster.named(across * len(areas), mark), np.where(area < 0, -1, area * len(across))
        return areas, items, np.arange(len(areas)).repeat(len(across)), first
    if not is_city and kind.item not in layout.columns:
        raise refuse(mark, "The drivers have no names. Add a column driver, or nest the years under a name.")
    name, within = ("name", "within") if is_city else ("", "")
    items, item = roster_of(table, layout, kind.item, name, within, apart=area)
    area_of = area[first_rows(item + 1, len(items) + 1)[1:]]
    is_subtotal = np.append(areas.summed, False)[area] & (item < 0)
    return areas, items, area_of, np.where(is_subtotal, _SUBTOTAL, item)


def _across(layout: Layout) -> list[str]:
    """The places, if each has a column."""
    labels = (str(each.label) for role in layout.measures for each in layout.columns[role])
    return list(dict.fromkeys(labels)) if layout.column_per_place else []


def _sound_rows(reading: Reading, kind: Kind, place: Ints, years: Years) -> tuple[Floats, Mask]:
    """Each row's time, and whether it can be read. The others are faults, if they have figures."""
    table, layout = reading.table, reading.layout
    time, cause = arranging.row_times(table, layout)
    written = np.any([table.numbers(at).written for at in layout.figures], axis=0) & (place != _SUBTOTAL)
    slipped = arranging.slipped(table, layout)
    rows = np.flatnonzero(slipped)
    remedy = f"Quote any name or number that holds '{table.grid.separator}'"
    _add(reading, rows, place[rows], lambda _: f"This row has more cells than the header. {remedy}.")
    for at in layout.times:
        worded = [
            text for text in arranging.own_cells(table, layout, at).distinct if year_among_words(text) > 0
        ]
        reading.log.warn(f"{reading.name}: these were read as bare years", worded)
    if layout.times and np.isnan(time).any():
        texts = table.identity(layout.times)
        rough = np.where(np.isnan(time), np.array([*map(rough_year, texts.texts)])[texts.code], time)
        written &= np.isnan(rough) | _is_within(rough, years)
        rows = np.flatnonzero(written & ~slipped & (place >= 0) & np.isnan(time))
        blank = f"This row has figures but no year. {_FILL_IT}"
        _add(reading, rows, place[rows], lambda row: cause(row) or blank)
    rows = np.flatnonzero(written & ~slipped & (place == -1) & (np.isnan(time) | _is_within(time, years)))
    nowhere = f"This row has figures but no {' or no '.join(kind.levels)}. {_FILL_IT}"
    _add(reading, rows, place[rows], lambda _: nowhere)
    return time, ~slipped


def _add(reading: Reading, rows: Ints, place: Ints, message: Callable[[int], str]) -> None:
    """With a column for each place, a row's fault is every place's."""
    place = np.full(len(rows), NOWHERE) if reading.layout.column_per_place else place.clip(min=NOWHERE)
    reading.faults.add(place, lambda case: (reading.table.mark(rows[case]), message(int(rows[case]))))


def _read(reading: Reading, measure: str, place: Ints, time: Floats, years: Years) -> Iterator[Figures]:
    table, layout = reading.table, reading.layout
    is_its, scales = (place >= 0) & arranging.rows_of(table, layout, measure), _row_scales(table, layout)
    across = {label: index for index, label in enumerate(_across(layout))}
    for column in layout.columns[measure]:
        numbers, when = table.numbers(column.position), _times(table, layout, column, time)
        value, signs = numbers.values(layout.decimal[column.position]), numbers.signs
        unit = layout.unit[measure, column.position]
        if measure in PROPORTIONS:
            value = value / np.where(signs == 1, 100 if unit == "percent" else 1, 1)
            value[signs < 1] = np.nan
        else:
            value = _in_persons(value, np.where(signs == 1, np.nan_to_num(scales, nan=persons_in(unit)), 1))
            value[signs > 1] = np.nan
        own = place + across.get(str(column.label), 0)
        wanted = is_its & numbers.written & _is_within(when, years)
        _unreadable(reading, column.position, np.flatnonzero(wanted & np.isnan(value)), own)
        rows = np.flatnonzero(wanted & ~np.isnan(value))
        yield Figures(own[rows], when[rows], value[rows], rows.astype(np.int32))


def _times(table: Table, layout: Layout, column: Column, time: Floats) -> Floats:
    if layout.date or layout.year:
        time = np.array([time_of(layout.date) if layout.date else layout.year], float)
    elif not layout.times:
        try:
            time = np.array([parse_time(str(column.label), layout.date_order)])
        except ValueError as error:
            raise refuse(table.header.mark, str(error)) from None
    if layout.day not in (None, "1 July"):
        time = on_day(time, layout.day)
    return np.broadcast_to(time, len(table))


def _is_within(time: Floats, years: Years) -> Mask:
    year = calendar_year(time)
    return np.asarray((year >= years[0]) & (year <= years[1]))


def _row_scales(table: Table, layout: Layout) -> Floats:
    """Each row's own unit, in persons. NaN where it gives none."""
    for role in ("unit", "unit_power"):
        for cells in (table.cells(at).as_text() for at in layout.positions(role)):
            return np.array([np.nan, *(_scale(text, role) for text in cells.distinct)])[cells.code]
    return np.array([np.nan])


def _scale(text: str, role: str) -> float:
    if text.isascii() and text.isdigit() and len(text) < 10:
        return 10.0 ** min(int(text), 12) if role == "unit_power" else float(text)
    return max(map(persons_in, units_in([text])), default=1)


def _in_persons(values: Floats, scale: Floats) -> Floats:
    """8.1787 millions is 8,178,700 exactly, as it is in a file of persons."""
    scaled = values * scale
    whole = np.round(scaled)
    return np.where(np.abs(scaled - whole) <= 4e-16 * whole, whole, scaled)


def _unreadable(reading: Reading, column: int, rows: Ints, place: Ints) -> None:
    table, numbers = reading.table, reading.table.numbers(column)

    def describe(case: int) -> tuple[Mark, str]:
        row, label = rows[case], table.header.label(column)
        code, said = numbers.cells.code[row], f"{numbers.cells[row][:60]} under {label}"
        if numbers.cells[row] == UNSAVED:
            remedy = "Open the file in a spreadsheet and save it"
            cause = f"The formula under {label} has no saved value. {remedy}"
        elif numbers.per[code] > 1:
            cause = f"{said} is a share, among counts. Give the count"
        elif numbers.numeric[row]:
            mark = reading.layout.decimal[column]
            form = "a whole number" if mark == "none" else f"a number with a decimal {mark}"
            cause = f"{said} is not {form}, as the others are. Correct it, or set `decimal`"
        else:
            cause = f"{said} is not a number. Write it in full, or leave the cell empty"
        return table.mark(row), f"{cause}."

    reading.faults.add(place[rows], describe)
