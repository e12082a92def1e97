"""`init`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from urbpipe.cli import terminal
from urbpipe.common.columns import aligned
from urbpipe.common.problems import short_path
from urbpipe.scenario import examples


def init(
    example: Annotated[
        str | None, typer.Argument(metavar="EXAMPLE", help="Leave it out to list the examples.")
    ] = None,
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="By default, the working folder.", show_default=False)
    ] = Path(),
) -> None:
    """Copy an example scenario with its data."""
    if example is None:
        rows = [(name, examples.title(file)) for name, file in examples.examples().items()]
        terminal.say("\n".join(aligned(rows, left=2)))
        terminal.say("\nCopy one with, for example: urbpipe init iran")
        return
    copied = examples.copy(example, folder)
    terminal.warn(f"Kept your {short_path(file)}, which differs from the example's." for file in copied.kept)
    for file in copied.written:
        terminal.say(f"Wrote {short_path(file)}")
    terminal.say(f"Next: urbpipe run {shlex.quote(Path(short_path(copied.scenario)).as_posix())}")
