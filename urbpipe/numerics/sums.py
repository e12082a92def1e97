"""Sums over the members of groups, and the adjustment that makes members meet their parent."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask, expit, logit


def sum_by_group(values: Floats, group: Ints, groups: int) -> Floats:
    """Add up the rows of `values` (member × year) by group."""
    years = values.shape[1]
    cell = group[:, None] * years + np.arange(years)
    return np.bincount(cell.ravel(), values.ravel(), groups * years).reshape(groups, years).astype(float)


def control(share: Floats, total: Floats, target: Floats, free: Mask) -> Floats:
    """Add one constant a year to the logit of every `free` share, so that urban adds up to `target`.

    Shares stay within 0 and 1 and keep their order. Where no constant reaches the target, the result is
    as near as the free members can get.
    """
    logits = logit(share)
    low, high = np.full(len(target), -30.0), np.full(len(target), 30.0)
    shifted = share
    for _ in range(55):
        middle = (low + high) / 2
        shifted = np.where(free, expit(logits + middle), share)
        over = (shifted * total).sum(axis=0) > target
        low, high = np.where(over, low, middle), np.where(over, middle, high)
    return shifted
