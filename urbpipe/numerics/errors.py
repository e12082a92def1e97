"""How large a method's errors are, measured on its own past forecasts.

An error is observed minus forecast: in the logit of the share for areas, in the logarithm of the
population for towns. It is modelled as `spread` times a draw from one skewed, heavy-tailed
distribution, so a bound on that scale is forecast + spread · quantile.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series, expit, logit
from urbpipe.numerics.trends import growth_rates, log_size, recent_urgd

Kind = Literal["areas", "towns"]

LEVELS = (0.25, 0.5, 0.8, 0.9, 0.95, 0.99)
_ANCHOR = 0.8
_SIDES = np.array([[-1], [1]])
_FEWEST_CASES = 30
# Errors have shrunk, so a case counts half for each decade by which it is older than the newest.
_MEMORY_YEARS = 10.0
# With few cases, or one horizon, the fit leans on a usual power and on features having no effect.
# That power lies midway between a random walk's and a wrong trend's.
_USUAL_POWER, _RIDGE = 0.75, 10.0
# A few overlapping cases say little of the tails, so even, exponential ones count as this many cases.
_USUAL_TAIL_CASES = 250
# The part of the usual width that a side keeps, even if nearly every error fell on the other.
_LEAST_WIDTH = 0.1


@dataclass(frozen=True)
class ErrorModel:
    """spread = exp(log_scale + slopes · features) · (horizon / 10 years)^horizon_power."""

    log_scale: float
    horizon_power: float
    slopes: tuple[float, ...]
    lowest: tuple[float, ...]
    """Features are held between `lowest` and `highest`, the range that the fit saw."""
    highest: tuple[float, ...]
    below: tuple[float, ...]
    """How far the interval at each of `LEVELS` reaches below the forecast, in spreads; `above` likewise."""
    above: tuple[float, ...]
    within: float = 0.0
    """The correlation of two areas' errors within a region; `between`, in different regions."""
    between: float = 0.0


