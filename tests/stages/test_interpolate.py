import pytest
from pandas.testing import assert_frame_equal

import urbpipe


def test_status_tells_observed_years_from_the_rest(run):
    result = run(country="North", urban={"North": {1995: 25_000, "2009-08-24": 44_000}})
    status = result.areas.set_index("year").status
    assert status[[1990, 1995, 2000, 2009, 2010]].tolist() == [
        "extrapolated",
        "observed",
        "interpolated",
        "interpolated",
        "projected",
    ]
    dated = result.diagnostics.set_index("measure").value
    assert dated["observed_time"] == pytest.approx(2009 + 54 / 365.25)


def test_later_start_gives_the_same_figures(run):
    whole, late = run().areas, run(years={"start": 2020, "end": 2030}).areas
    assert late.urban.tolist() == whole.query("year >= 2020").urban.tolist()


def test_start_defaults_to_the_data(run):
    assert run(years={"end": 2030}).areas.year.min() == 1990


def test_totals_are_extended_only_when_asked_and_with_a_warning(run, refusal):
    years = {"start": 1990, "end": 2050}
    assert "North has totals from 1990 to 2030, but the years run from 1990 to 2050" in refusal(years=years)
    result = run(years=years, country="North", interpolate={"extend_totals": True})
    assert result.areas.total.iloc[-1] == pytest.approx(190_000 * 190 / 150)
    assert "extended" in result.warnings[0]


def test_an_area_without_data_is_an_error_or_named(run, refusal):
    extra = {"East": {1990: 9_000, 2030: 12_000}}
    assert "East has no urban observation" in refusal(total=extra)
    assert "East has no totals" in refusal(urban=extra)
    result = run(total=extra, incomplete="skip")
    assert result.manifest["variants"]["default"]["left_out"] == {"has no urban observation": ["East"]}
    assert any("East" in warning for warning in result.warnings)


def test_skipping_every_area_is_an_error(refusal):
    assert "No area is left" in refusal(years={"start": 1990, "end": 2050}, incomplete="skip")


def test_a_count_outside_the_totals_has_no_share(refusal):
    assert "urban count for 1980, outside" in refusal(urban={"North": {1980: 15_000, 2010: 45_000}})


def test_central_difference_refuses_unequal_steps(refusal):
    totals = {"North": {1990: 100_000, 2000: 120_000, 2030: 190_000}}
    assert "North has totals at unequal steps" in refusal(
        total=totals, interpolate={"totals": "central_difference"}
    )


def test_one_late_year_is_that_year_of_a_longer_run(run):
    keys = {
        "regions": [{"area": area, "region": "Both"} for area in ("North", "West")],
        "control": "South",
        "urban": {"South": {1990: 25_000, 2010: 52_000}},
        "counts": {
            "North": {"Ford": {1985: 7_000, "1995-03-01": 9_000}},
            "West": {"Bay": {1970: 90, 1980: 99}},
        },
        "cities": {"method": "wup2014", "end": 2030},
    }
    whole, one = run(**keys), run(years={"start": 2020, "end": 2020}, **keys)
    for name in ("areas", "regions", "cities"):
        assert_frame_equal(one.table(name), whole.table(name).query("year == 2020").reset_index(drop=True))
    assert one.cities.city.tolist() == ["Ford", "Bay"]
    assert "cities.end 2030 is after years.end, so cities end in 2020." in one.warnings
    assert any("before its area's figures" in each and "Bay" in each for each in one.warnings)


def test_a_new_province_does_not_cut_the_others_past_short(run):
    new = {"total": {"East": {2010: 9_000, 2030: 12_000}}, "urban": {"East": {2010: 3_000}}}
    assert run(years={"end": 2030}, incomplete="skip", **new).areas.year.min() == 1990


def test_a_census_after_1_july_is_told_which_year_to_start_in(refusal):
    late = {"North": {"1990-10-25": 100_000, 2030: 190_000}}
    message = refusal(country="North", total=late, urban={"North": {2000: 30_000, 2010: 45_000}})
    assert "each at 1 July. Set years.start: 1991" in message


def test_the_last_day_before_a_leap_year_is_named_as_written(refusal):
    assert "urban count for 1979-12-31, outside" in refusal(
        urban={"North": {"1979-12-31": 15_000, 2010: 45_000}}
    )


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"total": {"West": {1990: 50_000, 2010: 5_200_000, 2030: 51_000}}}, "A total leaps"),
        (
            {"total": {"West": {1990: 50_000, 2009: 52_000, 2010: 62_000, 2011: 52_100, 2030: 51_000}}},
            "62,000 in 2010",
        ),
        (
            {"urban": {"West": {1990: 5_000, 1995: 21_000, 2000: 6_000, 2010: 6_500}}},
            "from 10.0% in 1990 to 41",
        ),
    ],
)
def test_a_slip_in_any_year_is_warned_of(run, changes, said):
    assert said in " ".join(run(**changes).warnings)


def test_an_old_leap_that_no_projection_rests_on_gets_a_note(run):
    result = run(urban={"West": {1990: 5_000, 1995: 21_000, 2000: 22_000, 2010: 23_000}})
    assert not result.warnings
    assert "West from 10.0% in 1990 to 41" in result.manifest["notes"][0]


@pytest.mark.parametrize(("second", "kinds"), [("22.5%", ["step_at_join"]), ("20.6%", [])])
def test_a_step_where_two_sources_of_shares_join_is_warned_of(scenario, second, kinds):
    given = scenario(country="West")
    first = float(second[:-1])
    parts = [
        {1990: "20%", 1991: "20.2%", 1992: "20.4%"},
        {1993: second, 1994: f"{first + 0.2}%", 2010: f"{first + 3}%"},
    ]
    given["sources"]["urban"] = [{"values": {"West": part}} for part in parts]
    assert urbpipe.run(given).manifest["warning_kinds"] == kinds


def test_the_last_day_of_a_year_is_filed_under_that_year(run):
    rows = run(country="West", urban={"West": {1990: 5_000, "2000-12-31": 6_000}}).diagnostics
    assert rows.query("measure == 'observed_percent_urban'").year.tolist() == [2000]
