"""The parameters of `incremental`."""

from typing import Literal

from urbpipe.methods.base import TownMethod
from urbpipe.methods.incremental import equations
from urbpipe.methods.interface import Forecast
from urbpipe.methods.wording import LECTURE
from urbpipe.numerics.series import Ints, Series


class Incremental(TownMethod):
    """The mean increase goes on, and so does its mean change."""

    name: Literal["incremental"]
    citation = LECTURE

    @property
    def counts_needed(self) -> int:
        return 3

    def forecast(self, counts: Series, years: Ints) -> Forecast:
        return Forecast(equations.project(counts, years))

    def in_words(self) -> str:
        return "The average increase between counts goes on, and itself keeps changing as it has on average."
