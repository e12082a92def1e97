"""A town as a share of a larger population."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series, expit, logit
from urbpipe.numerics.shares import observed_urgd
from urbpipe.numerics.tuning import faded_years

HALF_LIFE_YEARS = 10.0


def project(shares: Series, years: Ints, parent: Floats, follows_trend: bool = False) -> Floats:
    """Forecast towns as a share of a parent whose projection is known.

    Parameters
    ----------
    shares : Series, a row a town
        The town over its parent, 0 to 1, at the times of its counts (a whole number is 1 July).
    years : array (year,)
        Consecutive years, each at 1 July.
    parent : array (town, year)
        The parent's persons.
    follows_trend : bool, default False
        Whether the share goes on changing.

    Returns
    -------
    array (town, year)
        Persons, for the years after each town's last count.

    Notes
    -----
        P(h) = s·Q(h)                                             (constant share)
        P(h) = expit(logit s + g·(1 − 2^(−h/H))·H/ln 2)·Q(h)      (trend)

    `s` is the last share, `Q` the parent, and `h` the years since the last count. `g` is the last interval's
    rise a year in the logit of the share; it is 0 for a town that is its whole parent. The half-life `H` of
    10 years is this project's choice, and is not fitted.

    References
    ----------
    The "ratio" or "apportionment" method of water-supply textbooks. Smith, Tayman and Swanson (2013), A
    Practitioner's Guide to State and Local Population Projections, chapter 8.
    """
    share = shares.last_value[:, None]
    if follows_trend:
        ahead = faded_years(shares.years_since_last(years).clip(min=0), HALF_LIFE_YEARS)
        share = expit(logit(share) + np.nan_to_num(observed_urgd(shares))[:, None] * ahead)
    return share * parent
