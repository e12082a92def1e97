"""A backtest's scores as text."""

from collections.abc import Sequence

import numpy as np

from urbpipe.common.columns import aligned
from urbpipe.evaluate.scores import BANDS, Estimate, Score
from urbpipe.evaluate.trial import LEVELS

# Fewer say nothing about how often an interval holds.
_FEWEST_CASES = 5
_HEADINGS = {
    "areas": "Areas: mean absolute error and mean bias, in points of the per cent urban",
    "towns": "Towns: median absolute error and median bias, in per cent of the count",
}
_HEADER = ("years", "variant", "cases", "error", "bias", "gain %", *(f"in {level}%" for level in LEVELS))
_INTERVAL_HEADINGS = {
    "areas": "Intervals of the per cent urban, which include no uncertainty of the totals; scores in points",
    "towns": "Intervals of towns; scores in 100 times the logarithm of the count",
}
_INTERVAL_HEADER = (
    "years",
    "variant",
    *(f"{name} {level}%" for level in LEVELS for name in ("below", "above", "score")),
)


def summary(title: str, scores: Sequence[Score]) -> str:
    lines = [title]
    for kind, heading in _HEADINGS.items():
        own = [score for score in scores if score.kind == kind]
        own.sort(key=lambda score: list(BANDS).index(score.horizon))
        if own:
            lines += ["", heading, *table(own)]
        if measured := [score for score in own if score.interval_cases >= _FEWEST_CASES]:
            lines += ["", _INTERVAL_HEADINGS[kind], *interval_table(measured)]
    compared = any(not np.isnan(score.gain.value) for score in scores)
    has_errors = any(not np.isnan(score.error.standard_error) for score in scores)
    lines += [
        "",
        "A bias above 0 is a forecast too high."
        + " Gain is how much less error than the first variant." * compared,
        "In 80% is the per cent of observations within that interval."
        + " ± is a standard error over places." * has_errors,
    ]
    if any(score.interval_cases >= _FEWEST_CASES for score in scores):
        lines.append(
            "Below and above are the per cent outside it. Its score is width plus a charge for misses."
        )
    return "\n".join(lines)


def table(scores: Sequence[Score]) -> list[str]:
    rows = [_HEADER, *map(_row, scores)]
    return aligned(
        list(zip(*(each for each in zip(*rows, strict=True) if any(each[1:])), strict=True)), left=2
    )


def interval_table(scores: Sequence[Score]) -> list[str]:
    return aligned([_INTERVAL_HEADER, *map(_interval_row, scores)], left=2)


def _row(score: Score) -> tuple[str, ...]:
    digits = 2 if score.kind == "areas" else 1
    return (
        score.horizon,
        score.variant,
        f"{score.cases:,}",
        _figure(score.error, digits),
        _figure(score.bias, digits),
        _figure(score.gain, 1),
        *(_figure(each, 1) * (score.interval_cases >= _FEWEST_CASES) for each in score.coverage),
    )


def _interval_row(score: Score) -> tuple[str, ...]:
    by_level = zip(score.below, score.above, score.interval_score, strict=True)
    return (score.horizon, score.variant, *(_figure(each, 1) for level in by_level for each in level))


def _figure(estimate: Estimate, digits: int) -> str:
    parts = (estimate.value, estimate.standard_error)
    return " ±".join(f"{part:z.{digits}f}" for part in parts if not np.isnan(part))
