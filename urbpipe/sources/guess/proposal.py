"""The guesses in their order. Each takes the clues, with the layout so far, and returns them with more."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import get_args

import numpy as np

from urbpipe.common.problems import Log, listing
from urbpipe.numerics.series import Mask
from urbpipe.scenario.layout_keys import Role, span_of
from urbpipe.scenario.source import Source
from urbpipe.sources.decode.grid import Grid
from urbpipe.sources.extract import arranging
from urbpipe.sources.extract.roster import COUNTRY_TYPES
from urbpipe.sources.guess import data_rows, dates, figure_columns, indicators, units
from urbpipe.sources.guess.choice import Chosen, choose
from urbpipe.sources.guess.clues import Candidate, Clues, declared_columns
from urbpipe.sources.guess.groupings import membership_columns
from urbpipe.sources.guess.header_rows import header_span, labels_of, named_in
from urbpipe.sources.guess.place_columns import place_roles
from urbpipe.sources.guess.titles import constants
from urbpipe.sources.header import no_table
from urbpipe.sources.kinds import Kind
from urbpipe.sources.layout import Column, Layout, Proposal
from urbpipe.sources.table import Span, Table

_PLACES = ("area", "area_name", "city", "driver", "name", "within")


def propose(grid: Grid, kind: Kind, source: Source, sheet: str | None = None) -> Proposal:
    """Whatever the source declares is kept. Raises InputError where the rest could go either way."""
    layout = Layout(sheet, grid.encoding, grid.separator, header_span(grid, source))
    below = [(layout.header[0] if layout.header else 1, None)]
    body = Table.of(grid, layout.header, [*map(span_of, source.rows or ())] or below)
    clues = _first_clues(body, kind, source, layout)
    clues = _with_merged_cells(dates.with_time_columns(clues) if kind.ways else clues)
    whole = arranging.filled(clues.table, clues.layout)
    clues = replace(clues, table=whole.where(clues.layout.where))
    reasons: dict[str, str | None] = {}
    if kind.ways:
        clues, whole, reasons = _with_figures(clues, whole)
    else:
        clues = clues.laid_out(columns=membership_columns(clues))
    clues = _with_rows(_with_fill_down(clues.with_roles(type=_type_column(clues))), body, whole)
    read = clues.layout.positions(*clues.layout.columns)
    unused = [role for role, own in clues.declared.items() if any(each.position not in read for each in own)]
    clues.warn(f"sources.{kind.name} does not use these of its `columns`", unused)
    return Proposal(clues.layout, body.header, reasons, clues.log)


def _first_clues(body: Table, kind: Kind, source: Source, layout: Layout) -> Clues:
    grid, labels = body.grid, labels_of(body.header, named_in(source))
    is_all_data = source.rows or grid.inline_name
    remarks = np.zeros(len(body), bool) if is_all_data else data_rows.remarks(body, labels)
    if remarks.all():
        cause = "There are no rows below this header. Add the data, or correct `header` or `rows`."
        raise no_table(body.header.mark, cause)
    above = np.flatnonzero(grid.rows < ((layout.header and layout.header[1]) or body.rows[0]))[:100].tolist()
    titles = [text for at in above if (text := " ".join(filter(None, grid.row(at))))]
    after = Table.of(grid, None, [(int(body.rows[-1]) + 1, None)])
    notes = [*data_rows.as_notes(body.take(remarks)), *data_rows.as_notes(after)]
    declared = declared_columns(body.header, source)
    return Clues(body.take(~remarks), layout, kind, source, declared, labels, titles, notes, Log())


def _with_merged_cells(clues: Clues) -> Clues:
    """And with `where`, which comes after them. Until roles are known, too many may be filled."""
    source, header = clues.source, clues.table.header
    time, merged = arranging.row_times(clues.table, clues.layout)[0], _filled_as_declared(clues)
    roles = set(source.fill_down or ()) & set(get_args(Role))
    is_known = source.fill_down is not None and roles <= clues.declared.keys()
    if not is_known and not clues.table.grid.inline_name:
        merged = sorted({*merged, *data_rows.merged_columns(clues, time)})
    wraps = source.wrapped_names or data_rows.names_wrap(clues, merged, time)
    where = {header.find_one(text, "where"): values for text, values in source.where.items()}
    return clues.laid_out(fill_down=merged, wrapped_names=wraps, where=where)


def _filled_as_declared(clues: Clues) -> list[int]:
    found = []
    for text in clues.source.fill_down or ():
        if text in get_args(Role):
            columns = clues.declared.get(text) or clues.layout.columns.get(text, ())
            found += [each.position for each in columns]
        else:
            found += clues.table.header.find(text, "fill_down")
    return [at for at in found if at >= 0]


def _with_fill_down(clues: Clues) -> Clues:
    """Only the columns that are read."""
    layout = clues.layout
    if clues.source.fill_down is not None:
        return clues.laid_out(fill_down=_filled_as_declared(clues))
    merged = [at for at in layout.fill_down if at in (*layout.positions(*layout.columns), *layout.where)]
    if merged:
        labels, wraps = listing([*map(clues.table.header.label, merged)]), layout.wrapped_names
        clues.say(f"blank cells under {labels} take the value above{', and names wrap' if wraps else ''}.")
    return clues.laid_out(fill_down=merged)


def _with_figures(clues: Clues, whole: Table) -> tuple[Clues, Table, dict[str, str | None]]:
    """With them, `whole` less its rows that are not data; and where each measure's unit was found."""
    clues, found = _with_places(clues)
    named = clues.layout.positions(*_PLACES)
    captions = [*clues.titles, *constants(clues, {*named, *(each.column for each in found)})]
    chosen = choose(clues, found, captions)
    clues = _with_measures(clues, chosen, found)
    figure_columns.warn_of_years_left_out(clues, [*chain(*chosen.values())])
    clues = dates.with_time_of_table(clues)
    if not clues.source.rows and not whole.grid.inline_name:
        odd = data_rows.not_data(clues, whole)
        table = clues.table.take(~np.isin(clues.table.at, whole.at[odd]))
        clues = replace(clues, table=table, notes=[*clues.notes, *data_rows.as_notes(whole.take(odd))])
        whole = whole.take(~odd)
    label, lead = clues.table.header.label, next(iter(chosen.values()))[0]
    captions += map(label, clues.layout.times)
    day = dates.day_of(clues, [lead.label, label(lead.column), *captions])
    clues = units.with_unit_column(clues.laid_out(day=day))
    unit = units.units_of(clues, chosen, [*captions, *map(label, named)])
    decimal = units.decimals_of(clues, whole, unit)
    clues = clues.laid_out(unit={slot: each for slot, (each, _) in unit.items()}, decimal=decimal)
    return clues, whole, {measure: reason for (measure, _), (_, reason) in reversed(unit.items())}


