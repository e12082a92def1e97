"""The parameters of `calibrated` for towns."""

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
