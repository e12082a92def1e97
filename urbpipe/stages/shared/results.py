"""What each stage hands on. Arrays are place × year, and `rows` are the places' rows in the dataset."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np

from urbpipe.methods.base import AreaMethod, CityMethod, Fitted, Method
from urbpipe.methods.interface import Areas, Cities, Forecast
from urbpipe.numerics.errors import ErrorModel
from urbpipe.numerics.series import Floats, Ints, Series
from urbpipe.sources.dataset import Places
from urbpipe.stages.shared.tree import Tree

M = TypeVar("M", bound=Method)


@dataclass(frozen=True)
class Group(Generic[M]):
    """Places that share a method, and the keys under which the scenario gives it."""

    method: M
    rows: Ints
    keys: tuple[str, ...]
    fitted: Fitted | None = None
    """What the method took from the scenario's own places."""


@dataclass(frozen=True)
class Selection:
    areas: Ints
    cities: Ints
    excluded: Ints
    """Areas that the scenario leaves out on purpose."""
    excluded_names: frozenset[str]
    """As `words`: they may be members of regions that no other source has."""
    skips_incomplete: bool
    area_methods: list[Group[AreaMethod]]
    city_methods: list[Group[CityMethod]]
    tree: Tree


@dataclass(frozen=True)
class Measure:
    """A diagnostic of some places: place × year, or one value a place. NaN is no value."""

    name: str
    rows: Ints
    values: Floats


def measures_of(forecast: Forecast, rows: Ints) -> list[Measure]:
    parts = {f"population:{name}": persons for name, persons in forecast.parts.items()}
    return [Measure(name, rows, values) for name, values in (forecast.diagnostics | parts).items()]


@dataclass(frozen=True)
class Estimates:
    rows: Ints
    areas: Areas

    @property
    def years(self) -> Ints:
        return self.areas.years

    @property
    def start(self) -> int:
        return self.areas.start

    @property
    def has_shares(self) -> bool:
        """A scenario may give totals alone."""
        return bool(self.areas.shares.count.any())

    @property
    def observed(self) -> Series:
        """The figures from which the areas are launched."""
        return self.areas.shares if self.has_shares else self.areas.totals


@dataclass(frozen=True)
class AreaResults(Estimates):
    share: Floats
    total: Floats
    groups: Sequence[Group[AreaMethod]]
    measures: Sequence[Measure]

    @property
    def urban(self) -> Floats:
        return self.share * self.total


@dataclass(frozen=True)
class RegionResults:
    """On the areas' years."""

    rows: Ints
    members: Sequence[Ints]
    """The areas summed into each."""
    lacking: Sequence[Sequence[str]]
    total: Floats
    urban: Floats


@dataclass(frozen=True)
class CityResults:
    rows: Ints
    """In the order of their identifiers."""
    cities: Cities
    areas: Ints
    """The areas that `cities.area` counts through."""
    start: int
    population: Floats
    """NaN in the years that have no row."""
    groups: Sequence[Group[CityMethod]]
    measures: Sequence[Measure]

    @property
    def years(self) -> Ints:
        return self.cities.years


@dataclass(frozen=True)
class Spreads:
    values: Floats
    """As `errors.spread` gives them: 0 until projected, NaN if unmeasured."""
    models: Sequence[ErrorModel | None]
    """Each place's."""
    fitted: dict[str, Fitted]
    """Error models measured on the scenario's own past, by the keys of their methods."""


@dataclass(frozen=True)
class Intervals:
    levels: tuple[float, ...]
    areas: Spreads | None = None
    totals: Floats | None = None
    """The spreads of areas' log totals, (below, above) × area × year: 0 if taken as given, NaN if unknown."""
    regions: dict[str, Floats] = field(default_factory=dict)
    """By measure, (lower, upper) × level × region × year. NaN where there is no interval."""
    includes_totals: bool = False
    cities: Spreads | None = None
    share_only: dict[str, Ints] = field(default_factory=dict)
    """The rows of each kind of place whose totals are apportioned, and so too uncertain for persons."""


@dataclass(frozen=True)
class Results:
    areas: AreaResults | None
    regions: RegionResults | None
    cities: CityResults | None
    intervals: Intervals | None = None


def written(results: Estimates | CityResults) -> slice:
    """The columns of the years that the scenario asked for."""
    return slice(results.start - int(results.years[0]), None)


def by_id(places: Places, rows: Ints) -> Ints:
    """The order in which to add places up, so that the order of a file's rows cannot move the last digit."""
    return np.array(sorted(rows.tolist(), key=places.ids.__getitem__), dtype=int)


def positions(rows: Ints, among: Ints) -> Ints:
    """Where each of `rows` stands in the ascending `among`, which holds them all."""
    return np.searchsorted(among, rows)
