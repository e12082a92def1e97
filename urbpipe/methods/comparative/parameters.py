"""The parameters of `comparative`."""

from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from urbpipe.common.fields import PositivePersons, Year
from urbpipe.methods.base import TownMethod
from urbpipe.methods.comparative import equations
from urbpipe.methods.interface import Cities, Concern, Forecast
from urbpipe.methods.wording import LECTURE
from urbpipe.methods.working import Working, from_last_count
from urbpipe.numerics.series import Ints, Series


class Comparative(TownMethod):
    """The town grows as like cities did from the same size."""

    name: Literal["comparative"]
    citation = LECTURE
    follows_trend = False

    like: dict[str, Annotated[dict[Year, PositivePersons], Field(min_length=2)]] = Field(min_length=1)
    """Each like city's persons by year."""

    @property
    def counts_needed(self) -> int:
        return 1

    def forecast(self, counts: Series, years: Ints) -> Forecast:
        records = [
            (row, year, size) for row, city in enumerate(self.like.values()) for year, size in city.items()
        ]
        row, time, size = np.array(records).T
        like = Series.from_records(row.astype(int), time, size, len(self.like))
        population = equations.project(counts, years, like)
        cause = "no like city's record runs from the town's present size to the last year"
        never_as_large = [
            Concern(
                "unlike_city",
                f"The like city {name} never had the present size of, and is not used for",
                (counts.last_value < min(city.values())) | (counts.last_value > max(city.values())),
            )
            for name, city in self.like.items()
        ]
        return Forecast(
            population,
            cautions=never_as_large,
            failures=[Concern("no_like_city", cause, np.isnan(population[:, -1]))],
        )

    def in_words(self) -> str:
        return f"The population grows as like cities did from the same size: {', '.join(self.like)}."

    def working(self, town: Cities, years: Sequence[int]) -> Working:
        working = from_last_count("Comparison with like cities", town.counts, years)
        gain = self.forecast(town.counts, np.array(years)).values[0] - town.counts.last_value
        working.each_year("G", "the like cities' mean gain in n years from that size", list(gain))
        return working.result("P0 + G")
