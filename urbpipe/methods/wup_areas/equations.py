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
    """Whether each area takes the norm for large areas: 2 million people or more.

    Parameters
    ----------
    totals : Series, a row an area
        Persons, at times in years; read along straight lines between them.
    size_year : int
        2013 in the 2014 revision. Where the totals do not cover it, the nearest total is taken.

    Returns
    -------
    array (area,) of bool

    References
    ----------
    United Nations (2014). World Urbanization Prospects: The 2014 Revision, Methodology, "Procedures to
    estimate and project the population of urban areas and urban agglomerations", section B, at eq. 6 and 7.
    """
    return totals.nearest_inside(np.array([size_year]))[:, 0] >= LARGE_AREA


def project(
    share: Floats,
    launch: Ints,
    urgd: Floats,
    norm: Floats,
    convention: Convention = "published",
    convergence_years: int = 25,
) -> Floats:
    """Project the share urban, with an urban-rural growth difference that converges to a world norm.

    Parameters
    ----------
    share : array (area, year)
        The share urban, 0 to 1, on consecutive 1 Julys; needed up to the launch.
    launch : array (area,)
        The column of the last 1 July on or before each area's last observation.
    urgd : array (area,)
        The observed rise of `ln(U/R)`, per year. NaN starts from the norm.
    norm : array (area, 2)
        `a` and `b`, per year. `REVISIONS` holds the UN's: for 2014, eq. 6 (0.030588, −0.020508) for large
        areas and eq. 7 (0.016892, −0.006998) for the others. Those for 2018 were fitted to its published
        results.
    convention : {"published", "documented"}, default "published"
        The rule that the UN's figures follow, which was inferred from them, or the one that it prints.
    convergence_years : int, default 25
        `D`. The default is the UN's.

    Returns
    -------
    array (area, year)
        `share`, with the years after each launch filled in.

    Notes
    -----
    `k` years after the launch, `p[k]` is the share urban, `L[k] = ln(U/R)` its logit, and `g[k]` the growth
    difference over the next year. `g[0]` is observed, and the norm is `h(p) = a + b·p`. By eq. 10,

        L[k+1] = L[k] + g[k]

    `documented` is eq. 8 and 9. Eq. 8 is illegible in the copy used, and is read from the text around it:

        g[k] = g[k−1] + (h(p[k−1]) − g[k−1])/(D + 1 − k)    for k = 1…D
        g[k] = h(p[k])                                      afterwards

    `published` converges one year more slowly, and then holds the rate:

        g[k] = g[k−1] + (h(p[k]) − g[k−1])/(D + 2 − k)      for k = 1…D + 1
        g[k] = h(p[D])                                      afterwards

    References
    ----------
    United Nations (2014). World Urbanization Prospects: The 2014 Revision, Methodology, "Procedures to
    estimate and project the population of urban areas and urban agglomerations", section B, eq. 6-10.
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
    """Estimate the world norm from areas' past intervals.

    Parameters
    ----------
    shares : Series, a row an area
        The observed share urban, 0 to 1, at times in years (a whole number is 1 July).

    Returns
    -------
    coefficients : array (2,) or None
        `a` and `b`, per year. None with under ten intervals.
    intervals : int
        How many were used.

    Notes
    -----
        g = a + b·p

    `g` is an interval's rise of `ln(U/R)` per year, and `p` the share urban at its midpoint. As in the UN's
    fit, the regression is robust (here Huber's weights, then Tukey's biweight), and leaves out `|g| > 0.2`.

    References
    ----------
    United Nations (2014). World Urbanization Prospects: The 2014 Revision, Methodology, "Procedures to
    estimate and project the population of urban areas and urban agglomerations", section B, eq. 6 and 7,
    footnotes 1 and 2.
    """
    logits = logit(shares.value)
    with np.errstate(invalid="ignore"):
        urgd = np.diff(logits) / np.diff(shares.time)
        middle = expit((logits[:, 1:] + logits[:, :-1]) / 2)
    usable = np.abs(urgd) <= _EXTREME_URGD
    return robust_regression(middle[usable][:, None], urgd[usable]), int(usable.sum())
