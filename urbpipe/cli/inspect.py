"""`inspect`."""

from enum import StrEnum
from typing import Annotated

import typer

from urbpipe.cli import options, terminal

_PROBLEMS_SHOWN = 10


class InspectFormat(StrEnum):
    text = "text"
    yaml = "yaml"


def inspect(
    file: options.File,
    sheet: options.Sheet = None,
    unit: options.Unit = None,
    form: Annotated[
        InspectFormat, typer.Option("--format", help="yaml prints only the block to paste.")
    ] = InspectFormat.text,
) -> None:
    """Show how a data file is read, and a source block to paste."""
    from urbpipe.present import inspection_text
    from urbpipe.sources import inspection

    found = inspection.inspect(file, sheet, unit)
    terminal.say(
        inspection_text.block(found) if form == InspectFormat.yaml else inspection_text.describe(found)
    )
    if found.result:
        terminal.warn(map(str, found.result.log.cautions), found.result.log.notes)
    terminal.report(found.problems, _PROBLEMS_SHOWN)
    if not found.result:
        raise typer.Exit(terminal.BAD_INPUT)
