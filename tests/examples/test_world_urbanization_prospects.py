"""The UN's published countries, regions and cities, from the observations behind them."""

import re
from functools import cache

import pandas as pd
import pytest

import urbpipe

SHARES = "WUP{}-F21-Proportion_Urban_Annual.xls"
CITIES = {2014: "WUP2014-F12-Cities_Over_300K.xls", 2018: "WUP2018-F22-Cities_Over_300K_Annual.xlsx"}
ARUBA, MYANMAR, WORLD = "533", "104", "900"


@cache
def published(file):
    """A workbook as code × year, read without urbpipe. Countries, regions and cities all have column 3."""
    sheet = pd.read_excel(file, header=None, engine="calamine")
    header = sheet.index[sheet[0] == "Index"][0]
    years = pd.to_numeric(sheet.loc[header], errors="coerce").dropna().astype(int)
    rows = sheet.loc[header + 1 :].dropna(subset=3)
    return pd.DataFrame(rows[years.index].to_numpy(float), rows[3].astype(int).astype(str), years)


def by_year(table, code, column):
    return table.pivot(index=code, columns="year", values=column)


def from_observations(real_data, revision, cities=None, **keys):
    files = {"total": f"wup{revision}-totals", "urban": f"wup{revision}-observations", "regions": "regions"}
    sources = {kind: str(real_data / "tidy" / f"{name}.csv") for kind, name in files.items()}
    scenario = {"years": {"start": 1950, "end": 2050}, "sources": sources, "method": f"wup{revision}"}
    if cities:
        sources["cities"] = {"path": str(real_data / "published" / CITIES[revision]), **cities["counts"]}
        scenario["cities"] = cities["options"]
    return urbpipe.run(scenario | keys)


def share_errors(areas, real_data, revision):
    """In points, as country × year."""
    ours = by_year(areas, "area", "percent_urban")
    assert ours.shape == (233, 101)
    return (ours - published(real_data / "published" / SHARES.format(revision)).loc[ours.index]).abs()


@pytest.fixture(scope="module")
def wup2014(real_data):
    variants = {
        "published": {},
        "documented": {"method": {"convention": "documented"}},
        "fitted": {"method": {"norm": "fit"}},
    }
    return from_observations(real_data, 2014, variants=variants)


def test_wup2014_gives_every_country_in_every_year(wup2014, real_data):
    worst = share_errors(wup2014.table("areas", "published"), real_data, 2014).max(axis=1, skipna=False)
    assert (worst < 0.02).all()
    assert worst.median() == pytest.approx(0.002, abs=0.0005)


def test_wup2014_gives_the_regions(wup2014, real_data):
    theirs = 1000 * published(real_data / "published" / "WUP2014-F03-Urban_Population.xls")
    ours = by_year(wup2014.table("regions", "published"), "region", "urban")[theirs.columns]
    assert WORLD in ours.index
    assert len(ours) >= 28
    assert ((ours / theirs.loc[ours.index] - 1).abs() < 0.0002).all(axis=None)


def test_the_printed_equations_of_2014_do_not_give_the_published_figures(wup2014, real_data):
    worst = share_errors(wup2014.table("areas", "documented"), real_data, 2014).max(axis=1)
    assert worst.median() == pytest.approx(0.17, abs=0.005)
    assert (worst.idxmax(), worst.max()) == (MYANMAR, pytest.approx(2.2, abs=0.05))
    world = wup2014.regions.query("region == @WORLD and year == 2050").set_index("variant").urban
    assert world["published"] - world["documented"] == pytest.approx(25e6, abs=0.5e6)


def test_the_norm_fitted_to_the_observations_of_2014(wup2014):
    large = wup2014.manifest["variants"]["fitted"]["fitted"]["method"]["large"]
    assert large["coefficients"] == pytest.approx([0.033575, -0.022490], abs=1e-6)
    assert large["sample_size"] == 940


def test_wup2018_gives_every_country_but_aruba(real_data):
    worst = share_errors(from_observations(real_data, 2018).areas, real_data, 2018).max(axis=1, skipna=False)
    assert (worst.drop(ARUBA) < 0.02).all()
    assert worst[ARUBA] == pytest.approx(0.21, abs=0.005)
    assert worst.median() == pytest.approx(0.003, abs=0.0005)


@pytest.mark.parametrize(
    ("revision", "counts", "parameters", "end", "cities", "median", "mean"),
    [
        (2018, {"since": 2017, "until": 2018}, {}, 2035, 1860, 0.29, 1.2),
        (2014, {"since": 2010, "until": 2015}, {"base_year": 2014}, 2030, 1692, 1.45, 1.8),
    ],
)
def test_the_cities_come_close(real_data, revision, counts, parameters, end, cities, median, mean):
    options = {"method": {"name": f"wup{revision}", **parameters}, "end": end}
    run = from_observations(real_data, revision, {"counts": counts, "options": options})
    ours = by_year(run.cities, "city", "population")[end]
    percent = 100 * (ours / (1000 * published(real_data / "published" / CITIES[revision])[end]) - 1).abs()
    assert percent.count() == cities
    assert percent.median() <= median + 0.005
    assert percent.mean() <= mean + 0.05


def test_the_wup2018_scenario_reproduces_the_revision_from_its_own_workbooks(real_data, scenarios):
    run = urbpipe.run(scenarios / "wup2018.yaml", data_dir=real_data / "published")
    worst = share_errors(run.areas, real_data, 2018).max(axis=1, skipna=False)
    assert (worst.round(3) <= 0.02).sum() >= 232  # to the three decimals that the manual gives
    assert run.manifest["warning_kinds"] == ["share_leap"]
    assert re.findall(r"(\w+) \(\d+\)", run.warnings[0]) == ["Montserrat", "Réunion"]


def test_the_world_scenario_ends_as_far_from_the_un_as_it_says(real_data, scenarios):
    run = urbpipe.run(scenarios / "world.yaml", data_dir=real_data / "published")
    errors = share_errors(run.areas, real_data, 2018)
    assert (errors.loc[:, :2018] < 1e-9).all(axis=None)
    assert errors[2050].median() == pytest.approx(0.4, abs=0.05)
    assert (run.cities.city.nunique(), run.cities.year.max()) == (1860, 2035)
    assert not run.warnings
