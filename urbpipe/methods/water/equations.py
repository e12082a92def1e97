"""The water that a town needs, and the wastewater that it returns."""

from collections.abc import Sequence

import numpy as np

from urbpipe.numerics.series import Floats, Ints

Bands = Sequence[tuple[float, float]]
"""Ascending pairs of the most persons that a figure holds for, and the figure."""


def band_of(population: Floats, bands: Bands) -> Ints:
    """By whole persons, so that a rounding error cannot carry a count over a threshold."""
    return np.searchsorted([most for most, _ in bands[:-1]], np.round(population))


def by_size(population: Floats, bands: Bands) -> Floats:
    return np.array([figure for _, figure in bands], float)[band_of(population, bands)]


def flows(
    population: Floats,
    litres: Floats,
    floating: float,
    other: float,
    losses: float,
    fire: Floats,
    return_fraction: float,
) -> dict[str, Floats]:
    """Work out the average day's demand by its parts, and the wastewater.

    Parameters
    ----------
    population : array
        Residents, from 0. NaN gives NaN.
    litres : array, like `population`
        Litres a resident a day.
    floating, other : float
        Cubic metres a day for visitors, and for industry and institutions.
    losses : float
        A fraction of what is used, which comes on top of it.
    fire : array, like `population`
        Cubic metres a day for each square root of a thousand residents.
    return_fraction : float
        The part of what is used that becomes wastewater.

    Returns
    -------
    dict of arrays, like `population`
        Cubic metres a day, by the diagnostic's name.

    Notes
    -----
        used = domestic + floating + other
        demand = used + losses·used + fire·√(population / 1000)
        wastewater = return_fraction·used

    References
    ----------
    The practice of India's CPHEEO manuals, as others report it. The manuals were not seen.
    """
    each, nothing = litres / 1000, 0 * population
    used = population * each + floating + other
    for_fire = fire * np.sqrt(population / 1000)
    return {
        "water_domestic": population * each,
        "water_floating": nothing + floating,
        "water_other": nothing + other,
        "water_losses": losses * used,
        "water_fire": for_fire,
        "water_demand": used + losses * used + for_fire,
        "wastewater_flow": population * (each * return_fraction) + (floating + other) * return_fraction,
    }


def harmon(population: Floats) -> Floats:
    """Harmon's peak factor for sewage, `1 + 14 / (4 + √P)`, with `P` in thousands."""
    return np.asarray(1 + 14 / (4 + np.sqrt(population / 1000)))


def babbitt(population: Floats) -> Floats:
    """Babbitt's, `5 / P^0.2`, and at least 1. It is infinite at 0, so an empty town counts as one person."""
    return np.asarray(np.maximum(1, 5 / (np.maximum(population, 1) / 1000) ** 0.2))
