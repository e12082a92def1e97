"""The places and the measure that a user's words stand for."""

from __future__ import annotations

from collections.abc import Sequence

from urbpipe.common.problems import did_you_mean, listing, refuse
from urbpipe.diff.counterparts import called, places_of
from urbpipe.diff.published_cities import cities_of
from urbpipe.present.measure_names import order
from urbpipe.present.report.views import Key, Place, View
from urbpipe.store.stored_run import Run

_SIZES = ("urban", "total", "population")


def keys_named(run: Run, texts: Sequence[str], towns_only: bool = False) -> list[Key]:
    """An area before a region, and a city last. `area/city` tells cities of one name apart."""
    areas, regions = places_of(run, "area"), places_of(run, "region")
    cities = cities_of(run) if "cities" in run.tables else []

    def towns(text: str, within: Sequence[str]) -> list[Key]:
        return [
            Key("city", city, area)
            for area in within
            for city in called(text, {city: name for own, city, name in cities if own == area}, False)
        ]

    def one(text: str) -> Key:
        area, slash, city = (part.strip() for part in text.partition("/"))
        found = (
            [
                Key("area", code)
                for code in called(text, areas, True)
                if "areas" in run.tables and not towns_only
            ]
            or [Key("region", code) for code in called(text, regions, False) if not towns_only]
            or towns(text, list(dict.fromkeys(own for own, _, _ in cities)))
            or (towns(city, called(area, areas, True)) if slash else [])
        )
        if len(found) > 1:
            codes = listing(["/".join(filter(None, (key.area, key.id))) for key in found])
            raise refuse(None, f"Several places are called {text}. Use a code: {codes}.")
        if not found:
            names = [name or code for code, name in (regions | areas).items()] + [name for *_, name in cities]
            remedy = did_you_mean(text, names, f"It has {listing(names, 5)}.")
            raise refuse(None, f"{run.name} has no {'town' if towns_only else 'place'} {text}. {remedy}")
        return found[0]

    return list(dict.fromkeys(map(one, texts)))


def town_named(run: Run, text: str | None) -> Key:
    """For a calculation sheet. A run of one town needs no name."""
    cities = cities_of(run) if "cities" in run.tables else []
    if not cities:
        raise refuse(run.path, "A calculation sheet is a town's, and this run has none. Leave out --working.")
    if text is None and len(cities) > 1:
        names = listing([name for *_, name in cities], 3)
        raise refuse(run.path, f"A calculation sheet is one town's. Choose it with --place: {names}.")
    return (
        Key("city", cities[0][1], cities[0][0])
        if text is None
        else keys_named(run, [text], towns_only=True)[0]
    )


def size_of(view: View) -> str:
    """The measure that says how large a place is."""
    return next(name for name in _SIZES if name in view.series)


def measure_of(view: View, measure: str) -> str:
    """A city has one population, which stands beside areas' urban or total ones."""
    return "population" if measure in _SIZES and size_of(view) == "population" else measure


def checked_measure(places: Sequence[Place], asked: str | None) -> str:
    views = [view for place in places for view in place.views.values()]
    measure = asked or min(map(size_of, views), key=_SIZES.index)
    for place in places:
        held = {
            name for view in place.views.values() for name in view.series if not name.startswith("observed")
        }
        if not any(measure_of(view, measure) in held for view in place.views.values()):
            choices = sorted(sorted(held), key=order)
            remedy = did_you_mean(measure, choices, f"Use one of: {listing(choices)}.")
            raise refuse(None, f"{place.name} has no measure {measure}. {remedy}")
    return measure
