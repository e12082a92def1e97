"""The `status` column: whether a year was observed, or lies before, between or after the observations."""

import numpy as np

from urbpipe.numerics.series import Ints, Series
from urbpipe.sources.dataset import Dataset
from urbpipe.store.rows import Labels
from urbpipe.store.specs import STATUSES


def area_status(data: Dataset, rows: Ints, observed: Series, years: Ints) -> Labels:
    """`observed` holds the areas' shares urban, or their totals where a run has no shares."""
    return _status(observed, years)


def city_status(data: Dataset, rows: Ints, years: Ints) -> Labels:
    assert data.cities is not None
    return _status(data.cities.counts.series.take(rows), years)


def _status(observed: Series, years: Ints) -> Labels:
    codes = (years > observed.first_time[:, None]).astype(np.int8) + (years > observed.last_time[:, None])
    row, _, column = observed.falling_on(years)
    codes[row, column] = STATUSES.index("observed")
    return Labels(codes, STATUSES)
