"""`recover`."""

import csv
import re
from pathlib import Path
from typing import Annotated

import typer

from urbpipe.cli import options, terminal
from urbpipe.common.problems import refuse, short_path

_RECOVERED = re.compile(rb"\Aarea,name,date,percent_urban\n")


def recover(
    file: options.File,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="CSV", help="The file to write.")],
    sheet: options.Sheet = None,
    unit: options.Unit = None,
) -> None:
    """Find the observations behind yearly shares urban."""
    from urbpipe.present import destination
    from urbpipe.present.export.csv_files import inert
    from urbpipe.sources.read import read_file
    from urbpipe.sources.recovery import observation_rows, recovered

    if output.resolve() == file.resolve():
        raise refuse(output, "This is the file to be read. Write to another.")
    destination.check(output, _RECOVERED)
    reading, summary = recovered(read_file(file, "urban", sheet, unit))
    with destination.replacing(output) as scratch, scratch.open("w", encoding="utf-8", newline="") as opened:
        writer = csv.writer(opened, lineterminator="\n")
        writer.writerow(["area", "name", "date", "percent_urban"])
        writer.writerows([inert(cell) for cell in row] for row in observation_rows(reading, file.stem))
    terminal.warn(map(str, reading.log.cautions), reading.log.notes)
    terminal.say(f"{summary} They are in {short_path(output)}.")
