"""Intervals that include the bounds given for the totals."""

import numpy as np
import pytest

import urbpipe
from urbpipe.numerics import errors, sampling
from urbpipe.numerics.calibration import shipped_errors
from urbpipe.numerics.series import expit, logit
from urbpipe.present.interval_note import interval_note

LOWER = {"North": {2030: 170_000}, "South": {2030: 500_000}, "West": {2030: 45_000}}
UPPER = {"North": {2030: 230_000}, "South": {2030: 620_000}, "West": {2030: 60_000}}
REGIONS = [{"area": area, "region": "All"} for area in LOWER]


@pytest.fixture(scope="module")
def bounded(scenario):
    def run(lower=LOWER, upper=UPPER, without=(), **changes):
        given = scenario(**{"regions": REGIONS, "uncertainty": {}} | changes)
        given["sources"] |= {"total_lower": {"values": lower}, "total_upper": {"values": upper}}
        for key in without:
            (given if key in given else given["sources"]).pop(key)
        return urbpipe.run(given)

    return run


def ends(run, place, measure, year=2030, level=80):
    rows = run.intervals[run.intervals.area.fillna(run.intervals.region) == place]
    rows = rows[(rows.measure == measure) & (rows.year == year) & (rows.level == level)]
    return rows[["lower", "upper"]].to_numpy().ravel().tolist()


def test_the_total_meets_its_bounds_and_an_area_s_share_is_unchanged(bounded, run):
    wholly = {"West": {1990: 50_000, 2010: 52_000}}
    found, plain = bounded(urban=wholly), run(urban=wholly, uncertainty={})
    assert ends(found, "North", "total") == pytest.approx([170_000, 230_000])
    assert ends(found, "North", "total", level=95) == pytest.approx([160_280, 254_478], abs=5)
    assert ends(found, "West", "urban") == pytest.approx([45_000, 60_000])
    assert ends(found, "West", "rural") == [0, 0]
    assert ends(found, "North", "percent_urban") == ends(plain, "North", "percent_urban")
    assert found.intervals.year.min() == 2011
    assert found.manifest["variants"][found.variants[0]]["intervals_include_totals"]
    assert "include the uncertainty of the totals" in interval_note(found.manifest)
    del plain.manifest["variants"][found.variants[0]]["intervals_include_totals"]
    assert interval_note(plain.manifest) == "Intervals take the totals as given."


def test_total_level_is_the_level_of_the_bounds(bounded):
    found = bounded(uncertainty={"total_level": 95})
    assert ends(found, "North", "total", level=95) == pytest.approx([170_000, 230_000])


@pytest.mark.parametrize(
    ("share", "spread", "below", "above"), [(0.3, 0.5, 0.2, 0.3), (0.9, 1.0, 0.05, 0.04)]
)
def test_both_errors_combine_as_in_a_million_random_draws(share, spread, below, above):
    model, random = shipped_errors("areas", "calibrated"), np.random.default_rng(0)
    shares = expit(logit(np.array(share)) + spread * errors.quantile(model, random.random(10**6)))
    score = random.normal(size=10**6)
    total = np.exp(score * np.where(score < 0, below, above))
    found = sampling.combined(
        model, np.array([share]), np.array([spread]), np.array([[below], [above]]), [80, 95]
    )
    for ours, drawn in zip(found[..., 0], (shares * total, (1 - shares) * total), strict=True):
        right = np.quantile(drawn, [[0.1, 0.025], [0.9, 0.975]])
        assert (np.abs(ours - right) < 0.02 * (right[1] - right[0])).all()


def test_five_yearly_bounds_open_one_step_before_the_first_and_may_stop_short(bounded):
    lower, upper = {2020: 150_000, 2025: 150_000}, {2020: 200_000, 2025: 220_000}
    found = bounded(LOWER | {"North": lower}, UPPER | {"North": upper})
    assert found.intervals.query("area == 'North' and measure == 'total'").year.agg(
        ["min", "max"]
    ).tolist() == [2016, 2025]
    assert ends(found, "North", "total", 2025) == pytest.approx([150_000, 220_000])
    assert ends(found, "North", "urban", 2012) and ends(found, "North", "percent_urban", 2026)
    assert not ends(found, "North", "urban", 2026) and not ends(found, "All", "urban", 2026)
    assert found.manifest["warning_kinds"].count("short_total_bounds") == 2
    assert "until their bounds part, in 2016" in " ".join(found.manifest["notes"])


