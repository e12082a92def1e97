"""Parameters of the driver-led method."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from urbpipe.common.fields import Fraction, Model, Persons, PositivePersons, Rate, Year
from urbpipe.common.problems import did_you_mean, listing
from urbpipe.methods.base import AreaMethod
from urbpipe.methods.c_coefficient import equations
from urbpipe.methods.interface import Areas, Concern, Forecast, UnusableError, at_launch, launch_column
from urbpipe.methods.wording import GRANBERG, percent
from urbpipe.numerics.series import Floats, Ints, Mask, Series, calendar_year


class Jobs(Model):
    """`C = residents_per_job × urban_jobs / urban population`."""

    residents_per_job: float = Field(ge=0, le=100)
    """The urban residents that each added job brings."""
    urban_jobs: PositivePersons
    """Urban jobs at the last census."""


class Component(Model):
    """The part of the urban population that `C` is calibrated on."""

    name: str = "towns"
    """What that part is called in the diagnostics."""
    counts: dict[Year, PositivePersons]
    """Its persons at every census."""
    rest: str = "urban_villages"
    """What the remainder is called."""

    @model_validator(mode="after")
    def _two_names(self) -> Self:
        if self.name == self.rest:
            raise ValueError(f"name and rest are both {self.name}. Give each part its own name.")
        return self


class AssumedGrowth(Model):
    """One rate in place of the drivers' weighted growth."""

    rate: Rate
    """The rate."""
    since: Year | None = None
    """The first year that takes it. By default the one after the last census."""


