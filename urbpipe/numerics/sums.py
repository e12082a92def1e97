"""Sums over the members of groups, and the adjustments that make members meet their group's target.

Arrays are member × year or group × year, and `group` gives each member's row among the groups.
"""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask, Series, logit

# Beyond this, a shift of the logit leaves every share at 0 or 1 to the last person.
_WIDEST_SHIFT = 30.0
_MOST_STEPS, _PRECISION = 80, 1e-13


def sum_by_group(values: Floats, group: Ints, groups: int) -> Floats:
    """Add up the rows of `values` by group."""
    years = values.shape[1]
    cell = group[:, None] * years + np.arange(years)
    return np.bincount(cell.ravel(), values.ravel(), groups * years).reshape(groups, years).astype(float)


def common_factor(paths: Floats, group: Ints, target: Floats, is_free: Mask, goes_on: Mask) -> Floats:
    """The factors by which members' persons meet `target`: 1 where a member is not free, NaN with no target.

    A group has one factor a year. A member that `goes_on` has figures of its own, so the others share
    the rest; once it is free it joins them without a step. Any other member counts as scaled even while
    a late count fixes it, so that the free ones never take up its part of a gap.
    """
    factor, weight = np.ones(paths.shape[::-1]), np.ones(len(paths))
    for year in np.flatnonzero(is_free.any(axis=0)).tolist():
        persons, free = np.nan_to_num(paths[:, year]), is_free[:, year]
        apart = goes_on & ~free
        rest = target[:, year] - np.bincount(group, persons * apart, len(target))
        with np.errstate(divide="ignore", invalid="ignore"):
            common = (rest / np.bincount(group, persons * weight * ~apart, len(target)))[group]
            factor[year] = np.where(free, weight * common, 1)
            weight = np.where(apart & (common > 0) & np.isfinite(common), 1 / common, weight)
    return factor.T


def shifted(share: Floats, shift: Floats) -> Floats:
    """The share whose logit is higher by `shift`. Shares of 0 and 1 stay."""
    urban = share * np.exp(shift)
    return np.asarray(urban / (urban + (1 - share)))


def common_shift(share: Floats, total: Floats, group: Ints, target: Floats) -> Floats:
    """Group × year: the constant to add to members' logits so that their urban populations meet `target`.

    Shares then stay within 0 and 1 and keep their order. Where no constant reaches the target, it is the one
    that comes nearest; where a figure is missing, NaN. `group` ascends, and every group has a member.
    """
    first = np.flatnonzero(np.diff(group, prepend=-1))
    movable = total * ((share > 0) & (share < 1))
    room = np.add.reduceat(movable, first)
    with np.errstate(divide="ignore", invalid="ignore"):
        wanted = (target - np.add.reduceat((total - movable) * share, first)) / room
    shift = np.select([np.isnan(wanted), wanted <= 0, wanted >= 1], [np.nan, -_WIDEST_SHIFT, _WIDEST_SHIFT])
    low, high = np.full((2, *shift.shape), [[[-_WIDEST_SHIFT]], [[_WIDEST_SHIFT]]])
    is_open, odds = shift == 0, 1 - share
    # Newton's method on the logit of the members' joint share, which is nearly straight in the shift.
    for _ in range(_MOST_STEPS):
        groups = np.flatnonzero(is_open.any(axis=1))
        if not len(groups):
            break
        own = slice(None) if len(groups) == len(first) else np.flatnonzero(np.isin(group, groups))
        starts = np.flatnonzero(np.diff(group[own], prepend=-1))
        moved = share[own] * np.exp(shift)[group[own]]
        moved /= moved + odds[own]
        urban = moved * movable[own]
        with np.errstate(divide="ignore", invalid="ignore"):
            joint = np.add.reduceat(urban, starts) / room[groups]
            slope = (joint - np.add.reduceat(urban * moved, starts) / room[groups]) / (joint * (1 - joint))
            now, step = shift[groups], (logit(wanted[groups]) - logit(joint)) / slope
        low[groups] = np.where(joint < wanted[groups], now, low[groups])
        high[groups] = np.where(joint > wanted[groups], now, high[groups])
        is_open[groups] &= np.abs(joint - wanted[groups]) > _PRECISION * wanted[groups]
        is_inside = (now + step > low[groups]) & (now + step < high[groups])
        following = np.where(is_inside, now + step, (low[groups] + high[groups]) / 2)
        shift[groups] = np.where(is_open[groups], following, now)
    return shift


def sparing_counts(shift: Floats, group: Ints, observed: Series, years: Ints) -> Floats:
    """Member × year: the part of its group's `shift` that each member takes.

    After its last observation it takes all. Up to it, the shift at its observations is taken off, along
    straight lines between them. So each observation is kept, and no year stands out from its neighbours.
    """
    known = Series.of_years(years, shift)
    filled = known.nearest_inside(years)
    place = np.nan_to_num(observed.time - years[0]).clip(0, len(years) - 1)
    before, after = (filled[group[:, None], end(place).astype(int)] for end in (np.floor, np.ceil))
    at_counts = observed.with_values(before + (after - before) * (place % 1))
    past = years[years <= observed.last_time.max()]
    spared = np.where(past <= observed.first_time[:, None], at_counts.value[:, :1], at_counts.linear(past))
    taken = shift[group]
    taken[:, : len(past)] -= np.where(past > observed.last_time[:, None], 0, spared)
    taken[np.isnan(taken)] = 0
    return taken
