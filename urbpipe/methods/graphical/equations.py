"""A smooth trend through a town's counts."""

from typing import Literal

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series

Trend = Literal["line", "parabola", "exponential"]


def project(counts: Series, years: Ints, trend: Trend = "parabola") -> Floats:
    """A least-squares trend through all the counts, continued from the last (§5.4)."""
    powers = np.arange(3 if trend == "parabola" else 2)
    value = np.log(counts.value) if trend == "exponential" else counts.value
    # Centuries before the last count keep the normal equations well scaled.
    design = np.nan_to_num((counts.time - counts.last_time[:, None])[..., None] / 100) ** powers
    design *= ~np.isnan(counts.time)[..., None]
    enough = counts.count >= len(powers)
    normal = np.where(enough[:, None, None], design.mT @ design, np.eye(len(powers)))
    fit = np.linalg.solve(normal, design.mT @ np.nan_to_num(value)[..., None])[..., 0]
    fit[~enough] = np.nan
    change = (fit[:, None, 1:] * (counts.years_since_last(years)[..., None] / 100) ** powers[1:]).sum(axis=2)
    with np.errstate(over="ignore"):
        last = counts.last_value[:, None]
        return np.asarray(last * np.exp(change) if trend == "exponential" else last + change)
