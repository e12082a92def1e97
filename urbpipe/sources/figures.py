"""Figures by place and time, each with the row that it came from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask, Series

_STRIDE = 4096.0  # more than the last year


@dataclass(frozen=True)
class Figures:
    place: Ints
    time: Floats
    value: Floats
    row: Ints

    @classmethod
    def joined(cls, pieces: Sequence[Figures]) -> Figures:
        pieces = [piece for piece in pieces if len(piece)] or [NO_FIGURES]
        if len(pieces) == 1:
            return pieces[0]
        columns = zip(*((each.place, each.time, each.value, each.row) for each in pieces), strict=True)
        return cls(*map(np.concatenate, columns))

    def __len__(self) -> int:
        return len(self.place)

    @property
    def key(self) -> Floats:
        return self.place * _STRIDE + self.time

    @cached_property
    def repeats(self) -> Ints:
        """Of figures in order, those with the place and time of the one before."""
        return np.flatnonzero((np.diff(self.place) == 0) & (np.diff(self.time) == 0)) + 1

    @property
    def clashes(self) -> Ints:
        """The repeats that differ from the one before."""
        again = self.repeats
        return again[~np.isclose(self.value[again], self.value[again - 1], rtol=1e-9, atol=0)]

    def take(self, wanted: Ints | Mask) -> Figures:
        if wanted.dtype == bool and wanted.all():
            return self
        return Figures(self.place[wanted], self.time[wanted], self.value[wanted], self.row[wanted])

    def in_order(self) -> Figures:
        key = self.key
        return self if (np.diff(key) >= 0).all() else self.take(np.argsort(key, kind="stable"))

    def without_repeats(self) -> Figures:
        return self.take(np.delete(np.arange(len(self)), self.repeats)) if len(self.repeats) else self

    def with_values(self, value: Floats) -> Figures:
        return replace(self, value=value).take(~np.isnan(value))

    def at(self, other: Figures) -> Floats:
        """Of figures in order, the value at each of the other's places and times, or NaN."""
        if not len(self) or not len(other):
            return np.full(len(other), np.nan)
        own, wanted = self.key, other.key
        found = np.searchsorted(own, wanted).clip(max=len(self) - 1)
        return np.where(own[found] == wanted, self.value[found], np.nan)

    def filling(self, other: Figures) -> Figures:
        """These, and the other's where these have none."""
        return Figures.joined([self, other.take(np.isnan(self.at(other)))]).in_order()

    def series(self, places: int) -> Series:
        return Series.from_records(self.place, self.time, self.value, places)


NO_FIGURES = Figures(np.empty(0, np.int32), np.empty(0), np.empty(0), np.empty(0, np.int32))


def figure(value: float, measure: str = "population") -> str:
    """As a message writes it."""
    if measure in ("percent_urban", "share", "growth"):
        return f"{100 * value:.10g}%"
    return f"{value:,.3f}".rstrip("0").rstrip(".") if abs(value) < 1e15 else f"{value:g}"
