"""What the calibrated methods share: a rate that fades, the past cases to tune it on, and the loss."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask, Series

_HORIZONS = (5.0, 30.0)
_FEWEST_CASES, _FEWEST_PLACES = 30, 10
# Two coefficients gain nothing from more.
_MOST_LAUNCHES, _MOST_CASES = 10_000, 20_000


def faded_years(horizon: Floats, half_life: float) -> Floats:
    """The integral over `horizon` years of a rate that starts at 1 and halves every `half_life`."""
    rate = float(np.log(2)) / half_life
    return np.asarray(-np.expm1(-rate * horizon) / rate)


@dataclass(frozen=True)
class Cases:
    """Launches (`row`, `time`), and for each case its `launch`, `horizon` and observed `outcome`."""

    row: Ints
    time: Floats
    launch: Ints
    horizon: Floats
    outcome: Floats


def past_cases(series: Series, usable: Mask) -> Cases | None:
    """Pairs of a usable observation that is not a row's first and one 5 to 30 years on; None if too few."""
    early_enough = series.time + _HORIZONS[0] <= series.last_time[:, None]
    row, column = np.nonzero((usable & early_enough)[:, 1:])
    column += 1
    # Sorted by content, so that thinning does not depend on the order of the rows.
    keys = series.last_value[row], series.value[row, column - 1], series.value[row, column]
    order = np.lexsort((*keys, series.time[row, column]))
    order = order[_evenly(len(order), _MOST_LAUNCHES)]
    row, time = row[order], series.time[row, column][order]
    ahead = series.time[row] - time[:, None]
    launch, target = np.nonzero((ahead >= _HORIZONS[0]) & (ahead <= _HORIZONS[1]))
    if len(launch) < _FEWEST_CASES or len(np.unique(row[launch])) < _FEWEST_PLACES:
        return None
    kept = _evenly(len(launch), _MOST_CASES)
    launch, target = launch[kept], target[kept]
    return Cases(row, time, launch, ahead[launch, target], series.value[row[launch], target])


def _evenly(count: int, most: int) -> Ints:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def least_absolute(
    error: Callable[[float, float], Floats], weight: Floats, highest: float, longest: float
) -> tuple[float, float]:
    """The level (0…`highest`) and half-life (1…`longest`) with the least weighted absolute error.

    The loss is rounded off for errors within ±1, so that it has a gradient.
    """
    from scipy.optimize import minimize

    def loss(x: Floats) -> float:
        return float(np.average(np.hypot(1, error(x[0], np.exp(x[1]))), weights=weight))

    bounds = [(0.0, highest), (0.0, float(np.log(longest)))]
    best = minimize(loss, np.mean(bounds, axis=1), method="L-BFGS-B", bounds=bounds).x
    return float(best[0]), float(np.exp(best[1]))
