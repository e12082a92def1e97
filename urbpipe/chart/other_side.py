"""What `--against` lays over a chart: another revision's figures, or a published table's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from urbpipe.chart.choosing import measure_of
from urbpipe.common.problems import Log, refuse
from urbpipe.diff import published
from urbpipe.diff.counterparts import counterparts, places_of
from urbpipe.diff.published_cities import cities_of
from urbpipe.numerics.series import Floats, Ints
from urbpipe.present.panel import read_panel, year_span
from urbpipe.present.report.atlas import Atlas
from urbpipe.present.report.views import Key, Place
from urbpipe.sources.published import read_published
from urbpipe.store.specs import NAMED_IN
from urbpipe.store.stored_run import Run

Figures = tuple[Ints, Floats]


@dataclass(frozen=True)
class OtherSide:
    name: str
    paths: dict[tuple[Key, str], Figures]
    """By our place and our variant. One path that serves every variant is under the first."""
    notes: list[str] = field(default_factory=list)
    measure: str | None = None
    """A table's, which has only one."""
    ours: dict[tuple[Key, str], Figures] = field(default_factory=dict)
    """Our regions, summed afresh where the table lacks some of their members."""


def of_run(other: Run, run: Run, places: Sequence[Place], variants: Sequence[str], measure: str) -> OtherSide:
    pairs = {name: name for name in variants if name in other.variants} or {variants[0]: other.variants[0]}
    keys = {place.key: _counterpart(place, other) for place in places}
    atlas = Atlas(other, list(pairs.values()), only=set(keys.values()))
    paths = {
        (key, ours): (atlas.years, view.series[measure_of(view, measure)])
        for key, their_key in keys.items()
        for ours, theirs in pairs.items()
        if their_key in atlas.places and (view := atlas.places[their_key].views.get(theirs))
        if measure_of(view, measure) in view.series
    }
    name = f"revision {other.revision}" if other.name == run.name and other.revision else other.name
    name += (
        f", {pairs[variants[0]]}"
        if variants[0] in pairs and pairs[variants[0]] not in ("default", variants[0])
        else ""
    )
    sizes = [
        [len(each.manifest["variants"][variant]["members"].get(key.id, ())) for each, variant, key in sides]
        for place in places
        for ours, theirs in list(pairs.items())[:1]
        for sides in [((run, ours, place.key), (other, theirs, keys[place.key]))]
    ]
    notes = [
        f"{place.name} has {here} members here, and {there} in {name}."
        for place, (here, there) in zip(places, sizes, strict=True)
        if place.key.kind == "region" and there and here != there
    ]
    return OtherSide(name, paths, notes)


def _counterpart(place: Place, other: Run) -> Key:
    """The other run may know a place by another code."""
    key = place.key
    if key.kind == "city":
        cities = cities_of(other) if "cities" in other.tables else []
        named = [Key("city", city, area) for area, city, name in cities if name == place.name]
        return named[0] if len(named) == 1 else key
    known = places_of(other, key.kind) if key.kind in NAMED_IN else {}
    at = counterparts({key.id: place.name}, list(known), list(known.values()))[0] if known else -1
    return Key(key.kind, list(known)[at]) if at >= 0 else key


def of_table(
    path: Path,
    run: Run,
    places: Sequence[Place],
    variants: Sequence[str],
    reading: tuple[str | None, str | None, str | None],
    log: Log,
) -> OtherSide:
    """`reading` is the sheet, unit and measure, where the user gave them."""
    sheet, unit, measure = reading
    of_cities = all(place.key.kind == "city" for place in places)
    table = read_published(path, sheet, unit, None if of_cities else measure, of_cities)
    log.include(table.log)
    if measure and measure != table.measure and not (of_cities and measure in ("urban", "total")):
        raise refuse(path, f"This is a table of {table.measure}, not of {measure}. Leave out --measure.")
    sides, keys = published.like_for_like(table, path, run, variants, None), {place.key for place in places}
    theirs = _paths(sides.table, published.VARIANT, keys, table.measure)
    partial = [each for each in sides.partial if Key("region", each.region) in keys and each.compared]
    cut = {Key("region", each.region) for each in partial if each.not_in_table}
    return OtherSide(
        path.name,
        {(key, variants[0]): figures for key, figures in theirs.items()},
        [f"{each.name or each.region} is the {each.compared} members that both have." for each in partial],
        table.measure,
        {
            (key, variant): figures
            for variant in variants
            for key, figures in _paths(sides.run, variant, cut, table.measure).items()
        },
    )


def _paths(run: Run, variant: str, keys: set[Key], measure: str) -> dict[Key, Figures]:
    found = {}
    for kind in {key.kind for key in keys if NAMED_IN.get(key.kind) in run.tables}:
        years = year_span(run, NAMED_IN[kind])
        panel = read_panel(run, NAMED_IN[kind], variant, years, [measure])
        for own, values in zip(panel.keys, panel.values[measure], strict=True):
            if (key := Key(kind, own[-1], own[0] if kind == "city" else "")) in keys:
                found[key] = years, values
    return found
