"""The fewest straight stretches that pass within the rounding of one area's yearly shares.

A stretch is straight in the logit, or in the share where it has an end at 0 or 1, as in `interpolate`.
Neighbouring stretches meet at a corner, which may fall on any day between two years.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from urbpipe.numerics.series import DAYS_A_YEAR, Floats, Ints, expit, logit
from urbpipe.numerics.shares import at_bound

_NEW_YEAR = 181.5 / DAYS_A_YEAR  # how long before 1 July the calendar year turns

# Any two years lie on a line, so it takes three to show a stretch that is linear in the share.
_SHORTEST_RAMP = 3

# Small enough that closeness of fit only ever chooses among equally many stretches.
_TIE_BREAK = 1e-5


@dataclass(frozen=True)
class _Gates:
    """For each time, the range that a line must pass through."""

    time: Floats
    low: Floats
    high: Floats

    @classmethod
    def in_logit(cls, time: Floats, share: Floats, slack: Floats) -> _Gates:
        """Gates around shares that lie strictly between 0 and 1."""
        room = np.minimum(slack, 0.75 * np.minimum(share, 1 - share))
        return cls(time, logit(share - room), logit(share + room))

    def slopes(self) -> tuple[Floats, Floats]:
        """The least and greatest slope through gates i to j, at [i, j]. They cross where no line fits.

        A line passes a set of gates exactly when its slope suits every pair of them.
        """
        apart = self.time - self.time[:, None]
        apart = np.where(apart > 0, apart, np.nan)
        least = np.where(apart > 0, (self.low - self.high[:, None]) / apart, -np.inf)
        most = np.where(apart > 0, (self.high - self.low[:, None]) / apart, np.inf)
        least = np.maximum.accumulate(np.maximum.accumulate(least, axis=1)[::-1])[::-1]
        most = np.minimum.accumulate(np.minimum.accumulate(most, axis=1)[::-1])[::-1]
        return least, most

    def lines(self, first: Ints, last: Ints, slope: Floats) -> Floats:
        """For each slope, the line midway through gates `first` to `last`, at every time."""
        gate = np.arange(len(self.time))
        inside = (gate >= first[:, None]) & (gate <= last[:, None])
        rise = slope[:, None] * (self.time - self.time[0])
        floor = np.where(inside, self.low - rise, -np.inf).max(axis=1, keepdims=True)
        ceiling = np.where(inside, self.high - rise, np.inf).min(axis=1, keepdims=True)
        return np.asarray(rise + (floor + ceiling) / 2)


@dataclass(frozen=True)
class _Stretch:
    """A line that fits the years from `start` to `end`."""

    start: float
    end: float
    level: float  # at `start`
    slope: float
    in_logit: bool

    @property
    def on_bound(self) -> bool:
        return not self.in_logit and self.slope == 0 and self.level in (0, 1)

    def share(self, time: Floats | float) -> Floats:
        line = np.asarray(self.level + self.slope * (time - self.start))
        return expit(line) if self.in_logit else line

    def point(self, time: float) -> tuple[float, float]:
        return time, float(self.share(time))


def find_corners(time: Floats, share: Floats, slack: Floats) -> tuple[Floats, Floats]:
    """Times and shares of the first year, every corner and the last year.

    Each stretch passes within each year's `slack` of its share. Two that come as close to each other are
    taken to meet, halfway between them.
    """
    if len(time) <= 2:
        return time, share
    bound = np.where(at_bound(share), share, -1)
    runs = [0, *(np.flatnonzero(np.diff(bound)) + 1), len(time)]
    stretches: list[_Stretch] = []
    for start, stop in pairwise(runs):
        if bound[start] >= 0:
            stretches.append(_Stretch(time[start], time[stop - 1], share[start], 0, in_logit=False))
        else:
            stretches += _between_bounds(time, share, slack, start, stop)

    corners = [stretches[0].point(time[0])]
    for before, after in pairwise(stretches):
        corners += _join(before, after, float(np.interp(after.start, time, slack)))
    corners.append(stretches[-1].point(time[-1]))
    times, shares = np.array(list(dict(corners).items())).T  # a one-year stretch gives its point twice
    return times, shares


def closing_lines(time: Floats, share: Floats, slack: Floats) -> tuple[Floats, Floats, Floats]:
    """The longest line in the logit that ends at each year: its first year, its logit then, and its slope.

    Shares must lie strictly between 0 and 1. The first year closes no line, so all begin with the second.
    """
    gates = _Gates.in_logit(time, share, slack)
    least, most = gates.slopes()
    last = np.arange(1, len(time))
    first = np.argmax(least <= most, axis=0)[last]
    slope = (least[first, last] + most[first, last]) / 2
    return time[first], gates.lines(first, last, slope)[last - 1, first], slope


def _between_bounds(time: Floats, share: Floats, slack: Floats, start: int, stop: int) -> list[_Stretch]:
    """Stretches for a run of years strictly between 0 and 1; the years on either side are at a bound."""
    years = np.stack([time, share, slack])
    leaving = _ramp(*years[:, start - 1 : stop]) if start > 0 else []
    if leaving:
        start = int(np.searchsorted(time, leaving[0].end, side="right"))
    reaching = _ramp(*years[:, start : stop + 1][:, ::-1])
    if reaching:
        stop = int(np.searchsorted(time, reaching[0].start))
    return leaving + _fewest_stretches(*years[:, start:stop]) + reaching


def _ramp(time: Floats, share: Floats, slack: Floats) -> list[_Stretch]:
    """The longest stretch, if any, linear in the share from the bound at `share[0]`. Time may run back."""
    if len(time) <= _SHORTEST_RAMP or share[0] not in (0, 1):
        return []
    gates = _Gates(np.abs(time - time[0]), np.abs(share - share[0]) - slack, np.abs(share - share[0]) + slack)
    gates.low[0] = -1  # the ramp may leave the bound on any day after this year
    least, most = (slopes[0] for slopes in gates.slopes())
    last = np.flatnonzero(least <= most)[-1:]
    if last[0] < _SHORTEST_RAMP:
        return []
    line = np.abs(gates.lines(np.array([0]), last, (least[last] + most[last]) / 2)[0] - share[0])
    early, late = sorted([1, last[0]], key=lambda year: time[year])
    slope = (line[late] - line[early]) / (time[late] - time[early])
    return [_Stretch(time[early], time[late], line[early], slope, in_logit=False)]


def _fewest_stretches(time: Floats, share: Floats, slack: Floats) -> list[_Stretch]:
    """The shortest chain of lines in the logit, each meeting the next, by dynamic programming.

    Of equally short chains the closest to the shares wins, which is what puts corners on their days.
    """
    if len(time) < 2:
        return [_Stretch(t, t, logit(share)[0], 0, in_logit=True) for t in time]
    gates = _Gates.in_logit(time, share, slack)
    middle, room = (gates.low + gates.high) / 2, (gates.high - gates.low) / 2
    least, most = gates.slopes()
    earliest = np.argmax(least <= most, axis=0)
    year = np.arange(len(time))

    # At [i, j], for the best chain whose last stretch covers years i to j: that stretch's line, the chain's
    # cost, and the first and last year of the stretch before.
    level, slope = np.zeros((2, *least.shape))
    cost = np.full(least.shape, np.inf)
    previous = np.zeros((2, *least.shape), int)
    for last in year[1:]:
        first = year[earliest[last] : last]
        slope[first, last] = (least[first, last] + most[first, last]) / 2
        lines = gates.lines(first, year[last, None], slope[first, last])
        level[first, last] = lines[:, 0]
        inside = year[: last + 1] >= first[:, None]
        scatter = (((lines - middle) / room)[:, : last + 1] ** 2 * inside).sum(axis=1)

        # The stretch before ends a year earlier, or shares a year when the corner falls on 1 July.
        ends = np.stack([np.maximum(first - 1, 0), first])
        starts = slice(earliest[ends[0, 0]], last)
        above = level[starts, ends] - level[first, last]
        closing = slope[starts, ends] - slope[first, last]
        at_end = (above + closing * (time[ends] - time[0])) / room[ends]
        at_start = (above + closing * (time[first] - time[0])) / room[first]
        miss = np.minimum(np.abs(at_end), np.abs(at_start)) * (at_end * at_start > 0)
        chains = np.where(miss <= 1.001, cost[starts, ends] + _TIE_BREAK * miss**2, np.inf)
        chains = chains.reshape(-1, len(first))

        start, shared = np.divmod(chains.argmin(axis=0), 2)
        previous[:, first, last] = starts.start + start, first - 1 + shared
        cost[first, last] = np.where(first == 0, 0, chains.min(axis=0)) + 1 + _TIE_BREAK * scatter

    chain = [(cost[:, -1].argmin(), year[-1])]
    while chain[-1][0] > 0:
        chain.append((previous[0][chain[-1]], previous[1][chain[-1]]))
    return [
        _Stretch(time[i], time[j], level[i, j] + slope[i, j] * (time[i] - time[0]), slope[i, j], True)
        for i, j in reversed(chain)
    ]


def _join(before: _Stretch, after: _Stretch, slack: float) -> list[tuple[float, float]]:
    """The corner where two stretches meet; where they do not, the end of one and the start of the other."""
    apart = [before.point(before.end), after.point(after.start)]
    bounds = [stretch.level for stretch in (before, after) if stretch.on_bound]
    if bounds and (before.in_logit or after.in_logit):
        return apart  # no line in the logit reaches a bound

    days = _days(before.end, after.start)
    gap = before.share(days) - after.share(days)
    both_in_logit = before.in_logit and after.in_logit  # such stretches were chosen to meet
    if not both_in_logit and gap.min() * gap.max() > 0 and np.abs(gap).min() > slack:
        return apart
    day = days[np.abs(gap).argmin()]
    return [(day, bounds[0] if bounds else float(before.share(day) + after.share(day)) / 2)]


def _days(start: float, end: float) -> Floats:
    """The time of each day from `start` to `end`, so that a corner survives being written as a date."""
    time = np.linspace(start, end, int(366 * (end - start)) + 1)
    year = np.floor(time + _NEW_YEAR)
    return np.asarray(year + np.round((time - year) * DAYS_A_YEAR) / DAYS_A_YEAR)
