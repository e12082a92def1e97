"""Parameters of the Manual VIII methods."""

from abc import abstractmethod
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Discriminator, Field, Tag

from urbpipe.common.fields import Rate, Year
from urbpipe.methods.base import TrendMethod, without_trend
from urbpipe.methods.interface import Areas, Forecast, launch_column
from urbpipe.methods.manual_viii import equations
from urbpipe.numerics import shares
from urbpipe.numerics.series import Floats, Ints, Series, logit


def _kind_of_urgd(value: Any) -> str:
    return "by year" if isinstance(value, dict) else "word" if str(value)[:1].isalpha() else "rate"


Urgd = Annotated[
    Annotated[Rate, Tag("rate")]
    | Annotated[Literal["observed"], Tag("word")]
    | Annotated[dict[Year, Rate], Field(min_length=1), Tag("by year")],
    Discriminator(_kind_of_urgd),
]


class _GrowthDifference(TrendMethod):
    urgd: Urgd = "observed"
    """A rate, `observed`, or a path such as `{1965: 2.5%, 1985: 4.5%}`, which is flat outside its years."""

    @property
    def is_observed_trend(self) -> bool:
        return self.urgd == "observed"

    @abstractmethod
    def carry_on(self, areas: Areas, launch: Ints, urgd: Floats) -> Forecast: ...

    def project(self, areas: Areas) -> Forecast:
        launch = launch_column(areas.shares, areas.years)
        if self.urgd != "observed":
            path = self.urgd if isinstance(self.urgd, dict) else {int(areas.years[0]): self.urgd}
            given = Series.single(path).nearest_inside(areas.years[None, :] + 0.5)
            return self.carry_on(areas, launch, np.broadcast_to(given, areas.share.shape))
        observed = shares.observed_urgd(areas.shares, self.base_period)
        forecast = self.carry_on(
            areas, launch, np.broadcast_to(np.nan_to_num(observed)[:, None], areas.share.shape)
        )
        return replace(
            forecast,
            **without_trend(areas, observed, "urgd: observed", "is held level", ", or give method.urgd"),
        )


class AnnualUrgd(_GrowthDifference):
    """Manual VIII's year-by-year formula, with annual rates."""

    name: Literal["annual_urgd"]

    def carry_on(self, areas: Areas, launch: Ints, urgd: Floats) -> Forecast:
        return Forecast(equations.annual_urgd(areas.share, launch, urgd, areas.total))


class LogisticTable(_GrowthDifference):
    """Manual VIII's logistic curve, with exponential rates."""

    name: Literal["logistic_table"]

    def carry_on(self, areas: Areas, launch: Ints, urgd: Floats) -> Forecast:
        share = equations.logistic_table(areas.share, launch, urgd)
        return Forecast(share, diagnostics={"table_point": 100 * logit(share)})