class CCoefficient(AreaMethod):
    """Granberg's rule: urban growth is `C` times the growth of jobs and incomes."""

    name: Literal["c_coefficient"]
    citation = GRANBERG
    takes_drivers = True

    coefficient: float | None = Field(None, ge=-10, le=10)
    """`C` after the last census. By default from `jobs`, else the last one calibrated."""
    jobs: Jobs | None = None
    """Derive `C` from a residents-per-job ratio."""
    weights: dict[str, Annotated[Fraction, Field(ge=0, le=1000)]] | None = None
    """Each driver's weight. By default all in `sources.drivers` weigh the same."""
    moving_average: int = Field(1, ge=1, le=50)
    """Average each driver's growth over this many years."""
    assumed_growth: AssumedGrowth | None = None
    """Replace the drivers from some year on."""
    reclassification: dict[Year, Persons] = Field(default_factory=dict)
    """Persons whose villages become urban, by census year."""
    shift: Literal["step", "spread"] = "step"
    """Add them in that year, or evenly since the census before."""
    component: Component | None = None
    """Calibrate `C` on one part of the urban population, and report both parts."""

    @model_validator(mode="after")
    def _one_source_of_c(self) -> Self:
        if self.coefficient is not None and self.jobs:
            raise ValueError("coefficient and jobs both set C. Remove one, or set it to null.")
        return self

    def idle_keys(self) -> dict[str, str]:
        return {} if self.redefined_in else {"shift": "there is no reclassification"}

    @property
    def redefined_in(self) -> list[int]:
        return [year for year, persons in self.reclassification.items() if persons]

    def project(self, areas: Areas) -> Forecast:
        if len(areas.shares) > 1 and (self.reclassification or self.component or self.jobs):
            raise UnusableError(
                "reclassification, component and jobs count one area's people. Move them to overrides."
            )
        # The years between two censuses rest on both, whichever of them are asked for.
        censuses = _in_calendar_years(areas.shares)
        first = min(areas.years[0], int(censuses.first_time.min()))
        whole = areas.onto(np.arange(first, max(areas.years[-1], int(censuses.last_time.max())) + 1))
        years, given = whole.years, slice(areas.years[0] - first, areas.years[-1] - first + 1)
        launch = launch_column(censuses, years)
        share, census = _counted(whole, censuses)
        growth = self._growth(whole, launch)
        path = equations.project(
            census,
            growth,
            self._coefficient(at_launch(census, launch)[:, 0]),
            self._shifts(years, censuses),
            self.shift == "spread",
            self._component_counts(years, census),
        )
        driven = years > censuses.first_time[:, None]
        share = np.where(driven & np.isnan(census), path.urban / whole.total, share)
        wanted = (years >= areas.start) & (years <= areas.years[-1])
        above = np.any(share[:, wanted] > 1, axis=1)
        was_urban = np.logical_or.accumulate((share > 0) & (years >= censuses.last_time[:, None]), axis=1)
        emptied = np.any((share == 0) & was_urban & wanted, axis=1)
        held = share[:, given].clip(0, 1)
        return Forecast(
            held,
            diagnostics={
                "coefficient": np.where(driven, path.coefficient, np.nan)[:, given],
                "driver_growth": growth[:, given],
            },
            parts=self._parts(held * areas.total, path.component[:, given]),
            cautions=[
                Concern("wholly_urban", "The drivers carry urban above the total, where it is held", above),
                Concern("emptied", "The drivers carry urban down to no people", emptied),
                self._early_shifts(censuses),
                *self._idle_on(areas, censuses),
            ],
            failures=_failures(years, wanted, censuses, census, growth, path.urban),
        )

    def _early_shifts(self, censuses: Series) -> Concern:
        cause = "A reclassification in or before the first census is in its count, and is not used, for"
        return Concern("unused_key", cause, censuses.first_time >= min(self.reclassification, default=np.inf))

    def _idle_on(self, areas: Areas, censuses: Series) -> list[Concern]:
        """The keys that these areas' censuses and years leave without effect."""
        causes, end = [], max(areas.years[-1], censuses.last_time.max())
        if assumed := self.assumed_growth:
            keys = ["sources.drivers"] if areas.drivers else []
            keys += sorted(self.model_fields_set & {"weights", "moving_average"})
            if keys and np.all((assumed.since or censuses.last_time + 1) <= censuses.first_time + 1):
                causes.append(f"assumed_growth covers every year, and leaves no use for {' or '.join(keys)}")
            if (assumed.since or 0) > end:
                causes.append(f"assumed_growth is not used, as it starts after {end:.0f}")
        if self.shift == "step" and min(self.redefined_in, default=0) > end:
            causes.append(f"reclassification is not used, as it comes after {end:.0f}")
        if self.component and (others := sorted(self.component.counts.keys() - set(censuses.time[0]))):
            causes.append(f"component.counts is not used where there is no census, as in {others[0]}")
        return [Concern("unused_key", cause, np.ones(len(censuses), bool)) for cause in causes]

    def _parts(self, urban: Floats, component: Floats) -> dict[str, Floats]:
        if self.component is None:
            return {}
        core = np.minimum(component, urban)
        return {self.component.name: core, self.component.rest: urban - core}

    def _growth(self, areas: Areas, launch: Ints) -> Floats:
        weights = self.weights or dict.fromkeys(areas.drivers, 1.0)
        if unknown := [name for name in weights if name not in areas.drivers]:
            remedy = did_you_mean(unknown[0], areas.drivers, "Add it to sources.drivers.")
            raise UnusableError(f"weights: there is no driver {unknown[0]}. {remedy}")
        if not (any(weights.values()) or self.assumed_growth):
            raise UnusableError("c_coefficient needs drivers. Add sources.drivers, with a weight above 0.")
        growth = np.zeros_like(areas.share) if any(weights.values()) else np.full_like(areas.share, np.nan)
        lead_in = self.moving_average - 1
        for name, weight in weights.items():
            if weight:
                yearly = areas.drivers[name].yearly(np.arange(areas.years[0] - lead_in, areas.years[-1] + 1))
                averaged = equations.moving_average(yearly, self.moving_average)[:, lead_in:]
                growth += weight / sum(weights.values()) * averaged
        if assumed := self.assumed_growth:
            since = assumed.since or areas.years[0] + launch[:, None] + 1
            growth = np.where(areas.years >= since, assumed.rate, growth)
        return growth

    def _coefficient(self, urban: Floats) -> Floats:
        if self.jobs:
            return equations.coefficient_from_jobs(self.jobs.residents_per_job, self.jobs.urban_jobs, urban)
        return np.full(len(urban), np.nan if self.coefficient is None else self.coefficient)

    def _shifts(self, years: Ints, censuses: Series) -> Floats:
        """By year, up to the last shift: one that lies beyond `years` is still spread over them."""
        for year in self.reclassification:
            if year < censuses.last_time[0] and year not in censuses.time[0]:
                raise UnusableError(
                    f"reclassification: {year} is not a census year. Move it to the next census."
                )
        last = max([int(years[-1]), *self.reclassification])
        return _on_years(self.reclassification, np.arange(years[0], last + 1), 0.0)

    def _component_counts(self, years: Ints, census: Floats) -> Floats | None:
        if self.component is None:
            return None
        counts = np.where(np.isnan(census), np.nan, _on_years(self.component.counts, years, np.nan))
        if (lacking := years[(~np.isnan(census) & ~(counts <= census * 1.001)).any(axis=0)]).size:
            cause = f"component.counts: {lacking[0]} is missing or above the urban population"
            raise UnusableError(f"{cause}. Give persons at every census.")
        return np.minimum(counts, census)

    def in_words(self) -> str:
        multiple = "the multiple found between the last two censuses"
        if self.coefficient is not None:
            multiple = f"an assumed multiple of {self.coefficient:g}"
        elif self.jobs:
            multiple = f"a multiple that assumes {self.jobs.residents_per_job:g} residents for each new job"
        said = f"Urban growth follows that of economic drivers, such as jobs and incomes, at {multiple}."
        if assumed := self.assumed_growth:
            since = f"from {assumed.since}" if assumed.since else "after the last census"
            said += f" The drivers are assumed to grow by {percent(assumed.rate)} a year {since}."
        if years := ", ".join(map(str, sorted(self.redefined_in))):
            said += f" People whose villages become urban are added for {years}."
        return said


