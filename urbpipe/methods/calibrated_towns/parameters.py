"""The parameters of `calibrated` for towns."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, Tag

from urbpipe.common.fields import Model
from urbpipe.methods.base import (
    Fitted,
    TownMethod,
)
from urbpipe.methods.calibrated_areas.parameters import WORD_OR_NUMBERS, Calibrated
from urbpipe.methods.calibrated_towns import equations
from urbpipe.methods.interface import Cities, Forecast
from urbpipe.methods.working import Working, from_last_count
from urbpipe.numerics.series import Ints, Series


class TownCoefficients(Model):
    """The coefficients of `calibrated` for towns."""

    persistence: float = Field(ge=0, le=2)
    """The part of the town's sustained growth rate with which the forecast starts."""
    half_life_years: float = Field(ge=0.1, le=1000)
    """Years in which the growth rate then halves."""


class CalibratedTowns(Calibrated, TownMethod):
    """Part of the growth that the town has sustained goes on, and fades."""

    coefficients: (
        Annotated[
            Annotated[Literal["fit"], Tag("word")] | Annotated[TownCoefficients, Tag("numbers")],
            WORD_OR_NUMBERS,
        ]
        | None
    ) = None
    """`fit` to the towns that run, or your own. By default those fitted to US places and large cities."""

    def fit(self, cities: Cities) -> tuple[Self, Fitted]:
        return self._fitted(equations.fit(cities.counts), TownCoefficients)

    def forecast(self, counts: Series, years: Ints) -> Forecast:
        coefficients = equations.Coefficients(**self._numbers("towns"))
        return Forecast(equations.project(counts, years, coefficients))

    def in_words(self) -> str:
        return (
            "Growth starts from the rate sustained over the last 10 to 20 years, and fades with time. "
            + self._origin("US places and the world's large cities")
        )

    def working(self, town: Cities, years: Sequence[int]) -> Working:
        working, numbers = (
            from_last_count("Calibrated: fading growth", town.counts, years),
            self._numbers("towns"),
        )
        meaning = "sustained growth a year: the lesser of the last 10 and 20 years'"
        working.let("g", meaning, equations.sustained_growth(town.counts).item())
        working.let("k", "the part of it that persists", numbers["persistence"])
        working.let("H", "years in which it halves", numbers["half_life_years"])
        return working.result("P0 × exp(k × g × H ÷ ln(2) × (1 − 0.5^(n ÷ H)))")
