"""What must hold of every method, through whole runs. A method is tested here once it is registered."""

import datetime
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import urbpipe
from urbpipe.methods.registry import AreaMethods, CityMethods
from urbpipe.numerics.calendar import time_of

# For each key of any method, a value that is not its default. The second of a pair is another such value.
VALUES = {
    "base_period": 25,
    "urgd": "1.3%",
    "coefficients": {
        "areas": {"rural_urgd": "1%", "half_life_years": 3},
        "cities": {"persistence": 0.3, "half_life_years": 5},
    },
    "convention": "documented",
    "convergence_years": 10,
    "norm": {"areas": [0.01, -0.005], "cities": [0.02, 0, 0, 0]},
    "base_year": 2020,
    "meet_by": 2030,
    "mean": "arithmetic",
    "parent": "urban",
    "share": "trend",
    "of": {"areas": ["calibrated", "logistic_table"], "cities": ["arithmetic", "geometric"]},
    "coefficient": 0.4,
    "jobs": {"residents_per_job": 1.5, "urban_jobs": 100_000},
    "weights": {"jobs": 3, "pay": 1},
    "moving_average": 3,
    "assumed_growth": {"rate": "1%"},
    "reclassification": {2020: 9000},
    "shift": "spread",
    "component": {"counts": {1990: 100_000, 2000: 150_000, 2010: 200_000}},
    "rural_increase": ("1.5%", "1%"),
    "urban_increase": ("1%", "1.2%"),
    "net_migration": ("0.6%", "1%"),
    "rural_outmigration": ("1%", "2%"),
    "urban_outmigration": ("0.4%", "0.6%"),
    "rural_constant_share": 0.2,
    "urban_constant_share": 0.2,
    "f": "0.1%",
    "rate_per_decade": 0.25,
    "saturation": 200_000,
    "trend": "exponential",
    "like": ({"A": {1900: 5_000, 2000: 400_000}}, {"A": {1900: 5_000, 2000: 300_000}}),
    "plan_year": (2035, 2045),
    "zones": ({"all": {"hectares": 1000, "density": 90}}, {"all": {"hectares": 1000, "density": 80}}),
}
# Their papers work in whole years: from the 1 July before a census, or from its calendar year.
FIX_THE_YEAR = {"wup2014", "wup2018", "c_coefficient"}
MODELS = {
    (table, name): model
    for table, union in (("areas", AreaMethods), ("cities", CityMethods))
    for model in get_args(union)
    for name in get_args(model.model_fields["name"].annotation)
}
COLUMN = {"areas": "percent_urban", "cities": "population"}
YEARS = np.arange(1990, 2041)


def value_of(key, table, nth=0, name=None):
    if name == "mean" and nth:
        return [1, 3] if key == "weights" else [*VALUES["of"][table], "calibrated"]
    value = VALUES[key]
    if isinstance(value, tuple):
        return value[nth]
    return value[table] if isinstance(value, dict) and table in value else value


def plain(table, name):
    required = (key for key, field in MODELS[table, name].model_fields.items() if field.is_required())
    return {key: name if key == "name" else value_of(key, table) for key in required}


def forms():
    """Each method as it comes, and with a rate of the user's own where it takes one."""
    for (table, name), model in MODELS.items():
        for own in [
            {},
            *({key: VALUES[key]} for key in ("urgd", "rate_per_decade") if key in model.model_fields),
        ]:
            yield pytest.param(
                table, plain(table, name) | own, id=f"{table}-{name}-{'-'.join(own)}".rstrip("-")
            )


every_method = pytest.mark.parametrize(("table", "method"), list(forms()))
every_dated_method = pytest.mark.parametrize(
    ("table", "method"), [each for each in forms() if each.values[1]["name"] not in FIX_THE_YEAR]
)
days = st.sampled_from(
    [datetime.date(2010, 6, 30), datetime.date(2010, 7, 1), datetime.date(2010, 12, 31)]
) | st.dates(datetime.date(2009, 1, 1), datetime.date(2011, 12, 31))
paces = st.floats(0.5, 1.5)


def totals(first=1980, last=2050, size=1e6):
    return {year: round(size * 1.018 ** (year - 1990)) for year in range(first, last + 1)}


