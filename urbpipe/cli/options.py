"""Arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_OUT = Path("outputs")

Scenario = Annotated[Path, typer.Argument(metavar="SCENARIO", help="A scenario file.")]
StoredRun = Annotated[
    Path, typer.Argument(metavar="RUN", help="A revision's folder, or the scenario's for its latest.")
]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="Where results are kept.")]
Revision = Annotated[
    str | None, typer.Option("--revision", metavar="LABEL", help="Name the revision. By default, the time.")
]
DataDir = Annotated[
    Path | None,
    typer.Option("--data-dir", metavar="DIR", envvar="URBPIPE_DATA_DIR", help="Look for source files here."),
]
Force = Annotated[bool, typer.Option("--force", help="Write a revision even if nothing has changed.")]
Folder = Annotated[Path | None, typer.Argument(metavar="DIR", help="The output folder, or one scenario's.")]


OtherOut = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="The output folder, if it is not outputs.")
]


def folder_meant(path: Path | None, out: Path | None) -> Path:
    """Beside --out, a scenario may be given by its name alone."""
    if path is None:
        return out or DEFAULT_OUT
    return out / path if out and (out / path).exists() else path


Replace = Annotated[
    bool, typer.Option("--force", help="Replace a file that urbpipe did not write, or that was edited.")
]
File = Annotated[Path, typer.Argument(metavar="FILE", help="A CSV file, a workbook or a Parquet file.")]
Map = Annotated[
    str | None, typer.Option("--map", metavar="FILE", help="Shapes for a map: a GeoJSON file, or world.")
]
Sheet = Annotated[str | None, typer.Option("--sheet", metavar="NAME", help="The sheet, or the zip's member.")]
Unit = Annotated[
    str | None,
    typer.Option(
        "--unit", metavar="UNIT", help="persons, thousands, millions, a number, percent or fraction."
    ),
]
