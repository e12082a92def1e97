"""`verify`."""

from pathlib import Path
from typing import Annotated

import typer

from urbpipe.cli import options, terminal
from urbpipe.common.problems import counted, short_path


def verify(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="PATH",
            help="A revision, a scenario's folder for its latest, or the output folder for all.",
        ),
    ] = None,
    out: options.OtherOut = None,
) -> None:
    """Check stored tables against their hashes."""
    from urbpipe.store import housekeeping

    checked = damaged = 0
    for path in [options.folder_meant(each, out) for each in paths or ()] or [
        options.folder_meant(None, out)
    ]:
        for folder, faults in housekeeping.verify(path):
            terminal.say("\n".join(map(str, faults)) or f"{short_path(folder)}: ok")
            checked, damaged = checked + 1, damaged + bool(faults)
    if damaged:
        terminal.say(f"{damaged:,} of {counted(checked, 'revision')} failed.")
        raise typer.Exit(terminal.FOUND)