def test_a_bound_after_the_last_year_still_counts(bounded):
    lower, upper = LOWER | {"All": {2030: 750_000}}, UPPER | {"All": {2030: 850_000}}
    whole, cut = bounded(lower, upper), bounded(lower, upper, years={"start": 1990, "end": 2022})
    assert ends(whole, "All", "total") == pytest.approx([750_000, 850_000])
    for place in ("North", "All"):
        assert ends(cut, place, "total", 2022) == pytest.approx(ends(whole, place, "total", 2022))


def test_a_region_s_bounds_that_miss_its_members_sum_are_not_its_own(bounded):
    found = bounded(LOWER | {"All": {2030: 800_000}}, UPPER | {"All": {2030: 900_000}})
    assert ends(found, "All", "total") == ends(bounded(), "All", "total")
    assert "own bounds are not used" in " ".join(found.manifest["notes"])


def test_an_area_without_bounds_is_named_and_so_is_its_region(bounded):
    found = bounded(*({"North": each["North"]} for each in (LOWER, UPPER)))
    assert "as given, in: South, West" in found.warnings[0] and "too narrow, in: All" in found.warnings[1]
    assert ends(found, "South", "urban") and not ends(found, "South", "total") + ends(found, "All", "total")


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"without": ["total_upper"]}, "total_lower needs sources.total_upper"),
        ({"upper": {"North": UPPER["North"]}}, "South is in only one of"),
        (
            {"lower": UPPER, "upper": LOWER},
            "North has a total_lower of 230,000 in 2030, above its total of 190,000",
        ),
    ],
)
def test_faulty_bounds_are_refused(bounded, changes, said):
    with pytest.raises(urbpipe.InputError, match=said):
        bounded(**changes)


def test_a_bound_may_be_0_or_slightly_past_the_total(bounded):
    found = bounded(LOWER | {"West": {2030: 0}}, UPPER | {"West": {2030: 50_900}})
    assert ends(found, "West", "total") == pytest.approx([0, 51_000], abs=0.001)


@pytest.mark.parametrize(
    "changes", [{"method": {"name": "annual_urgd", "urgd": "2%"}}, {"without": ["urban", "method"]}]
)
def test_with_no_errors_of_the_share_there_is_the_total_alone(bounded, changes):
    found = bounded(**changes)
    assert set(found.intervals.measure) == {"total"} and ends(found, "All", "total")
    assert ends(found, "North", "total") == pytest.approx([170_000, 230_000])


def test_a_controlled_parent_has_its_total_and_its_apportioned_members_their_shares(bounded):
    total = {area: {1990: 500_000, 2010: 600_000} for area in LOWER}
    total["All"] = {1990: 1_500_000, 2010: 1_800_000, 2030: 2_000_000}
    found = bounded({"All": {2030: 1_900_000}}, {"All": {2030: 2_200_000}}, total=total, control="all")
    assert ends(found, "All", "total") == pytest.approx([1_900_000, 2_200_000])
    assert set(found.intervals.query("area == 'North'").measure) == {"percent_urban"}
    with pytest.raises(urbpipe.InputError, match="All has a total_lower of 2,100,000"):
        bounded({"All": {2030: 2_100_000}}, {"All": {2030: 2_200_000}}, total=total, control="all")


def test_bounds_without_uncertainty_are_remarked_on(bounded):
    found = bounded(without=["uncertainty"])
    assert "total_upper are not used" in " ".join([*found.warnings, *found.manifest["notes"]])


def test_the_world_to_2100(real_data, scenarios):
    given = {"extends": str(scenarios / "world-2100.yaml"), "uncertainty": {}}
    found = urbpipe.run(given, data_dir=real_data / "published")
    assert ends(found, "KEN", "total", 2100) == pytest.approx([72_914_497, 156_167_602], abs=0.5)
    assert ends(found, "HKG", "urban", 2100)[0] < 0.5
    # Summed from the countries, and within 2 per cent of the UN's 9.40 and 11.04 billion.
    assert ends(found, "900", "total", 2100) == pytest.approx([9.40e9, 11.04e9], rel=0.02)
