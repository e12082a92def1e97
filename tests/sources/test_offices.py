"""National offices' own tables, from the file to a run's results."""

import numpy as np
import pytest
import yaml

import urbpipe
from urbpipe.present.inspection_text import block
from urbpipe.sources.inspection import inspect

SHARES = {"values": {2015: "50%", 2020: "55%"}}
ONE_COUNT = {"method": {"name": "geometric", "rate_per_decade": "10%"}}


@pytest.fixture
def run(real_data):
    def go(end, sources, **settings):
        scenario = {"years": {"end": end}, "sources": sources, **settings}
        return urbpipe.run(scenario, data_dir=real_data / "offices")

    return go


def by_year(table, name, column):
    return table[table["name"] == name].set_index("year")[column]


def test_indias_towns(run):
    source = {"path": "india-2011-A4-towns.xlsx", "where": {"$B": "Greater Mumbai U.A."}}
    mumbai = by_year(run(2021, {"cities": source}, cities={}).cities, "Greater Mumbai U.A.", "population")
    assert mumbai[[1901, 2011]].tolist() == [839_672, 18_394_912]


def test_indias_ages(run):
    keys = {"year": 2011, "where": {"Age-group": "0-4"}, "columns": {"population": "Urban Males"}}
    found = run(2011, {"cities": {"path": "india-2011-C14-ages.xls", **keys}}, cities=ONE_COUNT)
    assert by_year(found.cities, "India", "population")[2011] == 15_595_697


def test_russia(run):
    areas = run(2022, {"urban": "russia-urban-rural.xls"}).areas.set_index("year")
    assert areas.loc[2010, ["urban", "total"]].tolist() == pytest.approx([105.3e6, 142.9e6], abs=0.5)


def test_japan(run):
    parts = {"total": "全国", "urban": "人口集中地区"}
    sources = {kind: {"path": "japan-prefectures.csv", "where": {"$B": row}} for kind, row in parts.items()}
    sources["urban"]["columns"] = {"urban": "$G"}
    areas = run(2015, sources).areas.set_index("year")
    assert areas.loc[2015, ["urban", "total"]].tolist() == pytest.approx([86_868_176, 127_094_745], abs=0.5)


def test_china(run):
    found = run(2024, {"total": "china-provinces.csv", "urban": SHARES}, country="北京市")
    assert by_year(found.areas, "北京市", "total")[2020] == 21_890_000
    assert any("day: 31 December" in warning for warning in found.manifest["warnings"])


def test_canada(run):
    cities = run(2021, {"cities": "canada-divisions-2016.csv"}, cities={}).cities
    assert cities["city"].nunique() == 293
    assert by_year(cities[cities["city"] == "3520"], "Toronto", "population")[[2011, 2016]].tolist() == [
        2_615_060,
        2_731_571,
    ]


@pytest.mark.parametrize("where", [{}, {"INDIC_UR": "Population on the 1st of January, total"}])
def test_eurostats_cities(reading, real_data, where):
    source = {"path": "eurostat-cities.csv", "where": {"CITIES": "Berlin", **where}}
    found = reading(cities=source, data_dir=real_data / "offices")
    assert found.figures("cities")["Berlin"]["2015-01-01"] == 3_469_849


@pytest.mark.parametrize(
    ("keys", "code"), [({}, "Porto Velho"), ({"columns": {"city": ["$B", "$C"]}}, "1100205")]
)
def test_brazil(run, keys, code):
    source = {"path": "brazil-estimates-2021.xls", "sheet": "Municípios", **keys}
    cities = run(2021, {"cities": source}, cities=ONE_COUNT).cities
    assert len(cities) == 5570
    assert cities[cities["city"] == code][["name", "population"]].to_numpy().tolist() == [
        ["Porto Velho", 548_952]
    ]


def test_the_block_that_inspect_prints_reads_the_same_figures(real_data, reading):
    for path in [*(real_data / "offices").glob("[bcjr]*"), *(real_data / "published").glob("[Au]*-*.csv")]:
        found = inspect(path, None, None)
        ((kind, source),) = yaml.safe_load(block(found))["sources"].items()
        data = reading(**{kind: source}).data
        series = {"total": data.totals, "urban": data.shares, "cities": data.cities and data.cities.counts}[
            kind
        ]
        shown = found.result.figures["share" if kind == "urban" else "population"].value
        assert np.nansum(series.series.value) == pytest.approx(shown.sum(), rel=1e-12), path.name
