"""What the reader makes of a file that no scenario has yet said anything about."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from urbpipe.common.problems import InputError, Problem
from urbpipe.scenario.source import Source
from urbpipe.sources.cells.times import time_in_header
from urbpipe.sources.cells.vocabulary import is_usual, measure_of, place_of, role_of
from urbpipe.sources.decode.grid import Grid
from urbpipe.sources.extract.memberships import Memberships
from urbpipe.sources.guess.header_rows import header_span, labels_of
from urbpipe.sources.guess.proposal import propose
from urbpipe.sources.guess.sheets import named_or_largest, with_tables
from urbpipe.sources.header import letter
from urbpipe.sources.kinds import CITIES, DRIVERS, PUBLISHED, REGIONS, TOTAL, URBAN, Kind
from urbpipe.sources.layout import Proposal
from urbpipe.sources.locate import file_origin
from urbpipe.sources.read import obeyed, open_sheets
from urbpipe.sources.reading import Reading
from urbpipe.sources.table import Table

_MOST_FILTERS = 4


@dataclass(frozen=True)
class Inspection:
    kind: Kind
    """The one that the table suits best."""
    source: Source
    """What the command was told."""
    sheets: Sequence[str]
    """All that have tables, if there are several."""
    sheet: str | None
    grid: Grid
    proposal: Proposal | None = None
    result: Reading | Memberships | None = None
    problems: Sequence[Problem] = ()


def inspect(path: Path, sheet: str | None, unit: str | None) -> Inspection:
    """Raises InputError only if there are no cells to show."""
    source = Source.of_file(path, sheet=sheet, unit=unit)
    origin = file_origin(TOTAL.name, source, path)
    sheets, usable = open_sheets(origin), []
    if len(sheets) > 1:
        usable = [*(with_tables(sheets, TOTAL, source) or with_tables(sheets, REGIONS, source))]
    chosen = [] if sheet else [*filter(is_usual, usable), *usable]
    name = (chosen or named_or_largest(sheets, source, origin.mark))[0]
    grid = sheets[name].read()
    start = Inspection(_kind(grid, source), source, usable if len(usable) > 1 else (), name or None, grid)
    found, where = _attempt(start, source), dict[str, tuple[str]]()
    for _ in range(_MOST_FILTERS):
        # One filter may be worth its cost in rows. More are, only if most of the table still repeats.
        result = found.result
        if not isinstance(result, Reading) or not result.advice:
            break
        if where and 2 * len(result.faults.places) < len(result.area_of):
            break
        column, value = next(iter(result.advice.items()))
        where[letter(column)] = (value,)
        found = _attempt(start, source.model_copy(update={"where": where}))
    if found.result and sheets[name].is_hidden:
        found.result.log.warn(f"{grid.name}: this sheet is hidden.")
    return found


def _kind(grid: Grid, source: Source) -> Kind:
    try:
        table = Table.of(grid, header_span(grid, source), [(1, None)])
    except InputError:
        return TOTAL
    labels = labels_of(table.header, ())
    if any(role_of(label) == "driver" for label in labels):
        return DRIVERS
    towns = [at for at, label in enumerate(labels) if (place := place_of(label)) and place.level == "city"]
    kind = CITIES if any(table.cells(at).filled.mean() > 0.1 for at in towns) else TOTAL
    headed = (at for at, label in enumerate(labels) if measure_of(label) or time_in_header(label))
    has_figures = any(table.numbers(at).numeric.any() for at in headed)
    if kind == TOTAL and {"urban", "percent_urban"} & set(_roles(grid, PUBLISHED, source)):
        return URBAN
    return kind if has_figures or _roles(grid, kind, source) or not _roles(grid, REGIONS, source) else REGIONS


def _roles(grid: Grid, kind: Kind, source: Source) -> list[str]:
    try:
        return list(propose(grid, kind, source).layout.columns)
    except InputError:
        return []


def _attempt(found: Inspection, source: Source) -> Inspection:
    try:
        found = replace(found, proposal=(proposal := propose(found.grid, found.kind, source, found.sheet)))
        result = obeyed(found.grid, proposal, found.kind, source)
    except InputError as error:
        return replace(found, problems=error.problems)
    return replace(found, result=result, problems=result.problems)
