"""A working with its numbers put in, to as few digits as let a calculator reach the stored results."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from urbpipe.methods.working import RESULT, Step, Working

DIGITS = range(6, 16)
_TOKEN = re.compile(r"(?P<number>\d[\d.]*(?:e[-+]?\d+)?)|(?P<name>[A-Za-z]\w*)")
_FUNCTIONS = {"ln": math.log, "exp": math.exp, "sqrt": math.sqrt, "min": min, "max": max}
_OPERATORS = str.maketrans({"−": "-", "×": "*", "÷": "/", "^": "**"})
_YEARS = ("t", "t0")
Key = tuple[str, int | None]


@dataclass(frozen=True)
class Row:
    step: Step
    numbers: str
    """The formula with its numbers put in; empty for a figure that is given."""
    result: str


@dataclass
class Worked:
    rows: list[Row] = field(default_factory=list)
    values: dict[Key, float] = field(default_factory=dict)
    """By symbol and year, as later formulas take them."""
    outcomes: dict[Key, float] = field(default_factory=dict)
    """By measure and year, what a calculator gives for the figures that the run stores."""

    def meets(self, stored: Mapping[Key, float]) -> bool:
        return all(
            key in stored and f"{max(value, 0):.0f}" == f"{max(stored[key], 0):.0f}"
            for key, value in self.outcomes.items()
        )


def work(working: Working, digits: int, given: Mapping[Key, float]) -> Worked:
    """Each step takes the figures shown for the steps before it."""
    done = Worked(values=dict(given))
    for step in working.steps:
        known = {symbol: value for (symbol, year), value in done.values.items() if year in (None, step.year)}
        known |= {"t": step.year or 0}
        numbers, value = "", step.value
        if isinstance(value, str):
            numbers, value = _with_numbers(value, known), _evaluated(value, known)
        shown = done.values[step.symbol, step.year] = rounded(value, digits + 2 * (step.symbol in _YEARS))
        if measure := "population" if step.symbol == RESULT else step.measure:
            done.outcomes[measure, step.year] = value
        done.rows.append(
            Row(step, numbers, written(float(f"{value:.0f}") if measure else shown, step.symbol))
        )
    return done


def rounded(value: float, digits: int) -> float:
    """To so many significant digits, but no coarser than a whole number."""
    return float(f"{value:.{max(digits, len(f'{abs(value):.0f}'))}g}")


def written(value: float, symbol: str = "") -> str:
    whole, point, decimals = np.format_float_positional(abs(value), trim="-").partition(".")
    return "−" * (value < 0) + (whole if symbol in _YEARS else f"{int(whole):,}") + point + decimals


def grouped(formula: str) -> str:
    return _with_numbers(formula, {})


def _with_numbers(formula: str, known: Mapping[str, float]) -> str:
    def put_in(token: re.Match[str]) -> str:
        if token["number"]:  # four digits may be a year
            return written(float(token[0])) if float(token[0]) >= 10_000 else token[0]
        if token[0] not in known:
            return token[0]
        text = written(known[token[0]], token[0])
        return f"({text})" if known[token[0]] < 0 else text

    return _TOKEN.sub(put_in, formula)


def _evaluated(formula: str, known: Mapping[str, float]) -> float:
    # Formulas are the methods' own text: what a user writes reaches them only as numbers.
    return float(eval(formula.translate(_OPERATORS), {"__builtins__": {}} | _FUNCTIONS, dict(known)))
