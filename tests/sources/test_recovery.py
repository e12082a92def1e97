import csv
import datetime
from collections import defaultdict

import numpy as np
import pytest

import urbpipe
from urbpipe.methods.wup_areas import recovering
from urbpipe.sources.read import read_file
from urbpipe.sources.recovery import observation_rows, recovered

CENSUS_DAYS = {
    "840": ["1960-04-01", "1970-04-01", "1980-04-01", "1990-04-01", "2000-04-01"],
    "356": ["1961-03-01", "1971-04-01", "1981-03-01", "1991-03-01", "2001-03-01"],
    "404": ["1969-08-24", "1979-08-24", "1989-08-24", "1999-08-24"],
}


def days_by_area(rows):
    days = defaultdict(list)
    for area, _, date, _ in rows:
        days[area].append(datetime.date.fromisoformat(date))
    return days


def days_from_nearest(day, others):
    return min(abs((day - other).days) for other in others)


@pytest.mark.parametrize(("revision", "same_launch"), [("2014", 220), ("2018", 217)])
def test_the_censuses_behind_the_uns_series_are_found(real_data, revision, same_launch):
    workbook = real_data / "published" / f"WUP{revision}-F21-Proportion_Urban_Annual.xls"
    records, summary = recovered(read_file(workbook, "urban"))
    found = days_by_area(observation_rows(records, ""))
    with (real_data / "tidy" / f"wup{revision}-observations.csv").open(encoding="utf-8") as file:
        known = days_by_area(list(csv.reader(file))[1:])

    assert f"233 are a wup{revision} projection" in summary
    for area, days in CENSUS_DAYS.items():
        assert max(days_from_nearest(datetime.date.fromisoformat(day), found[area]) for day in days) <= 1
    apart = np.array([days_from_nearest(day, found[area]) for area in known for day in known[area][1:-1]])
    assert (apart <= 7).mean() > 0.97
    assert (apart <= 31).mean() > 0.99
    assert sum(map(len, found.values())) == pytest.approx(sum(map(len, known.values())), abs=5)
    assert sum(found[area][-1].year == known[area][-1].year for area in known) >= same_launch


def test_only_the_areas_that_run_are_recovered_and_each_once(tmp_path, monkeypatch):
    years, names = np.arange(1950, 2001), [f"A{number}" for number in range(12)]
    rows = ["area,year,percent_urban,total"]
    for number, name in enumerate(names):
        logits = np.interp(years, [1950, 1965 + number, 2000], [-2, -1.8, 0.1 * number])
        rows += [
            f"{name},{year},{100 / (1 + np.exp(-z))},1000" for year, z in zip(years, logits, strict=True)
        ]
    (tmp_path / "annual.csv").write_text("\n".join(rows))
    source = {"path": str(tmp_path / "annual.csv"), "recover": True}
    scenario = {"years": {"end": 2000}, "sources": {"urban": source}}
    calls, find = [], recovering.find_corners
    monkeypatch.setattr(recovering, "find_corners", lambda *given: calls.append(1) or find(*given))

    first = urbpipe.run(scenario | {"country": "A0"})
    assert len(calls) == 1
    assert any("Recovered 3 observations of 1 area" in note for note in first.manifest["notes"])
    alone = [urbpipe.run(scenario | {"country": name}) for name in names]
    whole = urbpipe.run(scenario).areas
    assert len(calls) == len(names)
    assert alone[0].manifest["notes"] == first.manifest["notes"]
    for name, run in zip(names, alone, strict=True):
        assert run.areas.percent_urban.tolist() == whole[whole.area == name].percent_urban.tolist()
