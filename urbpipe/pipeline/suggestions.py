"""Entries for `boundaries`, where the counts look as if a change has not been declared."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from urbpipe.common.problems import Caution, Problem, listing
from urbpipe.numerics.series import Floats, Ints, Series, calendar_year
from urbpipe.numerics.transfers import transfers
from urbpipe.pipeline.naming import city_code
from urbpipe.sources.dataset import Dataset, Places
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import Selection, by_id
from urbpipe.uncertainty.regions import home_regions

_KIND, _MOST_SHOWN = "undeclared_boundary", 50
_EFFECTS = {"short_totals", "one_observation", "count_outside_totals", "no_total_at_launch"}
_PLAIN = re.compile(r"[^\W\d][\w .'/-]*\w")


def suggest_boundaries(data: Dataset, selection: Selection, log: VariantLog) -> None:
    """Warnings; or the first errors, where the run fails for what such a change would explain."""
    said = [] if data.unread else list(_suggestions(data, selection))
    if (rest := len(said) - _MOST_SHOWN) > 0:
        said[_MOST_SHOWN:] = [f"{rest:,} more boundaries may have changed. Declare these to see them."]
    if any(problem.kind in _EFFECTS for problem in log.problems):
        if (
            (said or data.restated_before is not None)
            and data.totals
            and len(late := _late(data.totals.series, selection.areas))
        ):
            names = listing([*map(data.areas.label, late.tolist())], 5)
            said.append(f"The totals of {names} start late. If they were split from others, add boundaries.")
        log.problems[:0] = [Problem(log.mark("sources"), each, _KIND) for each in said]
    else:
        log.cautions += [Caution(each, kind=_KIND) for each in said]


def _late(totals: Series, rows: Ints) -> Ints:
    first = calendar_year(totals.first_time[rows])
    return np.asarray(rows[first > np.nanmin(first, initial=np.inf)])


def _suggestions(data: Dataset, selection: Selection) -> Iterator[str]:
    if data.totals:
        rows = np.setdiff1d(selection.areas, [*data.apparent_sums, *np.flatnonzero(data.aggregate)]).astype(
            int
        )
        counts, home = data.totals.series, home_regions(data)
        # Where the regions list only the old places or the new, they cannot say which belong together.
        group = home if (home[rows] >= 0).all() else np.zeros_like(home)
        yield from _among(data.areas, rows, counts, group, data.restated_before, data.areas.ids.__getitem__)
    if source := data.cities:
        counts, code = source.counts.series, partial(city_code, data)
        yield from _among(source.places, selection.cities, counts, source.area, source.restated_before, code)


def _among(
    places: Places,
    rows: Ints,
    counts: Series,
    group: Ints,
    restated: Floats | None,
    code: Callable[[int], str],
) -> Iterator[str]:
    def written(row: int) -> str:
        texts = filter(None, (places.names[row], places.ids[row]))
        text = next((text for text in texts if list(places.find(text)) == [row]), code(row))
        return text if _PLAIN.fullmatch(text) else json.dumps(text, ensure_ascii=False)

    def sign(year: int, before: list[int], into: list[int]) -> str:
        is_split = len(into) > 1
        (whole,), parts = (before, into) if is_split else (into, before)
        others = [row for row in parts if row != whole]
        names = listing([places.names[row] or places.ids[row] for row in others], 5)
        verb = ("first appear" if is_split else "stop") + "s" * (len(others) == 1)
        moves = "stops" if is_split else "first appears"
        if whole in parts:
            then, now = counts.value[whole, (calendar_year(counts.time[whole]) < year).sum() - 1 :][:2]
            moves = f"goes from {then:,.0f} to {now:,.0f}"
        return f"{names} {verb} in {year} as {places.names[whole] or places.ids[whole]} {moves}"

    rows, unmatched = by_id(places, rows), []
    for year, *sides in sorted(transfers(counts.take(rows), group[rows])):
        before, into = (rows[side].tolist() for side in sides)
        # Restated counts are not those that an earlier change would be applied to.
        if restated is not None and (restated[before + into] >= year).any():
            continue
        if not into:
            unmatched.append(f"{places.label(before[0])} in {year}")
        else:
            old, new = (", ".join(map(written, side)) for side in (before, into))
            yield (
                f"{sign(year, before, into)}. Only their sizes link them, so check; if a boundary changed, "
                f"add under boundaries: - {{year: {year}, from: [{old}], into: [{new}]}}"
            )
    if unmatched:
        cause = (
            "These fall steeply as other places first appear. If they were split, declare it under boundaries"
        )
        yield f"{cause}: {listing(unmatched)}."
