"""`report`."""

from typing import Annotated

import typer

import urbpipe
from urbpipe.cli import options, terminal
from urbpipe.common.problems import Log, short_path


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
    shapes: options.Map = None,
    data_dir: options.DataDir = None,
    force: options.Replace = False,
) -> None:
    """Write a run's charts and tables as one HTML file."""
    from urbpipe.present.publish import write_report

    path = write_report(
        urbpipe.load(run), output, log := Log(), force=force, shapes=shapes, data_dir=data_dir
    )
    terminal.warn(map(str, log.cautions), log.notes)
    terminal.say(f"Wrote {short_path(path)}. Open it in a browser.")
