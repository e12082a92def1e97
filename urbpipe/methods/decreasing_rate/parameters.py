"""The parameters of `decreasing_rate`."""

import math
from collections.abc import Sequence
from typing import Literal

from urbpipe.methods.base import TownMethod
from urbpipe.methods.decreasing_rate import equations
from urbpipe.methods.interface import Cities, Concern, Forecast
from urbpipe.methods.working import Working, between_end_intervals, from_last_count, interval_rates, widths
from urbpipe.numerics.series import Ints, Series
from urbpipe.numerics.trends import census_interval

_ROUNDING = 1e-9


class DecreasingRate(TownMethod):
    """The growth rate goes on falling as it has, until it is zero."""

    name: Literal["decreasing_rate"]
    citation = "The decreasing rate of growth method, as water-supply textbooks teach it."

    @property
    def counts_needed(self) -> int:
        return 3

    def forecast(self, counts: Series, years: Ints) -> Forecast:
        fall = equations.mean_fall(counts)
        cause = "its growth rates have not fallen, so there is no decreasing rate"
        level = "The growth rate has already fallen to zero or below, so decreasing_rate holds the town level"
        return Forecast(
            equations.project(counts, years),
            cautions=[Concern("stalled", level, equations.last_rate(counts) <= fall)],
            failures=[Concern("no_curve", cause, fall < _ROUNDING)],
        )

    def in_words(self) -> str:
        return "The rate of growth goes on falling as it has between the counts, until it reaches zero."

    def working(self, town: Cities, years: Sequence[int]) -> Working:
        counts, step, apart = town.counts, census_interval(town.counts).item(), widths(town.counts)
        working = from_last_count("Decreasing rate of growth", counts, years, step)
        first, last = interval_rates(working, counts, step, [0, len(apart) - 1])
        working.let(
            "D", "mean fall in the rate", f"({first} − {last}) ÷ {between_end_intervals(counts, step)}"
        )
        ahead = [(year - counts.last_time.item()) / step for year in years]
        # Once the rate is zero, later intervals add nothing.
        falls = equations.last_rate(counts).item() / equations.mean_fall(counts).item()
        rates = [f"I{k}" for k in range(1, max(math.ceil(min(max(ahead), falls)), 1) + 1)]
        for k, rate in enumerate(rates, 1):
            working.let(rate, f"rate {k} ahead", f"max(0, {last} − {k} × D)")

        def formula(steps: float) -> str:
            whole = [f"(1 + {rate})" for rate in rates[: int(steps)]]
            part = [f"(1 + {rate})^(n − {len(whole)})" for rate in rates[len(whole) : math.ceil(steps)]]
            return " × ".join(["P0", *whole, *part])

        return working.result([formula(steps) for steps in ahead])
