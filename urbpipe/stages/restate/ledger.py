"""One change of boundaries, applied to the figures of the places that it concerns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from urbpipe.common.problems import InputError, Log, Mark, listing, refuse
from urbpipe.numerics import pooling
from urbpipe.numerics import totals as total_curves
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Floats, Series, calendar_year
from urbpipe.scenario.model import Interpolation
from urbpipe.sources.dataset import Observed, Places

# A wholly urban area's count can exceed a total that was interpolated to the census date.
MOST_URBAN = 1.005


@dataclass(frozen=True)
class Change:
    year: int
    before: Sequence[int]
    into: Sequence[int]
    mark: Mark

    @property
    def rows(self) -> list[int]:
        return list(dict.fromkeys([*self.before, *self.into]))

    def refusal(self, message: str) -> InputError:
        return refuse(self.mark, f"boundaries: {message}.")


@dataclass
class Figures:
    """One source's figures by place and time, as the changes so far have left them."""

    source: Observed | None
    edited: dict[int, dict[float, float]] = field(default_factory=dict)

    def of(self, row: int) -> dict[float, float]:
        if row in self.edited or not self.source:
            return self.edited.get(row, {})
        series = self.source.series
        return dict(zip(series.time[row, : series.count[row]].tolist(), series.value[row], strict=False))

    def within(self, row: int, first: float, end: float) -> dict[float, float]:
        """Those from the calendar year `first` until the year `end` begins."""
        own = self.of(row)
        years = calendar_year(np.array(list(own)))
        return {time: own[time] for time, year in zip(own, years, strict=True) if first <= year < end}

    def restate(self, change: Change, times: Floats, values: Floats) -> None:
        """Before the change, the new places have these values (place × time) and the old ones none."""
        for row in change.rows:
            self.edited[row] = self.within(row, change.year, np.inf)
        for row, own in zip(change.into, values, strict=True):
            self.edited[row] |= dict(zip(times.tolist(), own, strict=True))


def stacked(places: Sequence[Mapping[float, float]]) -> Series:
    rows = np.repeat(np.arange(len(places)), [len(each) for each in places])
    time, value = np.array([pair for each in places for pair in each.items()], float).reshape(-1, 2).T
    return Series.from_records(rows, time, value, len(places))


