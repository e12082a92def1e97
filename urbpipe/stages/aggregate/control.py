"""Members adjusted so that they add up to their parent."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from urbpipe.common.problems import listing
from urbpipe.numerics import sums
from urbpipe.numerics.shares import at_bound
from urbpipe.sources.dataset import Places
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import (
    AreaResults,
    Control,
    positions,
    written,
)

_CLOSE_ENOUGH = 0.001


def control(results: AreaResults, controls: list[Control], areas: Places, log: VariantLog) -> AreaResults:
    """Move members' shares so that they add up to their parent's urban population. Observations stay."""
    if not controls:
        return results
    share = results.share.copy()
    free = ~at_bound(share)
    row, _, column = results.areas.shares.falling_on(results.years)
    free[row, column] = False
    asked = written(results)
    for each in controls:
        name = areas.label(each.parent)
        if len(absent := np.setdiff1d([each.parent, *each.members], results.rows)):
            if not log.problems:
                names = listing([areas.label(row) for row in absent.tolist()])
                remedy = "Run them, with a method in overrides that their data allows, or remove control"
                log.error(
                    each.mark, f"control: {name} needs all its members, but {names} did not run. {remedy}."
                )
            continue
        members, parent = (
            positions(each.members, results.rows),
            positions(np.array(each.parent), results.rows),
        )
        total, target = results.total[members], share[parent] * results.total[parent]
        # The years before those written matter too: cities may be launched in them.
        known = ~np.isnan(target + (share[members] * total).sum(axis=0))
        share[members] = sums.control(share[members], total, target, free[members] & known)
        years = results.years[asked].astype(str)
        missed = ~np.isclose((share[members] * total).sum(axis=0), target, rtol=_CLOSE_ENOUGH)[asked]
        log.warn(
            f"Observed or wholly urban members cannot be moved to meet {name} in", years[missed].tolist()
        )
        if not np.allclose(
            total[:, asked].sum(axis=0), results.total[parent, asked], rtol=10 * _CLOSE_ENOUGH
        ):
            log.warn(f"The totals of {name}'s members do not add up to its own, which distorts their shares.")
    return replace(results, share=share)
