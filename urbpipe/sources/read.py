"""Reading a scenario's sources, step by step: the way in for the rest of the package.

A process remembers the last few files that it has read, so that variants and a batch's scenarios share them.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from urbpipe.common.problems import InputError, Log, refuse
from urbpipe.common.recent import Recent
from urbpipe.scenario.document import marks_in
from urbpipe.scenario.load import Variant
from urbpipe.scenario.source import Source
from urbpipe.sources.check.rules import check
from urbpipe.sources.dataset import Dataset, Layouts, SourceFile
from urbpipe.sources.decode.formats import Sheets, opening_of, sheets_of
from urbpipe.sources.decode.grid import Grid, Sheet
from urbpipe.sources.decode.inline import inline_grid
from urbpipe.sources.extract.memberships import Memberships, extract_memberships
from urbpipe.sources.extract.values import extract
from urbpipe.sources.guess.header_rows import header_span
from urbpipe.sources.guess.sheets import proposals
from urbpipe.sources.join.assemble import assemble
from urbpipe.sources.join.placing import Lone
from urbpipe.sources.kinds import KINDS, Kind
from urbpipe.sources.layout import Proposal
from urbpipe.sources.locate import Origin, content_of, file_origin, origins
from urbpipe.sources.reading import Reading
from urbpipe.sources.recovery import recovered

_GRIDS: Recent[Grid] = Recent(8)
_TABLES: Recent[Sequence[Reading | Memberships]] = Recent(16)
_DATASETS: Recent[Dataset] = Recent(2)
_LARGEST_KEPT = 2_000_000  # cells


def identify(variant: Variant, data_dir: Path | None, log: Log) -> list[SourceFile]:
    """Find and hash every file, and parse none."""
    return [each.file for each in origins(variant, data_dir, log)[0]]


def read(variant: Variant, data_dir: Path | None, fallback_name: str) -> tuple[Dataset, Layouts]:
    """The data, and how each table was laid out. Bad input raises nothing: the dataset has all its faults."""
    log, layouts = Log(), Layouts()
    found, unread = origins(variant, data_dir, log)
    unread |= variant.damaged & {"sources"}
    tables: list[tuple[str, Reading | Memberships]] = []
    for origin in found:
        try:
            for each in tables_of(origin):
                tables.append((origin.kind, each))
                layouts.append((origin.file, each.proposal.as_keys()))
        except InputError as error:
            log.problems += error.problems
            unread.add(origin.kind)
    tables = [(kind, each) for kind, each in tables if kind not in unread]
    readings: dict[str, list[Reading]] = {}
    for kind, each in tables:
        if isinstance(each, Reading):
            readings.setdefault(kind, []).append(each)
    memberships = [each for _, each in tables if isinstance(each, Memberships)]
    # Scenarios that differ only in `country` share a dataset, unless it names a place.
    rosters = (roster for some in readings.values() for each in some for roster in (each.areas, each.items))
    is_needed = any(roster and "" in roster.ids[:1] for roster in rosters)
    lone, lost = Lone(variant.settings.country, fallback_name) if is_needed else Lone(), frozenset(unread)
    dataset = _DATASETS.get((tuple(tables), lost, lone), lambda: assemble(readings, memberships, lost, lone))
    if not log.problems:
        return dataset, layouts
    log.include(dataset.log)
    return replace(dataset, log=log), layouts


def tables_of(origin: Origin) -> Sequence[Reading | Memberships]:
    """One for each sheet."""
    source, kind = origin.source, KINDS[origin.kind]

    def make() -> list[Reading | Memberships]:
        found = proposals(open_sheets(origin), kind, source, origin.mark)
        return [obeyed(grid, proposal, kind, source) for grid, proposal in found]

    settings = source.model_dump_json(exclude={"path", "url", "sha256", "values", "citation", "licence"})
    lines = tuple(mark.line for mark in marks_in(origin.values))
    return _TABLES.get((origin.kind, origin.sha256, origin.mark, lines, settings), make)


def open_sheets(origin: Origin) -> Sheets:
    source, mark = origin.source, origin.mark
    if origin.values is not None:
        return {"": Sheet(partial(inline_grid, KINDS[origin.kind], origin.values, mark))}

    def remembered(name: str, sheet: Sheet) -> Grid:
        key = origin.sha256, mark, source.encoding, source.separator, name
        return _GRIDS.get(key, sheet.read, lambda grid: len(grid.rows) * len(grid.opening) < _LARGEST_KEPT)

    content = content_of(origin)
    if opening := opening_of(content, mark, source):
        header_span(opening, source)
    sheets = sheets_of(content, mark, source)
    return {name: replace(sheet, read=partial(remembered, name, sheet)) for name, sheet in sheets.items()}


def obeyed(grid: Grid, proposal: Proposal, kind: Kind, source: Source) -> Reading | Memberships:
    """Extract and check."""
    found: Reading | Memberships
    if kind.ways:
        found = check(extract(grid, proposal, kind, (source.since or -np.inf, source.until or np.inf)), kind)
        found = replace(found, table=found.table.without_cells())
    else:
        found = extract_memberships(grid, proposal)
    if grid.guessed_encoding:
        cause = f"{grid.name} is not UTF-8 throughout, and was read as {grid.guessed_encoding}"
        found.log.warn(f"{cause}. If names look wrong, set `encoding`.")
    if source.recover:
        if not isinstance(found, Reading) or "share" not in found.figures:
            cause = f"recover finds observations of the share urban. Remove it from sources.{kind.name}."
            raise refuse(found.mark, cause)
        found, summary = recovered(found)
        found.log.notes.append(f"{grid.name}: {summary}")
    return found


def read_file(path: Path, kind: str, sheet: str | None = None, unit: str | None = None) -> Reading:
    """One table of figures, outside any scenario. Raises InputError."""
    (reading,) = tables_of(file_origin(kind, Source.of_file(path, sheet, unit), path))
    assert isinstance(reading, Reading)
    Log(reading.problems).stop_if_failed()
    return reading
