"""Whole runs off the path of clean mid-year data: each gives the right figure, or says what is amiss."""

import pytest

import urbpipe

TOTALS = {year: round(1e6 * 1.018 ** (year - 1990)) for year in range(1990, 2041, 10)}
SHARES = {1990: "25%", 2000: "30%", 2010: "36%"}
COUNTS = {1990: 20_000, 2000: 29_000, 2010: 37_500}
DRIVERS = {"jobs": dict.fromkeys(range(1990, 2041), "4%"), "pay": dict.fromkeys(range(1990, 2041), "5%")}
LIKE = {"A": {1950: 37_500, 1960: 87_500}, "B": {1950: 37_500, 1970: 57_500}}


def run(chosen, end=2030, **sources):
    given = {kind: {"values": values} for kind, values in sources.items() if values}
    return urbpipe.run({"years": {"end": end}, "sources": given, **chosen})


def town(method, counts=COUNTS, end=2030, **sources):
    return run({"cities": {"method": method}}, end, cities=counts, **sources)


def driven(keys, urban=SHARES, drivers=DRIVERS):
    return run({"method": {"name": "c_coefficient", **keys}}, total=TOTALS, urban=urban, drivers=drivers)


def said(result):
    return " ".join(result.warnings)


@pytest.mark.parametrize(
    ("date", "days"), [("2010-06-30", 1), ("2010-07-01", 0), ("2010-07-02", -1), ("2010-12-31", -183)]
)
def test_a_like_city_counts_up_to_the_day_on_which_its_record_ends(date, days):
    # Ten years at the mean of 5,000 and 1,000 a year, then 1,000 a year.
    found = town({"name": "comparative", "like": LIKE}, {date: 37_500}, 2025).cities.population.iloc[-1]
    assert found == pytest.approx(37_500 + 30_000 + 1_000 * (5 + days / 365.25))


def test_years_before_the_last_count_need_no_like_city():
    result = town({"name": "comparative", "like": LIKE}, {1990: 200, 2010: 800}, 2000)
    assert result.cities.population.iloc[-1] == pytest.approx(400)


@pytest.mark.parametrize(("hectares", "is_warned"), [(10, True), (1000, False)])
def test_a_plan_for_fewer_people_than_were_counted_is_warned_of(hectares, is_warned):
    plan = {"name": "master_plan", "plan_year": 2025, "zones": {"all": {"hectares": hectares, "density": 90}}}
    assert ("fewer than the last count" in said(town(plan))) == is_warned


def test_an_emptied_town_is_not_also_said_to_run_away():
    result = town("incremental", {1970: 90_000, 1980: 50_000, 1990: 10_000, 2000: 100, 2010: 5}, 2060)
    assert result.cities.population.iloc[-1] == 0
    assert "held at 0" in said(result)
    assert "100 times" not in said(result)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    "keys", [{}, {"coefficient": 0.6}, {"jobs": {"residents_per_job": 2, "urban_jobs": 5000}}]
)
def test_drivers_leave_a_wholly_rural_area_rural(keys):
    result = driven(keys, dict.fromkeys(SHARES, "0%"))
    assert result.areas.urban.tolist() == [0] * 41
    assert "down to no people" not in said(result)


def test_a_first_town_may_come_of_reclassification():
    result = driven({"reclassification": {2000: 9000}}, {1990: 0, 2000: 9000, 2010: 12_000})
    assert result.areas.urban.iloc[[5, 9, 10, 20]].tolist() == pytest.approx([0, 0, 9000, 12_000])


def test_no_coefficient_joins_nobody_to_somebody():
    with pytest.raises(urbpipe.InputError, match="no C that joins two of its censuses"):
        driven({"coefficient": 0.6}, {1990: "0%", 2010: "5%"})


def test_drivers_that_empty_the_towns_are_warned_of():
    assert "down to no people" in said(driven({"coefficient": -10, "assumed_growth": {"rate": "15%"}}))


def test_a_component_and_the_rest_cannot_share_a_name():
    with pytest.raises(urbpipe.InputError, match="name and rest are both towns"):
        driven({"component": {"rest": "towns", "counts": dict.fromkeys(SHARES, 100_000)}})


@pytest.mark.parametrize(
    ("keys", "urban", "remark"),
    [
        ({"assumed_growth": {"rate": "2%"}, "moving_average": 3}, {2010: "36%"}, "or moving_average"),
        ({"assumed_growth": {"rate": "2%", "since": 1991}, "weights": {"pay": 1}}, SHARES, "or weights"),
        ({"assumed_growth": {"rate": "2%", "since": 2031}}, SHARES, "assumed_growth is not used"),
        ({"reclassification": {2031: 900}}, SHARES, "reclassification is not used"),
        ({"reclassification": {2020: 0}, "shift": "spread"}, SHARES, "shift is not used"),
        ({"component": {"counts": dict.fromkeys([*SHARES, 2005], 100_000)}}, SHARES, "no census, as in 2005"),
    ],
)
def test_keys_of_c_coefficient_that_have_no_effect_are_remarked_on(keys, urban, remark):
    assert remark in said(driven({"coefficient": 0.6} | keys, urban))


@pytest.mark.parametrize(
    "keys",
    [
        {"assumed_growth": {"rate": "2%"}, "moving_average": 3},
        {"assumed_growth": {"rate": "2%", "since": 1992}, "weights": {"pay": 1}},
        {"assumed_growth": {"rate": "2%", "since": 2030}},
        {"reclassification": {2031: 900}, "shift": "spread"},
    ],
)
def test_keys_of_c_coefficient_that_have_an_effect_are_not(keys):
    assert not driven(keys).warnings


def test_a_constant_share_of_no_migration_is_remarked_on():
    rates = {"rural_increase": "1%", "urban_increase": "1%", "rural_outmigration": "1%"}
    method = {"name": "un_gravity", **rates, "urban_outmigration": 0, "urban_constant_share": 0.2}
    assert "urban_constant_share is not used" in said(run({"method": method}, total=TOTALS, urban=SHARES))


@pytest.mark.parametrize(
    ("convention", "base_year", "is_idle"),
    [("documented", 2020, True), ("published", 2036, True), ("published", 2020, False)],
)
def test_a_base_year_that_no_city_takes_is_remarked_on(convention, base_year, is_idle):
    method = {"name": "wup2018", "convention": convention, "base_year": base_year}
    assert ("base_year is not used" in said(town(method, total=TOTALS, urban=SHARES))) == is_idle
