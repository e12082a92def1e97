"""Error, bias and how intervals fared, each with its sampling error over places."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from urbpipe.evaluate.trial import LEVELS, Trial
from urbpipe.numerics.errors import Kind
from urbpipe.numerics.series import Floats, Ints, Mask

# Years ahead, above the first and up to the second. Five years exactly counts as 5-10, not as 0-5.
BANDS = {
    "0-5": (-1, 4.9),
    "5-10": (4.9, 10),
    "10-20": (10, 20),
    "20-30": (20, 30),
    "30-50": (30, 50),
    "5-30": (4.9, 30),
}
_RESAMPLES, _FEWEST_PLACES = 400, 5


@dataclass(frozen=True)
class Estimate:
    value: float
    resampled: Floats
    """The same figure in each bootstrap sample of the places. Empty if they are too few."""

    @property
    def standard_error(self) -> float:
        return float(self.resampled.std(ddof=1)) if len(self.resampled) > 1 else np.nan


_UNKNOWN = Estimate(np.nan, np.zeros(0))


@dataclass(frozen=True)
class Score:
    """Means in points of the per cent urban for areas; medians in per cent of the count for towns."""

    kind: Kind
    variant: str
    horizon: str
    cases: int
    places: int
    error: Estimate
    bias: Estimate
    gain: Estimate
    """Per cent less error than the first variant."""
    interval_cases: int
    coverage: tuple[Estimate, ...]
    """Per cent of the cases with an interval that fell within it, at each level."""
    below: tuple[Estimate, ...]
    above: tuple[Estimate, ...]
    interval_score: tuple[Estimate, ...]


def in_band(trial: Trial, band: str) -> Mask:
    # Censuses on the same date are whole years apart, whatever the leap days.
    horizon, (above, up_to) = trial.cases.horizon.round(1), BANDS[band]
    return (horizon > above) & (horizon <= up_to)


def by_horizon(trials: Sequence[Trial], place: Ints) -> Iterator[Score]:
    """The `trials` hold the same cases in the same order, and `place` numbers each case's place."""
    for band in BANDS:
        if (chosen := in_band(trials[0], band)).any():
            yield from compared([trial.take(chosen) for trial in trials], place[chosen], band)


def compared(trials: Sequence[Trial], place: Ints, horizon: str) -> Iterator[Score]:
    first, places = None, len(np.unique(place))
    for trial in trials:
        cases, areas = trial.cases, trial.kind == "areas"
        signed = 100 * (cases.forecast - cases.observed) / (1 if areas else cases.observed)
        average = mean if areas else median
        error, has_interval = average(np.abs(signed), place), ~np.isnan(trial.bounds[0, 0])
        below, above = cases.observed < trial.bounds[0], cases.observed > trial.bounds[1]
        coverage, under, over, score = (
            tuple(mean(100.0 * each[has_interval], place[has_interval]) for each in by_level)
            for by_level in (~(below | above), below, above, interval_scores(trial))
        )
        yield Score(
            kind=trial.kind,
            variant=trial.variant,
            horizon=horizon,
            cases=len(cases),
            places=places,
            error=error,
            bias=average(signed, place),
            # In one place, a gain is chance.
            gain=gain(error, first) if first and places > 1 else _UNKNOWN,
            interval_cases=int(has_interval.sum()),
            coverage=coverage,
            below=under,
            above=over,
            interval_score=score,
        )
        first = first or error


def interval_scores(trial: Trial) -> Floats:
    """Level × case: the width, plus 2/α times the distance outside (Gneiting and Raftery 2007).

    In the share for areas. For towns, in the logarithm of the count, so that large ones do not decide it.
    """
    lower, upper, observed = (
        each if trial.kind == "areas" else np.log(np.maximum(each, 1))
        for each in (*trial.bounds, trial.cases.observed)
    )
    outside = np.maximum(lower - observed, 0) + np.maximum(observed - upper, 0)
    return np.asarray(upper - lower + 200 / (100 - np.array(LEVELS))[:, None] * outside)


def mean(values: Floats, place: Ints) -> Estimate:
    """A place's cases overlap in time, so whole places are resampled."""
    if not len(values):
        return _UNKNOWN
    place = np.unique(place, return_inverse=True)[1]
    picks = _picks(int(place.max()) + 1)
    return Estimate(float(values.mean()), picks @ np.bincount(place, values) / (picks @ np.bincount(place)))


def median(values: Floats, place: Ints) -> Estimate:
    """Resampled through the part of the cases that lies below it (Woodruff 1952), which needs no sorting."""
    middle = float(np.median(values))
    below = mean((np.sign(middle - values) + 1) / 2, place)
    return Estimate(middle, np.quantile(values, np.clip(0.5 + below.value - below.resampled, 0, 1)))


def gain(error: Estimate, against: Estimate) -> Estimate:
    """Both come from the same places, and so from the same resamples."""
    if not against.value:
        return _UNKNOWN
    usable = against.resampled > 0
    ratios = error.resampled[usable] / against.resampled[usable]
    return Estimate(100 * (1 - error.value / against.value), 100 * (1 - ratios))


@lru_cache(maxsize=2)
def _picks(places: int) -> Floats:
    """Resample × place: how often each is drawn."""
    random, resamples = np.random.default_rng(0), _RESAMPLES * (places >= _FEWEST_PLACES)
    picks = np.empty((resamples, places))
    for each in picks:
        each[:] = np.bincount(random.integers(places, size=places), minlength=places)
    return picks
