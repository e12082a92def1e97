"""A member's provisional total, before all members are scaled to their parent."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series


def share_of_growth(counts: Series, years: Ints) -> Floats:
    """Carry each member's last increase on, so that it keeps its share of the parent's growth.

    With P0 and P1 the last two counts, n years apart, and h the years since the last:

        P(h) = P1 + h · (P1 − P0) / n      where the member grew
        P(h) = P1 · (P1 / P0)^(h / n)      where it fell, so that it stays above zero

    Parameters
    ----------
    counts
        Each member's totals, in persons.
    years
        The years wanted, each at 1 July.

    Returns
    -------
    Persons as member × year, for the years after the last count. NaN for a member with one count.

    References
    ----------
    Smith, Tayman and Swanson (2013), A Practitioner's Guide to State and Local Population Projections,
    chapter 8, give the rule for growth. The rule for a decline is urbpipe's own.
    """
    last, before = counts.last_value[:, None], counts.from_end(counts.value, 1)[:, None]
    interval = counts.last_time - counts.from_end(counts.time, 1)
    steps = counts.years_since_last(years).clip(min=0) / interval[:, None]
    fall = np.minimum(last / before, 1)
    return np.asarray(np.where(last >= before, last + steps * (last - before), last * fall**steps))
