"""The parameters of `arithmetic`."""

from typing import Literal

from urbpipe.methods.arithmetic import equations
from urbpipe.methods.base import TownMethod
from urbpipe.methods.interface import Forecast
from urbpipe.methods.wording import LECTURE
from urbpipe.numerics.series import Ints, Series


class Arithmetic(TownMethod):
    """The mean increase goes on."""

    name: Literal["arithmetic"]
    citation = LECTURE

    def forecast(self, counts: Series, years: Ints) -> Forecast:
        return Forecast(equations.project(counts, years))

    def in_words(self) -> str:
        return (
            "The population goes on changing by the average number of people a year seen between its counts."
        )