def _on_years(values: dict[int, float], years: Ints, otherwise: float) -> Floats:
    return np.array([values.get(year, otherwise) for year in years.tolist()])


def _in_calendar_years(shares: Series) -> Series:
    """Each census moved to 1 July of its own year, for which its shift and counts are given."""
    return Series(calendar_year(shares.time), shares.value)


def _counted(areas: Areas, censuses: Series) -> tuple[Floats, Floats]:
    """The share with the censuses in their years, and persons urban in those years alone."""
    share, census = areas.share.copy(), np.full_like(areas.share, np.nan)
    row, column, place = censuses.falling_on(areas.years)
    share[row, place] = censuses.value[row, column]
    # Totals that start with an autumn census do not reach back to its 1 July.
    years, totals = areas.years, areas.totals
    near = (years > totals.first_time[:, None] - 1) & (years < totals.last_time[:, None] + 1)
    total = np.where(np.isnan(areas.total) & near, totals.nearest_inside(years), areas.total)
    census[row, place] = (share * total)[row, place]
    return share, census


def _failures(
    years: Ints, wanted: Mask, censuses: Series, census: Floats, growth: Floats, urban: Floats
) -> list[Concern]:
    """Only the years from the census before those wanted to the one after them can be at fault."""
    first, last = years[wanted][[0, -1]]
    since = np.fmax(censuses.until(first).last_time, censuses.first_time)[:, None]
    until = np.fmax(np.fmin.reduce(np.where(censuses.time >= last, censuses.time, np.nan), axis=1), last)
    outside = np.zeros(census.shape, dtype=bool)
    row, _, column = censuses.falling_on(years)
    outside[row, column] = np.isnan(census[row, column])
    modelled = censuses.first_time < last
    no_total = modelled & (outside & (years >= since) & (years <= until[:, None])).any(axis=1)
    failed = (np.isnan(urban) & wanted & (years > since)).any(axis=1) & ~no_total
    lacking = np.isnan(growth) & failed[:, None] & (years > since) & (years <= until[:, None])
    gap = listing(years[lacking.any(axis=0)].astype(str).tolist(), 5)
    no_growth = np.any(lacking, axis=1)
    outside_totals = "has a census outside the years of its totals"
    no_c = "has no C: it needs two censuses that its drivers can join, or method.coefficient"
    between = wanted & (years > since) & (years < censuses.last_time[:, None])
    unjoined = (np.isnan(urban) & between).any(axis=1)
    no_join = "has no C that joins two of its censuses, as when one has nobody urban"
    return [
        Concern(
            "count_outside_totals", outside_totals, no_total, "Add totals, or drop it with since or until"
        ),
        Concern(
            "no_driver", f"lacks a driver's growth for {gap}", no_growth, "Add those years to sources.drivers"
        ),
        Concern(
            "no_coefficient",
            no_join,
            failed & ~no_growth & unjoined,
            "Check its drivers and reclassification, or drop the earlier census with since",
        ),
        Concern("no_coefficient", no_c, failed & ~no_growth & ~unjoined),
    ]
