import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import urbpipe

METHODS = [
    "wup2014",
    {"name": "wup2018", "convention": "documented"},
    "calibrated",
    "annual_urgd",
    {"name": "annual_urgd", "urgd": "90%"},
    {"name": "logistic_table", "urgd": {2000: "-5%", 2030: "8%"}},
    {"name": "keyfitz", "rural_increase": "2%", "urban_increase": "1%", "net_migration": "1%"},
]
PERCENT = st.one_of(st.sampled_from([0, 100]), st.floats(0.001, 99.999))
AREA = st.tuples(
    st.lists(st.integers(200, 10**9), min_size=3, max_size=3),
    st.dictionaries(st.integers(1980, 2020), PERCENT, min_size=2, max_size=4),
)


def run_areas(areas, method, backwards=False, **keys):
    totals = [
        {"area": area, "year": year, "population": persons}
        for area, (sizes, _) in areas.items()
        for year, persons in zip((1980, 2005, 2040), sizes, strict=True)
    ]
    shares = [
        {"area": area, "year": year, "percent_urban": percent}
        for area, (_, observed) in areas.items()
        for year, percent in observed.items()
    ]
    step = -1 if backwards else 1
    sources = {"total": {"values": totals[::step]}, "urban": {"values": shares[::step], "unit": "percent"}}
    return urbpipe.run({"years": {"start": 1980, "end": 2040}, "sources": sources, "method": method, **keys})


@given(st.dictionaries(st.sampled_from(["p", "q", "r"]), AREA, min_size=1), st.sampled_from(METHODS))
def test_invariants(areas, method):
    table = run_areas(areas, method).areas
    assert np.isfinite(table[["total", "urban", "rural"]]).all(axis=None)
    assert table.percent_urban.between(0, 100).all()
    assert (table.rural >= 0).all()
    np.testing.assert_allclose(table.urban + table.rural, table.total, rtol=1e-12)
    percent = table.set_index(["area", "year"]).percent_urban
    for area, (_, observed) in areas.items():
        assert percent[area][list(observed)].tolist() == pytest.approx(list(observed.values()), rel=1e-12)
    assert run_areas(areas, method, backwards=True).areas.equals(table)
    first = min(areas)
    assert run_areas(areas, method, country=first).areas.equals(table[table.area == first])


def test_one_observation_needs_a_given_rate(run, refusal):
    lone = {"North": {1990: 20_000}}
    assert "North has one observation, and wup2018 needs two" in refusal(urban=lone)
    result = run(urban=lone, country="North", method={"name": "logistic_table", "urgd": "2%"})
    assert result.areas.urgd.iloc[1:].tolist() == pytest.approx([0.02] * 40)


def test_one_observation_says_nothing_of_earlier_years(refusal):
    message = refusal(urban={"North": {2010: 45_000}}, method={"name": "logistic_table", "urgd": "2%"})
    assert "raise years.start" in message


def test_the_curve_passes_through_a_lone_census_off_midyear(run):
    result = run(
        country="North",
        total={"North": {1990: 100_000, 2030: 100_000}},
        urban={"North": {"1990-12-31": 50_000}},
        method={"name": "logistic_table", "urgd": "4%"},
    )
    ratio = result.areas.eval("urban / rural").iloc[1]
    assert math.log(ratio) == pytest.approx(0.04 * (1 - 183 / 365.25))


def test_an_area_last_seen_wholly_rural_stays_so(run):
    result = run(country="West", urban={"West": {1990: 5_000, "2010-10-01": 0}})
    assert (result.areas.query("year > 2010").urban == 0).all()


def test_a_jump_is_warned_of_whatever_the_method(run):
    jumped = {"North": {1990: 20_000, 2005: 30_000, 2010: 70_000}}
    assert ["definition changed" in each and "North" in each for each in run(urban=jumped).warnings] == [True]
    assert (
        run(urban=jumped, method={"name": "logistic_table", "urgd": "2%"}).warnings
        == run(urban=jumped).warnings
    )
    assert not run().warnings


def test_short_totals_are_reported_along_with_a_faulty_method(refusal):
    message = refusal(method={"name": "annual_urgd", "urgd": 3}, years={"start": 1990, "end": 2050})
    assert "Did you mean 3%?" in message
    assert "North has totals from 1990 to 2030" in message


def test_a_wholly_urban_area_stays_so_when_places_are_reclassified(run):
    method = {"name": "c_coefficient", "coefficient": 0.6, "assumed_growth": {"rate": "0.1%"}}
    result = run(
        country="West",
        years={"start": 2010, "end": 2030},
        urban={"West": {2010: 52_000}},
        method=method | {"reclassification": {2020: 900}},
    )
    assert set(result.areas.query("year >= 2010").percent_urban) == {100}


@pytest.mark.parametrize("day", ["2010-06-30", "2010-07-02"])
def test_a_model_makes_its_own_totals_whichever_day_the_census_fell_on(day):
    sources = {"total": {"values": {2010: 1_000_000}}, "urban": {"values": {day: "30%"}}}
    method = {"name": "keyfitz", "rural_increase": "1%", "urban_increase": "1%", "net_migration": "1%"}
    result = urbpipe.run({"years": {"start": 2011, "end": 2020}, "sources": sources, "method": method})
    assert result.areas.total.iloc[-1] == pytest.approx(1_105_171, rel=1e-3)
