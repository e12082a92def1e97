"""The parameters of `graphical`."""

from typing import Literal

from urbpipe.methods.base import TownMethod
from urbpipe.methods.graphical import equations
from urbpipe.methods.interface import Forecast
from urbpipe.methods.wording import LECTURE
from urbpipe.numerics.series import Ints, Series


class Graphical(TownMethod):
    """A smooth trend through all the counts, continued from the last."""

    name: Literal["graphical"]
    citation = LECTURE

    trend: equations.Trend = "parabola"
    """The shape fitted."""

    @property
    def counts_needed(self) -> int:
        return 3 if self.trend == "parabola" else 2

    @property
    def errors_key(self) -> str:
        return f"{self.name} {self.trend}"

    def forecast(self, counts: Series, years: Ints) -> Forecast:
        return Forecast(equations.project(counts, years, self.trend))

    def in_words(self) -> str:
        return f"A trend ({self.trend}) is fitted to all the counts, and continued from the last."
