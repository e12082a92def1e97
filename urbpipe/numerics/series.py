"""Observations of many places at uneven times, and the few operations every method needs on them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

DAYS_A_YEAR = 365.25
# Wider than any span of years, so that one sorted search serves every row.
_ROW_STRIDE = 100_000.0


@dataclass(frozen=True)
class Series:
    """One row per place: its observations in time order, padded on the right with NaN.

    Time is in years, and a whole number is 1 July. There are always at least two columns.
    """

    time: Floats
    value: Floats

    @classmethod
    def from_records(cls, row: Ints, time: Floats, value: Floats, rows: int) -> Series:
        """Gather records, in any order, into `rows` rows. A NaN value is no observation."""
        known = np.flatnonzero(~np.isnan(value))
        step = np.diff(row[known].astype(np.int64))
        in_order = ((step > 0) | ((step == 0) & (np.diff(time[known]) >= 0))).all()
        order = known if in_order else known[np.lexsort((time[known], row[known]))]
        row = row[order]
        count = np.bincount(row, minlength=rows)
        column = np.arange(len(row)) - (np.cumsum(count) - count)[row]
        padded = np.full((2, rows, max(2, count.max(initial=0))), np.nan)
        padded[0, row, column] = time[order]
        padded[1, row, column] = value[order]
        return cls(padded[0], padded[1])

    @classmethod
    def single(cls, values: Mapping[int, float] | Mapping[float, float]) -> Series:
        """One place, from its values by year."""
        years, numbers = np.array(list(values), float), np.array(list(values.values()), float)
        return cls.from_records(np.zeros(len(values), int), years, numbers, 1)

    @classmethod
    def of_years(cls, years: Ints, values: Floats) -> Series:
        """From place × year, in which NaN is no observation."""
        return cls(np.broadcast_to(years.astype(float), values.shape), values).keep(~np.isnan(values))

    def __len__(self) -> int:
        return len(self.time)

    @cached_property
    def count(self) -> Ints:
        return np.asarray((~np.isnan(self.time)).sum(axis=1))

    @property
    def first_time(self) -> Floats:
        return self.time[:, 0]

    @property
    def last_time(self) -> Floats:
        return self.from_end(self.time)

    @property
    def last_value(self) -> Floats:
        return self.from_end(self.value)

    @property
    def launch_year(self) -> Floats:
        """The last 1 July on or before the last observation."""
        return np.floor(self.last_time)

    def part_year(self, years: Ints) -> Floats:
        """Place × year: how much of the step from each year lies after the last observation, 0 to 1."""
        return self.years_since_last(years + 1).clip(0, 1)

    def from_end(self, columns: Floats, back: int = 0) -> Floats:
        """Each row's entry `back` observations before its last; NaN where it has too few."""
        column = self.count - 1 - back
        return np.where(column >= 0, columns[np.arange(len(self)), np.maximum(column, 0)], np.nan)

    def years_since_last(self, years: Floats | Ints) -> Floats:
        """Place × year; negative before the last observation."""
        return years - self.last_time[:, None]

    def take(self, rows: Ints | Mask | slice) -> Series:
        return Series(self.time[rows], self.value[rows])

    def with_values(self, value: Floats) -> Series:
        return Series(self.time, value)

    def keep(self, wanted: Mask) -> Series:
        """The same rows, with only the wanted observations."""
        row, column = np.nonzero(wanted)
        return Series.from_records(row, self.time[row, column], self.value[row, column], len(self))

    def joined(self, other: Series) -> Series:
        """The same rows, with the other's observations too. A NaN value is no observation."""
        value = np.hstack([self.value, other.value])
        return Series(np.hstack([self.time, other.time]), value).keep(~np.isnan(value))

    def until(self, time: float | Floats) -> Series:
        """What was known at `time`, which may differ by row."""
        known = self.time <= np.reshape(time, (-1, 1))
        return Series(np.where(known, self.time, np.nan), np.where(known, self.value, np.nan))

    def interval_at(self, times: Floats | Ints) -> Ints:
        """Flat index of the observation that opens the interval nearest to each time.

        `times` is one ascending axis shared by all rows, or a row of times for each.
        """
        rows, width = self.time.shape
        if times.ndim == 1 and (np.diff(times, prepend=-np.inf) >= 0).all():
            # Each observation opens a run of the times, so only the observations need a search.
            starts = np.searchsorted(times, self.time)
            starts[np.arange(width) >= self.count[:, None] - 1] = len(times)
            starts[:, 0] = 0
            runs = np.diff(starts, append=len(times))
            return np.arange(rows * width).repeat(runs.ravel()).reshape(rows, len(times))
        offset = np.arange(rows)[:, None] * _ROW_STRIDE
        keys = np.nan_to_num(self.time, nan=_ROW_STRIDE / 2) + offset
        found = np.searchsorted(keys.ravel(), np.nan_to_num(times) + offset, side="right") - 1
        first = np.arange(rows)[:, None] * width
        return np.clip(found, first, first + np.maximum(self.count - 2, 0)[:, None])

    def linear(self, times: Floats | Ints) -> Floats:
        """Straight lines between observations, continued past both ends.

        A row with one observation has a value at that time alone.
        """
        left = self.interval_at(times)
        with np.errstate(invalid="ignore"):
            slope = np.diff(self.value, append=np.nan) / np.diff(self.time, append=np.nan)
            line = times - self.time.take(left)
            line *= slope.take(left)
            line += self.value.take(left)
        return self.restore(line, times)

    def exponential(self, times: Floats | Ints) -> Floats:
        """Constant growth between positive observations, continued past both ends."""
        with np.errstate(over="ignore"):
            return self.restore(np.exp(self.with_values(np.log(self.value)).linear(times)), times)

    def restore(self, estimate: Floats, times: Floats | Ints) -> Floats:
        """Put the observations back, in place, where a transform and its inverse have blurred them."""
        if times.ndim == 1:
            row, column, place = self.falling_on(times)
            estimate[row, place] = self.value[row, column]
        else:
            left = self.interval_at(times)
            for end in (left, left + 1):
                np.copyto(estimate, self.value.take(end), where=self.time.take(end) == times)
        return estimate

    def falling_on(self, times: Floats | Ints) -> tuple[Ints, Ints, Ints]:
        """Row and column of each observation made at one of the ascending `times`, and that time's index."""
        place = np.searchsorted(times, self.time).clip(max=len(times) - 1)
        row, column = np.nonzero(times[place] == self.time)
        return row, column, place[row, column]

    def nearest_inside(self, times: Floats | Ints) -> Floats:
        """Straight lines between observations, flat outside them."""
        return self.linear(np.clip(times.astype(float), self.first_time[:, None], self.last_time[:, None]))


def logit(share: Floats) -> Floats:
    """ln(U/R); infinite at a share of 0 or 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(share / (1 - share))


def expit(logits: Floats) -> Floats:
    """The share whose logit is given."""
    with np.errstate(over="ignore"):
        return np.asarray(1 / (1 + np.exp(-logits)))


def calendar_year(time: Floats) -> Floats:
    return np.asarray(np.floor(time + 182.2 / DAYS_A_YEAR))  # 1 January is at most 182 days before 1 July
