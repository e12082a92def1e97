"""The way in: a run and a request, to a picture."""

from __future__ import annotations

from urbpipe.chart.mapping import mapped
from urbpipe.chart.over_time import over_time
from urbpipe.chart.request import Request
from urbpipe.common.problems import Log, refuse
from urbpipe.present.pictures.picture import Picture
from urbpipe.store.revisions import unpublished
from urbpipe.store.stored_run import Run, checked_variant


def draw(run: Run, asked: Request, log: Log) -> Picture:
    for warning in unpublished(run):
        log.warn(warning)
    for variant in asked.variants:
        checked_variant(run, variant)
    if asked.map:
        return mapped(run, asked, asked.map, log)
    if asked.year:
        raise refuse(None, "--year is for a map. Add --map, or leave it out.")
    return over_time(run, asked, log)
