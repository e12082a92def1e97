"""Whether a census's total, urban and rural agree, and what they say once they do."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from urbpipe.common.problems import Mark
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Floats
from urbpipe.sources.figures import NO_FIGURES, Figures, figure

if TYPE_CHECKING:
    from urbpipe.sources.reading import Reading

Settle = Callable[["Reading"], Mapping[str, Figures]]
NOISE = 1e-9


def as_given(reading: Reading) -> Mapping[str, Figures]:
    return reading.figures


def totals(reading: Reading) -> Mapping[str, Figures]:
    return {"population": _above_zero(reading, reading.figures.get("population") or _summed(reading))}


def bounds(reading: Reading) -> Mapping[str, Figures]:
    """Unlike a total, its bound may be 0."""
    return {"population": reading.figures.get("population") or _summed(reading)}


def census(reading: Reading) -> Mapping[str, Figures]:
    """Its totals, the shares that it gives or sets, and the urban counts that need a total from elsewhere."""
    urban, rural, given, percent = (
        reading.figures.get(measure, NO_FIGURES) for measure in ("urban", "rural", "total", "percent_urban")
    )
    summed = _summed(reading)
    urban = _agreeing(reading, urban, given, summed, "urban")
    rural = _agreeing(reading, rural.take(np.isnan(summed.at(rural))), given, summed, "rural")
    urban = urban.filling(rural.with_values((given.at(rural) - rural.value).clip(min=0)))
    total = _above_zero(reading, given.filling(summed))
    share = urban.with_values(urban.value / total.at(urban))
    urban = urban.take(np.isnan(share.at(urban)) & ((urban.value > 0) | (summed.at(urban) != 0)))
    urban = urban.take(given.at(urban) != 0)
    share = share.filling(percent.take(np.isnan(urban.at(percent))))
    either = share.filling(urban)
    emptied = (np.diff(either.place) == 0) & (either.value[1:] == 0) & (either.value[:-1] > 0)
    remedy = "Leave the cell empty if it is only missing, for"
    reading.warn(f"the urban population falls to 0, and was read so. {remedy}", either.place[1:][emptied])
    return {"population": total, "share": share.with_values(share.value.clip(max=1)), "urban": urban}


def _summed(reading: Reading) -> Figures:
    urban, rural = (reading.figures.get(measure, NO_FIGURES) for measure in ("urban", "rural"))
    return urban.with_values(urban.value + rural.at(urban))


def _agreeing(reading: Reading, part: Figures, total: Figures, summed: Figures, measure: str) -> Figures:
    """Without the counts that their own census's total contradicts."""
    whole, both = total.at(part), summed.at(part)
    above = part.value > whole * (1 + NOISE)
    apart = np.abs(both - whole) > 1.5 * _rounding(np.concatenate([part.value, total.value])) + NOISE * whole
    bad = np.flatnonzero(above | apart)

    def describe(case: int) -> tuple[Mark, str]:
        at, its = bad[case], f"its total of {figure(whole[bad[case]])}. Correct one"
        cause = f"{figure(part.value[at])} {measure}, above {its}"
        if not above[at]:
            in_rows = reading.layout.indicators
            remedy = "keep two of them with `where`" if in_rows else "set `columns: {rural: none}`"
            cause = f"urban and rural that add up to {figure(both[at])}, not to {its}, or {remedy}"
        said = f"{reading.who(part.place[at])} in {spell(part.time[at])} has {cause}."
        return reading.table.mark(part.row[at]), said

    reading.faults.add(part.place[bad], describe)
    return part.take(~(above | apart))


def _above_zero(reading: Reading, given: Figures) -> Figures:
    reading.warn("a total of 0 was taken as missing for", given.place[given.value == 0])
    return given.take(given.value > 0)


def _rounding(counts: Floats) -> float:
    """The step to which counts seem to have been rounded: at least a person."""
    steps = (10.0**power for power in range(6, 0, -1))
    fits = (step for step in steps if (np.abs(counts / step - np.round(counts / step)) < 1e-6).all())
    # Round figures in a small table are no proof of rounding.
    return min(next(fits, 1.0), max(1.0, 0.002 * counts.max(initial=0)))
