"""A chart of some places over the years."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import product

import numpy as np

from urbpipe.chart import other_side
from urbpipe.chart.choosing import checked_measure, keys_named, measure_of
from urbpipe.chart.other_side import OtherSide
from urbpipe.chart.request import Request
from urbpipe.common.problems import Log, listing, refuse
from urbpipe.diff.named import opened, table_file
from urbpipe.numerics.series import Floats, Ints
from urbpipe.present.emphasis import in_order, marked
from urbpipe.present.measure_names import UNIT_NOTES, describe
from urbpipe.present.pictures.description import filled
from urbpipe.present.pictures.lines import Line, line_inputs
from urbpipe.present.pictures.picture import Picture, captions
from urbpipe.present.report.atlas import Atlas
from urbpipe.present.report.views import Place, View
from urbpipe.store.stored_run import Run

_MOST_LINES, _MOST_PLACES = 12, 24


def over_time(run: Run, asked: Request, log: Log) -> Picture:
    variants = _variants(run, asked, log)
    keys = keys_named(run, asked.places)
    atlas = Atlas(run, variants, only=set(keys) or None)
    if absent := [text for text, key in zip(asked.places, keys, strict=False) if key not in atlas.places]:
        raise refuse(
            None, f"{listing(absent)} has no figures in {listing(variants, 5)}. Choose another variant."
        )
    places = [atlas.places[key] for key in keys] or [atlas.leading]
    other, measure = None, asked.measure
    if asked.against and (table := table_file(asked.against)):
        other = other_side.of_table(table, run, places, variants, (asked.sheet, asked.unit, measure), log)
        measure = other.measure
    measure = checked_measure(places, measure)
    if asked.against and not other:
        other = other_side.of_run(opened(asked.against), run, places, variants, measure)
    lines = _lines(run, atlas.years, places, variants, measure, other, log)
    views = [view for place in places for view in place.views.values()]
    title, unit = describe(measure_of(views[0], measure) if len(places) == 1 else measure)
    who = listing([place.name for place in places], 3) if len(places) <= 3 else f"{len(places)} places"
    said = [UNIT_NOTES[unit] and f"{UNIT_NOTES[unit]}.", *(other.notes if other else ())]
    said += (
        [f"Variant {marked(run.manifest, variants[0])}."] if len(variants) == 1 < len(run.variants) else []
    )
    if "control_gap" in run.manifest.get("warning_kinds", ()) and _steps(run, variants) and unit != "percent":
        said.append("The step after the last census is the gap between it and the projection.")
    part = measure.partition(":")[2]
    inputs = captions(
        f"{who}: {title[0].lower()}{title[1:]}" + (f" of {part}" if part else ""),
        " ".join(filter(None, said)),
        run.manifest,
        f"Dotted: {other.name}." if other else "",
    )
    launches = [view.projected_from for view in views]
    description = filled(
        "lines",
        **inputs,
        **line_inputs(lines),
        unit=unit,
        projectedFrom=max(filter(None, launches), default=None),
        intervalNote=_interval_note(lines, views, measure),
    )
    return Picture(f"{run.name}-{measure.replace(':', '-')}", description)


def _steps(run: Run, variants: Sequence[str]) -> bool:
    given = (run.manifest["scenario"]["variants"][name].get("apportion") or {} for name in variants)
    return any(each.get("gap", "step") == "step" for each in given)


def _variants(run: Run, asked: Request, log: Log) -> list[str]:
    if len(asked.places) > _MOST_PLACES:
        raise refuse(
            None, f"A chart cannot tell more than {_MOST_PLACES} places apart. Name fewer, or draw a map."
        )
    if asked.variants:
        return asked.variants
    fitting = in_order(run.manifest)[: max(_MOST_LINES // max(len(asked.places), 1), 1)]
    if len(fitting) < len(run.variants):
        log.notes.append(f"There is room only for {listing(fitting, 5)}. Choose others with --variant.")
    return fitting


def _lines(
    run: Run,
    years: Ints,
    places: Sequence[Place],
    variants: Sequence[str],
    measure: str,
    other: OtherSide | None,
    log: Log,
) -> list[Line]:
    ours, theirs = [], []
    for look, (place, variant) in enumerate(product(places, variants)):
        view, key = place.views.get(variant), (place.key, variant)
        if view is None or (own := measure_of(view, measure)) not in view.series:
            continue
        words = [place.name] * (len(places) > 1) + [marked(run.manifest, variant)] * (len(variants) > 1)
        label = ", ".join(words) or (_own_name(run, other) if other else place.name)
        if other and key in other.ours:
            ours.append(Line(label, *other.ours[key], look))
        else:
            bands = [band for band in view.bands if band.measure == own]
            ours.append(
                Line(label, years, view.series[own], look, False, _observations(view, own, years), bands)
            )
        if other and key in other.paths:
            their_years, values = other.paths[key]
            within = (their_years >= years[0]) & (their_years <= years[-1])
            label = f"{', '.join(words)} (dotted)" if len(other.paths) > 1 else _short(other.name)
            theirs.append(Line(label, their_years[within], values[within], look if words else look + 1, True))
    theirs = [line for line in theirs if np.isfinite(line.values).any()]
    if other and not theirs:
        names = listing([place.name for place in places], 5)
        raise refuse(None, f"{other.name} has no {measure} for {names} in these years. Choose other places.")
    if other:
        lacking = [place.name for place in places if all(key != place.key for key, _ in other.paths)]
        log.warn(f"{other.name} has no figures for", lacking)
    return ours + theirs


def _short(name: str) -> str:
    """Of a long file's name, the words that it starts with."""
    start = re.match(r".{6,19}(?=[-_. ])", name)
    return start[0] if start and len(name) > 26 else name


def _own_name(run: Run, other: OtherSide) -> str:
    return f"revision {run.revision}" if other.name.startswith("revision ") and run.revision else run.name


def _observations(view: View, measure: str, years: Ints) -> dict[float, float]:
    """At their own dates. Only the share of such a one is stored, so persons are that share of the total."""
    nothing = np.full(len(years), np.nan)
    time, share = (view.series.get(f"observed_{name}", nothing) for name in ("time", "percent_urban"))
    dated: Floats = view.series.get(f"observed_{measure}", nothing)
    if measure in ("urban", "rural"):
        total = np.interp(time, years, view.series["total"])
        dated = total * (share if measure == "urban" else 100 - share) / 100
    elif measure not in ("percent_urban", "population") and not (
        measure == "total" and "urban" not in view.series
    ):
        return {}
    is_observed = view.series.get("observed", nothing) > 0
    time, value = np.where(is_observed, years, time), np.where(is_observed, view.series[measure], dated)
    return dict(zip(time[np.isfinite(value)].tolist(), value[np.isfinite(value)].tolist(), strict=True))


def _interval_note(lines: Sequence[Line], views: Sequence[View], measure: str) -> str:
    banded = [line for line in lines if line.bands]
    levels = [f"{level:g}%" for level in sorted({band.level for line in banded for band in line.bands})]
    note = f"{' and '.join(levels)} interval{'s' * (len(levels) > 1)}"
    note += " in the last year, as bars" if len(banded) > 1 else ""
    if measure not in ("urban", "rural") or all("total" not in view.series for view in views):
        return note
    with_totals = {any(band.measure == "total" for band in view.bands) for view in views if view.bands}
    if len(with_totals) > 1:
        return f"{note}; only some include the totals' uncertainty"
    return f"{note}, {'including' if True in with_totals else 'without'} the totals' uncertainty"
