"""What a run says of its largest place, in a sentence or two."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from urbpipe.numerics.series import Ints
from urbpipe.present.report.views import Place, View

_NOUNS = {"urban": "urban population", "total": "population", "population": "population"}


def finding(place: Place, years: Ints, adopted: str | None = None, shown: Sequence[int] = ()) -> str:
    """Of several variants it gives the adopted one and the range; with none adopted, only the range."""
    first = place.views.get(adopted or "") or next(iter(place.views.values()))
    size = next(name for name in _NOUNS if name in first.series)
    known = np.flatnonzero(np.isfinite(first.series[size]))
    if place.key.kind == "city" and len(design := known[np.isin(years[known], shown)]):
        known = known[known <= design[-1]]
    base = max([known[0], *known[years[known] < (first.projected_from or 0)]])
    views = {
        name: view
        for name, view in place.views.items()
        if size in view.series and np.isfinite(view.series[size][known[-1]])
    }
    compared = ""
    if adopted and adopted in views:
        compared = f" This is the adopted variant, {adopted}."
        if "between" in (spread := _outcome(views, size, known[-1])):
            compared += f" The variants give {spread}."
        views = {adopted: views[adopted]}
    whose = "all areas" if place.key.kind == "all" else place.name
    verb = (
        "is projected to be" if first.projected_from and first.projected_from <= years[known[-1]] else "was"
    )

    def said(measure: str) -> str:
        start = f", from {_figure(first.series[measure][base], measure)} in {years[base]}" * bool(
            base < known[-1]
        )
        return _outcome(views, measure, known[-1]) + f" in {years[known[-1]]}{start}"

    sentence = f"The {_NOUNS[size]} of {whose} {verb} {said(size)}."
    return (
        sentence
        + (
            f" That is {said('percent_urban').replace(' in ', ' of its people in ', 1)}."
            if size == "urban"
            else ""
        )
        + compared
    )


def _outcome(views: dict[str, View], measure: str, at: int) -> str:
    figures = [
        _figure(value, measure) for value in sorted(view.series[measure][at] for view in views.values())
    ]
    return figures[0] if figures[0] == figures[-1] else f"between {figures[0]} and {figures[-1]}"


def _figure(value: float, measure: str) -> str:
    if measure == "percent_urban":
        return f"{value:.1f}%"
    size, word = (1e9, "billion") if value >= 1e9 else (1e6, "million")
    return f"{value:,.0f}" if value < 1e6 else f"{value / size:,.{2 if value / size < 10 else 1}f} {word}"
