"""The parameters of `master_plan`."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from urbpipe.common.fields import Model, Year
from urbpipe.methods.base import TownMethod, after_last
from urbpipe.methods.interface import Cities, Concern, Forecast, UnusableError
from urbpipe.methods.master_plan import equations
from urbpipe.methods.wording import LECTURE
from urbpipe.methods.working import Working, from_last_count
from urbpipe.numerics.series import Ints, Series


class Zone(Model):
    """One zone of a master plan."""

    hectares: float = Field(gt=0, le=1e8)
    """Its area."""
    density: float = Field(ge=0, le=1e5)
    """Planned persons per hectare."""


class MasterPlan(TownMethod):
    """The town fills its planned zones."""

    name: Literal["master_plan"]
    citation = LECTURE
    follows_trend = False

    plan_year: Year
    """The year in which the planned densities are reached."""
    zones: dict[str, Zone] = Field(min_length=1)
    """The zones, by name."""

    @property
    def counts_needed(self) -> int:
        return 1

    def forecast(self, counts: Series, years: Ints) -> Forecast:
        planned = {name: zone.hectares * zone.density for name, zone in self.zones.items()}
        capacity = sum(planned.values())
        if len(counts) > 1:
            raise UnusableError("A master plan is one town's. Move it to that town's entry in overrides.")
        if capacity < 1:
            raise UnusableError("The plan's zones hold no people. Give one a density above 0.")
        population = equations.project(counts, years, capacity, self.plan_year)
        ahead = after_last(counts, years, np.full_like(population, np.nan), population)
        return Forecast(
            population,
            diagnostics={"saturation": np.array([capacity])},
            parts={name: ahead * people / capacity for name, people in planned.items()},
            cautions=[
                Concern(
                    "plan_below_count",
                    f"The plan holds {capacity:,.0f} people, fewer than the last count, so the town shrinks",
                    counts.last_value > capacity,
                    "Check hectares and density for",
                )
            ],
            failures=[
                Concern(
                    "plan_is_past",
                    "plan_year is not after the last count",
                    counts.last_time >= self.plan_year,
                )
            ],
        )

    def in_words(self) -> str:
        capacity = sum(zone.hectares * zone.density for zone in self.zones.values())
        return (
            f"The population moves steadily to the {capacity:,.0f} people that the planned zones hold "
            f"in {self.plan_year}, and then stays level."
        )

    def working(self, town: Cities, years: Sequence[int]) -> Working:
        working = from_last_count("Master plan", town.counts, years)
        for number, (name, zone) in enumerate(self.zones.items(), 1):
            working.let(
                f"K{number}", f"{name}: hectares × density", f"{zone.hectares:.10g} × {zone.density:.10g}"
            )
        working.let("K", "the plan's capacity", " + ".join(f"K{at + 1}" for at in range(len(self.zones))))
        working.let(
            "N", "years from the last count to the plan year", self.plan_year - town.counts.last_time.item()
        )
        return working.result("P0 × (K ÷ P0)^min(1, n ÷ N)")
