"""Each area method's keys, warnings and refusals, through whole runs."""

import numpy as np
import pytest

import urbpipe

RATES = {"rural_increase": "21.5‰", "urban_increase": "19.5‰"}
GRAVITY = {"name": "un_gravity", **RATES, "rural_outmigration": "6.8‰", "urban_outmigration": "10‰"}


def scenario(method, urban=None, end=2020, **sources):
    given = {
        "total": {"values": {1980: 1000, 2300: 1000}},
        "urban": {"values": urban or {1990: 200, 2000: 500}},
    }
    sources = {kind: source for kind, source in (given | sources).items() if source}
    return {"years": {"start": 2000, "end": end}, "sources": sources, "method": method}


def urban(run):
    return run.areas.set_index("year").urban


def drivers(column="growth", **by_name):
    rows = [
        {"driver": name, "year": year, column: value}
        for name, values in by_name.items()
        for year, value in values.items()
    ]
    return {"values": rows}


def steady(rate):
    return dict.fromkeys(range(1991, 2021), rate)


@pytest.fixture
def botswana(scenarios):
    without_towns = {"sources": {"cities": None}, "cities": None, "overrides": None}
    return {"extends": str(scenarios / "botswana.yaml"), **without_towns}


def test_the_observed_urgd_is_the_default():
    assert urban(urbpipe.run(scenario("logistic_table")))[2010] == pytest.approx(800)


@pytest.mark.parametrize(
    ("method", "moves"),
    [
        ("annual_urgd", False),
        ({"name": "annual_urgd", "base_period": 5}, False),
        ("wup2018", True),
        ("calibrated", True),
    ],
)
def test_an_area_that_has_just_left_zero_is_warned_of(method, moves):
    run = urbpipe.run(scenario(method, {1990: 0, 2000: 200}))
    assert "no observed URGD" in run.warnings[0]
    assert (urban(run)[2020] > 200.001) == moves


@pytest.mark.parametrize(
    "norm", [[0.02, 0], {"a": 0.02, "b": 0}, {"large": [0.09, 0], "small": {"a": 0.02, "b": 0}}]
)
def test_a_norm_may_be_given_in_three_ways(norm):
    run = urbpipe.run(scenario({"name": "wup2014", "norm": norm, "convergence_years": 5}))
    assert run.areas.urgd.iloc[-1] == pytest.approx(0.02)


def test_drivers_may_be_levels_and_are_weighted_and_averaged():
    levels = {"jobs": {1999: 100, 2000: 110, 2001: 132}, "pay": {1999: 50, 2001: 50}}
    method = {
        "name": "c_coefficient",
        "coefficient": 1,
        "weights": {"jobs": 1, "pay": 3},
        "moving_average": 2,
    }
    run = urbpipe.run(scenario(method, {2000: 500}, 2001, drivers=drivers("level", **levels)))
    assert urban(run)[2001] == pytest.approx(500 * (1 + 0.15 / 4))


def test_drivers_cannot_carry_urban_above_the_total():
    run = urbpipe.run(scenario("c_coefficient", drivers=drivers(jobs=steady("10%"))))
    assert urban(run)[2020] == pytest.approx(1000)
    assert "above the total" in run.warnings[-1]


@pytest.mark.parametrize("day", ["01-01", "03-01", "08-21", "12-31"])
def test_a_dated_census_takes_the_shift_of_its_own_year_once(day):
    method = {"name": "c_coefficient", "coefficient": 0, "reclassification": {2000: 200}}
    censuses = [{"date": f"{year}-{day}", "urban": people} for year, people in ((1990, 200), (2000, 500))]
    run = urbpipe.run(scenario(method, censuses, drivers=drivers(jobs=steady("5%"))))
    assert urban(run)[2001] == pytest.approx(500)


@pytest.mark.parametrize("years", [{"start": 1985}, {"start": 1995}, {"end": 1986}, {"end": 1996}])
def test_botswana_does_not_depend_on_the_years_asked_for(botswana, years):
    whole, part = urbpipe.run(botswana).areas, urbpipe.run(botswana | {"years": years}).areas
    np.testing.assert_allclose(part.urban, whole[whole.year.isin(part.year)].urban)


