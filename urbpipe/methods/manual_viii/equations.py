"""The two growth-difference methods of the UN's Manual VIII (1974), chapter V."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series, expit, logit


def annual_urgd(shares: Series, years: Ints, urgd: Floats, total_growth: Floats) -> Floats:
    """`U' = U·(T' + d·R)/T` with annual rates (§168), kept within 0 and `T'`.

    `urgd` and `total_growth` (T'/T) are area × year, for the step that starts in that year. The result is the
    share (0 to 1) in the years after each area's last observation. A step that begins before that observation
    counts only for the part of it that is left.
    """
    part = shares.part_year(years)
    gain = np.where(part > 0, urgd * part / total_growth, 0).T
    path = np.tile(shares.last_value, (len(years), 1))
    for column in range(int(np.argmax(part.any(axis=0))), len(years) - 1):
        now = path[column]
        path[column + 1] = (now * (1 + gain[column] * (1 - now))).clip(0, 1)
    return path.T


def annual_from_exponential(urgd: Floats, share: Floats, total_growth: Floats) -> Floats:
    """The annual URGD with which §168 raises the logit of `share` by the exponential `urgd` in one year."""
    rise = np.expm1(urgd)
    return np.asarray(total_growth * rise / (1 + share * rise))


def logistic_table(shares: Series, years: Ints, urgd: Floats) -> Floats:
    """`L' = L + d` with exponential rates (§184-199), on the exact curve and not the printed table."""
    steps = urgd * shares.part_year(years)
    return expit(logit(shares.last_value)[:, None] + steps.cumsum(axis=1) - steps)
