"""`report`."""

from typing import Annotated

import typer

import urbpipe
from urbpipe.cli import options, terminal
from urbpipe.common.problems import short_path


def report(
    run: options.StoredRun,
    output: Annotated[
        str,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="By default, the scenario's name with .html.",
            show_default=False,
        ),
    ] = ".",
    force: options.Replace = False,
) -> None:
    """Write a run's charts and tables as one HTML file."""
    from urbpipe.present import destination
    from urbpipe.present.report.whole import report

    stored = urbpipe.load(run)
    path = destination.file_for(output, stored.name, ".html")
    destination.claim(path, force=force)
    html, omissions = report(stored)
    destination.write_text(html, path)
    terminal.warn((), omissions)
    terminal.say(f"Wrote {short_path(path)}. Open it in a browser.")
