"""The result of comparing two runs."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from urbpipe.diff.alignment import Alignment
from urbpipe.diff.differences import Differences
from urbpipe.diff.screen import as_text
from urbpipe.store.specs import TABLES
from urbpipe.store.stored_run import table_named

if TYPE_CHECKING:
    import pandas as pd


class Comparison(Differences):
    """What differs between two runs. The findings are summaries; the DataFrames hold every row."""

    def __repr__(self) -> str:
        return f"<Comparison of {self.old.name} and {self.new.name}: {'differ' if self.differs else 'same'}>"

    def __str__(self) -> str:
        return as_text(self)

    def changes(self, table: str = "areas") -> pd.DataFrame:
        """Each number that moved: the table's key, then `column, old, new, change, relative`."""
        from urbpipe.diff import frames

        return frames.changes(table_named(table), self._aligned(table), self.tolerance)

    @cached_property
    def attribution(self) -> pd.DataFrame:
        """Each area and year whose urban or total population moved.

        The columns are `variant, area, year, name, old, new, change, from_totals, from_share`, and by cause
        `from_method`.
        """
        from urbpipe.diff import frames

        return frames.attribution(self._aligned("areas"), self.tolerance, bool(self.between))

    @cached_property
    def contributions(self) -> pd.DataFrame:
        """What each member did to its region's urban population, in each year.

        The columns are `variant, region, area, year, change, membership`.
        """
        from urbpipe.diff import frames

        return frames.contributions(self._aligned("areas"))

    def _aligned(self, table: str) -> Iterator[Alignment]:
        return (self.aligned(TABLES[table], pair) for pair in self.pairs)
