"""Sums over the members of groups, and the adjustment that makes members meet their parent."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series, expit, logit


def sum_by_group(values: Floats, group: Ints, groups: int) -> Floats:
    """Add up the rows of `values` (member × year) by group."""
    years = values.shape[1]
    cell = group[:, None] * years + np.arange(years)
    return np.bincount(cell.ravel(), values.ravel(), groups * years).reshape(groups, years).astype(float)


def common_shift(share: Floats, total: Floats, target: Floats) -> Floats:
    """By year, the constant to add to every member's logit so that their urban populations meet `target`.

    Shares then stay within 0 and 1 and keep their order. Where no constant reaches the target, it is the one
    that comes nearest; where a figure is missing, NaN.
    """
    logits = logit(share)
    low, high = np.full(len(target), -30.0), np.full(len(target), 30.0)
    for _ in range(55):
        middle = (low + high) / 2
        over = (expit(logits + middle) * total).sum(axis=0) > target
        low, high = np.where(over, low, middle), np.where(over, middle, high)
    return np.where(np.isnan(target + (share * total).sum(axis=0)), np.nan, middle)


def sparing_counts(shift: Floats, observed: Series, years: Ints) -> Floats:
    """Member × year: the part of a common `shift` (by year) that each member takes.

    After its last observation it takes all. Up to it, the shift at its observations is taken off, along
    straight lines between them. So each observation is kept, and no year stands out from its neighbours.
    """
    known = ~np.isnan(shift)
    if not known.any():
        return np.zeros((len(observed), len(years)))
    at_counts = np.interp(observed.time, years[known], shift[known])
    spared = np.nan_to_num(observed.with_values(at_counts).nearest_inside(years))
    return np.nan_to_num(shift - np.where(observed.years_since_last(years) > 0, 0, spared))
