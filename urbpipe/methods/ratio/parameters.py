"""The parameters of `ratio`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Discriminator, Field, Tag

from urbpipe.common.fields import PositivePersons, Year
from urbpipe.methods.base import CityMethod, with_past
from urbpipe.methods.interface import Cities, Concern, Forecast, UnusableError
from urbpipe.methods.ratio import equations
from urbpipe.methods.working import Working, from_last_count
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Floats, Series
from urbpipe.numerics.shares import observed_urgd

# A town that is its whole parent may be a little above a figure that was rounded or interpolated.
_WHOLE = 1.005


class Ratio(CityMethod):
    """The town keeps its share of a parent, whose projection is known."""

    name: Literal["ratio"]
    citation = (
        "Smith, Tayman and Swanson (2013), A Practitioner's Guide to State and Local Population Projections."
    )

    parent: Annotated[
        Annotated[Literal["total", "urban"], Tag("word")]
        | Annotated[dict[Year, PositivePersons], Field(min_length=2), Tag("by year")],
        Discriminator(lambda value: "by year" if isinstance(value, dict) else "word"),
    ] = "total"
    """The `total` or `urban` population of the town's area, or persons by year, which grow steadily."""
    share: Literal["constant", "trend"] = "constant"
    """`trend` carries on the last interval's change in the share, which halves each decade."""

    def project(self, cities: Cities) -> Forecast:
        counts, (counted, yearly) = cities.counts, self._parent(cities)
        shares, needed = self._shares(counts, counted), 2 if self.share == "trend" else 1
        used = np.array([counts.from_end(counts.value / counted, back) for back in range(needed)])
        ahead = equations.project(shares, cities.years, yearly, self.share == "trend")
        is_projected = counts.last_time < cities.years[-1]
        failures = [
            Concern("too_few_counts", "ratio with share: trend needs 2 counts", counts.count < needed),
            Concern(
                "no_parent",
                "the parent has no figure at its last counts",
                np.asarray(np.isnan(used).any(axis=0)),
            ),
            Concern(
                "above_parent",
                "it is larger than the parent",
                np.asarray((used > _WHOLE).any(axis=0)),
                "Check parent",
            ),
        ]
        failures = [replace(each, places=each.places & is_projected) for each in failures]
        return Forecast(with_past(counts, cities.years, ahead), failures=failures)

    def _shares(self, counts: Series, parent: Floats) -> Series:
        share = counts.value / parent
        return counts.with_values(np.minimum(share, 1) if self.share == "trend" else share)

    def _parent(self, cities: Cities) -> tuple[Floats, Floats]:
        """At each town's counts, and in each year."""
        if isinstance(self.parent, dict):
            if max(self.parent) < cities.years[-1]:
                cause = f"parent ends in {max(self.parent)}, but the years run to {cities.years[-1]}"
                raise UnusableError(f"{cause}. Add its projection for that year.")
            given, time = (
                Series.single(self.parent).take(np.zeros(len(cities.counts), int)),
                cities.counts.time,
            )
            counted = np.where(time > min(self.parent) - 1, given.exponential(time), np.nan)
            return counted, given.exponential(cities.years)
        if cities.around is None or (self.parent == "urban" and not cities.around.has_urban):
            remedy = f"Add sources.{self.parent}, or give parent as persons by year"
            raise UnusableError(f"ratio needs the {self.parent} population of the towns' areas. {remedy}.")
        if self.parent == "urban":
            return cities.when_counted(cities.around.urban), cities.around.urban[cities.area]
        covered = cities.when_counted(cities.around.total) * 0
        return cities.total_when_counted() + covered, cities.around.total[cities.area]

    def in_words(self) -> str:
        parent = (
            "a larger population" if isinstance(self.parent, dict) else f"its area's {self.parent} population"
        )
        if self.share == "constant":
            return f"It keeps the share of {parent} that it had at its last count."
        return f"Its share of {parent} goes on changing as it last did, at a pace that halves each decade."

    def working(self, town: Cities, years: Sequence[int]) -> Working:
        counts, (counted, yearly) = town.counts, self._parent(town)
        working, last = from_last_count("Ratio to a parent population", counts, years), counts.count[0] - 1
        working.let("R0", "the parent at that count", counted[0, last])
        working.let("s", "the town's share", "P0 ÷ R0")
        working.each_year(
            "R",
            "the parent, at steady growth between its figures",
            list(yearly[0, np.searchsorted(town.years, years)]),
        )
        shares = self._shares(counts, counted)
        if self.share == "constant" or np.isnan(observed_urgd(shares)).all():
            return working.result("min(s, 1) × R" if self.share == "trend" else "s × R")
        earlier, width = counts.time[0, last - 1], counts.time[0, last] - counts.time[0, last - 1]
        working.let(
            "s1",
            f"its share in {spell(earlier)}",
            f"{counts.value[0, last - 1]:.10g} ÷ {counted[0, last - 1]:.10g}",
        )
        working.let(
            "g", "rise a year in the share's logit", f"(ln(s ÷ (1 − s)) − ln(s1 ÷ (1 − s1))) ÷ {width:.10g}"
        )
        working.let("H", "years in which that halves", equations.HALF_LIFE_YEARS)
        working.each_year("F", "factor on the share's odds", "exp(g × H ÷ ln(2) × (1 − 0.5^(n ÷ H)))")
        return working.result("R × s × F ÷ (1 − s + s × F)")
