"""The page that `report` is asked for: the report, with or without a map, or a town's calculation sheet."""

from __future__ import annotations

from pathlib import Path

from urbpipe.common.problems import Log, refuse
from urbpipe.present import destination
from urbpipe.store.revisions import unpublished
from urbpipe.store.stored_run import Run


def write_page(
    run: Run,
    output: str,
    log: Log,
    force: bool,
    shapes: str | None,
    data_dir: Path | None,
    working: bool,
    place: str | None,
) -> Path:
    if place and not working:
        raise refuse(None, "--place is for --working. The report itself has every place, and a search.")
    if shapes and working:
        raise refuse(None, "A calculation sheet has no map. Leave out --map or --working.")
    for warning in unpublished(run):
        log.warn(warning)
    path = destination.file_for(output, run.name + "-working" * working, ".html")
    destination.claim(path, force=force)
    destination.write_text(_sheet(run, place) if working else _report(run, shapes, data_dir, log), path)
    return path


def _sheet(run: Run, place: str | None) -> str:
    from urbpipe.chart.choosing import town_named
    from urbpipe.present.sheet.page import sheet

    return sheet(run, town_named(run, place))


def _report(run: Run, shapes: str | None, data_dir: Path | None, log: Log) -> str:
    from urbpipe.present.report.whole import report, variants_drawn

    drawn = None
    if shapes:
        from urbpipe.present.pictures.map import layer_of
        from urbpipe.sources.shapes import read_shapes

        layer = layer_of(run, variants_drawn(run), read_shapes(shapes, data_dir, log))
        layer.tell(log)
        drawn = layer.for_page()
    html, omissions = report(run, map=drawn)
    log.notes += omissions
    return html
