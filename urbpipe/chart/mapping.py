"""A map of one measure, in one year and variant."""

from __future__ import annotations

import math

from urbpipe.chart.choosing import checked_measure, keys_named, measure_of
from urbpipe.chart.request import Request
from urbpipe.common.problems import Log, listing, refuse
from urbpipe.common.text import printable
from urbpipe.present.emphasis import marked, put_forward
from urbpipe.present.measure_names import UNIT_NOTES, describe
from urbpipe.present.pictures.description import filled
from urbpipe.present.pictures.map import Layer, layer_of
from urbpipe.present.pictures.picture import Picture, captions
from urbpipe.present.report.atlas import Atlas
from urbpipe.present.report.views import Key, Place
from urbpipe.sources.shapes import read_shapes
from urbpipe.store.stored_run import Run

_USUAL_MEASURES = ("percent_urban", "total", "population")


def mapped(run: Run, asked: Request, shapes: str, log: Log) -> Picture:
    if asked.against:
        raise refuse(
            None, "A map shows one run. Leave out --against, or compare the two with `urbpipe diff`."
        )
    variant = _variant(run, asked, log)
    layer = layer_of(run, [variant], read_shapes(shapes, asked.data_dir, log), asked.measure == "population")
    named = keys_named(run, asked.places)
    chosen = _within(run, variant, named, layer) if named else set(layer.level)
    if not (drawn := chosen & set(layer.keys.values())):
        cause = f"No shape matches {listing(asked.places, 5)} in variant {variant}"
        raise refuse(layer.shapes.path, f"{cause}. Choose other places, or another file.")
    layer.tell(log, chosen if named else ())
    atlas = Atlas(run, [variant], only=drawn | set(named))
    places = [place for key, place in atlas.places.items() if key in drawn]
    measure = _measure(places, variant, asked.measure)
    series = {
        place.key: dict(zip(atlas.years.tolist(), values.tolist(), strict=True))
        for place in places
        if (values := place.views[variant].series.get(measure)) is not None
    }
    years = {year for each in series.values() for year, value in each.items() if math.isfinite(value)}
    year = max(years, default=0) if asked.year is None else asked.year
    if year not in years:
        remedy = f"Choose a year from {min(years)} to {max(years)}." if years else "Choose another measure."
        raise refuse(None, f"These places have no {measure}{f' in {year}' if year else ''}. {remedy}")
    figures = {key: each[year] for key, each in series.items() if math.isfinite(each[year])}
    log.warn(f"No {measure} in {year} for", [place.name for place in places if place.key not in figures])

    title, unit = describe(measure)
    title += f" of {part}" if (part := measure.partition(":")[2]) else ""
    names = [atlas.places[key].name for key in named if key in atlas.places]
    ahead = [year >= (atlas.places[key].views[variant].projected_from or math.inf) for key in figures]
    said = [
        run.manifest["title"] != run.name and run.manifest["title"].rstrip("."),
        UNIT_NOTES[unit],
        any(ahead) and ("Projected" if all(ahead) else "Partly projected"),
        len(run.variants) > 1 and f"Variant {marked(run.manifest, variant)}",
    ]
    words = captions(
        f"{listing(names, 3)}: {title[0].lower()}{title[1:]}, {year}" if names else f"{title}, {year}",
        " ".join(f"{each}." for each in said if each),
        run.manifest,
        f"Boundaries: {layer.shapes.credit}.",
    )
    rows = [
        {"place": row, "label": printable(atlas.places[key].name), "value": figures[key]}
        for row, key in enumerate(layer.level)
        if key in figures
    ]
    description = filled("map", **words, **layer.inputs(), figures=rows, unit=unit, narrowed=bool(named))
    return Picture(f"{run.name}-{measure.replace(':', '-')}-{year}", description)


def _variant(run: Run, asked: Request, log: Log) -> str:
    if len(set(asked.variants)) > 1:
        raise refuse(None, "A map shows one variant. Give --variant once.")
    usual = put_forward(run.manifest) or run.variants[0]
    if not asked.variants and len(run.variants) > 1:
        log.notes.append(
            f"The map is of variant {marked(run.manifest, usual)}. Choose another with --variant."
        )
    return asked.variants[0] if asked.variants else usual


def _within(run: Run, variant: str, named: list[Key], layer: Layer) -> set[Key]:
    """The places named, the members of regions and parents, and the cities of all those."""
    record = run.manifest["variants"][variant]
    areas = {key.id for key in named if key.kind == "area"}
    for key in named:
        if key.kind == "region" or (key.id in record["parents"] and key not in layer.level):
            areas.update(record["members"].get(key.id) or record.get("controls", {}).get(key.id, ()))
    return {
        key for key in layer.level if key in named or (key.id if key.kind == "area" else key.area) in areas
    }


def _measure(places: list[Place], variant: str, asked: str | None) -> str:
    """One that any of the places has will do: the rest are drawn without a figure."""
    views = [place.views[variant] for place in places]
    if not asked:
        return next(name for name in _USUAL_MEASURES if any(name in view.series for view in views))
    having = [place for place, view in zip(places, views, strict=True) if asked in view.series]
    return measure_of(views[0], checked_measure((having or places)[:1], asked))
