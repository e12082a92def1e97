"""Paths of areas' shares and totals, from which come the intervals of their products and of their sums.

An area's share has one draw, scaled by its spread in every year, and its total has another, independent of
it. Areas' draws are tied by a Gaussian copula with two factors: one for all, and one for each home region.

Paths are in single precision, which is several times as fast and errs far less than the sampling does.
"""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from functools import cache, lru_cache
from statistics import NormalDist

import numpy as np

from urbpipe.numerics import errors
from urbpipe.numerics.errors import ErrorModel
from urbpipe.numerics.series import Floats, logit

PATHS = 1000
TOTAL_CORRELATION = (0.02, 0.01)
"""Within a home region, and between. Chosen with benchmarks/accuracy/totals.py."""
_SCORES = np.linspace(-6, 6, 601)
# Successive Fibonacci numbers, whose lattice covers a square far more evenly than random points do.
_LATTICE_STEP, _LATTICE_POINTS = 377, 610
_CELLS_AT_ONCE = 100  # so that their paths stay in the processor's cache


def standard_errors(model: ErrorModel, seed: int, area: str, home: str) -> Floats:
    """The error of one area's share on each path, in spreads."""
    score = _scores(model.within, model.between, str(seed), area, home)
    return np.asarray(np.interp(score, _SCORES, _errors_at_scores(model)))


def total_scores(seed: int, area: str, home: str) -> Floats:
    """The error of one area's total on each path, in spreads."""
    return _scores(*TOTAL_CORRELATION, f"{seed} total", area, home)


def own_scores(seed: int, region: str) -> Floats:
    """The same for a region whose total has bounds of its own."""
    return _factor(f"{seed} own total {region}")


def normal_ends(levels: Sequence[float]) -> Floats:
    """How many standard deviations a normal interval reaches on each side. Levels are in per cent."""
    return np.array([NormalDist().inv_cdf(0.5 + level / 200) for level in levels])


def total_factors(spreads: Floats, levels: Sequence[float]) -> Floats:
    """(lower, upper) × level × …: a total's bounds over the total, from its spreads (below, above) × …."""
    reach = normal_ends(levels)
    return np.exp([np.multiply.outer(-reach, spreads[0]), np.multiply.outer(reach, spreads[1])])


def total_paths(spreads: Floats, scores: Floats) -> Floats:
    """Cell × path: a total over the given one, from its spreads (below, above) × cell."""
    sides = np.array([np.minimum(scores, 0), np.maximum(scores, 0)], np.float32)
    # One of the two terms is always 0, so the product is exact in any order of summing.
    return np.asarray(np.exp(spreads.T.astype(np.float32) @ sides))


def share_paths(share: Floats, spread: Floats, drawn: Floats) -> Floats:
    """Cell × path, from errors that are `drawn` in spreads."""
    paths = np.multiply.outer(-spread.astype(np.float32), drawn.astype(np.float32))
    paths -= logit(share).astype(np.float32)[:, None]
    with np.errstate(over="ignore"):
        np.exp(paths, out=paths)
    paths += 1
    return np.asarray(np.reciprocal(paths, out=paths))


def shifts(
    share: Floats, spread: Floats, drawn: Floats, total: Floats, of_total: Floats, scores: Floats
) -> Floats:
    """(urban, total) × year × path: persons by which one area departs from its forecast."""
    found, persons = np.zeros((2, len(share), PATHS), np.float32), total.astype(np.float32)[:, None]
    shares = share_paths(share, spread, drawn)
    if of_total.any():
        factor = total_paths(of_total, scores)
        shares *= factor
        np.multiply(factor - 1, persons, out=found[1])
    shares -= share_paths(share, spread, np.zeros(1))
    np.multiply(shares, persons, out=found[0])
    return found


def combined(
    model: ErrorModel, share: Floats, spread: Floats, of_total: Floats, levels: Sequence[float]
) -> Floats:
    """(urban, rural) × (lower, upper) × level × cell, as parts of the given total, where both can err."""
    point = np.arange(_LATTICE_POINTS)
    drawn = errors.quantile(model, (point + 0.5) / _LATTICE_POINTS)
    scores = _even_scores(_LATTICE_POINTS)[point * _LATTICE_STEP % _LATTICE_POINTS]
    found = np.empty((2, 2, len(levels), len(share)))
    for start in range(0, len(share), _CELLS_AT_ONCE):
        cells = slice(start, start + _CELLS_AT_ONCE)
        total = total_paths(of_total[:, cells], scores)
        urban = total * share_paths(share[cells], spread[cells], drawn)
        found[0, ..., cells] = central(urban, share[cells], levels)
        found[1, ..., cells] = central(total - urban, 1 - share[cells], levels)
    return found


def central(paths: Floats, forecast: Floats | float, levels: Sequence[float]) -> Floats:
    """(lower, upper) × level × cell, from cell × path, widened if need be to hold the forecast."""
    # Hazen's quantiles. One sort is several times as fast as np.quantile.
    ordered, rank = np.sort(paths).T, errors.ends(levels) * paths.shape[1] - 0.5
    left = rank.astype(int)
    lower, upper = ordered[left] + (rank - left)[..., None] * (ordered[left + 1] - ordered[left])
    return np.stack([np.minimum(lower, forecast), np.maximum(upper, forecast)])


def centred(factor: Floats) -> Floats:
    """Cell × path over each cell's median, since skewed totals sum to more than their medians do."""
    middle = np.sort(factor)[:, PATHS // 2 - 1 : PATHS // 2 + 1]
    return np.asarray(factor / middle.mean(axis=1, keepdims=True))


def _scores(within: float, between: float, stream: str, area: str, home: str) -> Floats:
    return np.asarray(
        np.sqrt(between) * _shared_factor(f"{stream} all")
        + np.sqrt(within - between) * _shared_factor(f"{stream} region {home}")
        + np.sqrt(1 - within) * _factor(f"{stream} area {area}")
    )


def _factor(name: str) -> Floats:
    """Evenly spaced normal scores, shuffled by name, so that neither order nor other areas matter."""
    digest = hashlib.blake2b(name.encode(), digest_size=16).digest()
    return np.random.default_rng(int.from_bytes(digest)).permutation(_even_scores(PATHS))


_shared_factor = lru_cache(maxsize=16)(_factor)


@cache
def _even_scores(count: int) -> Floats:
    return np.array([NormalDist().inv_cdf((path + 0.5) / count) for path in range(count)])


@lru_cache(maxsize=16)
def _errors_at_scores(model: ErrorModel) -> Floats:
    return errors.quantile(model, np.array([NormalDist().cdf(score) for score in _SCORES.tolist()]))
