"""Which of a workbook's sheets, or of a zip's members, holds the table."""

from collections.abc import Mapping

from urbpipe.common.problems import InputError, Mark, did_you_mean, listing, refuse
from urbpipe.common.text import words
from urbpipe.scenario.source import Source
from urbpipe.sources.decode.grid import Sheet
from urbpipe.sources.guess.proposal import propose
from urbpipe.sources.header import NoTableError
from urbpipe.sources.kinds import Kind


def sheet_names(sheets: Mapping[str, Sheet], kind: Kind, source: Source, mark: Mark) -> list[str]:
    """Those that the source names, else the one that has a table."""
    if source.sheet:
        return [_named(name, sheets, mark) for name in source.sheet]
    if not sheets:
        raise refuse(mark, "This holds no sheets or files. Download or save it again.")
    found = with_tables(sheets, kind, source) if len(sheets) > 1 else list(sheets)
    if len(found) > 1:
        cause = f"Several sheets have tables: {listing(found)}"
        raise refuse(mark, f"{cause}. Choose with `sheet`, which may list several to join.")
    # The largest has the fault that the user most needs to hear of.
    return found or [max(sheets, key=lambda name: len(sheets[name].read().rows))]


def with_tables(sheets: Mapping[str, Sheet], kind: Kind, source: Source) -> list[str]:
    """Notes and covers have none. Hidden sheets count only if no other has one."""
    for is_hidden in (False, True):
        some = (name for name, sheet in sheets.items() if sheet.is_hidden == is_hidden)
        if found := [name for name in some if _has_table(sheets[name], kind, source)]:
            return found
    return []


def _has_table(sheet: Sheet, kind: Kind, source: Source) -> bool:
    try:
        grid = sheet.read()
    except InputError:
        return False
    try:
        propose(grid, kind, source.model_copy(update={"where": {}}))
    except InputError as error:
        return not isinstance(error, NoTableError)
    return True


def _named(name: str, sheets: Mapping[str, Sheet], mark: Mark) -> str:
    found = [name] if name in sheets else [own for own in sheets if words(own) == words(name)]
    if len(found) == 1:
        return found[0]
    if list(sheets) == [""]:
        raise refuse(mark, f"sheet: This file has one table and no sheet {name}. Remove `sheet`.")
    raise refuse(
        mark, f"sheet: There is no {name}. {did_you_mean(name, sheets, f'It has {listing([*sheets])}.')}"
    )
