"""`diff`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from urbpipe.cli import options, terminal
from urbpipe.common.problems import refuse, short_path


class DiffFormat(StrEnum):
    text = "text"
    json = "json"
    html = "html"


_BY_SUFFIX = {".json": DiffFormat.json, ".html": DiffFormat.html, ".htm": DiffFormat.html}


class Unit(StrEnum):
    persons = "persons"
    thousands = "thousands"
    millions = "millions"
    percent = "percent"
    fraction = "fraction"


class Measure(StrEnum):
    urban = "urban"
    rural = "rural"
    total = "total"
    percent_urban = "percent_urban"


def fraction(given: str | float) -> float:
    """Reads `1%` or `0.01`."""
    text = str(given).strip()
    try:
        number = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        number = -1
    if not 0 <= number < float("inf"):
        raise typer.BadParameter(f"{text} is not understood. Write it as 1% or 0.01.")
    return number


def _tolerance(given: str | float) -> float:
    number, text = fraction(given), str(given).strip()
    if number >= 1 and not text.endswith("%"):
        terminal.warn([f"--rtol {text} means {100 * number:g} per cent. For {text} per cent, write {text}%."])
    return number


def diff(
    old: Annotated[
        Path,
        typer.Argument(
            metavar="OLD",
            help="A run, alone set against its previous or held revision. Or the output folder.",
        ),
    ],
    new: Annotated[
        Path | None, typer.Argument(metavar="NEW", help="Another run. Either may be a published table.")
    ] = None,
    form: Annotated[
        DiffFormat | None,
        typer.Option("--format", case_sensitive=False, help="By default text, or what -o ends in."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="Write here, not to standard output."),
    ] = None,
    rtol: Annotated[
        float,
        typer.Option(
            "--rtol",
            metavar="X",
            parser=_tolerance,
            help="Ignore changes up to this part of the old value, as 1%.",
        ),
    ] = 1e-9,
    atol: Annotated[
        float, typer.Option("--atol", metavar="X", help="Ignore this much more, in each column's own unit.")
    ] = 1e-9,
    area: Annotated[
        str | None,
        typer.Option("--area", metavar="PLACE", help="Only this area, city, or region and members."),
    ] = None,
    variant: Annotated[
        list[str] | None,
        typer.Option(
            "--variant", metavar="NAME", help="Only this variant. Twice, the one against the other."
        ),
    ] = None,
    year: Annotated[int | None, typer.Option("--year", metavar="YEAR", help="Only this year.")] = None,
    by_cause: Annotated[
        bool, typer.Option("--by-cause", help="Tell data from method: run the new inputs by the old method.")
    ] = False,
    data_dir: options.DataDir = None,
    sheet: Annotated[
        str | None, typer.Option("--sheet", metavar="NAME", help="A published table's sheet.")
    ] = None,
    unit: Annotated[Unit | None, typer.Option("--unit", help="Its unit, if it does not say.")] = None,
    measure: Annotated[
        Measure | None,
        typer.Option("--measure", help="Which of its figures, if it has several or does not say."),
    ] = None,
    force: options.Replace = False,
) -> None:
    """Say what differs between two revisions, and why."""
    from urbpipe.batch.overview import is_output_folder, overview
    from urbpipe.diff import outline, rendering
    from urbpipe.diff.named import compare_paths
    from urbpipe.diff.screen import as_text
    from urbpipe.present import destination

    if variant and len(variant) > 2:
        raise refuse(None, "--variant is given more than twice. Give one variant, or an old and a new.")
    if output:
        destination.claim(output, force=force)
    form = form or _BY_SUFFIX.get(output.suffix.lower() if output else "", DiffFormat.text)
    if new is None and is_output_folder(old):
        if area or variant or year or by_cause:
            raise refuse(
                old, "This holds several scenarios. To narrow or explain a diff, give one scenario's folder."
            )
        whole = overview(old)
        said = {
            DiffFormat.text: whole.as_text,
            DiffFormat.json: whole.as_json,
            DiffFormat.html: whole.as_html,
        }[form]()
        _finish(said, output, whole.verdict, whole.differs)
        return
    chosen = None if not variant else variant[0] if len(variant) == 1 else (variant[0], variant[1])
    found = compare_paths(
        old,
        new,
        rtol=rtol,
        atol=atol,
        area=area,
        variant=chosen,
        year=year,
        by_cause=by_cause,
        data_dir=data_dir,
        sheet=sheet,
        measure=measure.value if measure else None,
        unit=unit.value if unit else None,
    )
    write = {
        DiffFormat.text: as_text,
        DiffFormat.json: rendering.as_json,
        DiffFormat.html: rendering.as_html,
    }[form]
    _finish(write(found), output, outline.verdict(found), found.differs)


def _finish(said: str, output: Path | None, verdict: str, differs: bool) -> None:
    from urbpipe.present import destination

    if output:
        destination.write_text(said, output)
    terminal.say(f"{verdict} Wrote {short_path(output)}." if output else said)
    if differs:
        raise typer.Exit(terminal.FOUND)