def shares(last="2010", pace=1.0):
    return {"1990": "25%", "2000": f"{25 + 5 * pace}%", str(last): f"{25 + 11 * pace}%"}


def counts(last="2010", pace=1.0):
    return {"1990": 20_000, "2000": round(20_000 + 9_000 * pace), str(last): round(20_000 + 17_500 * pace)}


def scenario(table, method, last="2010", pace=1.0, end=2040, total=None):
    """One area; for a method of cities, with one town in it."""
    drivers = {
        name: {year: f"{rate + year % 3 / 10}%" for year in range(1980, 2061)}
        for name, rate in (("jobs", 3), ("pay", 4))
    }
    sources = {"total": total or totals(), "urban": shares(last, pace) if table == "areas" else shares()}
    sources |= {"cities": counts(last, pace)} if table == "cities" else {}
    sources |= {"drivers": drivers} if method["name"] == "c_coefficient" else {}
    sources |= {"reference": {1980: "10%", 2060: "50%"}} if method["name"] == "follow" else {}
    chosen = {"method": method} if table == "areas" else {"cities": {"method": method}}
    return {
        "years": {"start": 1990, "end": end},
        "sources": {kind: {"values": each} for kind, each in sources.items()},
        **chosen,
    }


def paths(given, table):
    """By place, its figures in every year."""
    rows = getattr(urbpipe.run(given), table)
    place = "area" if table == "areas" else "city"
    return {code: own[COLUMN[table]].to_numpy() for code, own in rows.groupby(place, observed=True)}


def path(given, table):
    (only,) = paths(given, table).values()
    return only


def spikes(values):
    """By how much, in per cent, any year stands above or below both of its neighbours."""
    rise = np.diff(np.log(values))
    return 100 * np.where(rise[:-1] * rise[1:] < 0, np.minimum(abs(rise[:-1]), abs(rise[1:])), 0).max()


@every_dated_method
@settings(max_examples=6)
@given(days, paces)
def test_moving_a_census_by_a_day_moves_no_result_by_much_more_than_a_days_growth(table, method, day, pace):
    one, other = (
        path(scenario(table, method, each, pace), table) for each in (day, day + datetime.timedelta(1))
    )
    days_of_growth = np.abs(one - other) / (np.abs(np.diff(one)).max() / 365)
    # A day also changes the last interval's rate, and any curvature, and those are carried on for 30 years.
    assert days_of_growth[YEARS <= 2013].max() < 2
    assert days_of_growth.max() < 15


@every_dated_method
@settings(max_examples=6)
@given(days, paces)
def test_a_path_passes_through_every_observation(table, method, day, pace):
    found, time = path(scenario(table, method, day, pace), table), time_of(day)
    observed = [
        float(str(each).rstrip("%")) for each in (shares if table == "areas" else counts)(day, pace).values()
    ]
    assert found[[0, 10]].tolist() == pytest.approx(observed[:2], rel=1e-12)
    # The path bends at the observation, so it is followed back to there from the two years after it.
    after = int(time) + 1 - 1990
    rate = np.log(found[after + 1] / found[after])
    back = found[after] * np.exp(-rate * (YEARS[after] - time))
    assert np.log(back / observed[-1]) == pytest.approx(0, abs=0.1 * abs(rate) + 1e-9)


@every_method
@settings(max_examples=3)
@given(days, st.integers(2012, 2039))
def test_more_years_of_totals_or_of_results_change_no_figure(table, method, day, end):
    longer = path(scenario(table, method, day), table)
    shorter = path(scenario(table, method, day, end=end, total=totals(1990, max(end, 2017))), table)
    np.testing.assert_allclose(shorter, longer[: len(shorter)], rtol=1e-7)


@every_method
@settings(max_examples=3)
@given(days, paces)
def test_smooth_inputs_give_no_spike(table, method, day, pace):
    assert spikes(path(scenario(table, method, day, pace), table)) < 0.1


