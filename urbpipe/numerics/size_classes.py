"""Cities against their area's urban population: the ceiling that it sets, size classes and the residual."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask
from urbpipe.numerics.sums import sum_by_group


def classify(population: Floats, area: Ints, areas: int, bounds: Floats) -> tuple[Ints, Floats]:
    """The number of cities and their people, each as area × class × year.

    Class 0 lies below the first of the ascending `bounds`; a city on a bound is in the class above it.
    """
    classes, years = len(bounds) + 1, population.shape[1]
    present = ~np.isnan(population)
    cell = (area[:, None] * classes + np.searchsorted(bounds, population, side="right")) * years
    cell = (cell + np.arange(years))[present]
    shape = (areas, classes, years)
    cities = np.bincount(cell, minlength=np.prod(shape)).reshape(shape)
    return cities, np.bincount(cell, population[present], np.prod(shape)).reshape(shape).astype(float)


def keep_within_urban(
    population: Floats, area: Ints, urban: Floats, counted: Mask, fixed: Mask
) -> tuple[Floats, Floats]:
    """Scale down the cities that are not `fixed` wherever an area's cities add up to more than `urban`.

    Where the `counted` cells (those nearest a count) exceed it already, that excess is allowed in the
    years either side. Returns the populations, and each area's largest counted ratio to urban.
    """

    def added(cells: Mask) -> Floats:
        return sum_by_group(np.where(cells, np.nan_to_num(population), 0), area, len(urban))

    counted_sum, fixed_sum, free_sum = added(counted), added(fixed), added(~fixed)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(counted_sum > 0, counted_sum / urban, np.nan)
        allowed = np.fmax(np.fmax(_carry_forward(ratio), _carry_forward(ratio[:, ::-1])[:, ::-1]), 1)
        factor = np.nan_to_num(((allowed * urban - fixed_sum) / free_sum).clip(0, 1), nan=1.0)
    return np.where(fixed, population, population * factor[area]), np.fmax.reduce(ratio, axis=1)


def _carry_forward(values: Floats) -> Floats:
    latest = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(values.shape[1])), axis=1)
    return np.take_along_axis(values, latest, axis=1)
