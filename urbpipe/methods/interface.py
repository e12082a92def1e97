"""What the stages hand to a method, and what they get back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from urbpipe.numerics import shares as share_curves
from urbpipe.numerics import totals as total_curves
from urbpipe.numerics.series import Floats, Ints, Mask, Series

Rows = Ints | slice


@dataclass(frozen=True)
class Driver:
    """One driver's rows, by area: growth as a fraction per year, or levels."""

    growth: Series
    level: Series

    def take(self, rows: Rows) -> Driver:
        return Driver(self.growth.take(rows), self.level.take(rows))

    def yearly(self, years: Ints) -> Floats:
        """Growth over the year that ends in each year. Levels grow steadily between those given."""
        level = total_curves.interpolate(self.level, np.r_[years[0] - 1, years], "exponential")
        return self.growth.restore(level[:, 1:] / level[:, :-1] - 1, years)


@dataclass(frozen=True)
class Record:
    """Areas as their sources give them, and the rules that fill the years between totals."""

    shares: Series
    totals: Series
    rule: total_curves.Rule
    extend_totals: bool
    drivers: dict[str, Driver]
    redefined: Floats | None = field(default=None, kw_only=True)
    """Area × change: the years in which the meaning of urban changed. The stages hide these from methods."""
    reference: Series | None = field(default=None, kw_only=True)
    """A published path of the share urban."""

    def onto(self, years: Ints, start: int | None = None) -> Areas:
        share = share_curves.interpolate(self.shares, years)
        total = total_curves.interpolate(self.totals, years, self.rule, self.extend_totals)
        given = (self.shares, self.totals, self.rule, self.extend_totals, self.drivers)
        return Areas(
            *given,
            years,
            start or int(years[0]),
            share,
            total,
            np.zeros(len(total), bool),
            redefined=self.redefined,
            reference=self.reference,
        )


@dataclass(frozen=True)
class Areas(Record):
    """Interpolated onto `years` (area × year; NaN where nothing is known).

    A method that needs other years as well can ask for them with `onto`.
    """

    years: Ints
    start: int
    """The first year whose result is wanted. `years` reach back to the earliest launch."""
    share: Floats
    total: Floats
    apportioned: Mask
    """The areas whose `total` goes on past their own `totals`, as a part of their parent's."""

    def onto(self, years: Ints, start: int | None = None) -> Areas:
        other = super().onto(years, start)
        _, theirs, ours = np.intersect1d(years, self.years, return_indices=True)
        other.total[:, theirs] = self.total[:, ours]
        return replace(other, apportioned=self.apportioned)

    def take(self, rows: Rows) -> Areas:
        return replace(
            self,
            shares=self.shares.take(rows),
            totals=self.totals.take(rows),
            drivers={name: driver.take(rows) for name, driver in self.drivers.items()},
            redefined=None if self.redefined is None else self.redefined[rows],
            reference=None if self.reference is None else self.reference.take(rows),
            share=self.share[rows],
            total=self.total[rows],
            apportioned=self.apportioned[rows],
        )


@dataclass(frozen=True)
class Surroundings:
    """The areas that cities lie in: as given, and their total and urban persons as area × year."""

    given: Record
    total: Floats
    urban: Floats

    @property
    def has_urban(self) -> bool:
        return bool(self.given.shares.count.any())


@dataclass(frozen=True)
class Cities:
    """Cities' counts. `area` is each one's row in `around`, which towns on their own lack."""

    years: Ints
    counts: Series
    area: Ints
    around: Surroundings | None = None

    def take(self, rows: Rows) -> Cities:
        return Cities(self.years, self.counts.take(rows), self.area[rows], self.around)

    def when_counted(self, yearly: Floats) -> Floats:
        """From area × year, the figure at each count. NaN a year or more beyond the years that have one."""
        known, time = self._of_area(yearly), self.counts.time
        near = (time > known.first_time[:, None] - 1) & (time < known.last_time[:, None] + 1)
        return np.where(near, known.exponential(time), np.nan)

    def total_when_counted(self) -> Floats:
        """Off the years that run, from the totals as given, so that `years` moves nothing."""
        assert self.around is not None
        time, given = self.counts.time, self.around.given
        total = self._of_area(self.around.total).exponential(time)
        if len(off := np.flatnonzero(((time % 1 > 0) | (time > self.years[-1])).any(axis=1))):
            exact = total_curves.interpolate(given.totals.take(self.area[off]), time[off], given.rule)
            total[off] = np.where(np.isnan(exact), total[off], exact)
        return total

    def _of_area(self, yearly: Floats) -> Series:
        return Series.of_years(self.years, np.where(yearly > 0, yearly, np.nan)).take(self.area)


@dataclass(frozen=True)
class Concern:
    """Why some places get a warning, or cannot be forecast."""

    kind: str
    cause: str
    places: Mask
    remedy: str = ""

    def __str__(self) -> str:
        return f"{self.cause}. {self.remedy}" if self.remedy else self.cause

    def among(self, wanted: Mask) -> Concern:
        return replace(self, places=self.places[wanted])


@dataclass(frozen=True)
class Forecast:
    """A method's result: the share urban of areas, or the persons of cities, as place × year."""

    values: Floats
    total: Floats | None = None
    """The model's own totals, for the years in which none are given."""
    diagnostics: dict[str, Floats] = field(default_factory=dict)
    """By measure: place × year, or one value a place."""
    parts: dict[str, Floats] = field(default_factory=dict)
    """Persons in each named part of a place: zones, or towns and villages."""
    cautions: Sequence[Concern] = ()
    failures: Sequence[Concern] = ()
    """Places that cannot be forecast. Each goes by the first that concerns it."""

    @property
    def failed(self) -> Mask:
        return np.asarray(
            np.any([np.zeros(len(self.values), bool), *(each.places for each in self.failures)], axis=0)
        )


class UnusableError(ValueError):
    """A method's parameters do not suit the data. The message gives cause and remedy."""


def launch_column(observations: Series, years: Ints) -> Ints:
    return np.asarray(np.nan_to_num(observations.launch_year, nan=years[-1]) - years[0], dtype=int)


def at_launch(values: Floats, launch: Ints) -> Floats:
    """Each row's value in its launch column, as place × 1."""
    return np.take_along_axis(values, launch.clip(0, values.shape[1] - 1)[:, None], axis=1)