@every_method
@settings(max_examples=4)
@given(st.sampled_from(["2004", "2006-03-01", "2010"]), days, st.floats(0.9, 1.1))
def test_a_control_makes_no_spike_whenever_its_members_were_counted(table, method, early, late, level):
    given = scenario(table, method)
    if table == "areas":
        urban = {"Nation": shares(pace=level), "Hill": shares(late, 1.1), "Lake": shares(early, 0.8)}
        total = {"Nation": totals(size=1.1e6), "Hill": totals(), "Lake": totals(size=1e5)}
        sources = {"urban": urban, "total": total}
        for kind in given["sources"].keys() & {"drivers", "reference"}:
            sources[kind] = dict.fromkeys(urban, given["sources"][kind]["values"])
        given |= {"control": "Nation", "sources": {kind: {"values": each} for kind, each in sources.items()}}
    else:
        small = {year: count // 2 for year, count in counts(early, 0.8).items()}
        small[early] = small["2000"] + 350 * (int(early[:4]) - 2000)
        given["sources"]["cities"] = {"values": {"Alba": counts(late), "Brill": small}}
        given["cities"] = {"method": "arithmetic", "control": {2030: round(90_000 * level)}}
        given["overrides"] = {"Alba": {"method": method}}
    for place, values in paths(given, table).items():
        # After its last count a member may step onto its parent's level. It never steps back.
        rise = np.diff(np.log(values))
        is_large = np.where(np.abs(rise - np.median(rise)) > 0.04, np.sign(rise - np.median(rise)), 0)
        assert (is_large[:-1] * is_large[1:] >= 0).all(), place
        assert np.abs(rise).max() < 0.2, place


def outcome(given):
    run = urbpipe.run(given)
    return [each["content_hash"] for each in run.manifest["resources"]], " ".join(run.warnings)


@pytest.mark.parametrize(
    ("table", "name", "key"),
    [(*each, key) for each, model in MODELS.items() for key in model.model_fields if key != "name"],
)
def test_every_key_of_a_method_takes_effect_or_is_remarked_on(table, name, key):
    before, _ = outcome(scenario(table, plain(table, name)))
    after, said = outcome(scenario(table, plain(table, name) | {key: value_of(key, table, -1, name)}))
    assert after != before or f".{key} is not used" in said


@every_method
@pytest.mark.parametrize(
    ("key", "patch"),
    [
        ("base_period", {"interpolate": {"base_period": 20}}),
        ("drivers", {"sources": {"drivers": {"values": {"other": dict.fromkeys(range(1980, 2061), "2%")}}}}),
        ("seed", {"uncertainty": {"seed": 3}}),
        ("overrides", {"overrides": {"scenario": {"method": None}}}),
    ],
)
def test_every_key_of_a_scenario_takes_effect_or_is_remarked_on(table, method, key, patch):
    given = scenario(table, method) | ({"uncertainty": {"levels": [80]}} if key == "seed" else {})
    before, _ = outcome(given)
    after, said = outcome(given | {own: given.get(own, {}) | value for own, value in patch.items()})
    assert after != before or key in said


@pytest.mark.parametrize("key", ["interpolate", "control", "method"])
def test_keys_for_areas_are_remarked_on_where_there_are_only_towns(key):
    value = {"interpolate": {"totals": "linear"}, "control": "scenario", "method": "wup2018"}[key]
    given = {"years": {"end": 2040}, "sources": {"cities": {"values": counts()}}, "cities": {}, key: value}
    assert f"{key} is for areas" in outcome(given)[1]


@pytest.mark.parametrize(("table", "method"), [each for each in forms() if each.values[0] == "areas"])
def test_assumptions_about_a_wholly_rural_area_take_effect_or_are_remarked_on(table, method):
    own = {"coefficient": 1} if method["name"] == "c_coefficient" else {}
    given = scenario(table, method | own)
    given["sources"]["urban"] = {"values": {1990: "0%"}}
    is_assumed = bool((method | own).keys() - {"name", "of"}) or method["name"] == "follow"
    assert ("stays there whatever" in outcome(given)[1]) == is_assumed


@pytest.mark.parametrize(("table", "method"), list(forms()))
def test_it_explains_itself_and_cites_its_source(table, method):
    model = MODELS[table, method["name"]].model_validate(method)
    for sentence in (model.in_words(), model.citation):
        assert sentence[0].isupper() and sentence.endswith(".")
    # The explanation is made from the manifest's copy of the settings.
    assert model.model_validate(model.model_dump(mode="json")).in_words() == model.in_words()
