"""A town that grows as like cities did."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series

_ROUNDING_YEARS = 1e-9


def project(counts: Series, years: Ints, like: Series) -> Floats:
    """Forecast towns to grow as like cities did from the same size.

    Parameters
    ----------
    counts : Series, a row a town
        Persons, above 0, at times in years (a whole number is 1 July).
    years : array (year,)
        Consecutive years, each at 1 July.
    like : Series, a row a like city
        Persons, at two or more times in years.

    Returns
    -------
    array (town, year)
        Persons, for the years after each town's last count. NaN beyond the longest record of a like city.

    Notes
    -----
        dP/dh = the mean over j of Lj′(tj + h),    from P(0) = the last count

    `h` is the years since the last count, `Lj` is like city j's population, in straight lines between its
    counts, and `tj` is the time at which it first had `P(0)`. The mean is over the cities that had that size
    and whose records reach `tj + h`. Until a record ends, `P(h)` is the mean of the `Lj(tj + h)`: the
    lecture's mean curve, which it draws by eye. Averaging the slopes keeps the curve from stepping when one
    does end.

    References
    ----------
    "Population Forecasting", module 5, lecture 5 of an engineering course (no author or date given), section
    5.5, example 4.
    """
    size, ahead = counts.last_value[:, None], counts.years_since_last(years).clip(min=0)
    records = [(like.time[row, :count], like.value[row, :count]) for row, count in enumerate(like.count)]
    aligned = np.hstack([_first_reached(size, *record) for record in records])
    ends = np.sort(np.nan_to_num(like.last_time - aligned), axis=1)
    population, opens = size + np.zeros_like(ahead), np.zeros_like(size)
    # Between one record's end and the next the same cities are averaged, wherever in a year those ends fall.
    for ended, closes in enumerate(ends.T[..., None]):
        for start, record in zip(aligned.T[..., None], records, strict=True):
            gain = np.interp(start + ahead.clip(opens, closes), *record) - np.interp(start + opens, *record)
            population += np.nan_to_num(gain) / (len(records) - ended)
        opens = closes
    return np.where(ahead > ends[:, -1:] + _ROUNDING_YEARS, np.nan, population)


def _first_reached(size: Floats, time: Floats, value: Floats) -> Floats:
    """When one like city first had each size, as town × 1; NaN if never."""
    with np.errstate(divide="ignore", invalid="ignore"):
        along = (size - value[:-1]) / np.diff(value)
    crossings = np.where((along >= 0) & (along <= 1), time[:-1] + along * np.diff(time), np.nan)
    return np.asarray(np.fmin.reduce(crossings, axis=1, keepdims=True))
