"""The parameters of `wup2014` and `wup2018` for cities."""

from typing import Self

import numpy as np

from urbpipe.common.fields import Year
from urbpipe.methods.base import (
    CityMethod,
    Fitted,
)
from urbpipe.methods.interface import Cities, Concern, Forecast, Surroundings, UnusableError, launch_column
from urbpipe.methods.wup_areas.parameters import Converging, Norm
from urbpipe.methods.wup_cities import equations


class WupCities(Converging, CityMethod):
    """The UN's method: a city's growth converges to that of its area's urban population."""

    pools = True
    follows_trend = True

    base_year: Year | None = None
    """The year from which convergence counts. By default that of the area's last city count."""

    def _norm(self) -> Norm:
        return self.norm_or(*equations.NORMS[self.name])

    def _around(self, cities: Cities) -> Surroundings:
        if cities.around is None or not cities.around.has_urban:
            raise UnusableError(
                f"{self.name} needs the cities' areas. Add sources.urban, or use a town method."
            )
        return cities.around

    def fit(self, cities: Cities) -> tuple[Self, Fitted]:
        around = self._around(cities)
        urban = cities.when_counted(around.urban)
        return self.fitted_by_size(
            self.is_large(around.given.totals)[cities.area],
            self._norm(),
            lambda rows: equations.fit_norm(cities.counts.take(rows), urban[rows]),
        )

    def project(self, cities: Cities) -> Forecast:
        around, counts, years = self._around(cities), cities.counts, cities.years
        past = equations.interpolate(counts, cities.total_when_counted(), years, around.total[cities.area])
        # A lone count has no trend to carry back, and a first interval from 0 has none either.
        past[(past == 0) | ((counts.count[:, None] == 1) & (years != counts.first_time[:, None]))] = np.nan
        launch = launch_column(counts, years)
        latest = np.zeros(len(around.urban), dtype=int)
        np.maximum.at(latest, cities.area, launch)
        base = (
            latest[cities.area] if self.base_year is None else np.full(len(launch), self.base_year - years[0])
        )
        state = launch, equations.last_growth(counts), base.astype(float), cities.area, around.urban
        population = equations.project(
            past,
            *state,
            self._norm().for_each(self.is_large(around.given.totals)[cities.area]),
            self.convention,
            self.convergence_years,
        )
        too_early = np.isnan(around.urban[cities.area, launch.clip(0, len(years) - 1)]) & (
            launch < len(years) - 1
        )
        cause = "Counted last before its area's figures begin, so their earliest growth is taken"
        cautions = [Concern("counted_before_area", cause, too_early)]
        trending = counts.count > 1
        if self.base_year and equations.converges_from_launch(*state, self.convention)[trending].all():
            cause = "base_year is not used, as every city converges from its own last count"
            cautions.append(Concern("unused_key", cause, trending))
        return Forecast(
            population,
            cautions=cautions,
            failures=[Concern("too_few_counts", f"{self.name} needs two counts", counts.count < 2)],
        )

    def in_words(self) -> str:
        return self._converges(
            "a city's last growth rate", "a norm set by the growth of its area's urban population"
        )
