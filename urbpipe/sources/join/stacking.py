"""The figures of several tables as one set, each still able to say where it was written."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from urbpipe.common.problems import Mark
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Ints, Mask
from urbpipe.sources.dataset import Observed
from urbpipe.sources.faults import Faults
from urbpipe.sources.figures import NO_FIGURES, Figures, figure
from urbpipe.sources.reading import Reading


@dataclass(frozen=True)
class Placed:
    """A table's reading, and the row in the dataset of each of its areas and places."""

    reading: Reading
    area: Ints
    place: Ints

    def figures(self, role: str) -> Figures:
        own = self.reading.figures.get(role, NO_FIGURES)
        return replace(own, place=self.place[own.place].astype(np.int32))


@dataclass(frozen=True)
class Joined:
    """Figures in order. A row is a table and its row in one number."""

    parts: Sequence[Placed]
    figures: Figures

    @classmethod
    def of(cls, parts: Sequence[Placed], role: str) -> Joined:
        pieces = [part.figures(role) for part in parts]
        if len(parts) > 1:
            pieces = [
                replace(each, row=each.row.astype(np.int64) * len(parts) + index)
                for index, each in enumerate(pieces)
            ]
        return cls(parts, Figures.joined(pieces).in_order())

    def mark(self, entry: int) -> Mark:
        row, part = divmod(int(self.figures.row[entry]), len(self.parts))
        return self.parts[part].reading.table.mark(row)

    def take(self, wanted: Mask) -> Joined:
        return Joined(self.parts, self.figures.take(wanted))

    def agreed(self, role: str, label: Callable[[int], str], faults: Faults) -> Joined:
        """Tables may overlap, as estimates and a projection do in their common year, if they agree."""
        figures, differ = self.figures, self.figures.clashes

        def describe(case: int) -> tuple[Mark, str]:
            here = differ[case]
            other = self.mark(here - 1)
            there = f"{figure(figures.value[here - 1], role)} in {other if other.file else 'another part'}"
            said = f"{label(figures.place[here])} has two figures for {spell(figures.time[here])}"
            remedy = "Keep one, or divide the years with `since` and `until`"
            return self.mark(here), f"{said} ({figure(figures.value[here], role)} here, {there}). {remedy}."

        faults.add(figures.place[differ], describe)
        return Joined(self.parts, figures.without_repeats())

    def observed(self, places: int) -> Observed:
        series = self.figures.series(places)
        # Only the rows are held on to: the series has the rest.
        slim = Joined(self.parts, replace(NO_FIGURES, row=self.figures.row))
        starts = np.cumsum(series.count) - series.count

        def mark(row: int, nth: int) -> Mark:
            if count := series.count[row]:
                return slim.mark(starts[row] + (min(nth, count - 1) if nth >= 0 else max(count + nth, 0)))
            for part in slim.parts:
                for own in np.flatnonzero(part.place == row):
                    return part.reading.mark.at((part.reading.items or part.reading.areas).lines[own])
            first = slim.parts[0].reading
            return first.mark if first.table.grid.inline_name else replace(first.mark, line=None)

        table = np.zeros(series.time.shape, np.int32) if len(self.parts) > 1 else None
        if table is not None:
            table[~np.isnan(series.time)] = self.figures.row % len(self.parts)
        return Observed(series, mark, table)
