import math

import numpy as np
import pytest

import urbpipe
from urbpipe.common.problems import InputError
from urbpipe.methods.water.parameters import Water

CPHEEO = {"standard": "cpheeo"}
EVERYTHING = CPHEEO | {"floating": {"persons": 5000}, "other_cubic_metres_per_day": 775, "fire_above": 50_000}


def flows(keys, *people):
    return Water.model_validate(keys).flows(np.array(people, float))


def run(water, towns="A"):
    values = {town: {2001: 30_000, 2011: 40_000} for town in towns}
    cities = {"method": "arithmetic", "water": water}
    return urbpipe.run({"years": {"end": 2031}, "sources": {"cities": {"values": values}}, "cities": cities})


def test_demand_is_the_sum_of_its_parts():
    found = {name: value.item() for name, value in flows(CPHEEO, 427_147).items()}
    parts = [found[f"water_{name}"] for name in ("domestic", "losses", "fire", "demand")]
    assert parts == pytest.approx([57_660, 8_650, 2_070, 68_380], abs=5)
    assert (found["water_peak"], found["wastewater_peak"]) == pytest.approx((170_953, 103_797), abs=1)


def test_losses_and_wastewater_cover_all_use_and_no_fire():
    found = flows(EVERYTHING | {"sewered": False}, 100_000, 10_000)
    assert found["water_demand"] == pytest.approx([10_200, 1_955])
    assert found["wastewater_flow"] == pytest.approx([6_400, 1_360])


def test_the_standards_thresholds():
    found = flows(CPHEEO, 20_000.0000001, 20_001, 50_000, 750_000, 999_999, 1e6)
    assert found["wastewater_peak"] / found["wastewater_flow"] == pytest.approx([3, 2.5, 2.5, 2.25, 2, 2])
    assert found["water_domestic"][-2:] == pytest.approx([134_999.865, 150_000])


@pytest.mark.parametrize(
    ("rule", "peaks"), [("harmon", [0, 16_000, 907_692]), ("babbitt", [0, 15_924, 800_000])]
)
def test_peaks_by_rule(rule, peaks):
    keys = {"litres_per_person_per_day": 100, "wastewater_peak_factor": rule}
    assert flows(keys, 0, 100_000, 1e7)["wastewater_peak"] == pytest.approx(peaks, abs=1)


@pytest.mark.parametrize(
    "keys",
    [
        {"litres_per_person_per_day": 100},
        EVERYTHING,
        EVERYTHING | {"wastewater_peak_factor": "babbitt", "losses": 0},
        CPHEEO | {"wastewater_peak_factor": "harmon", "fire_factor": 0},
    ],
)
def test_the_working_gives_every_flow(keys):
    people, signs = [0, 40_000, 4e6], str.maketrans({"×": "*", "÷": "/", "^": "**"})
    working = Water.model_validate(keys).working(people, [0, 1, 2])
    for year, persons in enumerate(people):
        known, found = {"P": persons, "sqrt": math.sqrt}, {}
        for step in (step for step in working.steps if step.year in (None, year)):
            found[step.measure] = known[step.symbol] = eval(str(step.value).translate(signs), known)
        for name, flow in flows(keys, persons).items():
            assert found.get(name, 0) == pytest.approx(flow.item())


def test_zones_get_only_what_adds_up_at_the_towns_rate():
    found = Water.model_validate(CPHEEO).zone_flows(np.array([1000.0]), np.array([2e6]))
    assert {name: each.item() for name, each in found.items()} == {
        "water_domestic": 150,
        "wastewater_flow": 120,
    }


def test_a_run_says_which_figures_it_used_and_whose_they_are():
    manifest = run(CPHEEO | {"losses": "20%"}).manifest
    (note,) = manifest["notes"]
    assert "second-hand" in note
    assert "from 50,001 to 750,000 people, 2.25 times" in note
    assumed = Water.model_validate(manifest["scenario"]["variants"]["default"]["cities"]["water"]).assumed(
        [1]
    )
    assert ("Losses", "20% on top of what is used", "the scenario") in assumed
    assert ("Wastewater", "80% of what is used", "CPHEEO, second-hand") in assumed


@pytest.mark.parametrize(
    ("water", "said"),
    [
        (EVERYTHING, "cities.water.floating: This belongs to one town"),
        ({"losses": "15%"}, "Add litres_per_person_per_day, or standard"),
        (CPHEEO | {"losses": 15}, "cities.water.losses"),
        (CPHEEO | {"wastewater_peak_factor": "harman"}, "harmon"),
    ],
)
def test_bad_keys_are_refused(water, said):
    with pytest.raises(InputError, match=said):
        run(water, "AB")
