import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import urbpipe

TOTALS = {
    "Nation": {2000: 800, 2010: 1000, 2030: 1300},
    "Hill": {2000: 300, 2010: 600},
    "Lake": {2000: 500, 2010: 400},
}
SHARES = {"Hill": {2000: "20%", 2010: "30%"}, "Lake": {2000: "50%", 2010: "55%"}}


def settings(total=None, urban=SHARES, regions=None, counts=None, **keys):
    sources = {
        "total": TOTALS | (total or {}),
        "urban": urban,
        "regions": {"Nation": ["Hill", "Lake"]} if regions is None else regions,
        "cities": counts,
    }
    sources = {kind: {"values": values} for kind, values in sources.items() if values}
    return {"years": {"end": 2030}, "sources": sources, "control": "all"} | keys


def nation(**changes):
    return urbpipe.run(settings(**changes))


def refused(**changes):
    with pytest.raises(urbpipe.InputError) as caught:
        nation(**changes)
    return str(caught.value)


def wide(run, column="total"):
    return run.areas.pivot(index="year", columns="area", values=column)


@pytest.mark.parametrize(
    ("method", "hill"), [("constant_share", 780), ("share_of_growth", 1300 * 1200 / (1200 + 400 * 0.8**2))]
)
def test_provisional_paths_are_scaled_by_one_factor(method, hill):
    total = wide(run := nation(apportion={"method": method}))
    assert total.loc[2030].tolist() == pytest.approx([hill, 1300 - hill])
    assert total.loc[2010].tolist() == [600, 400]
    assert not run.warnings


def test_totals_alone_leave_the_urban_columns_null():
    run = nation(urban=None, uncertainty={})
    assert wide(run).loc[2030, ["Hill", "Lake"]].sum() == pytest.approx(wide(run).Nation[2030])
    assert run.areas[["urban", "rural", "percent_urban", "urgd"]].isna().all(axis=None)
    assert run.regions.urban.isna().all()
    assert wide(run, "status").Hill[[2005, 2010, 2011]].tolist() == ["interpolated", "observed", "projected"]
    assert run.manifest["warning_kinds"] == ["no_intervals"]


@pytest.mark.parametrize(
    ("gap", "counted", "last"),
    [("step", 600, 1300), ("scale_counts", 660, 1300), ("scale_parent", 600, 1300 / 1.1)],
)
def test_the_gap_between_census_and_projection(gap, counted, last):
    run = nation(total={"Nation": {2010: 1100, 2030: 1300}}, apportion={"gap": gap})
    assert wide(run).Hill[2010] == pytest.approx(counted)
    assert wide(run).loc[2030].sum() == pytest.approx(last)
    assert wide(run, "percent_urban").Hill[2010] == pytest.approx(30)
    (warning,) = run.warnings
    assert "Nation has 1,100 in 2010 and its members 1,000 (+10.0%)" in warning
    assert ("scale_counts" in warning and "scale_parent" in warning) == (gap == "step")


def test_a_projection_that_starts_after_the_census_is_bridged():
    run = nation(total={"Nation": {2020: 1210, 2030: 1300}}, urban=None)
    assert wide(run).Nation[[2000, 2010, 2015, 2020]].tolist() == pytest.approx([800, 1000, 1100, 1210])


def test_a_member_with_its_own_projection_keeps_it_and_joins_the_others_without_a_step():
    total = wide(nation(total={"Hill": {2000: 300, 2010: 600, 2020: 700}}, urban=None))
    assert total.Hill[2020] == 700
    np.testing.assert_allclose((total.Hill + total.Lake).loc[2010:], total.Nation.loc[2010:])
    assert total.pct_change().loc[2021].abs().max() < 0.03


def test_a_late_count_does_not_hand_the_whole_gap_to_a_small_member():
    late = {"Nation": {2010: 1100, 2030: 1300}, "Hill": {2000: 900, 2011: 990}, "Lake": {2000: 10, 2010: 10}}
    assert wide(nation(total=late, urban=None)).Lake.max() < 14


