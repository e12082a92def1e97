"""The two growth-difference methods of the UN's Manual VIII (1974), chapter V.

Both carry `share` (area × year, 0 to 1) on from each area's `launch` column. `urgd` is area × year too:
the urban-rural growth difference, per year, of the step that starts in that year.
"""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, expit, logit


def annual_urgd(share: Floats, launch: Ints, urgd: Floats, total: Floats) -> Floats:
    """`U' = U·(T' + d·R)/T` with annual rates (§168), kept within 0 and `T'`."""
    path = share.T.copy()
    for column in range(int(launch.min(initial=len(path))), len(path) - 1):
        now = path[column]
        gain = urgd[:, column] * (1 - now) * total[:, column] / total[:, column + 1]
        np.copyto(path[column + 1], (now * (1 + gain)).clip(0, 1), where=column >= launch)
    return path.T


def logistic_table(share: Floats, launch: Ints, urgd: Floats) -> Floats:
    """`L' = L + d` with exponential rates (§184-199), on the exact curve and not the printed table."""
    columns = np.arange(share.shape[1])
    steps = np.where(columns >= launch[:, None], urgd, 0.0)
    start = logit(np.take_along_axis(share, launch.clip(max=columns[-1])[:, None], axis=1))
    return np.where(columns > launch[:, None], expit(start + steps.cumsum(axis=1) - steps), share)
