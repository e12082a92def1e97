"""Each city method's keys, warnings and refusals, through whole runs."""

import numpy as np
import pandas as pd
import pytest

import urbpipe

GROWING = {1980: 100, 1990: 200, 2000: 400}
PLAN = {"name": "master_plan", "plan_year": 2020, "zones": {"old": {"hectares": 10, "density": 160}}}


def towns(method, **counts):
    return {"years": {"end": 2020}, "sources": {"cities": {"values": counts}}, "cities": {"method": method}}


def in_an_area(method, years=None, **counts):
    scenario = towns(method, **counts) | {"years": {"start": 1980, "end": 2020} | (years or {})}
    scenario["sources"]["total"] = {"values": {1980: 9000, 1990: 10000, 2000: 20000, 2020: 21000}}
    scenario["sources"]["urban"] = {"values": {1980: 3000, 1990: 4000}}
    return scenario | {"method": "logistic_table"}


def last_year(run):
    return run.cities.query("year == 2020").set_index("city").population.to_dict()


def test_a_town_with_too_few_counts_is_skipped_and_named():
    run = urbpipe.run(towns("incremental", Old=GROWING, New={1990: 10, 2000: 20}))
    assert last_year(run) == {"Old": pytest.approx(1000)}
    assert run.warnings == ["Skipped 1 place (incremental needs 3 counts): New."]


def test_a_shrinking_town_stops_at_no_people():
    run = urbpipe.run(towns("arithmetic", Ghost={1990: 300, 2000: 100}))
    assert last_year(run) == {"Ghost": 0}
    assert "held at 0" in run.warnings[0]


def test_a_forecast_that_runs_away_is_warned_of():
    assert "over 100 times" in urbpipe.run(towns("geometric", Boom={1990: 20, 2000: 400})).warnings[0]


def test_a_run_of_the_launch_year_alone_gives_the_count():
    run = urbpipe.run(in_an_area("wup2018", {"start": 1990, "end": 1990}, Town={1980: 100, 1990: 200}))
    assert run.cities.population.tolist() == [200]


def test_geometric_says_when_it_falls_back_on_the_compound_rate():
    assert "compound rate" in urbpipe.run(towns("geometric", Town=GROWING | {1990: 90})).warnings[0]


def test_a_like_city_that_never_had_the_towns_size_is_named():
    like = {"Near": {1900: 400, 1930: 700}, "Far": {1900: 5000, 1930: 9000}}
    run = urbpipe.run(towns({"name": "comparative", "like": like}, Town=GROWING))
    assert last_year(run) == {"Town": pytest.approx(600)}
    assert "Far" in run.warnings[0]


def test_a_master_plan_gives_water_by_zone(scenarios):
    flows = urbpipe.run(scenarios / "town-planned.yaml").table("diagnostics", "master_plan")
    flows = flows.query("year == 2020").set_index("measure").value
    assert flows["water_demand"] == pytest.approx(70_000 * 0.135)
    assert flows["wastewater_flow:residential"] == pytest.approx(60_000 * 0.135 * 0.8)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (towns("logistic", Town=GROWING), "imply no saturation"),
        (towns({"name": "logistic", "saturation": 300}, Town=GROWING), "do not rise towards"),
        (towns({"name": "comparative", "like": {"A": {1900: 400, 1910: 500}}}, Town=GROWING), "no like city"),
        (towns(PLAN, One=GROWING, Two=GROWING), "one town's"),
        (towns(PLAN | {"plan_year": 2000}, Town=GROWING), "not after the last count"),
        (towns("wup2018", Town=GROWING), "needs the cities' areas"),
        (in_an_area({"name": "wup2014", "norm": [0, 0]}, Town=GROWING), "takes 4 coefficients"),
        (in_an_area({"name": "wup2014", "norm": "fit"}, Town=GROWING), "too few intervals"),
    ],
)
def test_a_method_without_what_it_needs_says_so(given, message):
    with pytest.raises(urbpipe.InputError, match=message):
        urbpipe.run(given)


