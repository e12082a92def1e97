"""How some methods have done on one town's own past counts, each on the same cases."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from urbpipe.methods.base import CityMethod
from urbpipe.methods.interface import Cities, UnusableError
from urbpipe.stages.shared.results import Group
from urbpipe.uncertainty.hindcast import hindcast
from urbpipe.uncertainty.history import TownHistory

FEWEST_CASES = 3


class _AsGiven(TownHistory):
    def refitted(self, method: CityMethod, time: float) -> CityMethod:
        """Fitting would cost more than the run itself."""
        return method


def track_record(methods: Mapping[str, CityMethod], given: Cities, town: int) -> tuple[dict[str, float], int]:
    """The median absolute error, as a part of the count, of those that can be tested; and the cases."""
    history = _AsGiven(np.arange(len(given.area)), given.counts, (), given.area, None)
    errors: dict[str, dict[tuple[float, float], float]] = {}
    for name, method in methods.items():
        # A given rate or plan was chosen knowing the later counts, and an area's past is not at hand.
        if not method.is_observed_trend or method.fits or (method.pools and given.around):
            continue
        with suppress(UnusableError):
            cases = hindcast(history, Group(method, np.array([town]), ()))
            if cases and len(cases := cases.take(cases.observed > 0)) >= FEWEST_CASES:
                dates = zip(cases.launch.tolist(), cases.target.tolist(), strict=True)
                errors[name] = dict(zip(dates, np.abs(cases.forecast / cases.observed - 1), strict=True))
    shared = set.intersection(*map(set, errors.values())) if errors else set()
    if len(errors) < 2 or len(shared) < FEWEST_CASES:
        return {}, 0
    medians = {name: float(np.median([own[case] for case in shared])) for name, own in errors.items()}
    return medians, len(shared)
