"""A method's working for one town: figures and formulas that a reader can follow with a calculator."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Series

RESULT = "P"
"""The symbol of the population in a design year."""


@dataclass(frozen=True)
class Step:
    symbol: str
    meaning: str
    value: float | str
    """A figure, or a formula of earlier symbols with + − × ÷ ^, ln, exp, sqrt, min and max."""
    year: int | None = None
    """The design year that it belongs to, if only one."""
    measure: str | None = None
    """The diagnostic that it gives, if any."""


@dataclass
class Working:
    title: str
    years: Sequence[int]
    steps: list[Step] = field(default_factory=list)
    parts: dict[str, Working] = field(default_factory=dict)
    """Other methods' workings, by the symbol that stands here for each one's result."""

    def let(self, symbol: str, meaning: str, value: float | str) -> None:
        self.steps.append(Step(symbol, meaning, value))

    def each_year(
        self, symbol: str, meaning: str, value: str | Sequence[float | str], measure: str | None = None
    ) -> None:
        """One formula, in which `t` is the year; or a figure or a formula for each year."""
        values = [value] * len(self.years) if isinstance(value, str) else value
        self.steps += [
            Step(symbol, meaning, each, year, measure) for each, year in zip(values, self.years, strict=True)
        ]

    def result(self, value: str | Sequence[float | str]) -> Working:
        self.each_year(RESULT, "population", value)
        return self


def from_last_count(title: str, counts: Series, years: Sequence[int], step: float = 1) -> Working:
    """A working that has `P0`, the last count, and `n`, the steps of so many years since."""
    working, last = Working(title, years), counts.last_time.item()
    working.let("P0", f"the count of {spell(last)}", counts.last_value.item())
    if last % 1:
        working.let("t0", "its date as a decimal year, in which a whole number is 1 July", last)
    since = f"t − {'t0' if last % 1 else int(last)}"
    unit = "years" if step == 1 else "decades" if step == 10 else f"intervals of {step:.4g} years"
    working.each_year("n", f"{unit} since the last count", since if step == 1 else f"({since}) ÷ {step:.10g}")
    return working


def interval_rates(working: Working, counts: Series, step: float, wanted: Sequence[int]) -> list[str]:
    """Adds the growth over each of these intervals, compounded to `step` years. Returns their symbols."""
    time, value = counts.time[0], counts.value[0]
    for at in wanted:
        ratio, width = f"{value[at + 1]:.10g} ÷ {value[at]:.10g}", time[at + 1] - time[at]
        formula = ratio if np.isclose(width, step) else f"({ratio})^({step:.10g} ÷ {width:.10g})"
        working.let(f"r{at + 1}", f"growth, {spell(time[at])} to {spell(time[at + 1])}", f"{formula} − 1")
    return [f"r{at + 1}" for at in wanted]


def mean_increase(working: Working, counts: Series, step: float) -> None:
    """Adds `X`."""
    intervals = sum(widths(counts)) / step
    working.let("X", "mean increase in an interval", f"(P0 − {counts.value[0, 0]:.10g}) ÷ {intervals:.10g}")


def widths(counts: Series) -> list[float]:
    """The years between one town's counts."""
    return list(np.diff(counts.time[0, : counts.count[0]]))


def between_end_intervals(counts: Series, step: float) -> str:
    """The steps from the middle of the first interval to the middle of the last."""
    apart = widths(counts)
    return f"{(sum(apart) - (apart[0] + apart[-1]) / 2) / step:.10g}"
