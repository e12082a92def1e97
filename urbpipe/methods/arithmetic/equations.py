"""A town's arithmetic increase."""

from urbpipe.numerics.series import Floats, Ints, Series
from urbpipe.numerics.trends import mean_increase


def project(counts: Series, years: Ints) -> Floats:
    """`P + n·X`, with `X` the mean increase (eq. 1)."""
    return counts.last_value[:, None] + counts.years_since_last(years) * mean_increase(counts)[:, None]
