"""The parameters of `arithmetic`."""

from collections.abc import Sequence
from typing import Literal

from urbpipe.methods.arithmetic import equations
from urbpipe.methods.base import TownMethod
from urbpipe.methods.interface import Cities, Forecast
from urbpipe.methods.wording import LECTURE
from urbpipe.methods.working import Working, from_last_count, mean_increase
from urbpipe.numerics.series import Ints, Series
from urbpipe.numerics.trends import census_interval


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

    def working(self, town: Cities, years: Sequence[int]) -> Working:
        step = census_interval(town.counts).item()
        working = from_last_count("Arithmetic increase", town.counts, years, step)
        mean_increase(working, town.counts, step)
        return working.result("P0 + n × X")
