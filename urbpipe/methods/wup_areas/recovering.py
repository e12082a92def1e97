"""The observations behind a published yearly series of the share urban.

The UN draws straight lines in the logit between censuses and projects from the last of them, so the
censuses show as corners, and the projection as a curve that only one launch year explains.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from urbpipe.methods.wup_areas import equations as wup
from urbpipe.numerics.corners import closing_lines, find_corners
from urbpipe.numerics.series import DAYS_A_YEAR, Floats, Ints, Mask, Series, expit, logit
from urbpipe.numerics.shares import at_bound, interpolate, observed_urgd

_REVISIONS = np.repeat(list(wup.REVISIONS), 2)
_NORMS = np.array([norm for each in wup.REVISIONS.values() for norm in (each.large, each.small)])

_MOST_DECIMALS = 6
_ARITHMETIC_NOISE = 1e-10
# The UN's 1 July is half a day further into a leap year, which shows wherever the share moves fast.
_HALF_A_DAY = 0.5 / DAYS_A_YEAR
# The norms are known to a few digits, so a projection may stray by 0.0005 points a year, up to 0.02.
_DRIFT, _MOST_DRIFT = 5e-6, 2e-4
# Some norm fits almost any short or straight ending, so the evidence for a projection is the number of
# corners that it saves. Two are enough if this share of the areas agree; alone, an area needs more.
_SOME_EVIDENCE, _FIRM_EVIDENCE = 2, 4
_MANY_AREAS = 1 / 3
# In a projected file, a last resort may miss this part of a curve's departure from the straight line.
_UNEXPLAINED = 0.02
_SCREEN_YEARS = 8  # enough to rule out most launches cheaply
_MOST_REQUESTS = 8  # after so many, the other areas are cheaper all at once
_LATE_IN_THE_YEAR = 0.75  # an observation this long after 1 July still launches from it


@dataclass(frozen=True)
class Recovered:
    """What `recover` found. Shares, and differences between them, are fractions."""

    observations: Series
    """Each area's first year, its corners, and its last year or a point in its launch year."""
    projected: Mask
    """Whether the years after the last observation are a projection by `revision`."""
    misfit: Floats
    """The largest gap between the area's series and the one rebuilt; NaN where it has none."""
    revision: str | None
    """The key in `wup.REVISIONS` that explains the most years, if any area is projected."""
    decimals: int | None
    """Decimals of a per cent to which the series are rounded, if they are."""


@dataclass(frozen=True)
class _Table:
    """The published series as area × year, with NaN in the gaps."""

    years: Floats
    share: Floats
    slack: Floats  # how far a share may lie from the straight line that it was read from

    def column(self, year: Floats) -> Ints:
        return np.asarray(year - self.years[0], int)

    def known(self, area: int, wanted: Mask | bool = True) -> tuple[Floats, Floats, Floats]:
        wanted = wanted & ~np.isnan(self.share[area])
        return self.years[wanted], self.share[area, wanted], self.slack[area, wanted]


@dataclass(frozen=True)
class _Launches:
    """Projections on trial, one a row."""

    area: Ints
    norm: Ints  # a row of `_NORMS`
    observations: Series

    def take(self, rows: Ints | Mask) -> _Launches:
        return _Launches(self.area[rows], self.norm[rows], self.observations.take(rows))


def recover(annual: Series) -> Recovered:
    """Find the fewest observations that give back `annual`, shares (0 to 1) in whole years.

    Years at the end of a series are dropped only where a WUP projection reproduces them.
    """
    return Recoverer(annual).of(np.arange(len(annual)))


