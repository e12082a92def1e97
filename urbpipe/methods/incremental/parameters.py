"""The parameters of `incremental`."""

from collections.abc import Sequence
from typing import Literal

from urbpipe.methods.base import TownMethod
from urbpipe.methods.incremental import equations
from urbpipe.methods.interface import Cities, Forecast
from urbpipe.methods.wording import LECTURE
from urbpipe.methods.working import Working, between_end_intervals, from_last_count, mean_increase, widths
from urbpipe.numerics.series import Ints, Series
from urbpipe.numerics.trends import census_interval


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

    def working(self, town: Cities, years: Sequence[int]) -> Working:
        counts, step, apart = town.counts, census_interval(town.counts).item(), widths(town.counts)
        working = from_last_count("Incremental increase", counts, years, step)
        mean_increase(working, counts, step)
        for symbol, which, at in (("X1", "first", 0), ("X2", "last", len(apart) - 1)):
            increase = f"{counts.value[0, at + 1]:.10g} − {counts.value[0, at]:.10g}"
            per_step = increase if apart[at] == step else f"({increase}) × {step:.10g} ÷ {apart[at]:.10g}"
            working.let(symbol, f"{which} increase", per_step)
        working.let("Y", "mean change of the increase", f"(X2 − X1) ÷ {between_end_intervals(counts, step)}")
        return working.result("P0 + n × X + n × (n + 1) ÷ 2 × Y")
