"""Series as the inputs of `lines.yaml`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from urbpipe.common.text import printable
from urbpipe.numerics.series import Floats, Ints
from urbpipe.present.report.views import Band


@dataclass(frozen=True)
class Line:
    label: str
    years: Ints
    values: Floats
    """NaN where there is none."""
    look: int
    """Its place among the colours."""
    is_other: bool = False
    """It is another revision's or a table's, laid over ours."""
    observations: dict[float, float] = field(default_factory=dict)
    bands: Sequence[Band] = ()


def line_inputs(lines: Sequence[Line]) -> dict[str, Any]:
    return {
        "lines": [
            {
                "label": printable(each.label),
                "look": each.look,
                "dashed": each.is_other,
                "faint": each.is_other,
            }
            for each in lines
        ],
        "points": [
            {"line": number, "x": int(each.years[at]), "y": float(each.values[at])}
            for number, each in enumerate(lines)
            for at in np.flatnonzero(np.isfinite(each.values))
        ],
        "observations": [
            {"line": number, "x": time, "y": value}
            for number, each in enumerate(lines)
            for time, value in each.observations.items()
        ],
        "intervals": [
            {"line": number, "level": band.level} | row
            for number, each in enumerate(lines)
            for band in each.bands
            for row in _opened(each, band)
        ],
    }


def _opened(line: Line, band: Band) -> list[dict[str, float]]:
    """A band opens from the last known figure."""
    known = np.isfinite(band.lower) & np.isfinite(band.upper)
    lower, upper = (np.where(known, bound, line.values) for bound in (band.lower, band.upper))
    drawn = (known | np.append(known[1:], False)) & np.isfinite(lower)
    return [
        {"x": int(line.years[at]), "lower": float(lower[at]), "upper": float(upper[at])}
        for at in np.flatnonzero(drawn)
    ]
