"""Members adjusted so that they add up to their parent."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from urbpipe.common.problems import listing
from urbpipe.numerics import sums
from urbpipe.numerics.series import expit, logit
from urbpipe.sources.dataset import Places
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import (
    AreaResults,
    Control,
    positions,
    written,
)
from urbpipe.stages.shared.years import spans

_CLOSE_ENOUGH = 0.001


def control(results: AreaResults, controls: list[Control], areas: Places, log: VariantLog) -> AreaResults:
    """Move members' shares so that they add up to their parent's urban population. Observations stay."""
    if not controls:
        return results
    share, asked = results.share.copy(), written(results)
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
        observed, own = results.areas.shares.take(members), share[members]
        shift = sums.sparing_counts(sums.common_shift(own, total, target), observed, results.years)
        share[members] = np.where(shift == 0, own, expit(logit(own) + shift))
        missed = ~np.isclose((share[members] * total).sum(axis=0), target, rtol=_CLOSE_ENOUGH)[asked]
        message = f"control: {name}'s members keep their observations, or are wholly urban, and so miss it in"
        log.warn(message, spans(results.years[asked][missed]), "control_missed")
        if not np.allclose(
            total[:, asked].sum(axis=0), results.total[parent, asked], rtol=10 * _CLOSE_ENOUGH
        ):
            log.warn(
                f"The totals of {name}'s members do not add up to its own, which distorts their shares.",
                kind="control_totals",
            )
    return replace(results, share=share)
