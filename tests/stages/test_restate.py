"""The keys `boundaries` and `definitions`."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml

import urbpipe

SPLIT = [{"year": 2000, "from": ["Hill"], "into": ["Hill", "Lake"]}]
TOTAL = {"Hill": {1980: 800, 1990: 1000, 2000: 900}, "Lake": {2000: 600}}
URBAN = {"Hill": {1980: 200, 1990: 400, 2000: 600}, "Lake": {2000: 200}}
SHARES = {1980: 200, 1990: 250, 2000: 500}


def scenario(total=TOTAL, urban=URBAN, end=2000, start=1980, sources=(), **keys):
    given = {"total": {"values": total}, "urban": {"values": urban}, **dict(sources)}
    return {"years": {"start": start, "end": end}, "sources": given, **keys}


def areas(**keys):
    return urbpipe.run(scenario(**keys)).areas.set_index(["area", "year"])


def towns(counts, *boundaries):
    given = {
        "years": {"end": 2020},
        "sources": {"cities": {"values": counts}},
        "cities": {"method": "arithmetic"},
    }
    return urbpipe.run(given | {"boundaries": list(boundaries) or None})


def change(year, before, into):
    return {"year": year, "from": before.split(), "into": into.split()}


def refusal(**keys):
    with pytest.raises(urbpipe.InputError) as caught:
        areas(**keys)
    return str(caught.value)


def suggested(said):
    return [yaml.safe_load(each) for each in re.findall(r"under boundaries: - (\{.*\})", said)]


def test_a_split_shares_out_urban_and_rural_each_on_their_own():
    found = areas(boundaries=SPLIT)
    # In 2000 Lake has a quarter of the urban people and four sevenths of the rural.
    assert found.loc[("Lake", 1990), ["urban", "rural"]].tolist() == pytest.approx([100, 342.857143])
    assert found.loc[("Hill", 1990), ["urban", "rural"]].tolist() == pytest.approx([300, 257.142857])
    assert found.status["Hill"][[1980, 1990, 2000]].tolist() == ["interpolated", "interpolated", "observed"]


def test_a_part_with_no_urban_people_gets_none():
    found = areas(urban=URBAN | {"Lake": {2000: 0}}, boundaries=SPLIT)
    assert found.loc[("Lake", 1990), ["total", "urban"]].tolist() == pytest.approx([400, 0])


def test_a_merger_sums_and_takes_over_regions_and_cities():
    total = {"A": {1980: 500, 1990: 600}, "B": {1980: 300, 1990: 400}, "C": {2000: 1200}}
    urban = {"A": {1980: 100, 1990: 200}, "B": {1980: 50, 1990: 200}, "C": {2000: 600}}
    sources = {
        "regions": {"values": {"Land": ["A", "B"]}},
        "cities": {"values": {"B": {"Port": {1980: 140, 1990: 150}}}},
    }
    keys = {"boundaries": [change(1995, "A B", "C")], "cities": {"method": "arithmetic"}}
    run = urbpipe.run(scenario(total, urban, sources=sources, **keys))
    assert set(run.areas.area) == set(run.cities.area) == {"C"}
    assert run.regions.set_index("year").urban[[1980, 1990, 2000]].tolist() == pytest.approx([150, 400, 600])
    assert "A ends under boundaries" in refusal(
        total=total, urban=urban, sources=sources, areas=["A"], **keys
    )


def test_a_chain_of_towns_is_applied_in_the_order_of_time():
    counts = {"A": {1990: 1000, 2000: 900, 2010: 1000}, "B": {2000: 300}, "C": {2010: 100}, "D": {2010: 300}}
    found = towns(counts, change(2010, "B", "C D"), change(2000, "A", "A B")).cities
    assert found[found.year == 1990].set_index("city").population.to_dict() == pytest.approx(
        {"A": 750, "C": 62.5, "D": 187.5}
    )


def test_a_part_may_split_again_while_another_goes_on():
    total = {"Hill": {1980: 1000, 1990: 500, 2000: 600}, "Lake": {1990: 500, 2000: 300}, "Bay": {2000: 300}}
    urban = {"Hill": {1980: 400, 1990: 300, 2000: 400}, "Lake": {1990: 100, 2000: 150}, "Bay": {2000: 50}}
    chain = [change(1990, "Hill", "Hill Lake"), change(2000, "Lake", "Lake Bay")]
    found = areas(total=total, urban=urban, boundaries=chain)
    assert found.urban[:, 1980].to_dict() == pytest.approx({"Hill": 300, "Lake": 75, "Bay": 25})


def test_counts_off_1_july_add_up_and_are_not_listed_as_observed(tmp_path):
    rows = ["Hill,1990-03-01,1000,400", "Hill,2000-03-01,900,600", "Lake,2000-03-01,600,200"]
    (tmp_path / "c.csv").write_text("\n".join(["area,date,total,urban", *rows]))
    given = {"years": {"start": 1990, "end": 2000}, "sources": {"urban": str(tmp_path / "c.csv")}}
    run = urbpipe.run(given | {"boundaries": SPLIT, "interpolate": {"extend_totals": True}})
    assert set(run.diagnostics.year) == {2000}


@pytest.mark.parametrize("seed", range(6))
def test_the_parts_add_up_to_what_was_counted(seed):
    random = np.random.default_rng(seed)
    before, into = ["A", "B", "C"][: random.integers(1, 4)], ["E", "A", "D"][: random.integers(1, 4)]
    total, urban = {}, {}
    for names, years in ((before, (1980, 1985, 1990)), (into, (2000,))):
        for name, year in ((name, year) for name in names for year in years):
            total.setdefault(name, {})[year] = people = int(random.integers(1000, 9000))
            if year != 1985:
                urban.setdefault(name, {})[year] = int(people * random.choice([0, 0.2, 0.7, 1]))
    found = areas(total=total, urban=urban, boundaries=[{"year": 1996, "from": before, "into": into}])
    sums = found.groupby("year")[["total", "urban"]].sum()
    for column, counted in (("total", total), ("urban", urban)):
        for year in counted["A"].keys() - {2000}:
            assert sums[column][year] == pytest.approx(sum(counted[name][year] for name in before))


@pytest.mark.parametrize(
    ("boundaries", "said"),
    [
        ([change(2000, "Hill", "Hill Lak")], "Did you mean Lake?"),
        ([change(2005, "Hill Lake", "Hill")], "Hill has no count in or after 2005"),
        ([change(2000, "Hill", "Lake")], "Hill ends in 2000, but has a figure for 2000"),
        ([change(2000, "Lake", "Hill Lake")], "Hill is new in 2000, but has a figure for 1990"),
        ([change(2000, "Hill Lake", "Hill Lake")], "no count of Lake before 2000"),
        ([change(1994, "Hill", "Hill Lake"), change(1998, "Hill Lake", "Hill Lake")], "Write the two as one"),
        (SPLIT * 2, "Hill is in two changes of 2000"),
    ],
)
def test_a_change_that_cannot_be_made_is_the_only_error(boundaries, said):
    (message,) = refusal(boundaries=boundaries).splitlines()
    assert said in message


def test_a_run_that_fails_for_a_new_area_says_what_to_paste():
    assert suggested(refusal().splitlines()[0]) == SPLIT


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ({"A": {1990: 1000, 2000: 1500, 2010: 1600}, "B": {2010: 650}}, [change(2010, "A", "A B")]),
        ({"A": {2000: 900, 2010: 400}, "B": {2010: 350}, "C": {2010: 250}}, [change(2010, "A", "A B C")]),
        ({"A": {1990: 900, 2000: 950, 2010: 1500}, "B": {1990: 450, 2000: 480}}, [change(2010, "A B", "A")]),
        ({"A": {1990: 1000, 2000: 1100, 2010: 1210}, "B": {2010: 650}}, []),
        ({"A": {2000: 1000, 2010: 1100}, "B": {2010: 650}}, []),
        ({"A": {1990: 1000, 2000: 1100, 2010: 1210}, "B": {1990: 600, 2000: 650}}, []),
    ],
)
def test_suggestions_allow_for_growth(counts, expected):
    assert suggested("\n".join(towns(counts).warnings)) == expected


def test_malaysias_suggestions_run_when_pasted(real_data):
    path = str(real_data / "panels/malaysia-districts.csv")
    given = {"years": {"end": 2030}, "sources": {"cities": path}, "cities": {"method": "calibrated"}}
    entries = suggested("\n".join(urbpipe.run(given).warnings))
    assert change(2010, "Muar", "Muar Tangkak") in entries
    found = urbpipe.run(given | {"boundaries": entries}).cities.set_index(["name", "year"]).population
    assert found["Muar", 2000] + found["Tangkak", 2000] == pytest.approx(330_355)


def redefined(urban=SHARES, definitions=None, **keys):
    total = {"X": {1970: 1000, 2030: 1000}}
    definitions = definitions or {"X": {"year": 2000}}
    return areas(total=total, urban={"X": urban}, end=2010, definitions=definitions, **keys).loc["X"]


def test_old_moves_every_earlier_observation():
    found = redefined(definitions={"X": {"year": 2000, "old": "25%"}})
    assert found.percent_urban[[1980, 1990, 2000]].tolist() == pytest.approx([42.857143, 50, 50])
    assert found.status[[1990, 2000]].tolist() == ["interpolated", "observed"]


@pytest.mark.parametrize(
    "method",
    ["calibrated", "wup2018", "annual_urgd", "logistic_table", {"name": "wup2014", "base_period": 15}],
)
def test_without_old_the_interval_before_gives_the_urgd(method):
    found = redefined(method=method)
    # The odds rose by 4/3 in the decade before, and are 1 in 2000.
    steady = redefined({1980: 360, 1990: 3000 / 7, 2000: 500}, {"X": {"year": 1970}}, method=method)
    assert found.percent_urban[2010] == pytest.approx(steady.percent_urban[2010])
    assert found.percent_urban[[1990, 1995]].tolist() == pytest.approx([25, 36.60254])
    assert found.status[1990] == "observed"


def test_with_no_interval_before_there_is_the_norm_or_an_error():
    method = {"name": "wup2018", "norm": [0.02, 0]}
    assert redefined({1980: 200, 2000: 500}, method=method).urgd[2001] == pytest.approx(0.02)
    with pytest.raises(urbpipe.InputError, match="logistic_table has no norm"):
        redefined({1980: 200, 2000: 500}, method="logistic_table")


def test_a_path_from_the_norm_passes_through_a_count_off_1_july():
    found = redefined({1980: 200, "2000-12-31": 500}, method={"name": "wup2018", "norm": [0.02, 0]})
    assert found.percent_urban[2001] == pytest.approx(50.2495, abs=1e-3)


def test_a_regions_shift_applies_to_members_without_an_entry():
    total = {name: {1980: 1000, 2000: 1000} for name in "AB"}
    urban = {"A": {1980: 200, 2000: 400}, "B": {1980: 250, 2000: 600}}
    definitions = {"B": {"year": 2000}, "Land": {"year": 2000, "old": "25%"}}
    found = areas(
        total=total,
        urban=urban,
        sources={"regions": {"values": {"Land": ["A", "B"]}}},
        definitions=definitions,
    )
    assert found.percent_urban[:, 1980].tolist() == pytest.approx([42.857143, 25])


def test_no_fit_and_no_backtest_spans_a_change(real_data, cli, tmp_path):
    path = str(real_data / "panels/us-states-split.csv")
    given = {
        "years": {"start": 1900, "end": 2020},
        "sources": {
            "urban": path,
            "regions": {"path": path, "columns": {"region": "parent", "area": "area"}},
        },
        "definitions": {"USA": [{"year": 1950}, {"year": 2000}, {"year": 2020}]},
        "method": {"name": "wup2018", "norm": "fit"},
    }
    run = urbpipe.run(given)
    fitted = run.manifest["variants"]["default"]["fitted"]["method"]
    assert sum(each["sample_size"] for each in fitted.values()) <= 51 * 9
    assert not any("share urban leaps" in each for each in run.warnings)
    (tmp_path / "us.yaml").write_text(yaml.safe_dump(given))
    cli("backtest", "us.yaml", "--out", "out")
    cases = pd.read_parquet(next((tmp_path / "out").rglob("*cases.parquet")))
    era = [np.searchsorted([1950, 2000, 2020], cases[end], side="right") for end in ("launch", "target")]
    assert len(cases) and (era[0] == era[1]).all()
