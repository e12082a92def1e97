"""The cities of WUP 2018 every ten years. Its yearly figures would give away the next count."""

from pathlib import Path
from typing import Any

from urbpipe.evaluate.trial import histories
from urbpipe.pipeline.variant import open_log
from urbpipe.scenario.load import ScenarioLike, load
from urbpipe.sources.dataset import Dataset
from urbpipe.sources.read import read
from urbpipe.uncertainty.history import History

SOURCES = {
    "total": "tidy/wup2018-totals.csv",
    "urban": "tidy/wup2018-observations.csv",
    "regions": "tidy/regions.csv",
    "cities": "published/WUP2018-F22-Cities_Over_300K_Annual.xlsx",
}
DECADES = range(1950, 2011, 10)


def past_of(given: ScenarioLike, data_dir: Path) -> tuple[Dataset, list[History]]:
    """The data of a scenario's first variant, and the observations of its areas and its towns."""
    loaded = load(given)
    loaded.log.stop_if_failed()
    data, _ = read(variant := loaded.variants[0], data_dir, loaded.name)
    return data, histories(variant, data, open_log(variant, data))


def scenario(data_dir: Path) -> dict[str, Any]:
    """The cities within their countries."""
    world = {"years": {"end": 2050}, "method": "wup2018", "cities": {"method": "calibrated"}}
    data, (_, towns) = past_of(world | {"sources": SOURCES}, data_dir)
    source = data.cities
    rows = [
        {"area": data.areas.ids[source.area[row]], "city": source.places.ids[row]}
        | {"year": int(year), "population": float(persons)}
        for row, years, counts in zip(towns.rows, towns.observed.time, towns.observed.value, strict=True)
        for year, persons in zip(years, counts, strict=True)
        if year in DECADES
    ]
    return world | {"sources": SOURCES | {"cities": {"values": rows}}}
