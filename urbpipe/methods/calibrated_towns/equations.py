"""A town's population, by a rule calibrated on how past growth turned out.

Part of the growth that a town has sustained carries on, and fades.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series
from urbpipe.numerics.trends import growth_rates
from urbpipe.numerics.tuning import faded_years, least_absolute, past_cases

# Faster change is a founding, an annexation or an evacuation, and would be absurd over a century.
_RATE_LIMITS = (-0.05, 0.10)


@dataclass(frozen=True)
class Coefficients:
    persistence: float
    """The part of the sustained growth rate with which the forecast starts."""
    half_life_years: float
    """Years in which the growth rate then halves."""


def project(counts: Series, years: Ints, coefficients: Coefficients) -> Floats:
    """Persons as town × year, for the years after each town's last count; NaN with under two counts.

    With g the sustained growth rate and H the half-life,

        ln P(t0 + h) = ln P(t0) + persistence · g · (1 − 2^(−h/H)) · H / ln 2
    """
    counts = counts.keep(counts.value > 0)
    horizon = np.maximum(years - counts.last_time[:, None], 0)
    rise = _rise(_sustained_growth(counts)[:, None], horizon, coefficients)
    return counts.last_value[:, None] * np.exp(rise)


def fit(counts: Series) -> tuple[Coefficients, int] | None:
    """The coefficients that best forecast later counts from earlier ones, and the cases used.

    Minimises the absolute error of the yearly growth rate, 5 to 30 years ahead. None if there are
    under 30 cases or under 10 towns with one.
    """
    counts = counts.keep(counts.value > 0)
    cases = past_cases(counts, counts.value > 0)
    if cases is None:
        return None
    known = counts.take(cases.row).until(cases.time)
    growth = _sustained_growth(known)[cases.launch]
    observed = np.log(cases.outcome / known.last_value[cases.launch])

    def error(persistence: float, half_life: float) -> Floats:
        rise = _rise(growth, cases.horizon, Coefficients(persistence, half_life))
        return (rise - observed) / cases.horizon / 0.005

    # Thirty years of evidence cannot tell a longer half-life from none, and a century's forecast can.
    best = least_absolute(error, np.ones(len(growth)), highest=1.2, longest=60.0)
    return Coefficients(*best), len(growth)


def _sustained_growth(counts: Series) -> Floats:
    """Whichever of the two rates is nearer to zero, and zero if they differ in sign."""
    recent, longer = growth_rates(counts)
    return np.clip(np.clip(recent, np.minimum(longer, 0), np.maximum(longer, 0)), *_RATE_LIMITS)


def _rise(growth: Floats, horizon: Floats, coefficients: Coefficients) -> Floats:
    return coefficients.persistence * growth * faded_years(horizon, coefficients.half_life_years)
