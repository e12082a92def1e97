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
    """Forecast towns with a part of their sustained growth rate, which then fades.

    This is urbpipe's own method, and has no published source; `docs/accuracy.md` measures it.

    Parameters
    ----------
    counts : Series, a row a town
        Persons, at times in years (a whole number is 1 July). A count of 0 is ignored.
    years : array (year,)
        Consecutive years, each at 1 July.
    coefficients : Coefficients
        The shipped ones come from `fit`, on the censuses of places in the United States, 1790-2010, with the
        cities of the UN's World Urbanization Prospects 2018 at every tenth year.
        `benchmarks/accuracy/calibrate.py` writes them to `numerics/calibration.json`.

    Returns
    -------
    array (town, year)
        Persons, for the years after each town's last count. NaN with under two counts.

    Notes
    -----
        ln P(h) = ln P(0) + persistence·g·(1 − 2^(−h/H))·H/ln 2

    `P(h)` is the population `h` years after the last count, and `H` is `half_life_years`. `g` is the
    exponential growth per year over the last 10 or the last 20 years, whichever is nearer to zero, and zero
    if they differ in sign. Years of the 20 that precede the first count are credited with half the rate
    since. `g` is kept within −0.05 and 0.10. These fixed numbers are not fitted; the form was chosen in
    backtests on the same US places.
    """
    counts = counts.keep(counts.value > 0)
    horizon = np.maximum(years - counts.last_time[:, None], 0)
    rise = _rise(sustained_growth(counts)[:, None], horizon, coefficients)
    return counts.last_value[:, None] * np.exp(rise)


def fit(counts: Series) -> tuple[Coefficients, int] | None:
    """Find the coefficients that best forecast towns' later counts from their earlier ones.

    Parameters
    ----------
    counts : Series, a row a town
        Persons, at times in years. A count of 0 is ignored.

    Returns
    -------
    (Coefficients, int) or None
        The coefficients and the number of cases. None with under 30 cases, or under 10 towns that have one.

    Notes
    -----
    A case is a forecast by `project` from a count, not a town's first, to one 5 to 30 years later. The fit
    minimises the mean of `|ln(forecast/count)|/years ahead`, rounded off within 0.005. `persistence` is
    sought from 0 to 1.2, and the half-life from 1 to 60 years.
    """
    counts = counts.keep(counts.value > 0)
    cases = past_cases(counts, counts.value > 0)
    if cases is None:
        return None
    known = counts.take(cases.row).until(cases.time)
    growth = sustained_growth(known)[cases.launch]
    observed = np.log(cases.outcome / known.last_value[cases.launch])

    def error(persistence: float, half_life: float) -> Floats:
        rise = _rise(growth, cases.horizon, Coefficients(persistence, half_life))
        return (rise - observed) / cases.horizon / 0.005

    # Thirty years of evidence cannot tell a longer half-life from none, and a century's forecast can.
    best = least_absolute(error, np.ones(len(growth)), highest=1.2, longest=60.0)
    return Coefficients(*best), len(growth)


def sustained_growth(counts: Series) -> Floats:
    """Whichever of the two rates is nearer to zero, and zero if they differ in sign."""
    recent, longer = growth_rates(counts)
    return np.clip(np.clip(recent, np.minimum(longer, 0), np.maximum(longer, 0)), *_RATE_LIMITS)


def _rise(growth: Floats, horizon: Floats, coefficients: Coefficients) -> Floats:
    return coefficients.persistence * growth * faded_years(horizon, coefficients.half_life_years)
