"""`accept`."""

from pathlib import Path
from typing import Annotated

import typer

from urbpipe.cli import options, terminal
from urbpipe.common.problems import short_path


def accept(
    run: Annotated[
        Path, typer.Argument(metavar="RUN", help="The scenario's folder, or its held revision's.")
    ],
    reason: Annotated[
        str | None, typer.Option("--reason", metavar="TEXT", help="Why. It is kept with the revision.")
    ] = None,
    out: options.OtherOut = None,
) -> None:
    """Make a held revision the latest."""
    from urbpipe.common.text import printable
    from urbpipe.store import holding

    accepted = holding.accept(options.folder_meant(run, out), reason and printable(reason))
    terminal.say(f"Accepted {short_path(accepted.folder)}. It is now the latest.")
    terminal.say(f"It was held because of: {accepted.manifest['held']['moved']}.")
