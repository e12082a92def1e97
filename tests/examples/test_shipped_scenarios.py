import pytest

import urbpipe
from urbpipe.scenario.examples import examples
from urbpipe.scenario.json_schema import file_schema
from urbpipe.scenario.load import load

WHOLE_WORLD = {"world", "wup2018"}  # run beside the UN's figures, in their own tests
REGIONS = {name for name, file in examples().items() if file.parent.name == "regions"}
FROM_WORKBOOKS = {"eastern-africa", "kenya", "world-2100", "ssp"}


@pytest.mark.parametrize("name", sorted(examples().keys() - WHOLE_WORLD - REGIONS - FROM_WORKBOOKS))
def test_a_scenario_with_its_own_data_runs_without_a_warning(name):
    kinds = urbpipe.run(examples()[name]).manifest["warning_kinds"]
    # These are there to show a choice: of how to close a gap, and among methods.
    assert kinds == {
        "provinces": ["control_gap"],
        "town": ["methods_differ"],
        "design": ["methods_differ"],
    }.get(name, [])


def test_the_world_to_2100(real_data):
    run = urbpipe.run(examples()["world-2100"], data_dir=real_data / "published")
    world = run.regions.query("name == 'World' and year == 2100").total.item()
    assert 10.1e9 < world < 10.25e9
    assert world == pytest.approx(run.areas.query("year == 2100").total.sum())
    assert run.areas.query("area == 'KEN' and year == 2024").percent_urban.item() == pytest.approx(31.893784)
    assert {"TWN", "REU", "MYT"} <= set(run.areas.area)


@pytest.mark.parametrize(
    ("method", "figures"), [({}, [46.2231, 66.2762]), ({"meet_by": 2050}, [43.3944, 63.6734])]
)
def test_kenya_follows_ssp2(real_data, method, figures):
    given = {"extends": str(examples()["ssp"]), "country": "KEN", "method": method}
    areas = urbpipe.run(given, data_dir=real_data / "published").table("areas", "SSP2")
    assert areas.query("year in (2050, 2100)").percent_urban.tolist() == pytest.approx(figures, abs=5e-5)


def test_eastern_africa_writes_its_own_countries_and_no_larger_region(real_data):
    run = urbpipe.run(examples()["eastern-africa"], data_dir=real_data / "published")
    assert (run.areas.area.nunique(), set(run.regions.name), run.warnings) == (20, {"Eastern Africa"}, [])
    assert set(run.cities.area) <= set(run.areas.area)


def test_kenya_runs_without_a_warning(real_data):
    # Recovering the other countries' observations would only slow the test.
    narrowed = {"extends": str(examples()["kenya"]), "sources": {"urban": {"where": {"Country code": 404}}}}
    run = urbpipe.run(narrowed, data_dir=real_data / "published")
    assert (set(run.areas.name), run.warnings) == ({"Kenya"}, [])
    assert run.areas.query("year == 2050").urban.nunique() == len(run.variants)


def test_the_regions_hold_every_country_once(real_data):
    runs = [urbpipe.run(examples()[name], data_dir=real_data / "published") for name in sorted(REGIONS)]
    countries = [area for run in runs for area in run.areas.area.unique()]
    assert len(countries) == len(set(countries)) == 233
    assert [warning for run in runs for warning in run.warnings] == []


def test_every_method_has_a_scenario():
    schema = file_schema()
    variants = [variant.settings for file in examples().values() for variant in load(file).variants]
    for_areas = {each.method.name for each in variants if each.sources.urban}
    for_cities = {each.cities.method.name for each in variants if each.cities}
    for_areas.add("mean")  # it works as for towns
    for_cities.add("ratio")  # the how-to page on design has it
    for owner, shipped in ((schema, for_areas), (schema["$defs"]["CityOptions"], for_cities)):
        assert shipped == set(owner["properties"]["method"]["anyOf"][0]["enum"])


def test_botswanas_towns_add_up_to_the_papers_figure():
    towns = urbpipe.run(examples()["botswana"]).table("cities", "central").query("year == 2001")
    assert len(towns) == 7
    assert towns.population.sum() == pytest.approx(372_600, abs=600)
