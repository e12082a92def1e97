"""Cities as the UN's World Urbanization Prospects estimate and project them (2014 methodology, C and D)."""

import numpy as np

from urbpipe.methods.wup_areas.equations import Convention
from urbpipe.numerics import shares
from urbpipe.numerics.robust import robust_regression
from urbpipe.numerics.series import Floats, Ints, Mask, Series

Norm = tuple[float, float, float, float]

# The city-urban growth difference on 1, ln C, u and u·ln C, in large and in small areas.
NORMS: dict[str, tuple[Norm, Norm]] = {
    # Eq. 18 and 20.
    "wup2014": ((0.0547143, -0.003383, -0.3086313, -0.001116), (0.016546, 0.000054, -0.501701, -0.04621)),
    # Inferred from the published results of the 2018 revision.
    "wup2018": ((0, 0, 0, 0), (0, 0, 0, 0)),
}
_EXTREME_DIFFERENCE, _SMALLEST_FITTED = 0.25, 100
_LONGEST_UNCONVERGED = 25


def interpolate(counts: Series, total_when_counted: Floats, years: Ints, total: Floats) -> Floats:
    """Persons as city × year, linear in `ln(C / (T − C))` (eq. 11-16).

    `total` is the total of each city's area, by year. A city may be the whole of its area. In the years
    that have no total, it grows steadily between its counts.
    """
    # Rounding in the sources can put a city-state a little above its own total.
    ceiling = np.fmax(np.fmax.reduce(counts.value / total_when_counted, axis=1), 1)[:, None]
    share = counts.with_values(counts.value / total_when_counted / ceiling)
    past = shares.interpolate(share, years) * ceiling * total
    if (unknown := np.isnan(past) & (years > counts.first_time[:, None] - 1)).any():
        np.copyto(past, counts.exponential(years), where=unknown)
    return counts.restore(past, years)


def last_growth(counts: Series) -> Floats:
    """The exponential rate between each city's last two counts; NaN where it has one."""
    ratio = counts.last_value / counts.from_end(counts.value, 1)
    return np.log(ratio) / (counts.last_time - counts.from_end(counts.time, 1))


def project(
    population: Floats,
    launch: Ints,
    growth: Floats,
    base: Floats,
    area: Ints,
    urban: Floats,
    norm: Floats,
    convention: Convention = "published",
    convergence_years: int = 25,
) -> Floats:
    """Carry `population` (city × year, persons) on from each city's `launch` column.

    The observed `growth` converges, from the `base` column, to the growth of the area's `urban`
    population (area × year) plus the `norm` (city × 4; eq. 18-22). Where an area's cities together would
    outgrow its urban population, that step's rates are damped (eq. 23, 24). In the years before its
    area's figures begin, their earliest growth rate is taken, with no damping.
    """
    path = population.T.copy()
    urban_growth = _urban_growth(urban)
    start = np.where(converges_from_launch(launch, growth, base, area, urban, convention), launch, base)
    rate = growth
    for column in range(int(launch.min(initial=len(path))), len(path) - 1):
        size, u, active = path[column], urban_growth[area, column], column >= launch
        log_size = np.log(np.maximum(size, 1))
        difference = norm[:, 0] + norm[:, 1] * log_size + (norm[:, 2] + norm[:, 3] * log_size) * u
        target = u + np.maximum(difference, 0)
        target = np.where((u < 0) & (rate > 0), target, np.maximum(target, 0))
        weight = np.clip((column + 1 - start) / convergence_years, 0, 1)
        previous = rate if convention == "published" else growth
        rate = np.where(~active | ((u < 0) & (rate < 0)), rate, previous + weight * (target - previous))
        undamped = np.where(active, size * np.exp(rate), path[column + 1])
        cut = _damping(size, undamped, area, urban[:, column], urban_growth[:, column])
        np.copyto(path[column + 1], undamped * np.exp(-cut[area]), where=active)
    return path.T


def converges_from_launch(
    launch: Ints, growth: Floats, base: Floats, area: Ints, urban: Floats, convention: Convention
) -> Mask:
    """For each city, whether convergence counts from its launch and not from `base`. See `project`."""
    growing = (growth > 0) & (_urban_growth(urban)[area, launch.clip(0, urban.shape[1] - 1)] > 0)
    # Left at its old rate for generations, one long-uncounted city would crowd out all the others.
    forgotten = base - launch > _LONGEST_UNCONVERGED
    return np.asarray((growing & (convention == "documented")) | forgotten)


def _urban_growth(urban: Floats) -> Floats:
    """The exponential rate over the step from each year; before the figures begin, their earliest."""
    with np.errstate(divide="ignore", invalid="ignore"):
        growth = np.diff(np.log(urban), append=np.nan)
    growth[np.isinf(growth) | (urban == 0)] = 0
    earliest = np.take_along_axis(growth, np.isnan(growth).argmin(axis=1)[:, None], axis=1)
    return np.where(np.isnan(urban), earliest, growth)


def _damping(before: Floats, after: Floats, area: Ints, urban: Floats, urban_growth: Floats) -> Floats:
    both = ~np.isnan(before + after)
    cities_before = np.bincount(area[both], before[both], len(urban))
    cities_after = np.bincount(area[both], after[both], len(urban))
    with np.errstate(divide="ignore", invalid="ignore"):
        excess = np.log(cities_after / cities_before) - urban_growth
        return np.where((excess > 0) & ~np.isnan(urban), excess * np.minimum(cities_before / urban, 1), 0.0)


def fit_norm(counts: Series, urban_when_counted: Floats) -> tuple[Floats | None, int]:
    """Regress each interval's `c − u` on `ln C`, `u` and their product (eq. 18, and its footnote).

    Returns the four coefficients, or None where the intervals are too few, and how many were used.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        u = np.diff(np.log(urban_when_counted)) / np.diff(counts.time)
        difference = np.diff(np.log(counts.value)) / np.diff(counts.time) - u
    size = counts.value[:, :-1]
    usable = (np.abs(difference) <= _EXTREME_DIFFERENCE) & (size >= _SMALLEST_FITTED)
    log_size, u = np.log(size[usable]), u[usable]
    predictors = np.column_stack([log_size, u, u * log_size])
    return robust_regression(predictors, difference[usable]), int(usable.sum())
