"""`export`."""

from enum import StrEnum
from typing import Annotated

import typer

import urbpipe
from urbpipe.cli import options, terminal
from urbpipe.common.problems import Log, listing, short_path


class ExportFormat(StrEnum):
    csv = "csv"
    xlsx = "xlsx"
    iamc = "iamc"


def export(
    run: options.StoredRun,
    format: Annotated[ExportFormat, typer.Option("--format", case_sensitive=False, help="What to write.")],
    output: Annotated[
        str,
        typer.Option(
            "--output", "-o", metavar="PATH", help="A file or a folder. For csv, a folder takes every table."
        ),
    ],
    force: options.Replace = False,
    whole: Annotated[bool, typer.Option("--round", help="Write whole persons that add up.")] = False,
    readers: Annotated[
        bool, typer.Option("--readers", help="For xlsx: write only the sheets that people read and print.")
    ] = False,
) -> None:
    """Write a run as CSV, an Excel workbook or IAMC time series."""
    from urbpipe.present.export.files import write_export

    stored, log = urbpipe.load(run), Log()
    with terminal.progress() as progress:
        paths = write_export(
            stored, output, format, log, force=force, whole_persons=whole, readers=readers, progress=progress
        )
    terminal.warn(map(str, log.cautions), log.notes)
    terminal.say(f"Wrote {listing([short_path(path) for path in paths])}.")
