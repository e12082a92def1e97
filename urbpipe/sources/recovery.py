"""A table of yearly shares reduced to the observations behind it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from urbpipe.common.problems import Log, counted, refuse
from urbpipe.methods.wup_areas.recovering import Recovered, Recoverer
from urbpipe.numerics.calendar import date_of
from urbpipe.numerics.series import Ints
from urbpipe.sources.cells.column import first_rows
from urbpipe.sources.figures import Figures
from urbpipe.sources.reading import Reading


class Recovery:
    """A table that can be recovered, or else InputError. The work is done as areas are asked for."""

    def __init__(self, reading: Reading) -> None:
        shares = reading.figures["share"]
        if len(reading.figures["urban"]):
            remedy = "Give per cent urban, or totals beside the counts"
            raise refuse(reading.mark, f"Recovery needs shares, and these are counts. {remedy}.")
        # Aggregates keep every year: their series are sums, with the corners of all their members.
        annual = shares.take(~reading.areas.aggregate[shares.place])
        steps = np.diff(annual.time)[np.diff(annual.place) == 0]
        if (annual.time != np.floor(annual.time)).any() or not len(steps) or np.median(steps) > 1:
            cause = "Recovery needs a share for every year, at mid-year"
            raise refuse(reading.mark, f"{cause}. Use the annual table, or take these as the observations.")
        self._reading, self._annual = reading, annual

    @cached_property
    def _recoverer(self) -> Recoverer:
        return Recoverer(self._annual.series(len(self._reading.areas)))

    def of(self, areas: Ints) -> tuple[Reading, str]:
        """The reading with only the observations for these areas, and a sentence on what was found."""
        reading, found = self._reading, self._recoverer.of(areas)
        shares = reading.figures["share"]
        row, column = np.nonzero(~np.isnan(found.observations.time))
        time, share = found.observations.time[row, column], found.observations.value[row, column]
        place = areas[row]
        figures = Figures.joined(
            [
                Figures(place, time, share, shares.row[first_rows(shares.place, len(reading.areas))[place]]),
                shares.take(~np.isin(shares.place, place)),
            ]
        )
        return replace(reading, figures={**reading.figures, "share": figures.in_order()}), _summary(found)

    def covers(self, areas: Ints) -> bool:
        return bool(np.isin(areas, self._annual.place).any())

    @cached_property
    def whole(self) -> Reading:
        """Every area's observations, and a note."""
        reading, summary = self.of(np.arange(len(self._reading.areas)))
        log = Log()
        log.include(reading.log)
        log.notes.append(f"{reading.name}: {summary}")
        return replace(reading, log=log)


def recovered(reading: Reading) -> tuple[Reading, str]:
    """The reading with only every area's observations, and a sentence on what was found."""
    return Recovery(reading).of(np.arange(len(reading.areas)))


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
