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
    working: Annotated[
        bool, typer.Option("--working", help="Write one town's calculation sheet instead.")
    ] = False,
    place: Annotated[
        str | None, typer.Option("--place", metavar="NAME", help="The town, for --working.")
    ] = None,
    force: options.Replace = False,
) -> None:
    """Write a run's charts and tables as one HTML file. Given the output folder, all its scenarios."""
    from urbpipe.batch.overview import is_output_folder, overview
    from urbpipe.chart.reporting import write_page
    from urbpipe.present import destination

    log = Log()
    if is_output_folder(run) and not (shapes or working or place):
        destination.claim(path := destination.file_for(output, run.resolve().name, ".html"), force=force)
        destination.write_text(overview(run).as_html(), path)
    else:
        path = write_page(urbpipe.load(run), output, log, force, shapes, data_dir, working, place)
    terminal.warn(map(str, log.cautions), log.notes)
    terminal.say(f"Wrote {short_path(path)}. Open it in a browser.")
