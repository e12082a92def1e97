"""Urban growth driven by jobs and incomes: Granberg (1998), BIDPA Working Paper 15.

Arrays are area × year. A growth rate in a column is that of the year which ends there.
"""

from dataclasses import dataclass

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask

_SOLVED = 1e-13
# Persons. A count that comes from a share times a total is not exact.
_NOBODY = 0.5


@dataclass(frozen=True)
class UrbanPath:
    """The result of `project`, each as array (area, year).

    Attributes
    ----------
    urban
        Persons urban.
    component
        Those of them that `C` is calibrated on.
    coefficient
        `C`, for the year that ends in each column.
    """

    urban: Floats
    component: Floats
    coefficient: Floats


def moving_average(growth: Floats, years: int) -> Floats:
    """Smooth a driver's growth over the years up to each.

    Parameters
    ----------
    growth : array (area, year)
        Growth over the year that ends in each column, as a fraction; NaN where unknown.
    years : int
        How many years are averaged. The paper takes 2.

    Returns
    -------
    array (area, year)
        The plain mean of the year's rate and the known ones among the `years − 1` before it. NaN where the
        year's own is.

    References
    ----------
    Granberg, P. (1998). A Simple Formula for Forecasting the Botswana Urban Population Total. BIDPA Working
    Paper 15, paragraph 107 and table A1.
    """
    padded = np.pad(growth, ((0, 0), (years - 1, 0)), constant_values=np.nan)
    window = np.lib.stride_tricks.sliding_window_view(padded, years, axis=1)
    mean = np.nansum(window, axis=2) / np.maximum((~np.isnan(window)).sum(axis=2), 1)
    return np.where(np.isnan(growth), np.nan, mean)


def coefficient_from_jobs(residents_per_job: float, urban_jobs: float, urban: Floats) -> Floats:
    """Derive `C` from the number of residents that each added urban job brings.

    Parameters
    ----------
    residents_per_job : float
        Added urban residents for each added urban job. The paper tries 1 to 4.
    urban_jobs : float
        Urban jobs at the last census.
    urban : array (area,)
        Persons urban at the last census.

    Returns
    -------
    array (area,)
        `C`, which has no unit. NaN where nobody is urban.

    Notes
    -----
        C = residents_per_job·urban_jobs/urban

    Botswana's 155,200 jobs and 606,200 urban residents in 1991 give 0.51 at 2 residents a job.

    References
    ----------
    Granberg, P. (1998). A Simple Formula for Forecasting the Botswana Urban Population Total. BIDPA Working
    Paper 15, paragraphs 88-95 and table 5.
    """
    return residents_per_job * urban_jobs / np.where(urban > 0, urban, np.nan)


def project(
    census: Floats,
    growth: Floats,
    coefficient: Floats,
    shifts: Floats,
    spread: bool = False,
    component: Floats | None = None,
) -> UrbanPath:
    """Carry the urban population through its censuses and beyond, in step with economic growth.

    Parameters
    ----------
    census : array (area, year)
        Persons urban in the census years, and NaN in the others. The years are consecutive.
    growth : array (area, year)
        `g`, the drivers' weighted growth over the year that ends in each column, as a fraction. The paper's
        drivers are formal employment and compensation of employees.
    coefficient : array (area,)
        `C` after the last census. NaN takes the last one calibrated. The paper assumes 0.65 for Botswana.
    shifts : array (year or more,)
        Persons reclassified as urban in each year. It may run past the last column, for a later shift that is
        spread.
    spread : bool, default False
        Add each shift evenly over the years since the census or shift before (paragraph 56), and not as a
        step in its year. The paper tabulates both.
    component : array (area, year), optional
        The part of `census` on which `C` is calibrated, as the paper does with the towns. By default the
        whole.

    Returns
    -------
    UrbanPath
        From each area's first census on. NaN where `g` is missing or no `C` fits.

    Notes
    -----
        U[t] = U[t−1]·(1 + C·g[t]) + shift[t]

    `U` is persons urban. Paragraph 66 prints the relation the other way round; this is what its words and
    tables follow. The factor is kept from going below 0. Between two censuses, `C` is the constant that
    carries one count to the next, net of the shift (paragraph 68):

        the product of (1 + C·g[t]) = (later count − shift)/earlier count

    With a `component`, that holds of the component, which takes no shift. The rest makes the same part of its
    change between the censuses as the component has (table A2, note 7), and grows like it after the last.

    References
    ----------
    Granberg, P. (1998). A Simple Formula for Forecasting the Botswana Urban Population Total. BIDPA Working
    Paper 15, paragraphs 56 and 66-69, tables A1 and A2.
    """
    counted, width = ~np.isnan(census), census.shape[1]
    before, after = _neighbours(counted)
    between = (before >= 0) & (after < width)
    steps = np.broadcast_to(shifts[:width], census.shape)
    core_count, core_steps = (census, steps) if component is None else (component, np.zeros_like(census))
    core_start, core_end = _at(core_count, before), _at(core_count - core_steps, after)

    found = _calibrate(growth, core_start, core_end, after, between)
    assumed = np.where(np.isnan(coefficient)[:, None], _at(found, before), coefficient[:, None])
    used = np.where(between, found, assumed)
    factor = np.maximum(1 + used * growth, 0)
    core = _grow(core_count, factor, core_steps)
    core[between & ~counted & (core_start == 0) & (np.abs(core_end) >= _NOBODY)] = np.nan
    early = _spread(counted, shifts)[:, :width] if spread else np.zeros_like(core)
    if component is None:
        return UrbanPath(core + early, core + early, used)

    rest_count = census - component
    rest_start, rest_end = _at(rest_count, before), _at(rest_count - steps, after)
    with np.errstate(divide="ignore", invalid="ignore"):
        by_time = (np.arange(width) - before) / (after - before)
        progress = np.where(core_end != core_start, (core - core_start) / (core_end - core_start), by_time)
    in_step = np.maximum(rest_start + progress * (rest_end - rest_start), 0)
    rest = np.where(between & ~counted, in_step, _grow(rest_count, factor, steps))
    return UrbanPath(core + rest + early, core, used)


