"""The parameters of `logistic`."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from urbpipe.common.fields import PositivePersons
from urbpipe.methods.base import TownMethod
from urbpipe.methods.interface import Cities, Concern, Forecast
from urbpipe.methods.logistic import equations
from urbpipe.methods.wording import LECTURE
from urbpipe.methods.working import Working
from urbpipe.numerics.series import Ints, Series


class Logistic(TownMethod):
    """Growth slows towards a saturation."""

    name: Literal["logistic"]
    citation = LECTURE

    saturation: PositivePersons | None = None
    """The most people the town can hold. By default fitted to the counts."""

    @property
    def counts_needed(self) -> int:
        return 3 if self.saturation is None else 2

    @property
    def is_observed_trend(self) -> bool:
        return self.saturation is None

    def forecast(self, counts: Series, years: Ints) -> Forecast:
        curve = equations.fit(counts, self.saturation)
        cause = (
            "the counts do not rise towards the saturation"
            if self.saturation
            else "the counts imply no saturation"
        )
        return Forecast(
            equations.project(counts, years, curve),
            diagnostics={"saturation": curve.saturation, "logistic_m": curve.m, "logistic_n": curve.n},
            cautions=[
                Concern(
                    "saturated",
                    "The last count has reached the fitted saturation, so logistic holds it level",
                    curve.m == 0,
                )
            ],
            failures=[
                Concern("no_curve", f"{cause}, so there is no logistic curve", np.isnan(curve.saturation))
            ],
        )

    def in_words(self) -> str:
        limit = (
            f"an assumed {self.saturation:,.0f} people" if self.saturation else "a limit fitted to the counts"
        )
        return f"Growth slows along an S-shaped curve, as the population nears {limit}."

    def working(self, town: Cities, years: Sequence[int]) -> Working:
        working, curve = Working("Logistic curve", years), equations.fit(town.counts, self.saturation)
        working.let(
            "Ps", f"saturation, as {'given' if self.saturation else 'fitted'}", curve.saturation.item()
        )
        working.let("m", "constant that takes the curve through the last count", curve.m.item())
        working.let("k", "steepness a year, as fitted", curve.n.item())
        return working.result(f"Ps ÷ (1 + m × exp(k × (t − {town.counts.first_time.item():.10g})))")