def test_drivers_are_needed_only_for_the_years_that_rest_on_them():
    jobs = drivers(jobs=dict.fromkeys(range(2001, 2021), "2%"))
    run = urbpipe.run(scenario({"name": "c_coefficient", "coefficient": 0.5}, drivers=jobs))
    assert urban(run)[2020] == pytest.approx(500 * 1.01**20)


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ({"weights": {"employmnet": 1}}, "Did you mean employment?"),
        ({"weights": {"employment": 0, "compensation": 0}}, "needs drivers"),
        ({"reclassification": {1985: 100}}, "1985 is not a census year"),
        ({"component": {"counts": {1971: 54400, 1991: 286800}}}, "1981 is missing"),
        ({"jobs": {"residents_per_job": 2, "urban_jobs": 1000}}, "both set C"),
    ],
)
def test_parameters_that_do_not_suit_botswana_are_refused(botswana, method, message):
    with pytest.raises(urbpipe.InputError, match=message):
        urbpipe.run(botswana | {"variants": None, "method": method})


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (scenario("annual_urgd", {2000: 500}), "one observation.*or give method.urgd"),
        (scenario("wup2018", {2000: 500}), "one observation"),
        (scenario({"name": "wup2018", "norm": "fit"}), "too few intervals"),
        (scenario({"name": "wup2018", "norm": [1, 2, 3]}), "takes 2 coefficients"),
        (scenario("c_coefficient"), "needs drivers"),
        (scenario("c_coefficient", end=2022, drivers=drivers(jobs=steady("1%"))), "growth for 2021, 2022"),
        (scenario("c_coefficient", {2000: 500}, drivers=drivers(jobs=steady("1%"))), "has no C"),
        (
            scenario(GRAVITY | {"f": "1‰"}, [{"year": 2000, "urban": 200, "total": 1000}], total=None),
            "Add totals",
        ),
    ],
)
def test_a_method_without_what_it_needs_says_so(given, message):
    with pytest.raises(urbpipe.InputError, match=message):
        urbpipe.run(given)


def test_a_two_region_model_makes_totals_only_where_none_are_given():
    method = {"name": "keyfitz", **RATES, "net_migration": "4.35‰"}
    own = urbpipe.run(scenario(method, [{"year": 2000, "urban": 200, "total": 1000}], total=None)).areas
    assert own.rural.iloc[-1] == pytest.approx(800 * np.exp(20 * (0.0215 - 0.00435)))
    given = urbpipe.run(scenario(method, {2000: 200})).areas
    np.testing.assert_allclose(given.total, 1000)
    np.testing.assert_allclose(given.percent_urban, own.percent_urban)


def test_a_two_region_model_makes_totals_that_pass_through_a_dated_census():
    method = {"name": "keyfitz", "rural_increase": "2%", "urban_increase": "2%", "net_migration": "1%"}
    census = [{"date": "2001-04-01", "urban": 200, "total": 1000}]
    total = urbpipe.run(scenario(method, census, total=None)).areas.total
    since_census = np.arange(2000, 2021) - (2001 - 91 / 365.25)
    np.testing.assert_allclose(total, 1000 * np.exp(0.02 * since_census))


def test_a_second_stage_that_diverges_stays_wholly_urban_with_a_warning():
    run = urbpipe.run(scenario(GRAVITY | {"f": "10‰"}, {2000: 197}, 2300))
    assert run.areas.query("percent_urban == 100").year.tolist() == list(range(2221, 2301))
    assert "diverges" in run.warnings[0]


def test_towns_that_migration_empties_stay_empty_with_a_warning():
    run = urbpipe.run(scenario({"name": "keyfitz", **RATES, "net_migration": "-2%"}, {2000: 200}))
    assert urban(run)[2020] == 0
    assert "empties" in run.warnings[0]
