"""Total populations between the dates that a source gives. Given values are kept exactly."""

from typing import Literal

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask, Series

Rule = Literal["pchip", "central_difference", "exponential", "linear"]


def interpolate(totals: Series, times: Floats | Ints, rule: Rule = "pchip", extend: bool = False) -> Floats:
    """Persons at each time, as area × time.

    Outside an area's totals the result is NaN, unless `extend` continues the nearest interval's growth.
    """
    if rule == "central_difference":
        estimate = _central_difference(totals).linear(times)
    elif rule == "linear":
        estimate = totals.linear(times)
    elif rule == "exponential":
        estimate = totals.exponential(times)
    else:
        estimate = _pchip(totals, times)
    outside = (times < totals.first_time[:, None]) | (times > totals.last_time[:, None])
    if outside.any():
        np.copyto(estimate, totals.exponential(times) if extend else np.nan, where=outside)
    return totals.restore(estimate, times)


def has_equal_steps(totals: Series) -> Mask:
    """Whether `central_difference` applies: equal steps of whole years."""
    steps = np.diff(totals.time)
    uneven = (steps != steps[:, :1]) | (steps % 1 != 0)
    return np.asarray(~(uneven & ~np.isnan(steps)).any(axis=1))


def _pchip(totals: Series, times: Floats | Ints) -> Floats:
    """Monotone cubic in the logarithm (Fritsch and Butland 1984).

    SciPy's interpolator needs the same knots in every row, and censuses differ by area.
    """
    logs = np.log(totals.value)
    width = np.diff(totals.time, append=np.nan)
    secant = np.diff(logs, append=np.nan) / width
    slope = _knot_slopes(width, secant, totals.count)
    next_slope = np.roll(slope, -1, axis=1)
    square = (3 * secant - 2 * slope - next_slope) / width
    cube = (slope + next_slope - 2 * secant) / width**2
    left = totals.interval_at(times)
    elapsed = times - totals.time.take(left)
    curve = cube.take(left)
    for coefficient in (square, slope, logs):
        curve *= elapsed
        curve += coefficient.take(left)
    with np.errstate(over="ignore"):
        return np.exp(curve, out=curve)


def _knot_slopes(width: Floats, secant: Floats, count: Ints) -> Floats:
    before, width_before = np.roll(secant, 1, axis=1), np.roll(width, 1, axis=1)
    weight_before, weight_after = 2 * width + width_before, width + 2 * width_before
    with np.errstate(divide="ignore", invalid="ignore"):
        harmonic = (weight_before + weight_after) / (weight_before / before + weight_after / secant)
    slope = np.where(before * secant > 0, harmonic, 0.0)
    rows, last = np.arange(len(count)), np.maximum(count - 1, 1)
    for knot, near, far in ((0, 0, 1), (last, last - 1, last - 2)):
        h0, h1, s0, s1 = width[rows, near], width[rows, far], secant[rows, near], secant[rows, far]
        end = ((2 * h0 + h1) * s0 - h0 * s1) / (h0 + h1)
        end = np.where(end * s0 <= 0, 0, np.where(np.abs(end) > 3 * np.abs(s0), 3 * s0, end))
        slope[rows, knot] = np.where(count > 2, end, s0)
    return slope


def _central_difference(totals: Series) -> Series:
    """Yearly totals from equally spaced ones (Manual VIII, table 13)."""
    rows, count = np.arange(len(totals)), totals.count
    step = np.nan_to_num(totals.time[:, 1:2] - totals.time[:, :1], nan=1.0)
    first = np.diff(totals.value, append=np.nan) / step
    second = np.pad(np.diff(first, prepend=np.nan) / step, ((0, 0), (0, 1)), constant_values=np.nan)
    last = np.maximum(count - 1, 1)
    for knot, near, far in ((0, 1, 2), (last, last - 1, last - 2)):
        straight = 2 * second[rows, near] - second[rows, far]
        second[rows, knot] = np.select([count > 3, count == 3], [straight, second[rows, near]], 0.0)

    span = totals.last_time - totals.first_time
    elapsed = np.arange(max(int(np.nanmax(span, initial=0)), 1) + 1)
    knot = np.minimum(elapsed // step, last[:, None] - 1).astype(int)
    into = elapsed - knot * step
    bend = second[rows[:, None], knot]
    twist = (second[rows[:, None], knot + 1] - bend) / step

    def added(years: Floats) -> Floats:
        # The sum of the yearly increments, each taken at its year's middle, beyond the mean increment.
        cubes = (years - step / 2) ** 3 + (step / 2) ** 3 - years / 4
        return np.asarray((bend + twist * step / 2) * years * (years - step) / 2 + twist * cubes / 6)

    closing_error = added(step) * into / step
    value = (
        totals.value[rows[:, None], knot] + first[rows[:, None], knot] * into + added(into) - closing_error
    )
    yearly = Series(totals.first_time[:, None] + elapsed, value)
    return yearly.until(totals.last_time)