def test_the_un_method_goes_back_before_a_first_count_unless_there_is_a_zero():
    later = {1990: 100, 2000: 300}
    run = urbpipe.run(in_an_area("wup2018", Open=later, Founded={1980: 0} | later))
    assert run.cities.groupby("city").year.min().to_dict() == {"Open": 1980, "Founded": 1990}


@pytest.mark.parametrize("years", [{"start": 1995}, {"end": 1995}])
def test_a_citys_past_does_not_depend_on_the_years_asked_for(years):
    counts = {1980: 100, 2000: 900}
    whole = urbpipe.run(in_an_area("wup2018", Town=counts)).cities
    part = urbpipe.run(in_an_area("wup2018", years, Town=counts)).cities
    np.testing.assert_allclose(part.population, whole[whole.year.isin(part.year)].population)


def test_every_us_place_with_enough_counts_is_forecast_and_the_rest_are_named(real_data):
    file, needed = (
        real_data / "published" / "us_1790-2010_MASTER.csv",
        {"arithmetic": 2, "geometric": 2, "incremental": 3},
    )
    design = {
        "plain": {"name": "geometric", "mean": "arithmetic"},
        "decreasing": "decreasing_rate",
        "ratio": {
            "name": "ratio",
            "share": "trend",
            "parent": {1790: 4e6, 1900: 76e6, 2010: 309e6, 2040: 370e6},
        },
        "mean": {"name": "mean", "of": list(needed)},
    }
    censuses = pd.read_csv(file, encoding="latin-1", dtype=str).filter(regex=r"^\d{4}$")
    counts = (censuses.apply(pd.to_numeric, errors="coerce") > 0).sum(axis=1)
    run = urbpipe.run(
        {
            "years": {"start": 2040, "end": 2040},
            "sources": {"cities": str(file)},
            "variants": {name: {"cities": {"method": design.get(name, name)}} for name in needed | design},
        }
    )
    for name in design:
        people, left_out = run.table("cities", name).population, run.manifest["variants"][name]["left_out"]
        assert len(people) + sum(map(len, left_out.values())) == 8915
        assert len(people) > 4000 and (np.isfinite(people) & (people >= 0)).all()
    for method, least in needed.items():
        people = run.table("cities", method).population
        left_out = sum(map(len, run.manifest["variants"][method]["left_out"].values()))
        assert (len(people), len(people) + left_out) == ((counts >= least).sum(), 8915)
        assert (np.isfinite(people) & (people >= 0)).all()


@pytest.mark.parametrize(
    ("method", "counts", "said"),
    [
        ("decreasing_rate", {1990: 1000, 2000: 1100, 2010: 1400}, "growth rates have not fallen"),
        ("ratio", {2010: 1000}, "Add sources.total"),
        ({"name": "ratio", "parent": {2010: 5000, 2020: 6000}}, {2010: 1000}, "parent ends in 2020"),
        ({"name": "ratio", "parent": {2010: 500, 2030: 600}}, {2010: 1000}, "larger than the parent"),
        ({"name": "ratio", "parent": {2020: 5000, 2030: 6000}}, {2010: 1000}, "no figure at its last counts"),
        (
            {"name": "mean", "of": ["arithmetic", "incremental"]},
            {2000: 900, 2010: 1000},
            "incremental needs 3",
        ),
        ({"name": "mean", "of": ["arithmetic", "high"]}, {2010: 1000}, "high is not known"),
        ({"name": "mean", "of": ["arithmetic", "geometric"], "weights": [1]}, {2010: 1000}, "Give one each"),
    ],
)
def test_what_the_design_methods_cannot_do_is_said(method, counts, said):
    with pytest.raises(urbpipe.InputError, match=said):
        urbpipe.run(
            {"years": {"end": 2030}, "sources": {"cities": {"values": counts}}, "cities": {"method": method}}
        )
