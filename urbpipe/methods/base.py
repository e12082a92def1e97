"""What a method's parameter model provides: its keys, and the call that puts them to work."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field

from urbpipe.common.fields import Model
from urbpipe.methods.interface import Areas, Cities, Concern, Forecast
from urbpipe.methods.working import Working
from urbpipe.numerics.series import Floats, Ints, Series
from urbpipe.numerics.shares import at_bound

Fitted = dict[str, Any]
_RUNAWAY = 100


class Method(Model):
    name: str

    follows_trend: ClassVar[bool] = False
    """It carries an observed trend on, so past errors say something about its future ones."""
    citation: ClassVar[str]
    """Where a reader finds it described."""

    @abstractmethod
    def in_words(self) -> str:
        """How it projects and what it was told to assume, in sentences for a lay reader."""

    @property
    def fits(self) -> bool:
        """Whether it takes coefficients from the scenario's own places."""
        return False

    @property
    def is_observed_trend(self) -> bool:
        return self.follows_trend

    @property
    def errors_key(self) -> str:
        """Under which its past errors are shipped. Most parameters share those of the defaults."""
        return self.name

    def idle_keys(self) -> dict[str, str]:
        """The keys that its other keys leave without effect, each with the reason."""
        return {}

    def refitting(self) -> Self:
        """The same method without coefficients that may have seen the years a backtest scores."""
        return self


class AreaMethod(Method):
    makes_totals: ClassVar[bool] = False
    """It has totals of its own for the years after the launch."""
    takes_drivers: ClassVar[bool] = False
    takes_reference: ClassVar[bool] = False

    @property
    def takes_base_period(self) -> bool:
        return False

    @property
    def redefined_in(self) -> list[int]:
        """The years in which it is told that places became urban. These can move a share from 0."""
        return []

    def with_base_period(self, years: float | None) -> Self:
        """The method under `interpolate.base_period`, unless it takes none or has its own."""
        is_open = self.takes_base_period and "base_period" not in self.model_fields_set
        return self.model_copy(update={"base_period": years}) if is_open else self

    def fit(self, areas: Areas) -> tuple[Self, Fitted]:
        """The method with its coefficients filled in, and what the manifest records of them."""
        return self, {}

    @abstractmethod
    def project(self, areas: Areas) -> Forecast:
        """The share urban in every year. Those up to the launch are normally left as interpolated."""


class TrendMethod(AreaMethod):
    follows_trend = True

    base_period: float | None = Field(None, gt=0)
    """Take the observed URGD over this many years. By default, `interpolate.base_period`."""

    @property
    def takes_base_period(self) -> bool:
        return True


class CityMethod(Method):
    pools: ClassVar[bool] = False
    """A city's result depends on the other cities of its area, and on its urban population."""

    def fit(self, cities: Cities) -> tuple[Self, Fitted]:
        """The method with its coefficients filled in, and what the manifest records of them."""
        return self, {}

    @abstractmethod
    def project(self, cities: Cities) -> Forecast:
        """Persons in every year."""

    def working(self, town: Cities, years: Sequence[int]) -> Working:
        """How one town's figures for these later years come about. No steps, if no formula gives them."""
        return Working(self.name, years)


class TownMethod(CityMethod):
    follows_trend = True

    @property
    def counts_needed(self) -> int:
        return 2

    @abstractmethod
    def forecast(self, counts: Series, years: Ints) -> Forecast:
        """Persons in the years after each town's last count."""

    def project(self, cities: Cities) -> Forecast:
        counts, years = cities.counts, cities.years
        ahead = self.forecast(counts, years)
        population = with_past(counts, years, ahead.values)
        is_empty = np.logical_or.accumulate(
            population <= 0, axis=1
        )  # a curve may turn up again; a town does not
        too_few = Concern(
            "too_few_counts",
            f"{self.name} needs {self.counts_needed} counts",
            counts.count < self.counts_needed,
        )
        emptied = is_empty[:, -1]
        runs_away = (population[:, -1] > _RUNAWAY * counts.last_value) & (years[-1] > counts.last_time)
        cause = f"{self.name} gives over {_RUNAWAY} times the last count"
        extremes = [
            Concern("emptied", f"{self.name} falls to no people, and is held at 0", emptied),
            Concern("runaway", cause, runs_away & ~emptied, "Check the counts and method for"),
        ]
        return replace(
            ahead,
            values=np.where(is_empty, 0, population),
            cautions=[*ahead.cautions, *extremes],
            failures=[too_few, *ahead.failures],
        )


def with_past(counts: Series, years: Ints, future: Floats) -> Floats:
    """Towns grow steadily between their counts, and have no figure before the first."""
    past = np.where(years >= counts.first_time[:, None], counts.exponential(years), np.nan)
    return after_last(counts, years, past, future)


def after_last(observations: Series, years: Ints, past: Floats, future: Floats) -> Floats:
    """`past` up to each place's last observation, then `future`."""
    return np.where(years > observations.last_time[:, None], future, past)


def without_trend(areas: Areas, urgd: Floats, name: str, instead: str, remedy: str = "") -> dict[str, Any]:
    """A forecast's `cautions` and `failures` for the areas whose observed `urgd` is NaN."""
    observed = areas.shares
    trendless = np.isnan(urgd) & ~at_bound(observed.last_value)
    just_left = f"Just left 0 or 100 per cent urban, so has no observed URGD and {instead}"
    alone = f"has one observation, and {name} needs two to see a trend"
    return {
        "cautions": [Concern("no_observed_urgd", just_left, trendless)],
        "failures": [
            Concern(
                "one_observation", alone, trendless & (observed.count == 1), f"Add an earlier one{remedy}"
            )
        ],
    }
