"""The parameters of `calibrated` for areas, and what towns share with them."""

from dataclasses import asdict
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag

from urbpipe.common.fields import Model, Rate
from urbpipe.methods.base import (
    AreaMethod,
    Fitted,
    Method,
    after_last,
    without_trend,
)
from urbpipe.methods.calibrated_areas import equations
from urbpipe.methods.interface import Areas, Forecast, UnusableError
from urbpipe.numerics import shares
from urbpipe.numerics.calibration import shipped

WORD_OR_NUMBERS = Discriminator(lambda value: "word" if isinstance(value, str) else "numbers")


class AreaCoefficients(Model):
    """The coefficients of `calibrated` for areas."""

    rural_urgd: Rate = Field(ge=0)
    """The norm for a wholly rural area. It falls in step with the rural share."""
    half_life_years: float = Field(ge=0.1, le=1000)
    """Years in which an area's departure from the norm halves."""


class Calibrated(Method):
    name: Literal["calibrated"]
    citation = "The urbpipe manual, Accuracy: the calibrated method."
    follows_trend = True

    coefficients: Any

    @property
    def fits(self) -> bool:
        return bool(self.coefficients == "fit")

    def refitting(self) -> Self:
        return self.model_copy(update={"coefficients": self.coefficients or "fit"})

    def _numbers(self, kind: str) -> dict[str, float]:
        return dict(self.coefficients or shipped()["coefficients"][kind])

    def _fitted(self, found: tuple[Any, int] | None, model: type[Model]) -> tuple[Self, Fitted]:
        if found is None:
            raise UnusableError(
                "coefficients: fit needs 30 past forecasts of 5 to 30 years, from 10 places or more. "
                "Add places, or remove it for the shipped coefficients."
            )
        numbers, cases = asdict(found[0]), found[1]
        fitted = self.model_copy(update={"coefficients": model(**numbers)})
        return fitted, {"coefficients": numbers, "sample_size": cases}

    def _origin(self, shipped_from: str) -> str:
        if isinstance(self.coefficients, Model):
            given = ", ".join(f"{key} {value:g}" for key, value in self.coefficients)
            return f"The pace is assumed ({given})."
        return (
            f"The pace was fitted to the past of {'the places in this run' if self.fits else shipped_from}."
        )


class CalibratedAreas(Calibrated, AreaMethod):
    """The latest URGD fades quickly towards a norm that falls as the share urban rises."""

    coefficients: (
        Annotated[
            Annotated[Literal["fit"], Tag("word")] | Annotated[AreaCoefficients, Tag("numbers")],
            WORD_OR_NUMBERS,
        ]
        | None
    ) = None
    """`fit` to the areas that run, or your own. By default those fitted to the world's countries."""

    def fit(self, areas: Areas) -> tuple[Self, Fitted]:
        return self._fitted(equations.fit(areas.shares, areas.totals), AreaCoefficients)

    def project(self, areas: Areas) -> Forecast:
        observed, coefficients = areas.shares, equations.Coefficients(**self._numbers("areas"))
        ahead = equations.project(observed, areas.totals, areas.years, coefficients)
        concerns = without_trend(areas, shares.observed_urgd(observed), self.name, "starts from the norm")
        return Forecast(after_last(observed, areas.years, areas.share, ahead), **concerns)

    def in_words(self) -> str:
        return (
            "The latest gap between urban and rural growth rates, kept within usual limits, fades towards a "
            "typical gap, which narrows as a place becomes more urban. "
            + self._origin("the world's countries")
        )
