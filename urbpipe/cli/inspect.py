"""`inspect` and `recover`."""

import csv
import re
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from urbpipe.cli import terminal
from urbpipe.common.problems import refuse, short_path

File = Annotated[Path, typer.Argument(metavar="FILE", help="A CSV file, a workbook or a Parquet file.")]
Sheet = Annotated[str | None, typer.Option("--sheet", metavar="NAME", help="The sheet, or the zip's member.")]
Unit = Annotated[
    str | None,
    typer.Option(
        "--unit", metavar="UNIT", help="persons, thousands, millions, a number, percent or fraction."
    ),
]
_PROBLEMS_SHOWN = 10
_RECOVERED = re.compile(rb"\Aarea,name,date,percent_urban\n")


class Format(StrEnum):
    text = "text"
    yaml = "yaml"


def inspect(
    file: File,
    sheet: Sheet = None,
    unit: Unit = None,
    form: Annotated[
        Format, typer.Option("--format", help="yaml prints only the block to paste.")
    ] = Format.text,
) -> None:
    """Show how a data file is read, and a source block to paste."""
    from urbpipe.present import inspection_text
    from urbpipe.sources import inspection

    found = inspection.inspect(file, sheet, unit)
    terminal.say(inspection_text.block(found) if form == Format.yaml else inspection_text.describe(found))
    if found.result:
        terminal.warn(map(str, found.result.log.cautions), found.result.log.notes)
    terminal.report(found.problems, _PROBLEMS_SHOWN)
    if not found.result:
        raise typer.Exit(terminal.BAD_INPUT)


def recover(
    file: File,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="CSV", help="The file to write.")],
    sheet: Sheet = None,
    unit: Unit = None,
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
