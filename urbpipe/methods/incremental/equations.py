"""A town's incremental increase."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series
from urbpipe.numerics.trends import census_interval, mean_increase


def project(counts: Series, years: Ints) -> Floats:
    """`P + n·X + n(n+1)/2·Y`, with `Y` the mean change of the increase (eq. 3). Needs three counts."""
    width = np.diff(counts.time, append=np.nan)
    increases = Series(counts.time + width / 2, np.diff(counts.value, append=np.nan) / width)
    ahead, step = counts.years_since_last(years), census_interval(counts)[:, None]
    return (
        counts.last_value[:, None]
        + ahead * mean_increase(counts)[:, None]
        + ahead * (ahead + step) / 2 * mean_increase(increases)[:, None]
    )