def _grow(counts: Floats, factor: Floats, steps: Floats) -> Floats:
    """Fill each year without a count from the year before. Nobody grows to nobody, even with no factor."""
    path = counts.T.copy()
    for column in range(1, len(path)):
        grown = np.where(path[column - 1] == 0, 0, path[column - 1] * factor[:, column]) + steps[:, column]
        np.copyto(path[column], grown, where=np.isnan(path[column]))
    return path.T


def _spread(counted: Mask, shifts: Floats) -> Floats:
    """The part of the next shift that has come about before its year."""
    columns = np.arange(len(shifts))
    marked = np.pad(counted, ((0, 0), (0, len(shifts) - counted.shape[1]))) | (shifts != 0)
    opened, closes = _neighbours(marked)
    pending = (closes < len(columns)) & (closes > columns)
    return np.where(pending, shifts.take(closes, mode="clip") * (columns - opened) / (closes - opened), 0.0)


def _at(values: Floats, columns: Ints) -> Floats:
    return np.take_along_axis(values, columns.clip(0, values.shape[1] - 1), axis=1)


def _neighbours(marked: Mask) -> tuple[Ints, Ints]:
    """For each column, the last marked one before it (or −1), and the first at or after it (or the width)."""
    width = marked.shape[1]
    latest = np.maximum.accumulate(np.where(marked, np.arange(width), -1), axis=1)
    following = np.minimum.accumulate(np.where(marked, np.arange(width), width)[:, ::-1], axis=1)[:, ::-1]
    return np.pad(latest[:, :-1], ((0, 0), (1, 0)), constant_values=-1), following


def _calibrate(growth: Floats, start: Floats, end: Floats, after: Ints, between: Mask) -> Floats:
    """Solve `Σ ln(1 + C·g) = ln(end/start)` on every census interval at once, by Newton's method.

    The sum is concave in `C`, so from 0 the steps close in on the root nearest 0 where there is one.
    """
    row, _ = np.nonzero(between)
    _, first, interval = np.unique(
        row * growth.shape[1] + after[between], return_index=True, return_inverse=True
    )
    rates = growth[between]
    with np.errstate(divide="ignore", invalid="ignore"):
        wanted = np.log(end[between] / start[between])[first]
        fit, miss = np.zeros(len(first)), -wanted
        for _ in range(100):
            slope = np.bincount(interval, rates / (1 + fit[interval] * rates))
            step = np.where(np.abs(miss) <= _SOLVED, 0, -miss / slope)
            # Go at most half way to the point at which a year's factor would reach zero.
            loss = np.zeros(len(first))
            np.fmax.at(loss, interval, -step[interval] * rates / (1 + fit[interval] * rates))
            fit = fit + step / np.maximum(2 * loss, 1)
            miss = np.bincount(interval, np.log1p(fit[interval] * rates)) - wanted
            if not (np.abs(miss) > _SOLVED).any():
                break
    found = np.full(growth.shape, np.nan)
    found[between] = np.where(np.abs(miss) < 1e-9, fit, np.nan)[interval]
    return found
