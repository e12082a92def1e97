"""Where the stages report one variant's faults, warnings and omissions. No stage reads from it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from urbpipe.common.problems import Log, Mark, Problem, counted, listing
from urbpipe.methods.interface import Concern, UnusableError
from urbpipe.numerics.series import Ints
from urbpipe.sources.dataset import Dataset, Places

_REPORTED_SINGLY = 10


@dataclass(frozen=True)
class Omission:
    """Places that have no results, by identifier."""

    kind: str
    cause: str
    places: list[str]


@dataclass(kw_only=True)
class VariantLog(Log):
    data: Dataset
    """For the places' names and lines. Places are known by their rows in it."""
    mark: Callable[..., Mark]
    """Where the scenario gives some keys."""
    skips_incomplete: bool
    controlled: frozenset[int] = frozenset()
    """The parents under `control` and their members, which cannot be left out."""
    omissions: list[Omission] = field(default_factory=list)
    skips: list[Problem] = field(default_factory=list)
    """Why towns were skipped. These are errors only if the whole scenario has no result."""

    def about(self, kind: str, message: str, places: Places, rows: Ints) -> None:
        self.warn(message, sorted(map(places.label, rows.tolist())), kind)

    @contextmanager
    def reporting(self, keys: tuple[str, ...]) -> Iterator[None]:
        """Points a method's complaint at the place in the scenario that chose it."""
        try:
            yield
        except UnusableError as error:
            self.error(self.mark(*keys), f"{'.'.join(keys)}: {error}", "unusable_method")

    def omit(self, kind: str, cause: str, places: Places, rows: Ints) -> None:
        if len(rows):
            self.omissions.append(Omission(kind, cause, sorted(places.ids[row] for row in rows)))

    def lacking(
        self,
        rows: Ints,
        concern: Concern,
        mark: Callable[[int], Mark],
        detail: Callable[[int], str] | None = None,
    ) -> None:
        """Areas without the data that they need: errors, or left out under `incomplete: skip`.

        The concern's cause reads like "has no totals". `detail` words cause and remedy for one area.
        """
        areas, rows = self.data.areas, rows[concern.places]
        # A fault in an area's own rows is the real cause, and has been reported.
        rows = rows[~np.isin(rows, list(self.data.faults.places))]
        if self.skips_incomplete:
            self.omit(concern.kind, concern.cause, areas, rows)
            self.about(
                concern.kind, f"Left out {counted(len(rows), 'area')} (each {concern.cause})", areas, rows
            )
            return
        for row in rows[:_REPORTED_SINGLY].tolist():
            is_needed = len(areas) == 1 or row in self.controlled
            otherwise = "" if is_needed else ", or leave it out with exclude or incomplete: skip"
            hint = f" Did you mean {near}?" if (near := self.data.near_misses.get(row)) else ""
            said = f"{areas.label(row)} {detail(row) if detail else concern}{otherwise}.{hint}"
            self.error(mark(row), said, concern.kind)
        if rest := rows[_REPORTED_SINGLY:].tolist():
            names = listing([areas.label(row) for row in rest])
            self.error(mark(rest[0]), f"Likewise {counted(len(rest), 'more area')}: {names}.", concern.kind)

    def total_mark(self, row: int, last: bool = False) -> Mark:
        totals = self.data.totals
        return totals.mark(row, -1 if last else 0) if totals else self.mark("sources")

    def urban_mark(self, row: int) -> Mark:
        sources = [each for each in (self.data.shares, self.data.urban) if each]
        held = [each for each in sources if each.series.count[row]] or sources
        return held[0].mark(row, 0) if held else self.mark("sources", "urban")
