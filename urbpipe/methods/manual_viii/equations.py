"""The two growth-difference methods of the UN's Manual VIII (1974), chapter V."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series, expit, logit


def annual_urgd(shares: Series, years: Ints, urgd: Floats, total_growth: Floats) -> Floats:
    """Project the share urban year by year, from an annual urban-rural growth difference and the totals.

    Parameters
    ----------
    shares : Series, a row an area
        The observed share urban, 0 to 1, at times in years (a whole number is 1 July).
    years : array (year,)
        Consecutive years, each at 1 July.
    urgd : array, broadcast to (area, year)
        `d` for the step that starts in each year, as a fraction: the annual (compound) urban growth rate less
        the rural one.
    total_growth : array, broadcast to (area, year)
        `T'/T` for the same steps.

    Returns
    -------
    array (area, year)
        The share urban, 0 to 1, for the years after each area's last observation.

    Notes
    -----
        U' = U·(T' + d·R)/T,    or    p' = p·(1 + d·(1 − p)/(T'/T))

    `T`, `U` and `R` are the total, urban and rural population, `p = U/T`, and a prime marks next year's
    value. Two rules are added to the manual's. `p'` is kept within 0 and 1. The path starts on the last
    observation's own date, with `d` scaled by the part of that year's step that is left.

    References
    ----------
    United Nations (1974). Manual VIII: Methods for Projections of Urban and Rural Population, chapter V,
    paragraph 168.
    """
    part = shares.part_year(years)
    gain = np.where(part > 0, urgd * part / total_growth, 0).T
    path = np.tile(shares.last_value, (len(years), 1))
    for column in range(int(np.argmax(part.any(axis=0))), len(years) - 1):
        now = path[column]
        path[column + 1] = (now * (1 + gain[column] * (1 - now))).clip(0, 1)
    return path.T


def annual_from_exponential(urgd: Floats, share: Floats, total_growth: Floats) -> Floats:
    """Convert an exponential urban-rural growth difference to the annual one that `annual_urgd` takes.

    Parameters
    ----------
    urgd : array
        `g`, the rise of `ln(U/R)` per year, as observed between censuses.
    share : array
        `p`, the share urban, 0 to 1, at the start of the year.
    total_growth : array
        `T'/T`, the total at the end of the year over that at its start.

    Returns
    -------
    array, of the shape to which these broadcast
        `d`, as a fraction: the annual rate that raises `ln(U/R)` by `g` in that year.

    Notes
    -----
        d = (T'/T)·(exp(g) − 1)/(1 + p·(exp(g) − 1))

    The manual tells the two kinds of rate apart, but prints no conversion. This one solves its `p' = p·(1 +
    d·(1 − p)/(T'/T))` for `p'/(1 − p') = exp(g)·p/(1 − p)`.

    References
    ----------
    United Nations (1974). Manual VIII: Methods for Projections of Urban and Rural Population, chapter V,
    paragraphs 166 and 168.
    """
    rise = np.expm1(urgd)
    return np.asarray(total_growth * rise / (1 + share * rise))


def logistic_table(shares: Series, years: Ints, urgd: Floats) -> Floats:
    """Project the share urban along the logistic curve, from an exponential urban-rural growth difference.

    Parameters
    ----------
    shares : Series, a row an area
        The observed share urban, 0 to 1, at times in years (a whole number is 1 July).
    years : array (year,)
        Consecutive years, each at 1 July.
    urgd : array, broadcast to (area, year)
        `d` for the step that starts in each year, as a fraction per year: the exponential urban growth rate
        less the rural one.

    Returns
    -------
    array (area, year)
        The share urban, 0 to 1, for the years after each area's last observation.

    Notes
    -----
        U/T = exp(d·t)/(1 + exp(d·t)),    or year by year    L' = L + d

    `U/T` is the share urban, `t` the years since it was a half, `L` its logit, and `L'` next year's. The
    second form lets `d` change. The manual reads the curve from a table, whose "point" is `100·L`; here it is
    computed exactly, from the last observation's own date.

    References
    ----------
    United Nations (1974). Manual VIII: Methods for Projections of Urban and Rural Population, chapter V,
    paragraphs 184-199.
    """
    steps = urgd * shares.part_year(years)
    return expit(logit(shares.last_value)[:, None] + steps.cumsum(axis=1) - steps)
