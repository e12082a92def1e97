"""Faults in a table's rows, kept by place so that a run stops only for the places that it uses."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from urbpipe.common.problems import Mark, Problem, counted, listing
from urbpipe.numerics.series import Ints

Describe = Callable[[int], tuple[Mark, str]]
NOWHERE = -1
"""The place of a fault that stops every run."""


@dataclass(frozen=True)
class Faults:
    kinds: list[tuple[Ints, Describe, int]] = field(default_factory=list)

    def add(self, place: Ints, describe: Describe, most: int = 20) -> None:
        """One kind of fault: each case's place, a call that describes the nth, and how many to spell out."""
        if len(place):
            self.kinds.append((place, describe, most))

    def include(self, other: Faults, places: Ints) -> None:
        """Another table's faults, given the row here of each of its places."""
        self.kinds.extend((np.append(places, NOWHERE)[place], *rest) for place, *rest in other.kinds)  # type: ignore[misc]

    @property
    def places(self) -> set[int]:
        return {each for place, _, _ in self.kinds for each in np.unique(place).tolist()}

    def problems(
        self, places: Ints | None = None, label: Callable[[int], str] | None = None
    ) -> list[Problem]:
        """Those of these places, by default of all. Given `label`, it names the places not spelt out."""
        found = []
        for place, describe, most in self.kinds:
            cases = np.arange(len(place)) if places is None else np.flatnonzero(np.isin(place, places))
            found += [Problem(*describe(case)) for case in cases[:most].tolist()]
            if len(cases) > most:
                names = listing([*map(label, np.unique(place[cases[most:]]).tolist())], 10) if label else ""
                more = f"{counted(len(cases) - most, 'more row')} alike{names and f': {names}'}"
                found[-1] = Problem(found[-1].mark, f"{found[-1].message} ({more}.)")
        return found
