"""The parameters of `incremental`."""

from typing import Literal

from urbpipe.methods.base import TownMethod
from urbpipe.methods.incremental import equations
from urbpipe.methods.interface import Forecast
from urbpipe.numerics.series import Ints, Series


class Incremental(TownMethod):
    """The mean increase goes on, and so does its mean change."""

    name: Literal["incremental"]

    @property
    def counts_needed(self) -> int:
        return 3

    def forecast(self, counts: Series, years: Ints) -> Forecast:
        return Forecast(equations.project(counts, years))
