"""The parameters of `graphical`."""

from collections.abc import Sequence
from typing import Literal

from urbpipe.methods.base import TownMethod
from urbpipe.methods.graphical import equations
from urbpipe.methods.interface import Cities, Forecast
from urbpipe.methods.wording import LECTURE
from urbpipe.methods.working import Working, from_last_count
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

    def working(self, town: Cities, years: Sequence[int]) -> Working:
        working = from_last_count(f"Graphical: a fitted {self.trend}", town.counts, years)
        slopes = equations.fit(town.counts, self.trend)[0]
        for symbol, power, slope in zip("bc", ("n", "n²"), slopes, strict=False):
            working.let(symbol, f"coefficient of {power}, by least squares", slope)
        formulas = {
            "line": "P0 + b × n",
            "parabola": "P0 + b × n + c × n^2",
            "exponential": "P0 × exp(b × n)",
        }
        return working.result(formulas[self.trend])