class Recoverer:
    """`recover`, for some areas at a time. The whole table decides the rounding and the launches."""

    def __init__(self, annual: Series) -> None:
        self._annual, self._decimals = annual, None
        self._found: dict[int, tuple[Floats, Floats]] = {}
        self._projected, self._misfit = np.zeros(len(annual), bool), np.full(len(annual), np.nan)
        self._requests = 0
        if annual.count.any():
            self._decimals = _decimals(annual.value)
            self._table = _tabulate(annual, self._decimals)
            self._revision, self._launch, self._norm = _find_launches(self._table)

    def of(self, areas: Ints) -> Recovered:
        """A row for each of `areas`, which does not depend on the others. None is worked out twice."""
        if not self._annual.count[areas].any():
            return Recovered(
                self._annual.take(areas), self._projected[areas], self._misfit[areas], None, None
            )
        if len(new := np.setdiff1d(areas, list(self._found))):
            self._requests += 1
            is_batch = self._requests > _MOST_REQUESTS
            self._find(np.setdiff1d(np.arange(len(self._annual)), list(self._found)) if is_batch else new)
        observations, projected = _gather([self._found[area] for area in areas]), self._projected[areas]
        revision = self._revision if projected.any() else None
        return Recovered(observations, projected, self._misfit[areas], revision, self._decimals)

    def _find(self, areas: Ints) -> None:
        table = _Table(self._table.years, self._table.share[areas], self._table.slack[areas])
        launch, norm = self._launch[areas], self._norm[areas]
        found = [_observations(table, area, launch[area]) for area in range(len(areas))]

        # A launch was tried on its own last stretch; it must hold with the whole chain of corners too.
        rows = np.flatnonzero(~np.isnan(launch))
        launches = _tune(table, _Launches(rows, norm[rows], _gather(found).take(rows)))
        projected = np.isin(np.arange(len(areas)), rows[_nearly_fits(table, launches)])
        tuned = launches.observations
        for area, time, share in zip(rows, tuned.time, tuned.value, strict=True):
            found[area] = (time, share) if projected[area] else _observations(table, int(area), np.nan)

        rebuilt = _rebuild(_gather(found), _NORMS[norm], table.years)
        self._misfit[areas] = np.fmax.reduce(np.abs(rebuilt - table.share), axis=1)
        self._projected[areas] = projected
        self._found.update(zip(areas.tolist(), found, strict=True))


def _gather(areas: list[tuple[Floats, Floats]]) -> Series:
    row = np.repeat(np.arange(len(areas)), [len(time) for time, _ in areas])
    time, share = (np.concatenate(column) for column in zip(*areas, strict=True))
    return Series.from_records(row, time, share, len(areas))


def _decimals(shares: Floats) -> int | None:
    """The fewest decimals of a per cent that suit most values: a file's regions are often not rounded."""
    percent = 100 * np.unique(shares[(shares > 0) & (shares < 1)])
    for decimals in range(_MOST_DECIMALS + 1):
        steps = percent * 10**decimals
        # Not exactly, since a rounded share may have been turned into whole persons and back.
        on_a_step = (np.abs(steps - steps.round()) < 0.02) & (steps > 0.5)
        if 2 * on_a_step.sum() > len(percent):
            return decimals
    return None


def _tabulate(annual: Series, decimals: int | None) -> _Table:
    years = np.arange(np.nanmin(annual.time), np.nanmax(annual.time) + 1)
    area, column = np.nonzero(~np.isnan(annual.time))
    year = (annual.time[area, column] - years[0]).astype(int)
    slack = np.full(annual.value.shape, _ARITHMETIC_NOISE)
    if decimals is not None:
        step = 0.01 / 10**decimals
        off_step = np.abs(annual.value - step * np.round(annual.value / step))
        slack += step / 2 + np.fmax.reduce(off_step, axis=1, keepdims=True)
    pace = np.pad(np.nan_to_num(np.abs(np.diff(annual.value) / np.diff(annual.time))), [(0, 0), (1, 1)])
    slack += _HALF_A_DAY * np.maximum(pace[:, :-1], pace[:, 1:])

    grids = np.full((2, len(annual), len(years)), np.nan)
    grids[:, area, year] = annual.value[area, column], slack[area, column]
    return _Table(years, grids[0], grids[1])


