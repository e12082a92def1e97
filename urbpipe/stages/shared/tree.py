"""The parents under `control` and their members, level by level."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from urbpipe.common.problems import Mark, listing
from urbpipe.numerics.series import Floats, Ints
from urbpipe.stages.shared.log import VariantLog

NO_PARENT = -1


@dataclass(frozen=True)
class Control:
    parent: int
    members: Ints
    """The areas at the bottom of its tree."""
    mark: Mark


@dataclass(frozen=True)
class Level:
    """Parents of one depth and their direct members, as positions among the areas that run."""

    parents: Ints
    members: Ints
    group: Ints
    """Each member's position among the `parents`. It ascends."""

    def sums(self, values: Floats) -> Floats:
        """From a row for each member, one for each parent."""
        return np.add.reduceat(values, np.flatnonzero(np.diff(self.group, prepend=-1)))


@dataclass(frozen=True)
class Tree:
    controls: Sequence[Control]
    """Each comes before those within it."""
    parent: Ints
    """For every area of the dataset, the one that controls it directly."""
    members: Ints
    """The areas that have a parent, in the order in which they are added up."""

    def __bool__(self) -> bool:
        return bool(self.controls)

    @property
    def parents(self) -> Ints:
        return np.array([each.parent for each in self.controls], int)

    def levels(self, rows: Ints) -> list[Level]:
        """From the top down, among the ascending `rows`. A parent that is not among them is passed over."""
        position = np.full(len(self.parent) + 1, NO_PARENT)
        position[rows] = np.arange(len(rows))
        members = self.members[position[self.members] >= 0]
        parent = self.parent[members]
        while (is_absent := (parent != NO_PARENT) & (position[parent] < 0)).any():
            parent[is_absent] = self.parent[parent[is_absent]]
        members, parent = position[members[parent != NO_PARENT]], position[parent[parent != NO_PARENT]]
        levels, above = [], np.setdiff1d(parent, members)
        while len(own := np.flatnonzero(np.isin(parent, above))):
            own = own[np.argsort(parent[own], kind="stable")]
            parents, group = np.unique(parent[own], return_inverse=True)
            levels.append(Level(parents, above := members[own], group))
        return levels

    def is_whole(self, rows: Ints, log: VariantLog) -> bool:
        """Whether all the members are among `rows`. If not, that is an error, unless one explains it."""
        is_absent, label = np.ones(len(self.parent), bool), log.data.areas.label
        is_absent[rows] = False
        for each in reversed(self.controls):
            if len(absent := each.members[is_absent[each.members]]):
                names = listing(sorted(map(label, absent.tolist())))
                cause = f"control: {label(each.parent)} needs all its members, but {names} did not run"
                remedy = "Run them, with a method that their data allows, or name other parents under control"
                if not log.problems:
                    log.error(each.mark, f"{cause}. {remedy}.", "incomplete_control")
                return False
        return True