def _with_places(clues: Clues) -> tuple[Clues, list[Candidate]]:
    """And the columns that could hold the figures."""
    known, unknown = figure_columns.headed(clues)
    taken = {*(each.column for each in known), *(each.column for each in unknown if each.across)}
    clues = clues.with_roles(indicator=indicators.indicator_column(clues, taken))
    parting = [*clues.layout.times, *clues.layout.positions("indicator")]
    shared = [at for at in clues.layout.positions("indicator") if indicators.names_places_too(clues, at)]
    roles = {"area": shared[0]} if shared else place_roles(clues, taken | {*parting}, parting)
    clues = clues.with_roles(**roles)
    unknown = [each for each in unknown if each.column not in clues.layout.positions(*clues.layout.columns)]
    if each_place := figure_columns.for_each_place(clues, known, unknown):
        clues, known = clues.laid_out(column_per_place=True), each_place
    return clues, indicators.parted(clues, known or figure_columns.among_unknown(clues, unknown))


def _with_measures(clues: Clues, chosen: Chosen, found: Sequence[Candidate]) -> Clues:
    words = indicators.words_of(clues, chosen, found)
    columns = {role: each for role, each in clues.layout.columns.items() if role != "indicator" or words}
    for measure, candidates in chosen.items():
        own = {Column(each.column, each.across) for each in candidates}
        columns[measure] = sorted(own, key=lambda each: each.position)
    return clues.laid_out(columns=columns, indicators=words)


def _type_column(clues: Clues) -> int | None:
    """The UN's files have a column that says Country/Area, or what else a row is."""
    texts = {at: set(map(str.lower, clues.table.cells(at).distinct)) for at in clues.with_role("type")}
    return next((at for at in texts if texts[at] & COUNTRY_TYPES), None)


def _with_rows(clues: Clues, body: Table, data: Table) -> Clues:
    """The rows are left open at the end, unless a note there would be taken for data."""
    if clues.source.rows:
        return clues.laid_out(rows=[*map(span_of, clues.source.rows)])
    is_data: Mask = np.isin(body.at, data.at)
    edges = np.flatnonzero(np.diff(is_data, prepend=False, append=False)).reshape(-1, 2)
    spans: list[Span] = [(int(body.rows[first]), int(body.rows[end - 1])) for first, end in edges]
    if (
        is_data[-1]
        or not arranging.has_data(arranging.filled(body, clues.layout), clues.layout)[edges[-1, 1] :].any()
    ):
        spans[-1] = spans[-1][0], None
    return clues.laid_out(rows=spans)
