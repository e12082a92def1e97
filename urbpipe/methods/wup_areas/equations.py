"""The share urban as the UN's World Urbanization Prospects project it (2014 methodology, section B)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from urbpipe.numerics.robust import robust_regression
from urbpipe.numerics.series import Floats, Ints, Mask, Series, expit, logit

Convention = Literal["published", "documented"]

LARGE_AREA = 2_000_000
_EXTREME_URGD = 0.2


@dataclass(frozen=True)
class Revision:
    """The world norm `a + b·p` for large and for small areas, and the year in which size is taken."""

    large: tuple[float, float]
    small: tuple[float, float]
    size_year: int


REVISIONS = {
    # Eq. 6 and 7.
    "wup2014": Revision((0.030588, -0.020508), (0.016892, -0.006998), 2013),
    # Fitted to the published results of the 2018 revision.
    "wup2018": Revision((0.032576, -0.015386), (0.019260, -0.003317), 2017),
}


def is_large(totals: Series, size_year: int) -> Mask:
    """Two million people or more in `size_year`, or in the nearest year that the totals cover."""
    return totals.nearest_inside(np.array([size_year]))[:, 0] >= LARGE_AREA


def project(
    share: Floats,
    launch: Ints,
    urgd: Floats,
    norm: Floats,
    convention: Convention = "published",
    convergence_years: int = 25,
) -> Floats:
    """Carry `share` (area × year, 0 to 1) on from each area's `launch` column.

    The observed `urgd` (per year; NaN starts from the norm) converges to the world norm `a + b·p`, whose
    coefficients are the two columns of `norm`. `documented` is eq. 8 to 10 as printed. `published` is
    what the UN's figures follow: it converges one year more slowly and then holds the rate.
    """
    path = share.T.copy()
    intercept, slope = norm.T
    rate = held = urgd
    for column in range(int(launch.min(initial=len(path))), len(path) - 1):
        step = column - launch
        now = intercept + slope * path[column]
        if convention == "published":
            held = np.where(step == convergence_years, now, held)
            target = np.where(step <= convergence_years + 1, now, held)
            years_left = convergence_years + 2 - step
        else:
            target = np.where(step <= convergence_years, intercept + slope * path[column - 1], now)
            years_left = convergence_years + 1 - step
        converging = rate + (target - rate) / np.maximum(years_left, 1)
        rate = np.where(step > 0, converging, np.where(np.isnan(urgd), now, urgd))
        np.copyto(path[column + 1], expit(logit(path[column]) + rate), where=step >= 0)
    return path.T


def fit_norm(shares: Series) -> tuple[Floats | None, int]:
    """Regress each interval's URGD on the share at its midpoint (eq. 6, and its footnote).

    Returns `a, b`, or None where the intervals are too few, and how many were used.
    """
    logits = logit(shares.value)
    with np.errstate(invalid="ignore"):
        urgd = np.diff(logits) / np.diff(shares.time)
        middle = expit((logits[:, 1:] + logits[:, :-1]) / 2)
    usable = np.abs(urgd) <= _EXTREME_URGD
    return robust_regression(middle[usable][:, None], urgd[usable]), int(usable.sum())
