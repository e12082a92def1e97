"""The parameters of `geometric`."""

from typing import Literal

from urbpipe.common.fields import DecadeRate
from urbpipe.methods.base import TownMethod
from urbpipe.methods.geometric import equations
from urbpipe.methods.interface import Concern, Forecast
from urbpipe.methods.wording import LECTURE, percent
from urbpipe.numerics.series import Ints, Series


class Geometric(TownMethod):
    """The mean growth rate goes on."""

    name: Literal["geometric"]
    citation = LECTURE

    rate_per_decade: DecadeRate | None = None
    """Use this rate. By default the geometric mean of the observed ones."""

    @property
    def counts_needed(self) -> int:
        return 2 if self.rate_per_decade is None else 1

    @property
    def is_observed_trend(self) -> bool:
        return self.rate_per_decade is None

    def forecast(self, counts: Series, years: Ints) -> Forecast:
        population = equations.project(counts, years, self.rate_per_decade)
        if self.rate_per_decade is not None:
            return Forecast(population)
        stalled = "An interval shows no growth, so geometric uses the whole record's compound rate"
        slowed = (
            "An interval with hardly any growth pulls geometric's mean rate to under half the compound rate"
        )
        is_slowed = equations.mean_rate(counts) < equations.compound_rate(counts) / 2
        return Forecast(
            population,
            cautions=[
                Concern("stalled", stalled, equations.ever_stalled(counts)),
                Concern("stalled", slowed, is_slowed, "Set rate_per_decade, or choose another method, for"),
            ],
        )

    def in_words(self) -> str:
        if self.rate_per_decade is None:
            return "The population goes on growing at the average rate seen between its counts."
        return f"The population grows at an assumed {percent(self.rate_per_decade)} a decade."