def test_members_that_leave_nobody_for_the_rest_are_refused():
    assert "leave nobody for Lake" in refused(total={"Hill": {2000: 300, 2010: 600, 2030: 1400}})


def test_a_province_whose_districts_all_go_on_is_their_sum():
    districts = {"A": {2000: 100, 2010: 200, 2030: 250}, "B": {2000: 200, 2010: 400, 2030: 450}}
    total = wide(
        nation(total=districts, urban=None, regions={"Nation": ["Hill", "Lake"], "Hill": ["A", "B"]})
    )
    assert total.loc[2030, ["Hill", "Lake"]].tolist() == pytest.approx([700, 600])


@pytest.mark.parametrize(
    ("gap", "counted", "last"), [("scale_counts", 220, 1300), ("scale_parent", 200, 1300 / 1.1)]
)
def test_a_province_counted_less_recently_than_its_districts_does_not_hide_the_gap(gap, counted, last):
    total = {"A": {2000: 100, 2010: 200}, "B": {2000: 200, 2010: 400}, "Hill": {1990: 250, 2000: 300}}
    total["Nation"] = {2010: 1100, 2030: 1300}
    regions = {"Nation": ["Hill", "Lake"], "Hill": ["A", "B"]}
    run = nation(
        total=total, urban=None, regions=regions, apportion={"gap": gap}, years={"start": 2000, "end": 2030}
    )
    assert (wide(run).A[2010], wide(run).Nation[2030]) == pytest.approx((counted, last))
    assert len(run.manifest["warning_kinds"]) == 1


@pytest.mark.parametrize("end", [2010, 2030])
def test_counts_are_scaled_whatever_the_last_year_and_a_projection_is_kept(end):
    total = {"Nation": {2010: 1100, 2030: 1300}, "Hill": {2000: 300, 2010: 600, 2030: 800}}
    found = wide(nation(total=total, apportion={"gap": "scale_counts"}, years={"end": end}))
    assert found.Hill[[2010, end]].tolist() == pytest.approx([660, 660 if end == 2010 else 800])


@pytest.mark.parametrize(
    ("changes", "kind"),
    [
        ({"total": {"Hill": {2000: 300, 2010: 600, 2020: 500}}}, "control_rest"),
        ({"total": {"Nation": {2020: 1210, 2030: 1300}}, "apportion": {"gap": "scale_counts"}}, "unused_key"),
        (
            {
                "urban": SHARES | {"Nation": {2000: "39%", 2010: "40%"}},
                "definitions": {"Hill": {"year": 2010}},
            },
            "unrestated_parent",
        ),
        (
            {
                "total": {"Up": TOTALS["Hill"]},
                "regions": {"Nation": ["Up", "Lake"], "Up": ["Hill"]},
                "boundaries": [{"year": 2010, "from": ["Hill", "Lake"], "into": ["Hill", "Lake"]}],
            },
            "unrestated_parent",
        ),
    ],
)
def test_doubtful_shares_are_warned_of(changes, kind):
    assert kind in nation(**changes).manifest["warning_kinds"]


def test_a_member_that_starts_late_is_the_one_fault_and_cannot_be_left_out():
    total = {"Nation": {2010: 1005, 2030: 1300}, "Isle": {2010: 5}}
    (message,) = refused(total=total, urban=None, regions={"Nation": ["Hill", "Lake", "Isle"]}).splitlines()
    assert message.endswith("declare a split under boundaries, or raise years.start.")


def test_an_urban_count_is_never_set_against_a_total_that_apportioning_replaces():
    urban = {"Hill": {2010: 200, 2020: 300}, "Lake": {2000: 200, 2010: 220}}
    said = refused(urban=urban, interpolate={"extend_totals": True}, apportion={"method": "calibrated"})
    assert "Add its total for that year" in said


