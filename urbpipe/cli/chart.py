"""`chart`."""

from pathlib import Path
from typing import Annotated

import typer

import urbpipe
from urbpipe.cli import options, terminal
from urbpipe.common.problems import Log, short_path


def chart(
    run: options.StoredRun,
    output: Annotated[
        str,
        typer.Option(
            "--output", "-o", metavar="FILE", help="A name ending in .png, .svg or .pdf, or a folder."
        ),
    ] = ".",
    place: Annotated[
        list[str] | None,
        typer.Option(
            "--place", metavar="NAME", help="An area, region or city. It may repeat. By default the largest."
        ),
    ] = None,
    measure: Annotated[
        str | None,
        typer.Option("--measure", metavar="NAME", help="Such as urban, percent_urban, total or population."),
    ] = None,
    variant: Annotated[
        list[str] | None, typer.Option("--variant", metavar="NAME", help="Only this variant. It may repeat.")
    ] = None,
    against: Annotated[
        Path | None,
        typer.Option(
            "--against", metavar="RUN_OR_TABLE", help="Lay another revision or a published table over it."
        ),
    ] = None,
    sheet: options.Sheet = None,
    unit: options.Unit = None,
    shapes: options.Map = None,
    year: Annotated[
        int | None, typer.Option("--year", metavar="YEAR", help="A map's year. By default the last.")
    ] = None,
    data_dir: options.DataDir = None,
    force: options.Replace = False,
) -> None:
    """Draw a chart or a map, as PNG, SVG or PDF."""
    from urbpipe.chart.drawing import draw
    from urbpipe.chart.request import Request

    asked = Request(place or [], measure, variant or [], against, sheet, unit, shapes, year, data_dir)
    path = draw(urbpipe.load(run), asked, log := Log()).save(output, force=force)
    terminal.warn(map(str, log.cautions), log.notes)
    terminal.say(f"Wrote {short_path(path)}.")
