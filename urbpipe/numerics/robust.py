"""The robust regression that the WUP methodology uses for its norms."""

from collections.abc import Callable

import numpy as np

from urbpipe.numerics.series import Floats

CASES_PER_COEFFICIENT = 5
# The usual tuning constants, each 95 per cent efficient on normal errors.
_HUBER, _BIWEIGHT = 1.345, 4.685
_NORMAL_MAD = 0.6745


def robust_regression(predictors: Floats, response: Floats) -> Floats | None:
    """Intercept and slopes by reweighted least squares: Huber's weights, then Tukey's biweight.

    None where the cases are too few, or too alike, to settle every coefficient.
    """
    design = np.column_stack([np.ones(len(response)), predictors])
    width = design.shape[1]
    if len(response) < CASES_PER_COEFFICIENT * width or np.linalg.matrix_rank(design) < width:
        return None
    start = np.linalg.lstsq(design, response)[0]
    huber = _reweight(design, response, start, lambda z: _HUBER / np.maximum(z, _HUBER))
    return _reweight(design, response, huber, lambda z: np.maximum(1 - (z / _BIWEIGHT) ** 2, 0) ** 2)


def _reweight(design: Floats, response: Floats, fit: Floats, weigh: Callable[[Floats], Floats]) -> Floats:
    for _ in range(200):
        residual = response - design @ fit
        scale = np.median(np.abs(residual - np.median(residual))) / _NORMAL_MAD
        if scale < 1e-12:
            break
        root = np.sqrt(weigh(np.abs(residual) / scale))
        fit, before = np.linalg.lstsq(design * root[:, None], response * root)[0], fit
        if np.allclose(fit, before, rtol=0, atol=1e-10):
            break
    return fit
