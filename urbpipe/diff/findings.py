"""The things that a comparison finds."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Literal

from urbpipe.common.problems import label_of


@dataclass(frozen=True)
class Cause:
    """A difference in what went into the two runs. `old` or `new` is None where that side lacks it."""

    kind: Literal["scenario", "input", "version"]
    key: str
    old: Any
    new: Any
    variants: tuple[str, ...] = ()
    """Those it applies to; none if it applies to all."""


@dataclass(frozen=True)
class Figure:
    """One figure of a source that changed. NaN where that side has none."""

    area: str
    city: str | None
    name: str | None
    measure: str
    date: str
    """A year, for 1 July."""
    old: float
    new: float


@dataclass(frozen=True)
class Figures:
    """The figures that were revised, added or removed in one source, for the places that both runs have."""

    source: str
    count: int
    largest: tuple[Figure, ...]
    variants: tuple[str, ...] = ()
    """Those it applies to; none if it applies to all."""


@dataclass(frozen=True)
class PartialRegion:
    """A region of which a run or a published table lacks members."""

    region: str
    name: str | None
    compared: int
    """The members over which it is compared; 0 if it is not."""
    not_in_run: tuple[str, ...]
    not_in_table: tuple[str, ...]


@dataclass(frozen=True)
class Observations:
    """How many of a changed source's observations differ, in the years and places compared."""

    source: str
    added: int
    removed: int
    revised: int
    variants: tuple[str, ...] = ()
    """Those it applies to; none if it applies to all."""


@dataclass(frozen=True)
class Presence:
    """Things that only one side has, or that the two sides identify differently."""

    change: Literal["added", "removed", "renamed"]
    kind: str
    """`variant`, `table`, `row`, `member`, or a key column such as `area` or `year`."""
    within: str
    """Their table; for members, their region."""
    count: int
    names: tuple[str, ...]
    """For rows, only the first."""
    variants: tuple[str, ...] = ()
    """Those it applies to; none if it applies to all."""


@dataclass(frozen=True)
class Move:
    """One number that differs. NaN stands for a missing value."""

    table: str
    variant: str
    key: dict[str, str | float]
    """The row's key columns that apply, other than the variant."""
    name: str | None
    column: str
    old: float
    new: float
    from_totals: float | None = None
    from_share: float | None = None
    from_method: float | None = None

    @property
    def from_data(self) -> float | None:
        return None if self.from_method is None else self.change - self.from_method

    @property
    def change(self) -> float:
        return self.new - self.old

    @property
    def relative(self) -> float:
        """As a fraction of the old value; infinite from zero, and to or from a missing value."""
        if math.isnan(self.change):
            return math.inf
        return self.change / abs(self.old) if self.old else math.copysign(math.inf, self.change)

    @property
    def place(self) -> str:
        """The row in words, without its year."""
        parts = [str(value) for column, value in self.key.items() if column != "year"]
        return label_of(parts[-1], self.name) if self.name else " ".join(parts)


@dataclass(frozen=True)
class ColumnChange:
    """How one column differs in one variant. A text column has no largest moves."""

    table: str
    variant: str
    column: str
    compared: int
    changed: int
    largest: Move | None
    largest_relative: Move | None


@dataclass(frozen=True)
class Movers:
    """The places of one table that moved most, in one variant and year."""

    table: str
    variant: str
    column: str
    year: int
    by_people: tuple[Move, ...]
    by_relative: tuple[Move, ...]


@dataclass(frozen=True)
class Contribution:
    area: str
    name: str | None
    change: float
    membership: Literal["kept", "added", "removed"]


@dataclass(frozen=True)
class Trace:
    """A change in a sum of areas' urban populations. Its parts add up to it."""

    variant: str
    region: str | None
    """None for the sum of all the areas compared."""
    name: str | None
    year: int
    old: float
    new: float
    from_totals: float
    from_share: float
    from_method: float | None
    """None unless compared by cause."""
    unsplit: float
    """The change in members that the old method cannot run on the new data."""
    from_membership: float
    """The people of members added, less those of members removed."""
    unexplained: float
    """Rounding, unless the region is not the sum of its members."""
    member_count: int
    members: tuple[Contribution, ...]
    """Those that contributed most."""

    @property
    def change(self) -> float:
        return self.new - self.old
