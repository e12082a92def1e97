"""Reading a scenario's sources, step by step: the way in for the rest of the package.

A process remembers the last few files that it has read, so that variants and a batch's scenarios share them.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from urbpipe.common.problems import InputError, Log, refuse
from urbpipe.common.recent import Recent
from urbpipe.numerics.series import Ints
from urbpipe.scenario.document import marks_in
from urbpipe.scenario.load import Variant
from urbpipe.scenario.model import Settings
from urbpipe.scenario.source import Source
from urbpipe.sources.check.rules import check
from urbpipe.sources.dataset import Dataset, Layouts, SourceFile
from urbpipe.sources.decode.formats import Sheets, opening_of, sheets_of
from urbpipe.sources.decode.grid import Grid, Sheet
from urbpipe.sources.decode.inline import inline_grid
from urbpipe.sources.extract.memberships import Memberships, extract_memberships
from urbpipe.sources.extract.values import extract
from urbpipe.sources.faults import Faults
from urbpipe.sources.guess.header_rows import header_span
from urbpipe.sources.guess.sheets import proposals
from urbpipe.sources.join.assemble import assemble
from urbpipe.sources.join.placing import Lone
from urbpipe.sources.join.stacking import Joined, Placed
from urbpipe.sources.kinds import KINDS, Kind
from urbpipe.sources.layout import Proposal
from urbpipe.sources.locate import Origin, content_of, file_origin, origins
from urbpipe.sources.reading import Reading

if TYPE_CHECKING:
    from urbpipe.sources.recovery import Recovery

_GRIDS: Recent[Grid] = Recent(8)
_TABLES: Recent[Sequence[Reading | Memberships]] = Recent(16)
_DATASETS: Recent[tuple[Dataset, Sequence[Placed]]] = Recent(2)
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
    put_off: Recovery | None = None
    for origin in found:
        try:
            sheets = tables_of(origin)
            is_alone = len(sheets) == 1 and [each.kind for each in found].count(origin.kind) == 1
            for each in sheets:
                if origin.source.recover:
                    recovery = _recovery(each, origin.kind)
                    if origin.kind == "urban" and is_alone and _needs_only_named(variant.settings):
                        put_off = recovery
                    else:
                        each = recovery.whole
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
    dataset, urban = _DATASETS.get(
        (tuple(tables), lost, lone), lambda: assemble(readings, memberships, lost, lone)
    )
    if put_off and urban:
        dataset = _with_recovered(dataset, urban[0], put_off, _named(dataset, variant.settings))
    if not log.problems:
        return dataset, layouts
    log.include(dataset.log)
    return replace(dataset, log=log), layouts


@lru_cache(4)
def _recovery(table: Reading | Memberships, kind: str) -> "Recovery":
    from urbpipe.sources.recovery import Recovery

    if not isinstance(table, Reading) or "share" not in table.figures:
        raise refuse(
            table.mark, f"recover finds observations of the share urban. Remove it from sources.{kind}."
        )
    return Recovery(table)


def _needs_only_named(settings: Settings) -> bool:
    """These three keys draw on the shares of areas that `country` and `areas` do not name."""
    reaches_others = settings.control or settings.boundaries or settings.definitions
    return bool(settings.country or settings.areas) and not reaches_others


def _named(data: Dataset, settings: Settings) -> Ints:
    """Every area that `country` or `areas` could stand for."""
    rows: list[int] = []
    for text in settings.areas or [str(settings.country)]:
        rows += (areas := data.areas.find(text))
        if regions := data.regions:
            own = [region for region, row in enumerate(regions.own_row) if row in areas]
            for region in (*regions.places.find(text), *own):
                rows += regions.members[region].tolist()
    return np.array(rows, int)


def _with_recovered(data: Dataset, urban: Placed, recovery: "Recovery", rows: Ints) -> Dataset:
    """The areas that do not run keep their yearly shares."""
    areas = np.flatnonzero(np.isin(urban.area, rows))
    if not recovery.covers(areas):
        return data
    reading, summary = recovery.of(areas)
    joined = Joined.of([replace(urban, reading=reading)], "share")
    shares = joined.agreed("share", data.areas.label, Faults()).observed(len(data.areas))  # faults are known
    log = Log(data.log.problems, data.log.cautions, [*data.log.notes, f"{reading.name}: {summary}"])
    return replace(data, shares=shares, log=log)


def tables_of(origin: Origin) -> Sequence[Reading | Memberships]:
    """One for each sheet, not yet recovered."""
    source, kind = origin.source, KINDS[origin.kind]

    def make() -> list[Reading | Memberships]:
        found = proposals(open_sheets(origin), kind, source, origin.mark)
        return [_checked(grid, proposal, kind, source) for grid, proposal in found]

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
    """Extract, check and recover."""
    found = _checked(grid, proposal, kind, source)
    return _recovery(found, kind.name).whole if source.recover else found


def _checked(grid: Grid, proposal: Proposal, kind: Kind, source: Source) -> Reading | Memberships:
    found: Reading | Memberships
    if kind.ways:
        found = check(extract(grid, proposal, kind, (source.since or -np.inf, source.until or np.inf)), kind)
        found = replace(found, table=found.table.without_cells())
    else:
        found = extract_memberships(grid, proposal)
    if grid.guessed_encoding:
        cause = f"{grid.name} is not UTF-8 throughout, and was read as {grid.guessed_encoding}"
        found.log.warn(f"{cause}. If names look wrong, set `encoding`.")
    return found


def read_file(path: Path, kind: str, sheet: str | None = None, unit: str | None = None) -> Reading:
    """One table of figures, outside any scenario. Raises InputError."""
    (reading,) = tables_of(file_origin(kind, Source.of_file(path, sheet, unit), path))
    assert isinstance(reading, Reading)
    Log(reading.problems).stop_if_failed()
    return reading
