"""Random paths of areas' urban populations, to be summed into regions.

An area's error is one draw, scaled by its spread in every year. Draws are tied by a Gaussian copula with
two factors: one that all areas share, and one for each home region.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from statistics import NormalDist

import numpy as np

from urbpipe.numerics import errors
from urbpipe.numerics.errors import ErrorModel
from urbpipe.numerics.series import Floats, logit

PATHS = 1000
_SCORES = np.linspace(-6, 6, 601)


def standard_errors(model: ErrorModel, seed: int, area: str, home: str) -> Floats:
    """One area's error on each path, in spreads."""
    score = (
        np.sqrt(model.between) * _shared_factor(seed, "all")
        + np.sqrt(model.within - model.between) * _shared_factor(seed, f"region {home}")
        + np.sqrt(1 - model.within) * _factor(seed, f"area {area}")
    )
    return np.asarray(np.interp(score, _SCORES, _errors_at_scores(model)))


def shifts(share: Floats, total: Floats, spread: Floats, drawn: Iterable[Floats]) -> Floats:
    """Year × path: persons by which these areas' urban population departs from its forecast."""
    summed = np.zeros((share.shape[1], PATHS))
    # Single precision is several times as fast, and its error is far below that of the sampling.
    against, scale, persons = (
        each.astype(np.float32)[:, :, None] for each in (-logit(share), spread, total * (spread > 0))
    )
    with np.errstate(over="ignore"):
        for area, error in enumerate(drawn):
            odds = np.exp(against[area] - scale[area] * error.astype(np.float32))
            summed += persons[area] / (1 + odds)
        return np.asarray(summed - (persons / (1 + np.exp(against))).sum(axis=0, dtype=float))


def central(shift: Floats, levels: Sequence[float]) -> Floats:
    """(lower, upper) × level × year, widened if need be to hold the forecast."""
    half = np.array(levels) / 200
    lower, upper = np.quantile(shift, [0.5 - half, 0.5 + half], axis=1, method="hazen")
    return np.stack([np.minimum(lower, 0), np.maximum(upper, 0)])


def _factor(seed: int, name: str) -> Floats:
    """Evenly spaced normal scores, shuffled by name, so that neither order nor other areas matter."""
    digest = hashlib.blake2b(f"{seed} {name}".encode(), digest_size=16).digest()
    return np.random.default_rng(int.from_bytes(digest)).permutation(_even_scores())


_shared_factor = lru_cache(maxsize=16)(_factor)


@cache
def _even_scores() -> Floats:
    return np.array([NormalDist().inv_cdf((path + 0.5) / PATHS) for path in range(PATHS)])


@lru_cache(maxsize=16)
def _errors_at_scores(model: ErrorModel) -> Floats:
    return errors.quantile(model, np.array([NormalDist().cdf(score) for score in _SCORES.tolist()]))
