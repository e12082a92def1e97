"""A smooth trend through a town's counts."""

from typing import Literal

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series

Trend = Literal["line", "parabola", "exponential"]


def project(counts: Series, years: Ints, trend: Trend = "parabola") -> Floats:
    """Forecast towns by extending a smooth curve through all their counts.

    Parameters
    ----------
    counts : Series, a row a town
        Persons, above 0, at times in years (a whole number is 1 July).
    years : array (year,)
        Consecutive years, each at 1 July.
    trend : {"line", "parabola", "exponential"}, default "parabola"
        The curve. The lecture draws it by eye; these shapes and the default are this project's.

    Returns
    -------
    array (town, year)
        Persons, for the years after each town's last count. NaN with under two counts, or three for a
        parabola; it may go below 0.

    Notes
    -----
        P(h) = P + b·h + c·h²    (parabola; c = 0 for a line)
        P(h) = P·exp(b·h)        (exponential)

    `P` is the last count and `h` the years since. `b` and `c` come from the least-squares fit of `a + b·h +
    c·h²` to the counts, or of `a + b·h` to their logarithms. The fitted level `a` is dropped, so that the
    forecast starts from the last count.

    References
    ----------
    "Population Forecasting", module 5, lecture 5 of an engineering course (no author or date given), section
    5.4.
    """
    slopes = fit(counts, trend)[:, None]
    change = (slopes * counts.years_since_last(years)[..., None] ** (1 + np.arange(slopes.shape[2]))).sum(
        axis=2
    )
    with np.errstate(over="ignore"):
        last = counts.last_value[:, None]
        return np.asarray(last * np.exp(change) if trend == "exponential" else last + change)


def fit(counts: Series, trend: Trend) -> Floats:
    """`b`, and for a parabola `c`, as town × coefficient."""
    powers = np.arange(3 if trend == "parabola" else 2)
    value = np.log(counts.value) if trend == "exponential" else counts.value
    # Centuries before the last count keep the normal equations well scaled.
    design = np.nan_to_num((counts.time - counts.last_time[:, None])[..., None] / 100) ** powers
    design *= ~np.isnan(counts.time)[..., None]
    enough = counts.count >= len(powers)
    normal = np.where(enough[:, None, None], design.mT @ design, np.eye(len(powers)))
    found = np.linalg.solve(normal, design.mT @ np.nan_to_num(value)[..., None])[..., 0]
    found[~enough] = np.nan
    return np.asarray(found[:, 1:] / 100.0 ** powers[1:])