@dataclass
class Ledger:
    """Towns, and areas without an urban source, have only `totals`."""

    places: Places
    totals: Figures
    shares: Figures
    urban: Figures
    rules: Interpolation
    log: Log

    def apply(self, change: Change, until: Mapping[int, float]) -> None:
        """`until` is the year of each place's next change, from which its counts are of other ground."""
        self._check(change, until)
        old = stacked([self.totals.within(row, -np.inf, change.year) for row in change.before])
        new = stacked([self.totals.within(row, change.year, until[row]) for row in change.into])
        times = self._pooled_times(change, old, "count")
        people = pooling.persons_at(old, times).sum(axis=0)
        if any(self.shares.of(row) or self.urban.of(row) for row in change.rows):
            self._urban_and_rural(change, until, old, new, dict(zip(times.tolist(), people, strict=True)))
        else:
            parts: Floats = np.ones((1, 1))
            if len(change.into) > 1:
                parts = pooling.persons_at(new, self._first_after(change, until, new, "count"))
            self.totals.restate(change, times, parts / parts.sum() * people)

    def _urban_and_rural(
        self, change: Change, until: Mapping[int, float], old: Series, new: Series, whole: dict[float, float]
    ) -> None:
        later = pooling.common_times(new)
        # The whole has the same ground on both sides of the change, so its totals are one curve.
        curve = Series.single(
            whole | dict(zip(later.tolist(), pooling.persons_at(new, later).sum(axis=0), strict=True))
        )
        earlier = self._observed(change, change.before, dict.fromkeys(change.before, change.year), old, curve)
        times = self._pooled_times(change, earlier, "urban observation")
        weights = pooling.persons_at(old, times)
        share = np.average(pooling.shares_at(earlier, times), axis=0, weights=weights).clip(0, 1)
        trend = dict(zip(times.tolist(), share, strict=True))
        total: Floats = np.ones(1)  # one place takes all
        urban = total
        if len(change.into) > 1:
            self._first_after(change, until, new, "count")
            observed = self._observed(change, change.into, until, new, curve, since=change.year)
            first = self._first_after(change, until, observed, "urban observation")
            total = pooling.persons_at(new, first)[:, 0]
            urban = total * pooling.shares_at(observed, first)[:, 0]
            trend[float(first[0])] = urban.sum() / total.sum()
        if self.rules.totals != "central_difference":  # which needs equal steps
            # With a total at each observation, the parts' urban people add up to those counted.
            inside = times[(times > curve.first_time) & (times < curve.last_time)]
            whole = dict(zip(inside.tolist(), self._total(curve, inside), strict=True)) | whole
        dates, people = np.array(list(whole.items())).T
        fraction, _ = pooling.share_out(pooling.shares_at(Series.single(trend), dates)[0], total, urban)
        self.totals.restate(change, dates, fraction * people)
        self.shares.restate(change, times, pooling.share_out(share, total, urban)[1])
        self.urban.restate(change, times[:0], np.empty((len(change.into), 0)))

    def _total(self, curve: Series, times: Floats) -> Floats:
        rule = "pchip" if self.rules.totals == "central_difference" else self.rules.totals
        found = total_curves.interpolate(curve, times[None, :], rule, self.rules.extend_totals)
        return np.asarray(found[0])

    def _observed(
        self,
        change: Change,
        rows: Sequence[int],
        until: Mapping[int, float],
        totals: Series,
        curve: Series,
        since: float = -np.inf,
    ) -> Series:
        """These places' shares urban on one side of the change, given as such or as counts."""
        found = []
        for index, row in enumerate(rows):
            found.append(self.shares.within(row, since, until[row]))
            for time, count in self.urban.within(row, since, until[row]).items():
                own, date = totals.take(np.array([index])), np.array([time])
                total = self._total(own, date)[0]
                if not own.first_time[0] <= time <= own.last_time[0]:
                    # Next to the change its own totals stop, but the whole's go on.
                    parts = pooling.persons_at(totals, date)[:, 0]
                    total = self._total(curve, date)[0] * parts[index] / parts.sum()
                said = f"{self.places.label(row)} has {count:,.0f} urban in {spell(time)}"
                if np.isnan(total):
                    remedy = "Add totals, drop it with since or until, or set interpolate.extend_totals: true"
                    raise change.refusal(f"{said}, outside the years of its totals. {remedy}")
                if count > MOST_URBAN * total:
                    raise change.refusal(f"{said}, above its total of {total:,.0f}. Correct one")
                found[-1][time] = min(count / total, 1)
        return stacked(found)

    def _check(self, change: Change, until: Mapping[int, float]) -> None:
        year, sources = change.year, (self.totals, self.shares, self.urban)
        for row in change.rows:
            name = self.places.label(row)
            earlier = [time for each in sources for time in each.within(row, -np.inf, year)]
            later = [time for each in sources for time in each.within(row, year, until[row])]
            if earlier and row not in change.before:
                raise change.refusal(
                    f"{name} is new in {year}, but has a figure for {spell(max(earlier))}. Correct the year; "
                    "or, if the earlier figures under from leave its people out, add it there too"
                )
            if later and row not in change.into:
                raise change.refusal(
                    f"{name} ends in {year}, but has a figure for {spell(min(later))}. Correct the year; "
                    "or, if the later figures under into leave its people out, add it there too"
                )
            if not later and row in change.into and until[row] == np.inf:
                raise change.refusal(
                    f"{name} has no count in or after {year}. Add one, correct the year, or remove the change"
                )

    def _pooled_times(self, change: Change, old: Series, noun: str) -> Floats:
        """The dates before the change at which the old places can be added up."""
        if lacking := self._lacking(change.before, old):
            remedy = "Add one, correct the year, or list a new place under into alone"
            raise change.refusal(f"There is no {noun} of {lacking} before {change.year}. {remedy}")
        times, names = pooling.common_times(old), listing([*map(self.places.label, change.before)])
        if not len(times):
            raise change.refusal(f"The {noun}s of {names} share no year, so cannot be added up. Add one")
        lost = np.setdiff1d(calendar_year(old.time[~np.isnan(old.time)]), calendar_year(times))
        message = f"boundaries: Not all of {names} have {noun}s that reach these years, which are left out"
        self.log.warn(message, map(spell, lost), "unpooled_counts")
        return times

    def _first_after(self, change: Change, until: Mapping[int, float], new: Series, noun: str) -> Floats:
        """The date whose proportions share out the earlier counts."""
        times = pooling.common_times(new)
        names = self._lacking(change.into, new) or listing([*map(self.places.label, change.into)])
        if not len(times):
            cause, remedy = f"from {change.year} on", "Add one, or correct the year"
            if (following := min(until[row] for row in change.into)) < np.inf:
                cause = f"between {change.year} and the next change in {following:.0f}"
                remedy = "Write the two as one, from the first places into the last"
            raise change.refusal(f"There is no {noun} of {names} {cause} to share out by. {remedy}")
        if (first := calendar_year(new.first_time).min()) < (used := calendar_year(times[0])):
            self.log.warn(
                f"boundaries: Not all of {names} have {noun}s for {first:.0f}, so the proportions are those "
                f"of {used:.0f}. If {first:.0f} is still on the old boundaries, write year: {used:.0f}.",
                kind="late_proportions",
            )
        return times[:1]

    def _lacking(self, rows: Sequence[int], observed: Series) -> str:
        return listing([self.places.label(rows[at]) for at in np.flatnonzero(observed.count == 0).tolist()])
