"""The parameters of `mean`, for areas and for cities. The registry says which methods `of` may name."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from urbpipe.common.problems import listing
from urbpipe.methods.base import AreaMethod, CityMethod, Fitted, Method
from urbpipe.methods.interface import Areas, Cities, Forecast
from urbpipe.methods.working import RESULT, Working


class _Mean(Method):
    """The plain or weighted mean of other methods' results: of shares urban, or of towns' persons.

    It needs whatever any of its parts needs, and forecasts only the places that all of them can.
    """

    name: Literal["mean"]
    citation = "A mean rests on the sources of its parts."

    of: tuple[Any, ...]
    weights: tuple[Annotated[float, Field(gt=0, le=1e6)], ...] | None = None
    """One for each method, in the same order. By default they are equal."""

    @model_validator(mode="after")
    def _a_weight_each(self) -> Self:
        if self.weights is not None and len(self.weights) != len(self.of):
            raise ValueError(
                f"There are {len(self.weights)} weights for {len(self.of)} methods. Give one each."
            )
        return self

    def _any(self, flag: str) -> bool:
        return any(getattr(part, flag) for part in self.of)

    def _with(self, parts: Sequence[Any]) -> Self:
        return self.model_copy(update={"of": tuple(parts)})

    @property
    def follows_trend(self) -> bool:  # type: ignore[override]
        return all(part.follows_trend for part in self.of)

    @property
    def is_observed_trend(self) -> bool:
        return all(part.is_observed_trend for part in self.of)

    @property
    def fits(self) -> bool:
        return self._any("fits")

    def refitting(self) -> Self:
        return self._with([part.refitting() for part in self.of])

    def fit(self, places: Any) -> tuple[Self, Fitted]:
        found = [part.fit(places) if part.fits else (part, None) for part in self.of]
        fitted = {f"of.{at}": each for at, (_, each) in enumerate(found) if each}
        return self._with([part for part, _ in found]), fitted

    def _mean(self, places: Areas | Cities) -> Forecast:
        results = [part.project(places) for part in self.of]
        values = np.array([result.values for result in results])
        # Where all agree, as at a count, no rounding may creep in.
        mean = np.where((values == values[0]).all(axis=0), values[0], np.average(values, 0, self.weights))
        return Forecast(
            mean,
            cautions=[each for result in results for each in result.cautions],
            failures=[each for result in results for each in result.failures],
        )

    def in_words(self) -> str:
        weighted = f", weighted {listing([f'{each:g}' for each in self.weights])}" if self.weights else ""
        parts = " ".join(f"“{part.name}”: {part.in_words()}" for part in self.of)
        return f"It is the mean of {len(self.of)} methods{weighted}. {parts}"


class AreaMean(_Mean, AreaMethod):
    @property
    def takes_drivers(self) -> bool:  # type: ignore[override]
        return self._any("takes_drivers")

    @property
    def takes_reference(self) -> bool:  # type: ignore[override]
        return self._any("takes_reference")

    @property
    def takes_base_period(self) -> bool:
        return self._any("takes_base_period")

    @property
    def redefined_in(self) -> list[int]:
        return sorted(year for part in self.of for year in part.redefined_in)

    def with_base_period(self, years: float | None) -> Self:
        return self._with([part.with_base_period(years) for part in self.of])

    def project(self, areas: Areas) -> Forecast:
        return self._mean(areas)


class CityMean(_Mean, CityMethod):
    @property
    def pools(self) -> bool:  # type: ignore[override]
        return self._any("pools")

    def project(self, cities: Cities) -> Forecast:
        return self._mean(cities)

    def working(self, town: Cities, years: Sequence[int]) -> Working:
        working = Working("Mean of methods", years)
        working.parts = {f"P{at}": part.working(town, years) for at, part in enumerate(self.of, 1)}
        weights = self.weights or [1] * len(self.of)
        terms = [
            name if weight == 1 else f"{weight:.10g} × {name}"
            for name, weight in zip(working.parts, weights, strict=True)
        ]
        meaning = "where " + ", ".join(
            f"{name} is by {part.name}" for name, part in zip(working.parts, self.of, strict=True)
        )
        working.each_year(RESULT, meaning, f"({' + '.join(terms)}) ÷ {sum(weights):.10g}")
        return working
