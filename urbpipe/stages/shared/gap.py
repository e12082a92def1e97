"""The gap between members' last counts and their parent's figure, for areas and for towns alike."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from urbpipe.methods.apportioning.parameters import Gap
from urbpipe.numerics import totals
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Floats, Ints, Mask, Series
from urbpipe.stages.shared.log import VariantLog

WORTH_A_WARNING = 0.01
# Figures this close in time belong to one round of censuses.
ONE_ROUND_YEARS = 5
_OTHER_CHOICES = "Set apportion.gap: scale_counts for an undercount, or scale_parent to use only its growth"
_SAID = {
    "step": (
        "The members' last counts do not add up to their parent, so their figures jump after that count. "
        f"Check that no member is missing. {_OTHER_CHOICES}"
    ),
    "scale_counts": "Members' counts are all scaled to meet their parent. Check that no member is missing",
    "scale_parent": "A parent is scaled to its members' last counts. Check that no member is missing",
}


@dataclass(frozen=True)
class Gaps:
    """One entry a parent."""

    time: Floats
    """Of the members' last count."""
    parent: Floats
    members: Floats

    @property
    def ratio(self) -> Floats:
        """The parent over its members; 1 where either is unknown."""
        return np.nan_to_num(self.parent / self.members, nan=1.0)

    def report(self, treatment: Gap, parents: Ints, log: VariantLog) -> None:
        label = log.data.areas.label
        named = [
            f"{label(parents[at])} has {self.parent[at]:,.0f} in {spell(self.time[at])} and its members "
            f"{self.members[at]:,.0f} ({self.ratio[at] - 1:+.1%})"
            for at in np.flatnonzero(np.abs(self.ratio - 1) > WORTH_A_WARNING).tolist()
        ]
        log.warn(f"{_SAID[treatment]}. The figures", sorted(named), "control_gap")
        if treatment != "step":
            cause = "these parents have no figure for the time of their members' last count. Add one for"
            unknown = parents[np.isnan(self.parent) & ~np.isnan(self.time)]
            log.about("unused_key", f"apportion.gap scales nothing, as {cause}", log.data.areas, unknown)


def gaps(parents: Series, members: Series, group: Ints, stops: Mask, rule: totals.Rule) -> Gaps:
    """At the latest count of the members that `stop`. NaN for a parent with none, or no figure near it."""
    time = np.full(len(parents), np.nan)
    np.fmax.at(time, group[stops], members.last_time[stops])
    own = totals.interpolate(members, time[group, None], rule, extend=True)[:, 0]
    own = np.where(np.isnan(own), members.last_value, own)
    parent = totals.interpolate(parents, time[:, None], rule, extend=True)[:, 0]
    is_near = (time >= parents.first_time - ONE_ROUND_YEARS) & (time <= parents.last_time)
    return Gaps(time, np.where(is_near, parent, np.nan), np.bincount(group, own, len(parents)) * 1.0)