def _find_launches(table: _Table) -> tuple[str, Floats, Ints]:
    """The file's revision, and each area's launch year (NaN if it has none) and norm."""
    launch, norm = np.full(len(table.share), np.nan), np.zeros(len(table.share), int)
    trials, stretches = _candidates(table)
    trials = _tune(table, _screen(table, trials))
    area, year = trials.area, trials.observations.launch_year
    error, tolerance = np.abs(_errors(table, trials)), _tolerance(table, trials)
    fits = np.asarray((error <= tolerance).all(axis=1))
    scatter = ((error / tolerance) ** 2).sum(axis=1)
    # Of the launches that fit, the best needs the fewest stretches before it.
    needed = stretches[area, table.column(year) + 1]
    saved = stretches[area, -1] - needed
    curved = saved >= _SOME_EVIDENCE

    def best_by_area(wanted: Mask, *ranks: Floats | Ints | Mask) -> Ints:
        """Each area's wanted trial with the lowest ranks, and then the closest fit."""
        order = np.lexsort([scatter, *reversed(ranks)])
        order = order[wanted[order]]
        return order[np.unique(area[order], return_index=True)[1]]

    clear = {
        name: best_by_area(fits & curved & (_REVISIONS[trials.norm] == name), needed)
        for name in wup.REVISIONS
    }
    years_left = table.years[-1] - year
    revision = max(clear, key=lambda name: (years_left[clear[name]].sum(), -scatter[clear[name]].sum()))
    chosen = clear[revision]

    if len(chosen) > _MANY_AREAS * np.count_nonzero(stretches[:, -1]):
        # The file as a whole is projected, so less will do for the rest, at launches like the others'.
        usual, latest = np.floor(np.median(year[chosen])), year[chosen].max()
        launch = _settled_launch(table, usual, latest)
        rest = ~np.isin(area, area[chosen]) & np.isnan(launch[area])
        rest &= (_REVISIONS[trials.norm] == revision) & (year <= latest)
        rest &= fits | (curved & _nearly_fits(table, trials))
        chosen = np.append(chosen, best_by_area(rest, ~fits, fits * needed, fits * np.abs(year - usual)))
    else:
        chosen = chosen[saved[chosen] >= _FIRM_EVIDENCE]
    launch[area[chosen]], norm[area[chosen]] = year[chosen], trials.norm[chosen]
    return revision, launch, norm


def _candidates(table: _Table) -> tuple[_Launches, Ints]:
    """Every year as a launch, with every norm, along the line that the series has followed up to it.

    Also, as area × year, how many straight stretches it takes to follow the series that far.
    """
    areas, times, logits = [np.empty(0, int)], [np.empty((0, 2))], [np.empty((0, 2))]
    stretches = np.zeros(table.share.shape, int)
    for area, published in enumerate(table.share):
        time, share, slack = table.known(area, ~at_bound(published))
        if len(time) < 3:
            continue
        # A projection's first year still follows the observed line, so it is the year that closes it.
        start, level, slope = closing_lines(time, share, slack)
        for first, last in zip(table.column(start), table.column(time[1:]), strict=True):
            stretches[area, last:] = stretches[area, first] + 1
        launch = time[:-1]
        # The older half of a line may belong to the stretch before, hidden by the rounding.
        ends = np.stack([(start + launch) / 2, launch + _LATE_IN_THE_YEAR], axis=1)
        areas.append(np.full(len(ends), area))
        times.append(ends)
        logits.append(level[:, None] + slope[:, None] * (ends - start[:, None]))
    lines = Series(np.concatenate(times), expit(np.concatenate(logits)))
    line, norm = np.divmod(np.arange(len(lines) * len(_NORMS)), len(_NORMS))
    return _Launches(np.concatenate(areas)[line], norm, lines.take(line)), stretches


def _screen(table: _Table, trials: _Launches) -> _Launches:
    """Drop the launches that go wrong at once, even allowing for the doubt about their slope."""
    ahead = np.arange(_SCREEN_YEARS + 1)
    year = trials.observations.launch_year
    start = np.tile(interpolate(trials.observations, year[:, None]), len(ahead))
    urgd = observed_urgd(trials.observations)
    path = wup.project(start, np.zeros(len(start), int), urgd, _NORMS[trials.norm])
    launch = table.column(year)
    cells = trials.area[:, None], np.minimum(launch[:, None] + ahead, len(table.years) - 1)
    # In slacks: the level may be off by one, and the slope by two over the length of its line.
    doubt = 3 + 2 * ahead / np.diff(trials.observations.time)
    bend = np.abs(path - expit(logit(start) + urgd[:, None] * ahead))
    allowed = doubt * table.slack[cells] + _DRIFT * ahead + _UNEXPLAINED * bend
    wrong = np.abs(path - table.share[cells]) > allowed
    return trials.take(~(wrong & (launch[:, None] + ahead < len(table.years))).any(axis=1))


