"""The share urban along a published path."""

import numpy as np

from urbpipe.numerics import shares as share_curves
from urbpipe.numerics.series import Floats, Ints, Series, expit, logit


def project(shares: Series, reference: Series, times: Floats | Ints, meet_by: int | None = None) -> Floats:
    """Move each area's share urban as a published path moves, from the area's own last observation.

    Parameters
    ----------
    shares : Series, a row an area
        The observed share urban, 0 to 1, at times in years (a whole number is 1 July).
    reference : Series, a row an area
        The published share urban, 0 to 1, at two times or more.
    times : array (time,) or (area, time)
        The times wanted.
    meet_by : int, optional
        The year in which the area reaches the reference. By default the gap between them stays.

    Returns
    -------
    array (area, time)
        The share urban, 0 to 1, from each area's last observation to the end of its reference.

    Notes
    -----
        L(t) = Lref(t) + (L(t0) − Lref(t0))·w(t)

    `L` is the logit of the share, and `t0` the last observation. `w` is 1, or with `meet_by` falls in a
    straight line from 1 at `t0` to 0 in that year. The reference is a straight line in its logit between its
    years, and before the first. Where it is 0 or 1 at `t0` it has no logit, so the gap is taken in the share.

    This is urbpipe's own rule. It does not reproduce the method behind the reference.
    """
    launch, last = shares.last_time[:, None], shares.last_value[:, None]
    path, start = (share_curves.interpolate(reference, each) for each in (times, launch))
    with np.errstate(divide="ignore", invalid="ignore"):
        left = 1 if meet_by is None else ((meet_by - times) / (meet_by - launch)).clip(0, 1)
        gap = logit(last) - logit(start)
        followed = expit(logit(path) + gap * left)
        return np.where(np.isfinite(gap), followed, (path + (last - start) * left).clip(0, 1))


def at_final_level(reference: Series, final_share: Floats) -> Series:
    """The reference, moved by a constant in its logit so that it ends on `final_share`."""
    with np.errstate(invalid="ignore"):
        gap = (logit(final_share) - logit(reference.last_value))[:, None]
        moved = np.where(np.isfinite(gap), expit(logit(reference.value) + gap), final_share[:, None])
    return reference.with_values(moved)
