"""Parameters of the Manual VIII methods."""

from abc import abstractmethod
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Discriminator, Field, Tag

from urbpipe.common.fields import Rate, Year
from urbpipe.methods.base import TrendMethod, after_last, without_trend
from urbpipe.methods.interface import Areas, Forecast
from urbpipe.methods.manual_viii import equations
from urbpipe.methods.wording import MANUAL_VIII, percent
from urbpipe.numerics import shares, totals
from urbpipe.numerics.series import Floats, Series, logit


def _kind_of_urgd(value: Any) -> str:
    return "by year" if isinstance(value, dict) else "word" if str(value)[:1].isalpha() else "rate"


Urgd = Annotated[
    Annotated[Rate, Tag("rate")]
    | Annotated[Literal["observed"], Tag("word")]
    | Annotated[dict[Year, Rate], Field(min_length=1), Tag("by year")],
    Discriminator(_kind_of_urgd),
]


class _GrowthDifference(TrendMethod):
    citation = MANUAL_VIII

    urgd: Urgd = "observed"
    """A rate, `observed`, or a path such as `{1965: 2.5%, 1985: 4.5%}`, which is flat outside its years."""

    @property
    def is_observed_trend(self) -> bool:
        return self.urgd == "observed"

    @property
    def takes_base_period(self) -> bool:
        return self.is_observed_trend

    def idle_keys(self) -> dict[str, str]:
        return {} if self.is_observed_trend else {"base_period": "urgd is given"}

    @abstractmethod
    def carry_on(self, areas: Areas, urgd: Floats) -> Forecast:
        """`urgd` is that of the step from each year, for every area or for each."""

    def project(self, areas: Areas) -> Forecast:
        if self.urgd != "observed":
            path = self.urgd if isinstance(self.urgd, dict) else {int(areas.years[0]): self.urgd}
            return self.carry_on(areas, Series.single(path).nearest_inside(areas.years[None, :] + 0.5))
        observed = shares.observed_urgd(areas.shares, self.base_period)
        concerns = without_trend(areas, observed, "urgd: observed", "is held level", ", or give method.urgd")
        return replace(self.carry_on(areas, np.nan_to_num(observed)[:, None]), **concerns)

    def in_words(self) -> str:
        gap = "The urban growth rate less the rural"
        if isinstance(self.urgd, dict):
            path = ", ".join(f"{percent(rate)} a year in {year}" for year, rate in sorted(self.urgd.items()))
            return (
                f"{gap} is assumed to be {path}, changing evenly between those years and level outside them."
            )
        if self.urgd == "observed":
            return f"{gap} stays as it was last observed."
        return f"{gap} is assumed to be {percent(self.urgd)} a year."


class AnnualUrgd(_GrowthDifference):
    """Manual VIII's year-by-year formula, with annual rates."""

    name: Literal["annual_urgd"]

    def carry_on(self, areas: Areas, urgd: Floats) -> Forecast:
        observed, total = areas.shares, areas.total
        # The first step starts at the observation, so it needs no total before it.
        ends = totals.interpolate(areas.totals, observed.last_time[:, None] + [0, 1], areas.rule, extend=True)
        first = ends[:, 1:] / ends[:, :1]
        growth = np.roll(total, -1, axis=1) / total
        growth = np.where((observed.part_year(areas.years) < 1) & np.isnan(growth), first, growth)
        if self.is_observed_trend:
            urgd = equations.annual_from_exponential(
                urgd, observed.last_value[:, None], np.nan_to_num(first, nan=1)
            )
        return Forecast(
            after_last(
                observed, areas.years, areas.share, equations.annual_urgd(observed, areas.years, urgd, growth)
            )
        )


class LogisticTable(_GrowthDifference):
    """Manual VIII's logistic curve, with exponential rates."""

    name: Literal["logistic_table"]

    def carry_on(self, areas: Areas, urgd: Floats) -> Forecast:
        ahead = equations.logistic_table(areas.shares, areas.years, urgd)
        share = after_last(areas.shares, areas.years, areas.share, ahead)
        return Forecast(share, diagnostics={"table_point": 100 * logit(share)})