@pytest.mark.parametrize("regions", [None, {}])
def test_errors_lead_to_control(regions):
    message = refused(control=None, regions=regions)
    assert "Nation goes on to 2030: share that out with control: Nation" in message
    assert "extend_totals" not in message
    assert regions is None or "If it is the others' parent, add control: Nation" in message
    assert wide(nation(control="Nation", regions=regions)).loc[2030].sum() == pytest.approx(1300)


def test_a_parent_that_stops_short_is_the_one_fault_and_its_remedy_works():
    (message,) = refused(years={"end": 2040}).splitlines()
    assert "extend_totals: true and apportion: {method: calibrated}" in message
    run = nation(years={"end": 2040}, interpolate={"extend_totals": True}, apportion={"method": "calibrated"})
    assert wide(run).loc[2040].sum() == pytest.approx(1300 * 1.3**0.5)


def test_extend_totals_keeps_its_figures_and_warns_of_the_parent():
    run = nation(interpolate={"extend_totals": True})
    assert wide(run).Hill[2030] == pytest.approx(2400)
    assert "Nation has 1,300 in 2030 and its members 2,656" in run.warnings[-1]


def test_parents_must_form_a_tree():
    total = {"Isle": {2000: 5, 2010: 6}, "Wet": {2000: 505, 2010: 406, 2030: 500}}
    regions = {"Nation": ["Hill", "Lake"], "Wet": ["Lake", "Isle"]}
    assert "neither lies within the other" in refused(total=total, urban=None, regions=regions)


def test_an_apportioned_area_has_intervals_for_its_share_alone():
    run = nation(uncertainty={})
    assert set(run.intervals.dropna(subset="area").measure) == {"percent_urban"}
    assert "urban" in set(run.intervals.dropna(subset="region").measure)
    assert "percent_urban alone in: Hill, Lake" in run.warnings[0]


@pytest.mark.parametrize("urban", [None, {"Nation": {2000: "10%", 2010: "20%"}}])
@pytest.mark.parametrize(
    ("gap", "counted", "last"),
    [("step", 300, 1300), ("scale_counts", 375, 1300), ("scale_parent", 300, 1040)],
)
def test_towns_that_tile_their_area_meet_its_total(urban, gap, counted, last):
    towns = {"Port": {2000: 200, 2010: 300}, "Mill": {2000: 400, 2010: 450}, "New": {2010: 50}}
    given = settings(urban=urban, regions={}, counts=towns, control=None, apportion={"gap": gap})
    given["sources"]["total"] = {"values": {"Nation": TOTALS["Nation"]}}
    run = urbpipe.run(given | {"cities": {"control": "total"}})
    persons = run.cities.pivot(index="year", columns="city", values="population")
    assert (persons.Port[2010], persons.loc[2030].sum()) == pytest.approx((counted, last))
    assert "residual" not in set(run.size_classes.size_class)
    assert {"held_at_count", "control_gap"} <= set(run.manifest["warning_kinds"])


counts = st.tuples(st.integers(5000, 10**6), st.floats(0.5, 2), st.floats(0.05, 0.95), st.floats(0.05, 0.95))
trees = st.lists(
    st.recursive(counts, lambda inner: st.lists(inner, min_size=1, max_size=3), max_leaves=5),
    min_size=1,
    max_size=3,
)