def error_of(kind: Kind, forecast: Floats, observed: Floats) -> Floats:
    """Not finite where either is a share of 0 or 1, or nobody."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return logit(observed) - logit(forecast) if kind == "areas" else np.log(observed / forecast)


def bounds(kind: Kind, forecast: Floats, error: Floats) -> Floats:
    """The values that have these errors, as (lower, upper) × …. They hold the forecast despite rounding."""
    with np.errstate(divide="ignore", over="ignore"):
        lower, upper = expit(logit(forecast) + error) if kind == "areas" else forecast * np.exp(error)
    return np.stack([np.minimum(lower, forecast), np.maximum(upper, forecast)])


def area_features(shares: Series, totals: Series) -> Floats:
    """Area × (ln(0.02 + |latest URGD|), ln total population, share urban), at the last observation."""
    speed = np.abs(np.nan_to_num(recent_urgd(shares), nan=0.02))
    return np.column_stack([np.log(0.02 + speed), log_size(shares, totals), shares.last_value])


def town_features(counts: Series) -> Floats:
    """Town × (ln(0.01 + the faster of its 10- and 20-year growth rates), ln population)."""
    counts = counts.keep(counts.value > 0)
    speed = np.nan_to_num(np.abs(growth_rates(counts)).max(axis=0), nan=0.02)
    return np.column_stack([np.log(0.01 + speed), np.log(counts.last_value)])


def fit(
    error: Floats, horizon: Floats, features: Floats, target_time: Floats | None = None
) -> ErrorModel | None:
    """Regress the 80th percentile of ln |error| on ln horizon (years) and the features (case × feature).

    The widths on each side are quantiles of the signed errors over that spread.
    Given `target_time`, recent cases count for more. Errors that are not finite (a share of 0 or 1, a
    forecast of nobody) are left out. None if under 30 cases remain.
    """
    usable = np.isfinite(error) & (horizon > 0) & np.isfinite(features).all(axis=1)
    if usable.sum() < _FEWEST_CASES:
        return None
    size, log_horizon, features = np.abs(error[usable]), np.log(horizon[usable] / 10), features[usable]
    time = np.zeros(len(size)) if target_time is None else target_time[usable]
    weight = 0.5 ** ((time.max() - time) / _MEMORY_YEARS)

    lowest, highest = np.quantile(features, [0.005, 0.995], axis=0)
    features = np.clip(features, lowest, highest)
    unit = np.maximum(features.std(axis=0), 0.01)
    columns = np.column_stack([log_horizon, (features - features.mean(axis=0)) / unit])
    # The floor keeps a forecast that happened to be exact from pulling without limit.
    found = _upper_regression(columns, np.log(size + 1e-4) - _USUAL_POWER * log_horizon, weight)
    # From a random walk's to a little above a wrong trend's: others would mislead over a century.
    power = float(np.clip(_USUAL_POWER + found[0], 0.5, 1.2))
    slopes = found[1:] / unit

    shape = np.exp(power * log_horizon + features @ slopes)
    scale = float(_weighted_quantiles((size + 1e-9) / shape, weight, np.array(_ANCHOR)))
    seen = _SIDES * _weighted_quantiles(error[usable] / shape / scale, weight, ends(100 * np.array(LEVELS)))
    usual = np.log1p(-np.array(LEVELS)) / np.log1p(-_ANCHOR)
    trust = len(size) / (len(size) + _USUAL_TAIL_CASES)
    below, above = np.maximum(trust * seen + (1 - trust) * usual, _LEAST_WIDTH * usual)
    return ErrorModel(
        log_scale=float(np.log(scale)),
        horizon_power=power,
        slopes=tuple(slopes.tolist()),
        lowest=tuple(lowest.tolist()),
        highest=tuple(highest.tolist()),
        below=tuple(below.tolist()),
        above=tuple(above.tolist()),
    )


def _weighted_quantiles(values: Floats, weight: Floats, probabilities: Floats) -> Floats:
    order = np.argsort(values)
    reached = (np.cumsum(weight[order]) - weight[order] / 2) / weight.sum()
    return np.asarray(np.interp(probabilities, reached, values[order]))


def _upper_regression(columns: Floats, target: Floats, weight: Floats) -> Floats:
    """Slopes of a ridge-penalised quantile regression, by reweighted least squares."""
    design = np.column_stack([np.ones(len(target)), columns])
    penalty = np.diag([0.0] + [_RIDGE] * columns.shape[1])
    pull = weight
    for _ in range(30):
        weighted = design.T * pull
        found = np.linalg.solve(weighted @ design + penalty, weighted @ target)
        residual = target - design @ found
        pull = weight * np.where(residual > 0, _ANCHOR, 1 - _ANCHOR) / np.maximum(np.abs(residual), 0.05)
    return found[1:]


def spread(model: ErrorModel, horizon: Floats, features: Floats) -> Floats:
    """Row × year: the size that 80 per cent of errors stay within, `horizon` years after the launch."""
    # A matrix product's last digit would depend on how many places run.
    effects = np.clip(features, model.lowest, model.highest) * np.array(model.slopes)
    level = np.exp(model.log_scale + effects.sum(axis=1))
    return np.asarray(level[:, None] * (np.maximum(horizon, 0) / 10) ** model.horizon_power)


def quantile(model: ErrorModel, probabilities: Floats) -> Floats:
    """The error, in spreads, that is not exceeded with each probability. It is 0 at 0.5."""
    outside = np.maximum(2 * np.minimum(probabilities, 1 - probabilities), 1e-9)
    # Straight lines in −ln(1 − level), the last continued: an exponential tail.
    depth, depths = -np.log(outside), -np.log1p(-np.array([0, *LEVELS]))
    beyond = np.maximum(depth - depths[-1], 0) / (depths[-1] - depths[-2])
    below, above = (
        np.interp(depth, depths, [0, *widths]) + (widths[-1] - widths[-2]) * beyond
        for widths in (model.below, model.above)
    )
    return np.asarray(np.where(probabilities < 0.5, -below, above))


def ends(levels: Sequence[float] | Floats) -> Floats:
    """(lower, upper) × level: the probabilities at the ends of central intervals. Levels are in per cent."""
    return np.asarray(0.5 + _SIDES * np.array(levels) / 200)


def correlation(
    standard_error: Floats, launch_time: Floats, horizon: Floats, place: Ints, group: Ints
) -> tuple[float, float]:
    """The correlation of errors between different places (within a group, between groups).

    One entry per case; `standard_error` is error / spread. Cases are paired when launched in the same
    five years with horizons in the same ten. Normal scores are not centred, because a bias that all
    places share does not cancel in their sum either. 0 ≤ between ≤ within ≤ 1, as a two-factor copula
    needs; one that has no pairs takes the other's value, or 0.
    """
    from scipy.special import ndtri

    usable = np.isfinite(standard_error)
    if not usable.any():
        return 0.0, 0.0
    error, launch, ahead = standard_error[usable], launch_time[usable], horizon[usable]
    size = np.abs(error)
    ordered = np.sort(size)
    rank = (np.searchsorted(ordered, size) + np.searchsorted(ordered, size, side="right")) / 2
    score = np.sign(error) * ndtri(0.5 + rank / len(size) / 2)

    # Averaged by place first, so that one counted yearly has no more say than one counted once.
    keys = np.column_stack([(launch - launch.min()) // 5, (ahead - 5) // 10, group[usable], place[usable]])
    keys, which = np.unique(keys, axis=0, return_inverse=True)
    score = np.bincount(which.ravel(), score) / np.bincount(which.ravel())

    def pairs(shared_keys: int) -> Floats:
        """The sum of products, and the number, of the pairs that agree in the first keys."""
        cell = np.unique(keys[:, :shared_keys], axis=0, return_inverse=True)[1].ravel()
        products = (np.bincount(cell, score) ** 2).sum() - (score**2).sum()
        return np.array([products, (np.bincount(cell) ** 2).sum() - len(score)])

    every, inside = pairs(2), pairs(3)
    within, between = (
        float(total / count) if count else float(every[0] / max(every[1], 1))
        for total, count in (inside, every - inside)
    )
    between = min(max(between, 0.0), 1.0)
    return min(max(within, between), 1.0), between
