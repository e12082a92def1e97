"""One variant on its way through the stages, and what they record about it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from urbpipe.common.problems import Log, Mark, Problem, counted, listing
from urbpipe.methods.interface import UnusableError
from urbpipe.methods.series import Ints
from urbpipe.scenario.load import Variant
from urbpipe.scenario.model import Settings
from urbpipe.sources.dataset import Dataset, Layouts, Places

_REPORTED_SINGLY = 10


@dataclass
class Job:
    """Places are known by their rows in `data` throughout."""

    variant: Variant
    data: Dataset
    layouts: Layouts = field(default_factory=list)
    log: Log = field(default_factory=Log)
    left_out: dict[str, list[str]] = field(default_factory=dict)
    """The identifiers of places without results, by cause."""
    left_out_areas: set[int] = field(default_factory=set)
    skips: list[Problem] = field(default_factory=list)
    """Why towns were skipped. These are errors only if the whole scenario has no result."""
    fitted: dict[str, Any] = field(default_factory=dict)

    @property
    def settings(self) -> Settings:
        return self.variant.settings

    def warn(self, message: str, places: Places, rows: Ints) -> None:
        self.log.warn(message, sorted(map(places.label, rows.tolist())))

    @contextmanager
    def reporting(self, keys: tuple[str, ...]) -> Iterator[None]:
        """Points a method's complaint at the place in the scenario that chose it."""
        try:
            yield
        except UnusableError as error:
            self.log.error(self.variant.mark(*keys), f"{'.'.join(keys)}: {error}")

    def record_left_out(self, cause: str, places: Places, rows: Ints) -> None:
        if len(rows):
            self.left_out[cause] = sorted([*self.left_out.get(cause, []), *(places.ids[row] for row in rows)])

    def lacking(
        self, rows: Ints, cause: str, mark: Callable[[int], Mark], detail: Callable[[int], str] | None = None
    ) -> None:
        """Areas without the data that they need: errors, or left out under `incomplete: skip`.

        `cause` reads "has no totals. Add them", and `detail` words it for one area.
        """
        areas, brief = self.data.areas, cause.split(". ")[0]
        self.left_out_areas.update(rows.tolist())
        # A fault in an area's own rows is the real cause, and has been reported.
        rows = rows[~np.isin(rows, list(self.data.faults.places))]
        if self.settings.incomplete == "skip":
            self.record_left_out(brief, areas, rows)
            self.warn(f"Left out {counted(len(rows), 'area')} (each {brief})", areas, rows)
            return
        otherwise = ", or leave it out with exclude or incomplete: skip" if len(areas) > 1 else ""
        for row in rows[:_REPORTED_SINGLY].tolist():
            hint = f" Did you mean {near}?" if (near := self.data.near_misses.get(row)) else ""
            said = f"{areas.label(row)} {detail(row) if detail else cause}{otherwise}.{hint}"
            self.log.error(mark(row), said)
        if rest := rows[_REPORTED_SINGLY:].tolist():
            names = listing([areas.label(row) for row in rest])
            self.log.error(mark(rest[0]), f"Likewise {counted(len(rest), 'more area')}: {names}.")

    def still_in(self, rows: Ints) -> Ints | slice:
        """The positions in `rows` of the areas that have not been left out."""
        kept = ~np.isin(rows, list(self.left_out_areas))
        return slice(None) if kept.all() else np.flatnonzero(kept)
