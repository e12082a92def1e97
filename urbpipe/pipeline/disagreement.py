"""The warning that variants' methods give a town very different populations in its design year."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from urbpipe.common.problems import Caution, listing
from urbpipe.methods.base import CityMethod
from urbpipe.methods.interface import Cities
from urbpipe.scenario.load import Variant
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.shared.results import CityResults

_MOST_TOWNS, _MOST_NAMED = 3, 6
_WIDE = 1.25


class _Outcome(NamedTuple):
    variant: str
    method: CityMethod
    persons: float
    given: Cities
    position: int


class Disagreement:
    """Gathers each variant's figure for a few towns, and then compares them."""

    def __init__(self) -> None:
        self._outcomes: dict[tuple[str, int, str], list[_Outcome]] = {}

    def add(self, variant: Variant, data: Dataset, results: CityResults | None) -> None:
        settings = variant.settings
        if not (results and data.cities and settings.cities) or len(results.rows) > _MOST_TOWNS:
            return
        last = int(results.years[-1])
        year = max(
            (each for each in settings.years.show or () if results.start <= each <= last), default=last
        )
        # Only variants on the same data are compared, so that a gap is the methods' own.
        basis = repr((settings.sources, settings.boundaries, settings.cities.control))
        for group in results.groups:
            for at in np.flatnonzero(np.isin(results.rows, group.rows)).tolist():
                town = data.cities.places.label(int(results.rows[at]))
                persons = float(results.population[at, year - results.years[0]])
                if year > results.cities.counts.last_time[at] and np.isfinite(persons):
                    outcome = _Outcome(variant.name, group.method, persons, results.cities, at)
                    self._outcomes.setdefault((town, year, basis), []).append(outcome)

    def cautions(self) -> Iterator[Caution]:
        for (town, year, _), outcomes in self._outcomes.items():
            ranked = sorted(outcomes, key=lambda each: each.persons)
            lows = {each.method.name: each.persons for each in reversed(ranked)}
            highs = {each.method.name: each.persons for each in ranked}
            if any(highs[one] > _WIDE * lows[other] for one in highs for other in lows if one != other):
                low, high = (f"{each.persons:,.0f} ({each.variant})" for each in (ranked[0], ranked[-1]))
                spread = f"The methods differ widely for {town} in {year}: from {low} to {high}."
                yield Caution(f"{spread} {_on_its_past(outcomes)}", kind="methods_differ")


def _on_its_past(outcomes: list[_Outcome]) -> str:
    from urbpipe.uncertainty.track_record import FEWEST_CASES, track_record

    # Variants that share a method are tested once, under the first one's name.
    distinct = {repr(each.method): each for each in reversed(outcomes)}
    methods = {each.variant: each.method for each in reversed(distinct.values())}
    errors, cases = track_record(methods, outcomes[0].given, outcomes[0].position)
    if not errors:
        cause = f"that takes {FEWEST_CASES} past forecasts by each of two methods that follow its trend"
        return f"There are too few cases to say which has done best on its own censuses: {cause}."
    shown = {name: f"{errors[name]:.1%}" for name in sorted(errors, key=errors.__getitem__)}
    best = [name for name, error in shown.items() if error == next(iter(shown.values()))]
    each = listing([f"{name} {error}" for name, error in shown.items()], _MOST_NAMED)
    untested = sorted(methods.keys() - errors.keys())
    return (
        f"On its own past censuses, {listing(best, _MOST_NAMED)} did best (median error in the same "
        f"{cases:,} cases: {each}). The cases overlap, so they are only a rough guide."
    ) + (f" Not tested: {listing(untested, _MOST_NAMED)}." if untested else "")
