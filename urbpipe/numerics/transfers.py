"""People who seem to have passed between places, as they do when a boundary moves."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask, Series, calendar_year

# A place is odd if it misses its expected size by this part, and the places that come or go explain
# that if their sum is this near to it (as a log ratio). Each further one must make the fit this much better.
_ODD, _MISFIT, _PART_COST = 0.15, 0.35, 0.1
# One that still grows must miss by more, and with few newcomers to fit it by chance.
_VERY_ODD, _FEW = 0.25, 2
# Among many newcomers some set always fits, so only single ones are tried.
_MOST_COMBINED, _MOST_PARTS, _MOST_TRIED = 25, 3, 500
_LONG_LIST = 100
_ORDINARY_GROWTH, _FAST_GROWTH = 0.03, 0.06


class Transfer(NamedTuple):
    year: int
    before: list[int]
    into: list[int]
    """Empty for a steep fall that comes with new places, none of which fits it."""


def transfers(counts: Series, group: Ints) -> Iterator[Transfer]:
    """Places that appear as another of their group falls, or stop as another leaps. None is in two a year."""
    years = calendar_year(counts.time)
    first, last = years[:, 0], counts.from_end(years)
    order = np.argsort(group, kind="stable")
    order = order[counts.count[order] > 0]
    if not len(order) or np.ptp(first[order]) == np.ptp(last[order]) == 0:
        return
    smallest = _smallest_telling(counts)
    for rows in np.split(order, np.flatnonzero(np.diff(group[order])) + 1):
        own, own_years = counts.take(rows), years[rows]
        dates = np.unique(own_years)
        for previous, year in pairwise(dates[~np.isnan(dates)].tolist()):
            if (first[rows] == year).any() or (last[rows] == previous).any():
                for before, into in _between(own, own_years, previous, year, smallest):
                    yield Transfer(int(year), rows[before].tolist(), rows[into].tolist())


def _smallest_telling(counts: Series) -> float:
    """In a list of the places over some size, they crowd just above it and come and go by growth."""
    sizes = counts.value[~np.isnan(counts.value)]
    floor, quartile = np.percentile(sizes, [2, 25])
    return 4 * float(floor) if len(counts) >= _LONG_LIST and quartile < 2 * floor else 0


def _between(
    counts: Series, years: Floats, previous: float, year: float, smallest: float
) -> Iterator[tuple[list[int], list[int]]]:
    then, now = (_largest(counts, years == each) for each in (previous, year))
    new, ended = years[:, 0] == year, counts.from_end(years) == previous
    lasting = (then > 0) & (now > 0)
    if not (lasting.any() or (new.any() and ended.any())):
        return
    free = np.maximum(then, now) >= smallest
    if not (free & (new | ended)).any():
        return
    own = _last_rate(counts, previous + 0.5)
    expected = then * _growth(own, then, now, lasting | new | ended, year - previous)
    gain = now - expected
    fallen = (
        lasting
        & (gain < -_ODD * expected)
        & ((now < then) | (gain < -_VERY_ODD * expected) & (new.sum() <= _FEW))
    )
    risen = lasting & (gain > _ODD * now) & (now > then)
    has_newcomers = (new & free).any()
    for old, parts in _matches(-gain, fallen | ended, new, 1 + ended, free, takes_best=True):
        yield [old], [old] * bool(now[old]) + parts
    # Places leap by growth far more often than they fall, so a merger must be the only one that fits.
    for whole, parts in _matches(gain, risen | new, ended, 1 + new, free, takes_best=False):
        yield [whole] * bool(then[whole]) + parts, [whole]
    for old in np.flatnonzero(fallen & free & has_newcomers & (now < (1 - _VERY_ODD) * then)).tolist():
        yield [old], []


def _largest(counts: Series, wanted: Mask) -> Floats:
    """Of each place's wanted counts; 0 where it has none."""
    largest, at = np.zeros(len(counts)), np.flatnonzero(wanted)
    np.maximum.at(largest, at // wanted.shape[1], counts.value.take(at))
    return largest


def _last_rate(counts: Series, time: float) -> Floats:
    """Yearly growth between each place's last two counts up to `time`; NaN where it has fewer."""
    rows, known = np.arange(len(counts)), np.count_nonzero(counts.time <= time, axis=1)
    last, before = (rows, known - 1), (rows, known - 2)
    rise = np.log(counts.value[last]) - np.log(counts.value[before])
    return np.where(known > 1, rise / (counts.time[last] - counts.time[before]), np.nan)


def _growth(own: Floats, then: Floats, now: Floats, counted: Mask, years: float) -> Floats:
    """The factor that each place could be expected to grow by: between its group's and its own before."""
    lasting = (then > 0) & (now > 0)
    # A small group's own growth would make any newcomer fit, so it is capped; less so after a real fall.
    fastest = _FAST_GROWTH if (now < then)[lasting].any() else _ORDINARY_GROWTH
    whole = np.clip(now[counted].sum() / then[counted].sum(), 1, np.exp(years * fastest))
    usual = np.median(now[lasting] / then[lasting]) if lasting.sum() >= 5 else whole
    return np.asarray(usual * np.exp(np.nan_to_num(own * years - np.log(usual)).clip(-0.6, 0.6) / 2))


def _matches(
    change: Floats, odd: Mask, movers: Mask, least: Ints, free: Mask, takes_best: bool
) -> Iterator[tuple[int, list[int]]]:
    """Odd places, each with at `least` so many movers whose unexpected `change` makes up for its own.

    The best fits come first, and their places are no longer `free`.
    """
    wholes, parts = np.flatnonzero(odd & free), np.flatnonzero(movers & free)
    if not (len(wholes) and len(parts)):
        return
    wholes = wholes[np.argsort(-change[wholes], kind="stable")[:_MOST_TRIED]]
    parts = parts[np.argsort(change[parts], kind="stable")[:_MOST_TRIED]]
    most = _MOST_PARTS if len(parts) <= _MOST_COMBINED else 1
    sets = [list(each) for number in range(1, most + 1) for each in combinations(parts.tolist(), number)]
    if len(parts) > most:
        sets.append(parts.tolist())
    sums, number = np.array([(-change[each].sum(), len(each)) for each in sets]).T
    misfit = np.abs(np.log(sums / change[wholes, None]))
    fits = (misfit < _MISFIT) & (number >= least[wholes, None])
    whole, chosen = np.nonzero(fits if takes_best else fits & (fits.sum(axis=0) == 1))
    cost = misfit[whole, chosen] + _PART_COST * np.minimum(number[chosen], 2)
    for at in np.argsort(cost, kind="stable").tolist():
        row, its = int(wholes[whole[at]]), sets[chosen[at]]
        if free[row] and free[its].all():
            free[[row, *its]] = False
            yield row, sorted(its)
