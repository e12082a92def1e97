"""`export`."""

from contextlib import nullcontext
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import urbpipe
from urbpipe.cli import options, terminal
from urbpipe.common.problems import listing, short_path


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
) -> None:
    """Write a run as CSV, an Excel workbook or IAMC time series."""
    from urbpipe.present import destination
    from urbpipe.present.export import csv_files, iamc, workbook
    from urbpipe.present.export.rounded import rounded

    stored = urbpipe.load(run)
    if format is ExportFormat.csv:
        files = csv_files.csv_files(stored, output)
        paths, write = list(files.values()), partial(csv_files.write_csv, files=files)
        terminal.warn(
            f"{short_path(path)} is not of this run." for path in csv_files.left_over(stored, Path(output))
        )
        if len(files) < len(stored.tables):
            terminal.warn(
                (), [f"A file holds one table. Give a folder to get all: {listing(stored.tables)}."]
            )
    elif format is ExportFormat.xlsx:
        paths = [destination.file_for(output, stored.name, ".xlsx")]
        write = partial(workbook.write_workbook, path=paths[0])
    else:
        paths = [destination.file_for(output, f"{stored.name}-iamc", ".csv", ".xlsx")]
        write = partial(iamc.write_iamc, path=paths[0])
    for path in paths:
        destination.claim(path, force=force)
    with terminal.progress() as progress, rounded(stored) if whole else nullcontext(stored) as source:
        write(source, progress=progress)
    terminal.say(f"Wrote {listing([short_path(path) for path in paths])}.")
