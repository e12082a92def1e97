"""A town that fills its planned zones."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series


def project(counts: Series, years: Ints, capacity: float, plan_year: int) -> Floats:
    """Steady growth to `capacity` (the zones' area times density) in `plan_year`, then level (§5.6)."""
    lead = np.where(counts.last_time < plan_year, plan_year - counts.last_time, np.nan)
    progress = (counts.years_since_last(years) / lead[:, None]).clip(0, 1)
    return np.asarray(counts.last_value[:, None] ** (1 - progress) * capacity**progress)
