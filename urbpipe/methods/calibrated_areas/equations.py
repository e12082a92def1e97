"""The share urban, by a rule calibrated on how past URGDs turned out.

An area's latest URGD, kept within limits, fades towards a norm in proportion to its rural share.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series, expit
from urbpipe.numerics.trends import log_size, recent_urgd, totals_known_at
from urbpipe.numerics.tuning import faded_years, least_absolute, past_cases

# A rate beyond these is mostly a redrawn boundary, which does not recur. The larger the area, the less
# one boundary matters, so the upper limit rises by a point for each tenfold population.
_LOWEST_URGD = -0.01
_HIGHEST_URGD_BY_SIZE = {2e5: 0.03, 2e6: 0.04, 2e7: 0.05, 2e8: 0.06}
# An area that has hardly urbanised for a generation is near the ceiling of its own definition, so it
# gets only part of the norm: this part at no rise, and all of it from an URGD of 1 per cent.
_GENERATION_YEARS, _STALLED_PART, _MOVING_URGD = 30.0, 0.3, 0.01
# Urbanisation has slowed, so a case counts half for each decade by which it is older than the newest.
_MEMORY_YEARS = 10.0


@dataclass(frozen=True)
class Coefficients:
    rural_urgd: float
    """The norm for a wholly rural area, per year; at a share p the norm is this times 1 − p."""
    half_life_years: float
    """Years in which an area's departure from the norm halves."""


def project(shares: Series, totals: Series, years: Ints, coefficients: Coefficients) -> Floats:
    """Project the share urban, with an urban-rural growth difference (URGD) that fades towards a norm.

    This is urbpipe's own method, and has no published source; `docs/accuracy.md` measures it.

    Parameters
    ----------
    shares : Series, a row an area
        The observed share urban, 0 to 1, at times in years (a whole number is 1 July).
    totals : Series, a row an area
        Persons, at times in years. Only the size at an area's last observation is used.
    years : array (year,)
        Consecutive years, each at 1 July.
    coefficients : Coefficients
        The shipped ones come from `fit`, on the countries' observations behind the UN's World Urbanization
        Prospects 2018. `benchmarks/accuracy/calibrate.py` writes them to `numerics/calibration.json`.

    Returns
    -------
    array (area, year)
        The share urban, 0 to 1, for the years after each area's last observation.

    Notes
    -----
        L(h) = N(h) + (g − m·(1 − p0))·(1 − 2^(−h/H))·H/ln 2
        dN/dh = m·(1 − expit N),    from N(0) = L(0)

    `L` is the logit of the share `h` years after the last observation `p0`, `N` is the norm's own path, and
    `H` is `half_life_years`.

    `g` is the rise of `L` per year over the last interval, or the last 3 years if that is longer. It is kept
    above −0.01, and below a limit that rises with the logarithm of the total, from 0.03 at 200,000 people to
    0.06 at 200 million.

    `m` is `rural_urgd` times a part that rises from 0.3 to 1 as the area's pace goes from 0 to 0.01. The pace
    is the greater of its latest URGD and that of its last 30 years.

    These fixed numbers are not fitted: they were chosen in backtests on about two thirds of the countries. An
    area with no URGD follows the norm, and one at 0 or 1 stays there.
    """
    horizon = np.maximum(years - shares.last_time[:, None], 0)
    last = shares.last_value[:, None]
    inside = (last > 0) & (last < 1)
    start = np.where(inside, last, 0.5)
    return np.where(inside, _advance(start, *_state(shares, totals), horizon, coefficients), last)


def fit(shares: Series, totals: Series) -> tuple[Coefficients, int] | None:
    """Find the coefficients that best forecast areas' later observations from their earlier ones.

    Parameters
    ----------
    shares : Series, a row an area
        The observed share urban, 0 to 1, at times in years (a whole number is 1 July).
    totals : Series, a row an area
        Persons, at times in years. Each forecast sees those up to its launch.

    Returns
    -------
    (Coefficients, int) or None
        The coefficients and the number of cases. None with under 30 cases, or under 10 areas that have one.

    Notes
    -----
    A case is a forecast by `project` from an observation, not an area's first nor at 0 or 1, to one 5 to 30
    years later. The fit minimises the mean of `|forecast − observed share|/years ahead`, rounded off within
    0.0005. A case's weight halves for each 10 years by which its outcome precedes the newest. `rural_urgd` is
    sought from 0 to 0.08, and the half-life from 1 to 40 years.
    """
    cases = past_cases(shares, (shares.value > 0) & (shares.value < 1))
    if cases is None:
        return None
    known = shares.take(cases.row).until(cases.time)
    urgd, part = (
        column[cases.launch, 0]
        for column in _state(known, totals_known_at(totals.take(cases.row), cases.time))
    )
    start = known.last_value[cases.launch]
    target_time = cases.time[cases.launch] + cases.horizon

    def error(rural_percent: float, half_life: float) -> Floats:
        trial = Coefficients(rural_percent / 100, half_life)
        return (_advance(start, urgd, part, cases.horizon, trial) - cases.outcome) / cases.horizon / 0.0005

    weight = 0.5 ** ((target_time.max() - target_time) / _MEMORY_YEARS)
    rural_percent, half_life = least_absolute(error, weight, highest=8.0, longest=40.0)
    return Coefficients(rural_percent / 100, half_life), len(start)


def _state(shares: Series, totals: Series) -> tuple[Floats, Floats]:
    """Each area's starting URGD, and the part of the norm that applies to it."""
    urgd = recent_urgd(shares)
    sizes, limits = zip(*_HIGHEST_URGD_BY_SIZE.items(), strict=True)
    highest = np.interp(log_size(shares, totals), np.log(sizes), limits)
    pace = np.maximum(urgd, recent_urgd(shares, _GENERATION_YEARS))
    part = np.interp(np.nan_to_num(pace, nan=_MOVING_URGD), [0, _MOVING_URGD], [_STALLED_PART, 1])
    return np.clip(urgd, _LOWEST_URGD, highest), part


def _advance(start: Floats, urgd: Floats, part: Floats, horizon: Floats, fitted: Coefficients) -> Floats:
    # The norm's rise d solves d + odds·(e^d − 1) = m·h. Newton's method closes on it from above.
    odds, rural_urgd = start / (1 - start), part * fitted.rural_urgd
    push = rural_urgd * horizon
    rise = np.minimum(push / (1 + odds), np.log1p(np.abs(push) / odds))
    for _ in range(4):
        later = odds * np.exp(rise)
        rise = rise - (rise + later - odds - push) / (1 + later)
    departure = np.nan_to_num(urgd - rural_urgd * (1 - start))
    return expit(np.log(odds) + rise + departure * faded_years(horizon, fitted.half_life_years))