@given(
    trees,
    st.sampled_from(["calibrated", "constant_share", "share_of_growth"]),
    st.sampled_from(["step", "scale_counts", "scale_parent"]),
    st.sampled_from(["2010", "2010-04-01", "2010-12-31"]),
    st.floats(0.3, 3),
    st.floats(0.9, 1.1),
)
def test_members_add_up_in_any_tree(tree, method, gap, census, growth, undercount):
    total, urban, regions = {}, {}, {}

    def enter(name, node):
        if isinstance(node, list):
            regions[name] = [f"{name}{letter}" for letter in "abc"[: len(node)]]
            persons = sum(enter(*pair) for pair in zip(regions[name], node, strict=True))
        else:
            size, rise, *shares = node
            persons = np.array([[size, size * rise], np.multiply([size, size * rise], shares)]).round()
        total[name], urban[name] = (
            dict(zip(["2000", census], each.tolist(), strict=True)) for each in persons
        )
        return persons

    enter("Top", tree)
    counted = {name: each["2000"] for name, each in total.items() if name != "Top"}
    total["Top"] = {time: round(persons * undercount) for time, persons in total["Top"].items()}
    urban["Top"] = {time: int(persons * undercount) for time, persons in urban["Top"].items()}
    total["Top"]["2030"] = round(total["Top"][census] * growth)
    sources = {"total": total, "urban": urban, "regions": regions}
    given = settings(apportion={"method": method, "gap": gap})
    run = urbpipe.run(given | {"sources": {kind: {"values": each} for kind, each in sources.items()}})
    assert (run.areas[["total", "urban", "rural"]] >= 0).all(axis=None)
    for column in ("total", "urban"):
        after = wide(run, column).loc[2011:]
        for parent, members in regions.items():
            np.testing.assert_allclose(after[members].sum(axis=1), after[parent], rtol=1e-9)
    if gap != "scale_counts":
        assert wide(run).loc[2000, list(counted)].tolist() == pytest.approx(list(counted.values()))


def test_malaysias_states_add_up_to_the_national_projection(real_data):
    censuses = str(real_data / "panels/malaysia-states-split.csv")
    total = [censuses, str(real_data / "published/population-with-un-projections.csv")]
    sources = {"total": total, "urban": censuses, "regions": censuses}
    run = urbpipe.run({"areas": "Malaysia", "years": {"end": 2040}, "sources": sources, "control": "all"})
    assert wide(run).loc[2040].sum() == pytest.approx(41_509_643)
    whole = run.regions.set_index("year").loc[2020:]
    assert (whole.name[2020], round(whole.percent_urban[2020], 1)) == ("Malaysia", 75.1)
    assert whole.percent_urban.is_monotonic_increasing
    assert "33,889,554 in 2020 and its members 32,447,385 (+4.4%)" in run.warnings[0]


@pytest.mark.parametrize(
    ("member", "parent", "errors"),
    [("area", "state", [15.55, 10.89, 10.50, 8.78]), ("state", "nation", [5.62, 5.43, 2.00, 2.35])],
)
def test_brazil_in_2010_from_1991_and_2000(real_data, tmp_path, member, parent, errors):
    census = pd.read_csv(real_data / "tidy/brazil-municipalities.csv", dtype={"area": str}).assign(
        nation="Brazil"
    )
    members, parents = (
        census.groupby([census[key].rename("area"), "year"]).total.sum() for key in (member, parent)
    )
    pd.concat([members.drop(2010, level="year"), parents]).to_csv(tmp_path / "total.csv")
    pairs = census[[member, parent]].drop_duplicates().set_axis(["area", "region"], axis=1)
    pairs.to_csv(tmp_path / "regions.csv", index=False)
    variants = {"extended": {"interpolate": {"extend_totals": True}}}
    variants |= {
        name: {"apportion": {"method": name}} for name in ("constant_share", "share_of_growth", "calibrated")
    }
    sources = {kind: str(tmp_path / f"{kind}.csv") for kind in ("total", "regions")}
    run = urbpipe.run({"years": {"end": 2010}, "sources": sources, "control": "all", "variants": variants})
    forecast = run.areas.query("year == 2010").pivot(index="area", columns="variant", values="total")
    truth = members.xs(2010, level="year")
    measured = 100 * (forecast.loc[truth.index].div(truth, axis=0) - 1).abs().mean()
    assert measured[list(variants)].tolist() == pytest.approx(errors, abs=0.01)
