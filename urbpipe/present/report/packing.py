"""Series as short lists of integers, which `unpack` in templates/report/data.js reads."""

import math
from itertools import groupby

import numpy as np

from urbpipe.numerics.series import Floats
from urbpipe.present.measure_names import Unit

Packed = list[int | list[int | None] | None]

# Each has at least one place more than the page shows, but for whole numbers.
_DECIMALS: dict[Unit, int] = {"persons": 0, "cities": 0, "percent": 3, "rate": 5, "flow": 2}
_SIGNIFICANT = 6


def pack(values: Floats, unit: Unit = "persons") -> Packed:
    """The decimals kept, then each value's step from the last. A step that repeats is [step, times].

    Decimals are cut off, so that the page's rounding is the only one.
    """
    decimals = _DECIMALS[unit] if unit in _DECIMALS else _decimals_for(values)
    whole = np.trunc((values * 10.0**decimals).round(6)) if decimals else np.floor(values + 0.5)
    steps: list[int | None] = []
    last = 0
    for value in whole.tolist():
        if math.isfinite(value):
            steps.append(int(value) - last)
            last = int(value)
        else:
            steps.append(None)
    packed: Packed = [decimals]
    for step, repeats in groupby(steps):
        times = len(list(repeats))
        packed += [[step, times]] if times > 2 else [step] * times
    return packed


def _decimals_for(values: Floats) -> int:
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not sizes.size:
        return 0
    return min(max(_SIGNIFICANT - math.floor(math.log10(sizes.min())), 1), 12)
