"""Several places' figures added up, and shared out among the places that cover the same ground."""

import numpy as np

from urbpipe.numerics import shares
from urbpipe.numerics.series import Floats, Series, calendar_year


def common_times(observed: Series) -> Floats:
    """The dates of any place's observations, in the years that every place's observations span.

    Where places were counted on different days of one year, the last stands for them all.
    """
    times, places = np.unique(observed.time[~np.isnan(observed.time)], return_counts=True)
    year = calendar_year(times)
    first, last = calendar_year(observed.first_time).max(), calendar_year(observed.last_time).min()
    stands = (places == len(observed)) | (np.diff(year, append=np.inf) > 0)
    return np.asarray(times[stands & (year >= first) & (year <= last)])


def persons_at(counts: Series, times: Floats) -> Floats:
    """Place × time: constant growth between counts, and level outside them."""
    return counts.exponential(_inside(counts, times))


def shares_at(observed: Series, times: Floats) -> Floats:
    """Area × time: linear in the logit between observations, and level outside them."""
    return shares.interpolate(observed, _inside(observed, times))


def share_out(share: Floats, total: Floats, urban: Floats) -> tuple[Floats, Floats]:
    """Each part's fraction of a whole's people, and its share urban, as part × time.

    `share` is the whole's at each time. Its urban and its rural people are each divided as they are
    in the parts' `total` and `urban` persons. Where that would leave somebody without a part, or a
    part with nobody, all are divided as the totals are.
    """
    by_total = total / total.sum()
    by_urban, by_rural = (each / each.sum() if each.any() else by_total for each in (urban, total - urban))
    in_towns = np.outer(by_urban, share)
    fraction = in_towns + np.outer(by_rural, 1 - share)
    peopled = (fraction > 0).all(axis=0)
    fraction = np.where(peopled, fraction, by_total[:, None])
    return fraction, np.where(peopled, in_towns / fraction, share)


def _inside(observed: Series, times: Floats) -> Floats:
    return np.clip(times, observed.first_time[:, None], observed.last_time[:, None])
