"""The `status` column: whether a year was observed, or lies before, between or after the observations."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series, calendar_year
from urbpipe.sources.dataset import Dataset
from urbpipe.store.rows import Labels
from urbpipe.store.specs import STATUSES


def area_status(data: Dataset, rows: Ints, observed: Series, years: Ints) -> Labels:
    """`observed` holds the areas' shares urban, or their totals where a run has no shares."""
    return _status(observed, as_counted(observed, data.restated_before, rows), years)


def city_status(data: Dataset, rows: Ints, years: Ints) -> Labels:
    assert data.cities is not None
    counts = data.cities.counts.series.take(rows)
    return _status(counts, as_counted(counts, data.cities.restated_before, rows), years)


def as_counted(observed: Series, restated_before: Floats | None, rows: Ints) -> Series:
    """Without the figures that `boundaries` or `definitions` restated."""
    if restated_before is None:
        return observed
    return observed.keep(calendar_year(observed.time) >= restated_before[rows, None])


def _status(known: Series, counted: Series, years: Ints) -> Labels:
    """A restated figure is `interpolated`: like the years around it, it is worked out from counts."""
    codes = (years >= known.first_time[:, None]).astype(np.int8) + (years > known.last_time[:, None])
    row, _, column = counted.falling_on(years)
    codes[row, column] = STATUSES.index("observed")
    return Labels(codes, STATUSES)
