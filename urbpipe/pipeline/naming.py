"""The area, region or city that a scenario's text stands for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from urbpipe.common.problems import did_you_mean, listing
from urbpipe.numerics.series import Ints
from urbpipe.sources.dataset import CityCounts, Dataset
from urbpipe.stages.shared.log import VariantLog

Keys = tuple[str | int, ...]
NO_ROWS: Ints = np.zeros(0, dtype=int)


@dataclass(frozen=True)
class Named:
    areas: Ints
    region: int | None = None
    city: int | None = None


def find(
    data: Dataset, text: str, keys: Keys, log: VariantLog, cities_in: Ints | None = None
) -> Named | None:
    """An area before a region, a region before its own row in the data, and a city last.

    Cities are looked for only given `cities_in`, the areas whose cities come first among namesakes.
    """
    areas = list(data.areas.find(text))
    regions = list(data.regions.places.find(text)) if data.regions else []
    if areas and not (regions and data.aggregate[areas].all()):
        areas = [row for row in areas if not data.aggregate[row]] or areas
        one = _is_one(text, keys, log, [data.areas.ids[row] for row in areas])
        return Named(np.array(areas)) if one else None
    if regions and data.regions:
        one = _is_one(text, keys, log, [data.regions.places.ids[row] for row in regions])
        return Named(np.asarray(data.regions.members[regions[0]], int), region=regions[0]) if one else None
    if cities_in is not None and (source := data.cities) and (towns := cities_called(data, source, text)):
        towns = [row for row in towns if source.area[row] in cities_in] or towns
        codes = [f"{data.areas.ids[source.area[row]]}/{source.places.ids[row]}" for row in towns]
        return Named(NO_ROWS, city=towns[0]) if _is_one(text, keys, log, codes) else None
    if not data.unread:
        _report_unknown(data, text, keys, log, with_cities=cities_in is not None)
    return None


def cities_called(data: Dataset, source: CityCounts, text: str) -> list[int]:
    """By code or name, or as `area/city` where those recur between areas."""
    area, slash, city = text.partition("/")
    if (found := list(source.places.find(text))) or not slash:
        return found
    return [
        row for row in source.places.find(city.strip()) if source.area[row] in data.areas.find(area.strip())
    ]


def city_code(data: Dataset, row: int) -> str:
    assert data.cities is not None
    return f"{data.areas.ids[data.cities.area[row]]}/{data.cities.places.ids[row]}"


def _is_one(text: str, keys: Keys, log: VariantLog, codes: Sequence[str]) -> bool:
    if len(codes) > 1:
        message = f"Several places are called {text}. Use a code: {listing(codes)}."
        log.error(log.mark(*keys), f"{keys[0]}: {message}")
    return len(codes) == 1


def _report_unknown(data: Dataset, text: str, keys: Keys, log: VariantLog, with_cities: bool) -> None:
    kinds = [
        data.areas,
        data.regions and data.regions.places,
        with_cities and data.cities and data.cities.places,
    ]
    known = (name for places in kinds if places for name in (*places.ids, *places.names) if name)
    examples = listing(list(map(data.areas.label, range(len(data.areas)))), 5)
    remedy = did_you_mean(text, known, f"They have {examples}.")
    log.error(log.mark(*keys), f"{keys[0]}: {text} is not in the sources. {remedy}")
