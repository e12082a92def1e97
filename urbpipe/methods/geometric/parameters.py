"""The parameters of `geometric`."""

from collections.abc import Sequence
from typing import Literal

from urbpipe.common.fields import DecadeRate
from urbpipe.methods.base import TownMethod
from urbpipe.methods.geometric import equations
from urbpipe.methods.interface import Cities, Concern, Forecast
from urbpipe.methods.wording import LECTURE, percent
from urbpipe.methods.working import Working, from_last_count, interval_rates, widths
from urbpipe.numerics.series import Ints, Series
from urbpipe.numerics.trends import census_interval


class Geometric(TownMethod):
    """The mean growth rate goes on."""

    name: Literal["geometric"]
    citation = LECTURE

    rate_per_decade: DecadeRate | None = None
    """Use this rate. By default the mean of the observed ones."""
    mean: equations.Mean = "geometric"
    """Which mean of the observed rates. `arithmetic` is their plain average, as many textbooks have it."""

    @property
    def errors_key(self) -> str:
        return self.name if self.mean == "geometric" else f"{self.name} {self.mean}"

    def idle_keys(self) -> dict[str, str]:
        return {} if self.rate_per_decade is None else {"mean": "rate_per_decade gives the rate"}

    @property
    def counts_needed(self) -> int:
        return 2 if self.rate_per_decade is None else 1

    @property
    def is_observed_trend(self) -> bool:
        return self.rate_per_decade is None

    def forecast(self, counts: Series, years: Ints) -> Forecast:
        population = equations.project(counts, years, self.rate_per_decade, self.mean)
        if self.rate_per_decade is not None or self.mean == "arithmetic":
            return Forecast(population)
        stalled = (
            "The town did not grow between two censuses, so geometric uses the whole record's compound rate"
        )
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
            return f"The population goes on growing at the {self.mean} mean of the rates between its counts."
        return f"The population grows at an assumed {percent(self.rate_per_decade)} a decade."

    def working(self, town: Cities, years: Sequence[int]) -> Working:
        counts, apart = town.counts, widths(town.counts)
        step = 10 if self.rate_per_decade is not None else census_interval(counts).item()
        working = from_last_count("Geometric increase", counts, years, step)
        intervals = f"{sum(apart) / step:.10g}"
        if self.rate_per_decade is not None:
            working.let("I", "growth in a decade, as assumed", self.rate_per_decade)
        elif self.mean == "geometric" and equations.ever_stalled(counts).item():
            meaning = "compound growth, as the town once did not grow"
            working.let("I", meaning, f"(P0 ÷ {counts.value[0, 0]:.10g})^(1 ÷ {intervals}) − 1")
        else:
            rates = interval_rates(working, counts, step, range(len(apart)))
            sign = " × " if self.mean == "arithmetic" else "^"
            terms = [
                rate if width == step else f"{rate}{sign}{width / step:.10g}"
                for rate, width in zip(rates, apart, strict=True)
            ]
            plain, geometric = (
                f"({' + '.join(terms)}) ÷ {intervals}",
                f"({' × '.join(terms)})^(1 ÷ {intervals})",
            )
            working.let("I", f"{self.mean} mean of these", plain if self.mean == "arithmetic" else geometric)
        return working.result("P0 × (1 + I)^n")
