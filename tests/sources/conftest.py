from dataclasses import dataclass, replace

import numpy as np
import pytest
import yaml

from urbpipe.numerics.calendar import spell
from urbpipe.scenario.load import load
from urbpipe.sources.dataset import Dataset
from urbpipe.sources.read import read


@dataclass
class Reading:
    """A dataset in plain dicts, by id and then by year or date."""

    data: Dataset

    @property
    def problems(self):
        data = self.data
        faults = [*data.faults.problems(), *(data.cities.faults.problems() if data.cities else ())]
        return [*dict.fromkeys(map(str, (*data.log.problems, *faults)))]

    @property
    def said(self):
        return "\n".join(map(str, (*self.data.log.cautions, *self.data.log.notes)))

    @property
    def aggregates(self):
        return [self.data.areas.ids[row] for row in np.flatnonzero(self.data.aggregate)]

    def figures(self, field):
        assert not self.problems
        if field == "cities":
            return plain(self.data.cities.places.ids, self.data.cities.counts.series)
        return plain(self.data.areas.ids, getattr(self.data, field).series)

    def driver(self, name, field):
        assert not self.problems
        return plain(self.data.areas.ids, getattr(self.data.drivers[name], field))

    def members(self):
        assert not self.problems
        regions, ids = self.data.regions, self.data.areas.ids
        return {
            code: [ids[row] for row in rows]
            for code, rows in zip(regions.places.ids, regions.members, strict=True)
        }


def plain(ids, series):
    def key(time):
        return int(time) if time == int(time) else spell(time)

    return {
        code: {key(time): round(float(value), 9) for time, value in zip(times[:count], values, strict=False)}
        for code, times, values, count in zip(ids, series.time, series.value, series.count, strict=True)
        if count
    }


@pytest.fixture
def reading(tmp_path, monkeypatch):
    """Reads sources through a scenario file. Text given as a source, or as its `text`, is put in a file."""
    monkeypatch.chdir(tmp_path)

    def written(kind, source, index=""):
        if isinstance(source, list):
            return [written(kind, part, number) for number, part in enumerate(source)]
        if isinstance(source, str | bytes):
            source = {"text": source}
        if "text" not in source:
            return source
        text, path = source["text"], tmp_path / f"{kind}{index}.csv"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return {"path": path.name} | {key: value for key, value in source.items() if key != "text"}

    def run(country=None, data_dir=None, **sources):
        scenario = {
            "years": {"end": 2050},
            "sources": {kind: written(kind, each) for kind, each in sources.items()},
        }
        if "cities" in sources:
            scenario["cities"] = {"method": "wup2018"}
        if "urban" not in sources and set(sources) != {"cities"}:
            scenario["sources"]["urban"] = {"values": {2000: "50%"}}
        if country:
            scenario["country"] = country
        path = tmp_path / "scenario.yaml"
        path.write_text(yaml.safe_dump(scenario, sort_keys=False, allow_unicode=True), encoding="utf-8")
        loaded = load(path)
        assert not loaded.log.problems
        (variant,) = loaded.variants
        given = variant.settings.sources.model_copy(update={} if "urban" in sources else {"urban": None})
        settings = variant.settings.model_copy(update={"sources": given})
        return Reading(read(replace(variant, settings=settings), data_dir, "lone")[0])

    return run
