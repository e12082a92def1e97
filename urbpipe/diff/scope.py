"""What is compared, and how closely."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from urbpipe.common.problems import refuse
from urbpipe.numerics.series import Floats, Mask
from urbpipe.store.manifest import VariantRecord
from urbpipe.store.stored_run import Run, checked_variant


@dataclass(frozen=True)
class Tolerance:
    rtol: float
    atol: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not 0 <= value < math.inf:
                raise refuse(None, f"{name} cannot be {value}. Give a number of 0 or more.")

    def exceeded(self, old: Floats, new: Floats) -> Mask:
        """Where |new − old| > atol + rtol × |old|, or only one of the two is missing or infinite."""
        with np.errstate(invalid="ignore"):
            close = (np.abs(new - old) <= self.atol + self.rtol * np.abs(old)) & np.isfinite(old)
        return np.asarray(~(close | (old == new) | (np.isnan(old) & np.isnan(new))))


@dataclass(frozen=True)
class VariantPair:
    old: str
    new: str

    @property
    def name(self) -> str:
        return self.new if self.old == self.new else f"{self.old} → {self.new}"


@dataclass(frozen=True)
class Scope:
    places: Mapping[str, frozenset[str]] | None = None
    """By key column, the identifiers whose rows are compared. None stands for all rows."""
    named: str | None = None
    """What the user called those places."""
    year: int | None = None
    published: str | None = None
    """The one column that a published table gives. Rows that only one side has are then of no account."""
    renamed: Mapping[str, str] = field(default_factory=dict)
    """The new run's identifiers for areas that the old run calls otherwise."""

    def respelled(self, record: VariantRecord) -> VariantRecord:
        """An old run's record, with its areas under their new identifiers."""

        def ids(areas: list[str]) -> list[str]:
            return [self.renamed.get(area, area) for area in areas] if self.renamed else areas

        members = {region: ids(areas) for region, areas in record["members"].items()}
        return {**record, "members": members, "parents": ids(record["parents"])}


def pair_variants(old: Run, new: Run, chosen: str | tuple[str, str] | None) -> list[VariantPair]:
    """Variants of the same name, unless two are chosen. A lone variant without a namesake meets each."""
    if chosen is None:
        namesakes = [VariantPair(name, name) for name in new.variants if name in old.variants]
        if namesakes or min(len(old.variants), len(new.variants)) > 1:
            return namesakes
        return [VariantPair(*names) for names in itertools.product(old.variants, new.variants)]
    if not isinstance(chosen, str):
        return [VariantPair(checked_variant(old, chosen[0]), checked_variant(new, chosen[1]))]
    if chosen not in old.variants and chosen in new.variants and len(old.variants) == 1:
        return [VariantPair(old.variants[0], chosen)]
    if chosen not in new.variants and chosen in old.variants and len(new.variants) == 1:
        return [VariantPair(chosen, new.variants[0])]
    return [VariantPair(checked_variant(old, chosen), checked_variant(new, chosen))]