def _tune(table: _Table, trials: _Launches) -> _Launches:
    """Move the last two observations to suit the projected years too: one Gauss-Newton step.

    The projection carries any error in the last slope on for decades, so it fixes that slope better
    than the rounded years before it do.
    """
    observations, nudge = trials.observations, 1e-6
    columns = np.arange(observations.time.shape[1])
    movable = [columns == observations.count[:, None] - back for back in (1, 2)]

    def moved(change: Floats) -> _Launches:
        value = np.where(change == 0, observations.value, expit(logit(observations.value) + change))
        return replace(trials, observations=observations.with_values(value))

    def errors(change: Floats) -> Floats:
        return _errors(table, moved(change)) / tolerance

    tolerance = _tolerance(table, trials)
    error = errors(np.zeros(1))
    effect = np.stack([(errors(nudge * which) - error) / nudge for which in movable], axis=2)
    step = -np.linalg.pinv(effect) @ error[:, :, None]
    return moved(step[:, 0] * movable[0] + step[:, 1] * movable[1])


def _nearly_fits(table: _Table, trials: _Launches) -> Mask:
    """Whether each projection accounts for nearly all of its series' departure from a straight line."""
    bend = np.nan_to_num(np.abs(interpolate(trials.observations, table.years) - table.share[trials.area]))
    bend *= table.years > trials.observations.launch_year[:, None]
    allowed = _tolerance(table, trials) + _UNEXPLAINED * bend.max(axis=1, keepdims=True)
    return np.asarray((np.abs(_errors(table, trials)) <= allowed).all(axis=1))


def _tolerance(table: _Table, trials: _Launches) -> Floats:
    ahead = np.maximum(table.years - trials.observations.launch_year[:, None], 0)
    return np.nan_to_num(2 * table.slack[trials.area], nan=1) + np.minimum(_DRIFT * ahead, _MOST_DRIFT)


def _errors(table: _Table, trials: _Launches) -> Floats:
    """Rebuilt less published shares from the first observation on; 0 before it and in gaps."""
    error = _rebuild(trials.observations, _NORMS[trials.norm], table.years) - table.share[trials.area]
    return np.where(table.years >= trials.observations.first_time[:, None], np.nan_to_num(error), 0)


def _rebuild(observations: Series, norm: Floats, years: Floats) -> Floats:
    launch = np.nan_to_num(observations.launch_year - years[0]).astype(int)
    return wup.project(interpolate(observations, years), launch, observed_urgd(observations), norm)


def _settled_launch(table: _Table, usual: float, latest: float) -> Floats:
    """A launch year for each area that has come to rest at 0 or 1, where a projection keeps it; else NaN."""
    launch = np.full(len(table.share), np.nan)
    for area in range(len(launch)):
        time, share, _ = table.known(area)
        if len(time) and at_bound(share[-1]):
            year = max(usual, time[np.flatnonzero(share != share[-1]).max(initial=-1) + 1])
            launch[area] = year if year <= min(latest, time[-1] - 1) else np.nan
    return launch


def _observations(table: _Table, area: int, launch: float) -> tuple[Floats, Floats]:
    """One area's corners, up to its launch year if it has one."""
    time, share = find_corners(*table.known(area, ~(table.years > launch + 1)))
    if np.isnan(launch):
        return time, share
    # The last stretch must be long enough to carry its slope, and any day of the launch year serves.
    line = Series(time[None], share[None])
    earlier = time < launch + 0.5
    last = launch if launch - time[earlier][-1] >= 0.5 else launch + _LATE_IN_THE_YEAR
    return np.append(time[earlier], last), np.append(share[earlier], interpolate(line, np.array([last])))
