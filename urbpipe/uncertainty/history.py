"""Cut the data off at a past date, and forecast from there."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic

import numpy as np

from urbpipe.methods.base import AreaMethod, CityMethod
from urbpipe.methods.interface import Areas, Cities, Forecast, Record, Surroundings, UnusableError
from urbpipe.numerics import errors
from urbpipe.numerics.redefinition import eras, spliced
from urbpipe.numerics.series import Floats, Ints, Mask, Series
from urbpipe.numerics.trends import totals_known_at
from urbpipe.stages import cities, project
from urbpipe.stages.project.redefined import by_definition
from urbpipe.stages.shared.results import Group, M


@dataclass(frozen=True)
class History(ABC, Generic[M]):
    """`rows` are the places' rows in the dataset, and `places` below are positions among them."""

    kind: ClassVar[errors.Kind]

    rows: Ints
    observed: Series
    groups: Sequence[Group[M]]
    """As the scenario gives them, before any fitting."""

    @abstractmethod
    def fit(self, method: M, time: float) -> M: ...

    @abstractmethod
    def forecast(self, method: M, places: Ints, times: Floats, years: Ints) -> Floats:
        """Place × year, from each place's observations up to its time. NaN where the method fails."""

    @abstractmethod
    def features(self, places: Ints, times: Floats) -> Floats:
        """What the size of an error depends on, as known at each place's time."""

    def comparable(self, places: Ints, times: Floats) -> Mask:
        """Place × observation: whether it measures the same thing as the one at the place's time."""
        return np.ones_like(self.observed.time[places], bool)

    def refitted(self, method: M, time: float) -> M | None:
        """The method with coefficients from the observations before `time`. None if those are too few."""
        method = method.refitting()
        try:
            return self.fit(method, float(np.nextafter(time, 0))) if method.fits else method
        except UnusableError:
            return None


@dataclass(frozen=True)
class AreaHistory(History[AreaMethod]):
    kind = "areas"

    totals: Series
    redefined: Floats | None = None

    def _redefined(self, places: Ints | slice) -> Floats | None:
        return None if self.redefined is None else self.redefined[places]

    def comparable(self, places: Ints, times: Floats) -> Mask:
        redefined = self._redefined(places)
        return np.asarray(eras(self.observed.time[places], redefined) == eras(times[:, None], redefined))

    def known(self, time: float | Floats, years: Ints, places: Ints | slice = slice(None)) -> Areas:
        totals = totals_known_at(self.totals.take(places), time)
        shares = self.observed.take(places).until(time)
        # Later totals were not known either, so their latest growth goes on.
        areas = Record(
            shares, totals, "exponential", extend_totals=True, drivers={}, redefined=self._redefined(places)
        ).onto(years)
        np.copyto(areas.total, totals.last_value[:, None], where=totals.count[:, None] == 1)
        return areas

    def fit(self, method: AreaMethod, time: float) -> AreaMethod:
        return method.fit(by_definition(self.known(time, np.array([int(time)]))))[0]

    def forecast(self, method: AreaMethod, places: Ints, times: Floats, years: Ints) -> Floats:
        return _sound(project.forecast(method, self.known(times, years, places)))

    def features(self, places: Ints, times: Floats) -> Floats:
        totals = totals_known_at(self.totals.take(places), times)
        trend = spliced(self.observed.take(places).until(times), self._redefined(places))
        return errors.area_features(trend, totals)

    def surroundings(self, time: float, years: Ints) -> Surroundings:
        """The urban populations that cities' forecasts would have rested on."""
        first = np.nanmin(self.observed.until(time).launch_year, initial=years[0])
        areas = self.known(time, np.arange(int(first), years[-1] + 1))
        share = np.full_like(areas.share, np.nan)
        for group in self.groups:
            own = np.flatnonzero(np.isin(self.rows, group.rows) & (areas.shares.count > 0))
            if group.method.follows_trend and len(own):
                method = self.refitted(group.method, time) or group.method
                if not method.fits:
                    share[own] = _sound(project.forecast(method, areas.take(own)))
        total = areas.total[:, -len(years) :]
        return Surroundings(areas, total, share[:, -len(years) :] * total)


@dataclass(frozen=True)
class TownHistory(History[CityMethod]):
    kind = "towns"

    area: Ints
    """Each town's position among the `areas`."""
    areas: AreaHistory | None

    def fit(self, method: CityMethod, time: float) -> CityMethod:
        years = np.arange(int(self.observed.first_time.min()) - 1, int(time) + 2)
        around = self._around(method, time, years)
        return method.fit(Cities(years, self.observed.until(time), self.area, around))[0]

    def forecast(self, method: CityMethod, places: Ints, times: Floats, years: Ints) -> Floats:
        until = np.full(len(self.rows), times.min())
        until[places] = times
        counts, own = self.observed.until(until), np.isin(np.arange(len(self.rows)), places)
        shown = np.flatnonzero(counts.count > 0 if method.pools else own)
        grid = np.arange(int(counts.launch_year[shown].min()), years[-1] + 1)
        given = Cities(grid, counts, self.area, self._around(method, float(times.min()), grid))
        return _sound(cities.forecast(method, given.take(shown), own[shown]))[:, -len(years) :]

    def features(self, places: Ints, times: Floats) -> Floats:
        return errors.town_features(self.observed.take(places).until(times))

    def _around(self, method: CityMethod, time: float, years: Ints) -> Surroundings | None:
        return self.areas.surroundings(time, years) if method.pools and self.areas else None


def _sound(forecast: Forecast) -> Floats:
    return np.where(forecast.failed[:, None], np.nan, forecast.values)
