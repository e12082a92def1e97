"""The parameters of `arithmetic`."""

from typing import Literal

from urbpipe.methods.arithmetic import equations
from urbpipe.methods.base import TownMethod
from urbpipe.methods.interface import Forecast
from urbpipe.numerics.series import Ints, Series


class Arithmetic(TownMethod):
    """The mean increase goes on."""

    name: Literal["arithmetic"]

    def forecast(self, counts: Series, years: Ints) -> Forecast:
        return Forecast(equations.project(counts, years))
