"""What `extract` gives and `check` passes on: one table's places and figures, and what is wrong with them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from urbpipe.common.problems import Log, Mark, Problem
from urbpipe.numerics.series import Ints
from urbpipe.sources.extract.roster import Roster
from urbpipe.sources.faults import Faults
from urbpipe.sources.figures import Figures
from urbpipe.sources.layout import Layout, Proposal
from urbpipe.sources.table import Table


@dataclass(frozen=True, eq=False)
class Reading:
    table: Table
    proposal: Proposal
    areas: Roster
    items: Roster | None
    """Cities or drivers, which are then the places of the figures."""
    area_of: Ints
    """Each place's area."""
    figures: Mapping[str, Figures]
    """By measure, in persons or fractions."""
    faults: Faults
    log: Log
    advice: dict[int, str] = field(default_factory=dict)
    """By column, a `where` that would settle rows that repeat."""

    @property
    def layout(self) -> Layout:
        return self.proposal.layout

    @property
    def name(self) -> str:
        return self.table.grid.name

    @property
    def mark(self) -> Mark:
        return self.table.header.mark

    @property
    def problems(self) -> list[Problem]:
        return self.faults.problems()

    def who(self, place: int) -> str:
        return (self.items or self.areas).label(place) or ("The town" if self.items else "The area")

    def warn(self, text: str, places: Ints | None = None) -> None:
        named = None if places is None else dict.fromkeys(map(self.who, dict.fromkeys(places.tolist())))
        self.log.warn(f"{self.name}: {text}", named)
