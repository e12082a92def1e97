"""Members' shares urban, adjusted so that they add up to their parent's urban population."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from urbpipe.numerics import sums
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import AreaResults, written
from urbpipe.stages.shared.tree import Tree
from urbpipe.stages.shared.years import spans

_CLOSE_ENOUGH = 0.001


def control(results: AreaResults, tree: Tree, log: VariantLog) -> AreaResults:
    """From the top of the tree down. Observations stay, and a parent that has none is passed over."""
    if not (tree and tree.is_whole(results.rows, log) and results.has_shares):
        return results
    share, years, asked, named = results.share.copy(), results.years, written(results), []
    for level in tree.levels(results.rows):
        own, total = share[level.members], results.total[level.members]
        target = share[level.parents] * results.total[level.parents]
        # The years before those written matter too: cities may be launched in them.
        common = sums.common_shift(own, total, level.group, target)
        observed = results.areas.shares.take(level.members)
        shift = sums.sparing_counts(common, level.group, observed, years)
        share[level.members] = own = np.where(shift == 0, own, sums.shifted(own, shift))
        missed = ~np.isclose(level.sums(own * total), target, rtol=_CLOSE_ENOUGH)[:, asked]
        for at in np.flatnonzero(missed.any(axis=1)).tolist():
            parent = log.data.areas.label(results.rows[level.parents[at]])
            named.append(f"{parent} in {', '.join(spans(years[asked][missed[at]]))}")
    message = "Members keep their observations, or are wholly urban, and so miss the urban population of"
    log.warn(message, sorted(named), "control_missed")
    return replace(results, share=share)
