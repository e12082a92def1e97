"""The logistic curve `Ps / (1 + m·e^(n·t))` through a town's counts (Population Forecasting, eq. 9-11)."""

from dataclasses import dataclass

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series

# A ceiling this far above the last count only says that growth has not begun to slow.
_NO_SATURATION = 1000


@dataclass(frozen=True)
class Curve:
    """The constants of `P = Ps/(1 + m·exp(n·t))`, each as array (town,). NaN where there is no curve.

    Attributes
    ----------
    saturation
        `Ps`, in persons.
    m
        `(Ps − P0)/P0`, where `P0` is the curve at the first count, from which `t` is counted.
    n
        Per year; below 0.
    """

    saturation: Floats
    m: Floats
    n: Floats


def fit(counts: Series, saturation: float | None = None) -> Curve:
    """Fit the logistic curve to each town's counts.

    Parameters
    ----------
    counts : Series, a row a town
        Persons, above 0, at times in years (a whole number is 1 July).
    saturation : float, optional
        `Ps`, in persons. By default it is fitted, which takes three counts; with it, two will do.

    Returns
    -------
    Curve
        NaN for a town whose counts do not rise towards a saturation, or reach a given one.

    Notes
    -----
        P = Ps/(1 + m·exp(n·t))

    `t` is the years since the first count. Three counts `P0`, `P1`, `P2` settle the curve. At `t` = 0, `t1`
    and `2·t1` the result is the lecture's, which writes `2.3·log10` for `ln`:

        Ps = (2·P0·P1·P2 − P1²·(P0 + P2))/(P0·P2 − P1²)
        m = (Ps − P0)/P0
        n = ln(P0·(Ps − P1)/(P1·(Ps − P0)))/t1

    The rest is this project's. More counts give `Ps` and `n` by least squares in persons. Under a given `Ps`,
    `n` is the least-squares slope of `ln(Ps/P − 1)` on `t`. `m` is then set so that the curve passes through
    the last count. A fitted `Ps` below that count is raised to it, since the curve would otherwise fall, and
    one of 1,000 times that count or more is no saturation.

    References
    ----------
    "Population Forecasting", module 5, lecture 5 of an engineering course (no author or date given), section
    5.7, eq. 7 and 9-11.
    """
    with np.errstate(all="ignore"):
        if saturation is None:
            ceiling, n = _least_squares(counts)
        else:
            ceiling, n = np.full(len(counts), float(saturation)), _slope_under(counts, saturation)
        ceiling = np.where(ceiling > 0, np.maximum(ceiling, counts.last_value), np.nan)
        m = (ceiling / counts.last_value - 1) * np.exp(-n * (counts.last_time - counts.first_time))
    exists = (n < 0) & (ceiling > 0) & (ceiling < _NO_SATURATION * counts.last_value) & np.isfinite(m)
    return Curve(*np.where(exists, [ceiling, m, n], np.nan))


def project(counts: Series, years: Ints, curve: Curve) -> Floats:
    """Forecast towns along their logistic curves.

    Parameters
    ----------
    counts : Series, a row a town
        Persons, above 0, at times in years (a whole number is 1 July).
    years : array (year,)
        Consecutive years, each at 1 July.
    curve : Curve
        From `fit`, on the same counts.

    Returns
    -------
    array (town, year)
        Persons, for the years after each town's last count. NaN where there is no curve.

    Notes
    -----
        P = Ps/(1 + m·exp(n·t))

    `Ps` is the saturation, `m` and `n` are the curve's constants, and `t` is the years since the first count.

    References
    ----------
    "Population Forecasting", module 5, lecture 5 of an engineering course (no author or date given), section
    5.7, eq. 9.
    """
    elapsed = np.maximum(years, counts.last_time[:, None]) - counts.first_time[:, None]
    return curve.saturation[:, None] / (1 + curve.m[:, None] * np.exp(curve.n[:, None] * elapsed))


def _slope_under(counts: Series, saturation: float) -> Floats:
    time = counts.time - np.nansum(counts.time, axis=1, keepdims=True) / counts.count[:, None]
    slope = np.nansum(time * np.log(saturation / counts.value - 1), axis=1) / np.nansum(time**2, axis=1)
    return np.where((counts.value >= saturation).any(axis=1), np.nan, slope)


def _least_squares(counts: Series) -> tuple[Floats, Floats]:
    """Levenberg-Marquardt on `1/P = a + b·e^(n·t)`, every town at once.

    In this form `a` passes smoothly through 0, where saturation vanishes, so such towns are recognised.
    """
    known, span = ~np.isnan(counts.time), counts.last_time - counts.first_time
    time = np.nan_to_num((counts.time - counts.first_time[:, None]) / span[:, None])
    size = np.nan_to_num(counts.value / counts.last_value[:, None], nan=1.0)

    def curve(guess: Floats) -> tuple[Floats, Floats]:
        fitted = 1 / (guess[:, :1] + guess[:, 1:2] * np.exp(guess[:, 2:] * time))
        cost = (known * (fitted - size) ** 2).sum(axis=1)
        return fitted, np.where(np.isfinite(cost) & (fitted > 0).all(axis=1), cost, np.inf)

    # Start from the curve through the first and last counts whose steepness fits best.
    best, cost = np.ones((len(counts), 3)), np.full(len(counts), np.inf)
    for steepness in -np.geomspace(0.1, 30, 16):
        b = (1 / size[:, 0] - 1) / -np.expm1(steepness)
        guess = np.column_stack([1 / size[:, 0] - b, b, np.full(len(b), steepness)])
        guess_cost = curve(guess)[1]
        best, cost = np.where((guess_cost < cost)[:, None], guess, best), np.minimum(guess_cost, cost)
    caution = np.full(len(counts), 1e-3)
    for _ in range(60):
        fitted, decay = curve(best)[0], np.exp(best[:, 2:] * time)
        gradient = np.stack([np.ones_like(time), decay, best[:, 1:2] * time * decay], axis=1)
        gradient = np.nan_to_num(-gradient * (known * fitted**2)[:, None], posinf=0, neginf=0)
        normal = gradient @ gradient.mT
        normal += np.eye(3) * (normal * caution[:, None, None] + 1e-30)
        guess = best + np.linalg.solve(normal, gradient @ np.nan_to_num(size - fitted)[..., None])[..., 0]
        guess_cost = curve(guess)[1]
        better = guess_cost < cost
        best, cost = np.where(better[:, None], guess, best), np.minimum(guess_cost, cost)
        caution = np.where(better, caution / 5, caution * 5).clip(1e-12, 1e12)
    a, b, steepness = best.T
    # Three counts settle the curve: if it misses one of them, no logistic passes through all three.
    rising = (b > 0) & ((counts.count > 3) | ((counts.count == 3) & (cost < 1e-12) & (a < 1 - 1e-9)))
    return np.where(rising, counts.last_value / a, np.nan), steepness / span
