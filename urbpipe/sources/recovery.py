"""A table of yearly shares reduced to the observations behind it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from urbpipe.common.problems import counted, refuse
from urbpipe.methods.wup_areas.recovering import Recovered, recover
from urbpipe.numerics.calendar import date_of
from urbpipe.sources.cells.column import first_rows
from urbpipe.sources.figures import Figures
from urbpipe.sources.reading import Reading


def recovered(reading: Reading) -> tuple[Reading, str]:
    """The reading with only those observations, and a sentence on what was found.

    Aggregates keep every year: their series are sums, with the corners of all their members.
    """
    shares, areas = reading.figures["share"], reading.areas
    if len(reading.figures["urban"]):
        remedy = "Give per cent urban, or totals beside the counts"
        raise refuse(reading.mark, f"Recovery needs shares, and these are counts. {remedy}.")
    summed = areas.aggregate[shares.place]
    annual = shares.take(~summed)
    steps = np.diff(annual.time)[np.diff(annual.place) == 0]
    if (annual.time != np.floor(annual.time)).any() or not len(steps) or np.median(steps) > 1:
        cause = "Recovery needs a share for every year, at mid-year"
        raise refuse(reading.mark, f"{cause}. Use the annual table, or take these as the observations.")
    found = recover(annual.series(len(areas)))
    place, column = np.nonzero(~np.isnan(found.observations.time))
    time, share = found.observations.time[place, column], found.observations.value[place, column]
    figures = Figures.joined(
        [
            Figures(place, time, share, shares.row[first_rows(shares.place, len(areas))[place]]),
            shares.take(summed),
        ]
    )
    return replace(reading, figures={**reading.figures, "share": figures.in_order()}), _summary(found)


def _summary(found: Recovered) -> str:
    count = found.observations.count
    what = f"{counted(count.sum(), 'observation')} of {counted(int((count > 0).sum()), 'area')}"
    fit = f"which give the yearly shares back within {100 * np.nanmax(found.misfit):.2g} points"
    later = f" The later years of {found.projected.sum():,} are a {found.revision} projection."
    return f"Recovered {what}, {fit}.{later if found.revision else ''}"


def observation_rows(reading: Reading, lone_name: str) -> Iterator[list[str]]:
    """Area, name, date and per cent urban, without the aggregates."""
    shares, areas = reading.figures["share"], reading.areas
    shares = shares.take(~areas.aggregate[shares.place])
    for area, time, share in zip(shares.place, shares.time, shares.value, strict=True):
        yield [
            areas.ids[area] or lone_name,
            areas.names[area] or "",
            str(date_of(time)),
            f"{100 * share:.10g}",
        ]
