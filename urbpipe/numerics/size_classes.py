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
    population: Floats, area: Ints, urban: Floats, counted: Mask, projected: Mask
) -> tuple[Floats, Floats]:
    """Scale cities down wherever an area's cities add up to more than `urban`, but for the `counted` cells.

    Where the cities that are not yet `projected` exceed it at a count, that excess is allowed in the years
    either side. Returns the populations, and each area's largest such ratio to urban.
    """

    def added(cells: Mask) -> Floats:
        return sum_by_group(np.where(cells, np.nan_to_num(population), 0), area, len(urban))

    def room(cells: Mask) -> Floats:
        """The factor by which these cells fit beside the others."""
        return ((ceiling - added(~cells)) / added(cells)).clip(0, 1)

    with np.errstate(divide="ignore", invalid="ignore"):
        known, ahead = added(~projected), added(projected)
        ratio = np.where(added(counted) > 0, known / urban, np.nan)
        excess = np.where(ratio > 1, (known + ahead) / urban, ratio)
        ceiling = urban * np.fmax(
            np.fmax(_carry_forward(excess), _carry_forward(excess[:, ::-1])[:, ::-1]), 1
        )
        # Cities counted earlier give way to the others, and keep that cut so as not to spring back.
        if (is_mixed := (known > 0) & (ahead > 0)).any():
            cut = np.nan_to_num(_carry_forward(np.where(is_mixed, room(projected), np.nan)), nan=1.0)[area]
            before = np.nan_to_num(_carry_forward(np.where(projected, np.nan, cut)), nan=1.0)
            population = population * np.where(projected, np.fmin(cut / before, 1), 1)
        factor = np.nan_to_num(room(~counted), nan=1.0)
    return np.where(counted, population, population * factor[area]), np.fmax.reduce(ratio, axis=1)


def _carry_forward(values: Floats) -> Floats:
    latest = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(values.shape[1])), axis=1)
    return np.take_along_axis(values, latest, axis=1)
