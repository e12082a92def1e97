"""The parameters of `wup2014` and `wup2018` for areas, and those that cities share with them."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Discriminator, Field, Tag, model_validator

from urbpipe.common.fields import Model
from urbpipe.methods.base import (
    Fitted,
    Method,
    TrendMethod,
    without_trend,
)
from urbpipe.methods.interface import Areas, Forecast, UnusableError, launch_column
from urbpipe.methods.wording import WUP
from urbpipe.methods.wup_areas import equations
from urbpipe.numerics import shares
from urbpipe.numerics.series import Floats, Mask, Series

Coefficient = Annotated[float, Field(ge=-1000, le=1000)]


class Norm(Model):
    """A norm's coefficients: `[a, b]` for areas; for cities, those of 1, ln C, u and u·ln C."""

    large: tuple[Coefficient, ...]
    """For areas of 2 million people or more."""
    small: tuple[Coefficient, ...]
    """For smaller areas."""

    @model_validator(mode="before")
    @classmethod
    def _spell_out(cls, value: Any) -> Any:
        def as_list(line: Any) -> Any:
            return [line["a"], line["b"]] if isinstance(line, dict) and set(line) == {"a", "b"} else line

        value = as_list(value)
        if isinstance(value, list):
            return {"large": value, "small": value}
        return {size: as_list(line) for size, line in value.items()} if isinstance(value, dict) else value

    def for_each(self, large: Mask) -> Floats:
        return np.where(large[:, None], self.large, self.small)


class Converging(Method):
    name: Literal["wup2014", "wup2018"]
    citation = WUP

    convention: equations.Convention = "published"
    """`published` follows the UN's figures, `documented` its printed equations."""
    convergence_years: int = Field(25, ge=1, le=1000)
    """Years over which the observed rate gives way to the norm."""
    norm: (
        Annotated[
            Annotated[Literal["fit"], Tag("word")] | Annotated[Norm, Tag("coefficients")],
            Discriminator(lambda value: "word" if isinstance(value, str) else "coefficients"),
        ]
        | None
    ) = None
    """`fit` to the places that run, or coefficients: a list, or `large` and `small`. By default the UN's."""

    @property
    def fits(self) -> bool:
        return self.norm == "fit"

    def is_large(self, given: Series) -> Mask:
        return equations.is_large(given, equations.REVISIONS[self.name].size_year)

    def norm_or(self, large: tuple[float, ...], small: tuple[float, ...]) -> Norm:
        if not isinstance(self.norm, Norm):
            return Norm(large=large, small=small)
        if {len(self.norm.large), len(self.norm.small)} != {len(large)}:
            raise UnusableError(f"norm takes {len(large)} coefficients here. Give that many, or fit.")
        return self.norm

    def fitted_by_size(
        self, large: Mask, published: Norm, fit: Callable[[Mask], tuple[Floats | None, int]]
    ) -> tuple[Self, Fitted]:
        lines, record = published.model_dump(), {}
        for size, members in (("large", large), ("small", ~large)):
            if members.any():
                coefficients, intervals = fit(members)
                if coefficients is not None:
                    lines[size] = coefficients.tolist()
                record[size] = {
                    "coefficients": list(lines[size]),
                    "sample_size": intervals,
                    "fitted": coefficients is not None,
                }
        if not any(line["fitted"] for line in record.values()):
            raise UnusableError(
                "norm: fit has too few intervals to fit. Add places, or remove it for the UN's norm."
            )
        return self.model_copy(update={"norm": Norm(**lines)}), record

    def _converges(self, rate: str, norm: str) -> str:
        origin = "fitted to the places in this run" if self.fits else "given in the scenario"
        said = f"As in the UN's own projections, {rate} gives way over {self.convergence_years} years"
        return f"{said} to {norm}." + (f" The norm's coefficients are {origin}." if self.norm else "")


class Wup(Converging, TrendMethod):
    """The UN's method: the observed URGD converges to a world norm."""

    def _norm(self) -> Norm:
        return self.norm_or(equations.REVISIONS[self.name].large, equations.REVISIONS[self.name].small)

    def fit(self, areas: Areas) -> tuple[Self, Fitted]:
        large = self.is_large(areas.totals)
        return self.fitted_by_size(
            large, self._norm(), lambda rows: equations.fit_norm(areas.shares.take(rows))
        )

    def project(self, areas: Areas) -> Forecast:
        urgd = shares.observed_urgd(areas.shares, self.base_period)
        norm = self._norm().for_each(self.is_large(areas.totals))
        launch = launch_column(areas.shares, areas.years)
        return Forecast(
            equations.project(areas.share, launch, urgd, norm, self.convention, self.convergence_years),
            **without_trend(areas, urgd, self.name, "starts from the norm"),
        )

    def in_words(self) -> str:
        return self._converges(
            "the observed gap between urban and rural growth rates", "a norm that depends on the share urban"
        )
