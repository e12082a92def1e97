"""Which of a workbook's sheets, or of a zip's members, holds the table."""

from contextlib import suppress

from urbpipe.common.problems import InputError, Mark, did_you_mean, listing, refuse
from urbpipe.common.text import words
from urbpipe.scenario.source import Source
from urbpipe.sources.decode.formats import Sheets
from urbpipe.sources.decode.grid import Grid
from urbpipe.sources.guess.proposal import propose
from urbpipe.sources.header import NoTableError
from urbpipe.sources.kinds import Kind
from urbpipe.sources.layout import Proposal


def proposals(sheets: Sheets, kind: Kind, source: Source, mark: Mark) -> list[tuple[Grid, Proposal]]:
    """For the sheets that the source names, else for the one that has a table."""
    found = {} if source.sheet or len(sheets) < 2 else with_tables(sheets, kind, source)
    if len(found) > 1:
        cause = f"Several sheets have tables: {listing([*found])}"
        raise refuse(mark, f"{cause}. Choose with `sheet`, which may list several to join.")
    grids = {name: sheets[name].read() for name in found or named_or_largest(sheets, source, mark)}
    guessed = (found.get(name) or propose(grid, kind, source, name or None) for name, grid in grids.items())
    chosen = list(zip(grids.values(), guessed, strict=True))
    (name, grid), log = next(iter(grids.items())), chosen[0][1].log
    hidden = [] if source.sheet else [each for each in sheets if sheets[each].is_hidden]
    if name in hidden:
        log.warn(f"{grid.name}: this sheet is hidden, and was read because no other has a table.")
    elif hidden:
        log.notes.append(f"{grid.name}: its hidden sheets were not read: {listing(hidden, 5)}.")
    return chosen


def named_or_largest(sheets: Sheets, source: Source, mark: Mark) -> list[str]:
    """Where none has a table, the largest has the fault that the user most needs to hear of."""
    if not sheets:
        raise refuse(mark, "This holds no sheets or files. Download or save it again.")
    named = [_named(name, sheets, mark) for name in source.sheet or ()]
    return named or [max(sheets, key=lambda name: len(sheets) > 1 and len(sheets[name].read().rows))]


def with_tables(sheets: Sheets, kind: Kind, source: Source) -> dict[str, Proposal | None]:
    """Each with its layout, unless that is in doubt. Hidden sheets count only if no other has a table."""
    found: dict[str, Proposal | None] = {}
    for name in sorted(sheets, key=lambda name: sheets[name].is_hidden):
        if sheets[name].is_hidden and not all(sheets[each].is_hidden for each in found):
            break
        with suppress(InputError):
            grid = sheets[name].read()
            try:
                found[name] = propose(grid, kind, source, name)
            except NoTableError:
                continue
            except InputError:
                found[name] = None
    return found


def _named(name: str, sheets: Sheets, mark: Mark) -> str:
    found = [name] if name in sheets else [own for own in sheets if words(own) == words(name)]
    if len(found) == 1:
        return found[0]
    if list(sheets) == [""]:
        raise refuse(mark, f"sheet: This file has one table and no sheet {name}. Remove `sheet`.")
    remedy = did_you_mean(name, sheets, f"It has {listing([*sheets])}.")
    raise refuse(mark, f"sheet: There is no {name}. {remedy}")
