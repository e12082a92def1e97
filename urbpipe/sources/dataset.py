"""What reading a scenario's sources gives: every source's figures, matched to one list of areas."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from urbpipe.common.problems import Log, Mark, label_of
from urbpipe.methods.interface import Driver
from urbpipe.numerics.series import Floats, Ints, Mask, Series
from urbpipe.sources.faults import Faults


@dataclass(frozen=True)
class Places:
    """Areas, regions or cities. A place's position here is its row in every array about it."""

    ids: Sequence[str]
    names: Sequence[str | None]
    find: Callable[[str], Sequence[int]]
    """The places that a scenario's text stands for: none, one, or several of the same name."""

    def __len__(self) -> int:
        return len(self.ids)

    def label(self, row: int) -> str:
        return label_of(self.ids[row], self.names[row])


@dataclass(frozen=True)
class Observed:
    """A row of observations for each place, empty where the source has none."""

    series: Series
    mark: Callable[[int, int], Mark]
    """Where a row's nth observation was written; for an empty row, its line if it has one, else the file."""
    table: Ints | None = None
    """Like `series.value`, which table each observation came from, if there are several."""


@dataclass(frozen=True)
class Regions:
    places: Places
    members: Sequence[Ints]
    """Each region's areas, directly or through other regions, each once."""
    absent: Sequence[Sequence[str]]
    """Each region's members that no other source has."""
    own_row: Sequence[int | None]
    """The area under which the other sources give the region's own figures, if they do."""
    height: Sequence[int]
    """How many levels of regions lie within each."""


@dataclass(frozen=True)
class CityCounts:
    places: Places
    area: Ints
    counts: Observed
    """Persons, all above 0."""
    uncounted_before: Mask
    """The city has a zero before its first count."""
    summed: Mask
    """Rows that are sums of others, by their names or by their counts."""
    faults: Faults
    restated_before: Floats | None = None
    """For each city, the year before which `boundaries` restated its counts, or 0."""


@dataclass(frozen=True)
class Supplement:
    """Figures from a source that adds no places. A region's own row is among the `regions`."""

    areas: Observed
    regions: Series


@dataclass(frozen=True)
class SourceFile:
    source: str
    """Its key under `sources`."""
    name: str
    sha256: str
    citation: str | None
    licence: str | None


Layouts = list[tuple[SourceFile, dict[str, Any]]]
"""Each table that was read: its file, and the source keys that declare its layout."""


@dataclass(frozen=True)
class Dataset:
    """Shared between variants and scenarios, so never changed."""

    areas: Places
    aggregate: Mask
    """Areas that are sums of others, such as World, and so do not run unless named."""
    apparent_sums: Ints
    """Areas whose totals are those of others added up. It could be chance, so they still run."""
    totals: Observed | None
    """Persons, all above 0: from `total`, else from the censuses in `urban`."""
    totals_are_censuses: bool
    shares: Observed | None
    """The share urban, 0 to 1, where `urban` gives it or a census's own total sets it."""
    urban: Observed | None
    """Urban persons, where the share must come from the totals. No time is also among the `shares`."""
    regions: Regions | None
    cities: CityCounts | None
    drivers: dict[str, Driver]
    faults: Faults
    """Those in an area's own rows. They stop a run only if it includes that area, as a city's do."""
    near_misses: dict[int, str]
    """For an area that matched none, the name in another source that it may be meant for."""
    log: Log
    """All other faults, warnings and notes."""
    unread: frozenset[str]
    """The sources whose faults left nothing to go on. Their fields above are None or empty."""
    supplements: dict[str, Supplement] = field(default_factory=dict)
    """By source: shares from `reference`, and persons from `total_lower` and `total_upper`."""
    restated_before: Floats | None = None
    """For each area, the year before which `boundaries` or `definitions` restated its figures, or 0."""
    redefined: Floats | None = None
    """Area × change: the years of the `definitions` that have no `old`, padded with NaN."""

    def redefined_of(self, rows: Ints) -> Floats | None:
        return None if self.redefined is None else self.redefined[rows]
