import json

import numpy as np
import pandas as pd
import pytest

import urbpipe
from urbpipe.evaluate.backtesting import backtest
from urbpipe.uncertainty import hindcast

KEY = ["kind", "variant", "area", "city", "launch", "target"]


def town(counts, *methods):
    return {
        "years": {"end": 2030},
        "sources": {"cities": {"values": counts}},
        "cities": {"method": methods[0]},
        "variants": {method: {"cities": {"method": method}} for method in methods},
    }


def test_a_town_worked_by_hand(tables):
    scores, cases, _ = tables(town({1970: 1000, 1980: 2000, 1990: 4000, 2000: 5000}, "arithmetic"))
    assert cases[["launch", "target", "forecast", "observed"]].to_numpy().tolist() == [
        [1980, 1990, 3000, 4000],
        [1980, 2000, 4000, 5000],
        [1990, 2000, 5500, 5000],
    ]
    scores = scores.set_index("horizon")
    assert scores.cases.to_dict() == {"5-10": 2, "10-20": 1, "5-30": 3}
    assert scores.error.to_dict() == pytest.approx({"5-10": 17.5, "10-20": 20, "5-30": 20})
    assert scores.bias["5-10"] == pytest.approx(-7.5)
    assert scores.error_se.isna().all()


def test_censuses_are_forecast_at_their_own_dates(tables):
    dates = ["1969-08-24", "1980-03-01", "1980-12-01", "1990-04-01", "2001-11-15"]
    elapsed = (pd.to_datetime(dates) - pd.Timestamp("1970-07-01")).days / 365.25
    steady = [
        {"date": date, "percent_urban": 100 / (1 + 4 * np.exp(-0.03 * years))}
        for date, years in zip(dates, elapsed, strict=True)
    ]
    sources = {"total": {"values": {1960: 1e6, 2010: 2e6}}, "urban": {"values": steady}}
    _, cases, _ = tables({"years": {"end": 2010}, "sources": sources, "method": "logistic_table"})
    assert len(cases) == 6
    assert cases.forecast.tolist() == pytest.approx(cases.observed.tolist(), abs=0.005)


def test_later_data_changes_neither_a_forecast_nor_its_interval(country, tables):
    fitted = {"name": "wup2014", "norm": "fit"}
    variants = {
        "calibrated": {},
        "textbook": {"method": "annual_urgd", "cities": {"method": "geometric"}},
        "un": {"method": "wup2018", "cities": {"method": "wup2018"}},
        "refitted": {"method": fitted, "cities": {"method": fitted}},
    }
    before, after = (tables(country(year, variants=variants))[1] for year in (3000, 1990))
    before, after = (cases[cases.launch == 1990].reset_index() for cases in (before, after))
    assert len(before) == 2 * 4 * 12 * 2
    assert (before.observed != after.observed).all()
    known = ["forecast", "lower_80", "upper_80", "lower_95", "upper_95"]
    assert before[known].notna().all(axis=None)
    pd.testing.assert_frame_equal(before[KEY + known], after[KEY + known], check_exact=True)


def test_a_launch_is_a_run_on_what_was_known_with_earlier_coefficients(country, tables):
    def until(year, **keys):
        scenario = country(years={"end": 2010}, cities=None, **keys)
        sources = scenario["sources"]
        return scenario | {
            "sources": {"total": sources["total"], "urban": sources["urban"] | {"until": year}}
        }

    fit = urbpipe.run(until(1980, method={"name": "calibrated", "coefficients": "fit"}))
    earlier = fit.manifest["variants"]["default"]["fitted"]["method"]["coefficients"]
    run = urbpipe.run(until(1990, method={"name": "calibrated", "coefficients": earlier}))
    cases = tables(until(2010), since=1990)[1].query("launch == 1990 and target == 2010")
    assert cases.forecast.tolist() == pytest.approx(run.areas.query("year == 2010").percent_urban.tolist())


def test_launches_too_early_to_refit_are_left_out(country, tables):
    _, cases, said = tables(country())
    assert cases.launch.min() == 1940
    assert "calibrated for areas leaves out 180 early cases" in said
    assert "shipped" not in said


def test_one_place_falls_back_on_what_is_shipped_and_says_so(country, tables):
    _, cases, said = tables(country(country="P1"))
    assert cases.launch.min() == 1910 and cases.lower_80.notna().all()
    assert "shipped coefficients are used, and may have seen the years scored: calibrated for areas" in said
    assert "shipped intervals are used" in said


def test_since_only_chooses_the_launches(country, tables):
    every, later = tables(country())[1], tables(country(), since=1990)[1]
    pd.testing.assert_frame_equal(later, every[every.launch >= 1990].reset_index(drop=True))


def test_the_order_of_rows_does_not_matter(country, tables):
    reverse = country()
    for source in reverse["sources"].values():
        source["values"].reverse()
    for found, expected in zip(tables(reverse)[:2], tables(country())[:2], strict=True):
        pd.testing.assert_frame_equal(found, expected, check_exact=True)


def test_variants_are_scored_on_the_same_cases(tables):
    counts = {1970: 1000, 1980: 2000, 1990: 4000, 2000: 5000}
    scores, cases, said = tables(town(counts, "arithmetic", "incremental"))
    assert cases.forecast.tolist() == pytest.approx([5500, 6500])
    assert scores.gain.isna().all()  # they are of one town
    assert "leave out 2 cases that not every variant can forecast (fewest: incremental)" in said


def test_variants_that_share_nothing_are_scored_apart(country, tables):
    scores, cases, said = tables(country(variants={"a": {"country": "P1"}, "b": {"country": "P2"}}))
    assert cases.groupby("variant").area.unique().map(list).to_dict() == {"a": ["P1"], "b": ["P2"]}
    assert scores.gain.isna().all() and "share no case" in said


def test_an_override_is_backtested_by_its_own_method_and_assumptions_get_no_interval(country, tables):
    level = {"P3": {"method": {"name": "logistic_table", "urgd": 0}}}
    _, cases, said = tables(country(method="wup2014", overrides=level))
    own = cases.query("kind == 'areas' and area == 'P3'")
    assert (own.groupby("launch").forecast.std().dropna() < 1e-9).all() and own.lower_80.isna().all()
    assert "chosen with hindsight: logistic_table for areas" in said


def test_yearly_figures_are_warned_of_and_thinned_when_too_many(tables, monkeypatch):
    yearly = town({year: 1000 + 10 * (year - 1990) for year in range(1990, 2012)}, "arithmetic")
    _, cases, said = tables(yearly)
    assert len(cases) == 20 * 21 / 2 and "yearly figures" in said
    monkeypatch.setattr(hindcast, "MOST_CASES", 100)
    _, cases, said = tables(yearly)
    assert cases.launch.unique().tolist() == list(range(1991, 2011, 3))
    assert "one launch year in 3" in said


def test_nothing_to_score_is_refused_with_the_reason(scenarios):
    with pytest.raises(urbpipe.InputError, match="needs three observations"):
        backtest(town({1990: 100, 2000: 200}, "arithmetic"))
    with pytest.raises(urbpipe.InputError, match="after a launch: c_coefficient for areas"):
        backtest(scenarios / "botswana.yaml")
    with pytest.raises(urbpipe.InputError, match="wup2018 needs the cities' areas"):
        backtest(town({1980: 50, 1990: 100, 2000: 200}, "wup2018"))


def test_the_command_prints_and_writes_beside_revisions(cli, country, tmp_path):
    (tmp_path / "land.yaml").write_text(
        json.dumps(country(method="wup2014", cities={"method": "arithmetic"}))
    )
    urbpipe.run(tmp_path / "land.yaml", out=tmp_path / "outputs")
    printed = cli("backtest", "land.yaml", "--since", 1980).stdout
    folder = tmp_path / "outputs" / "land"
    for score in pd.read_parquet(folder / "backtest.parquet").query("kind == 'areas'").itertuples():
        assert f"{score.cases}  {score.error:.2f} ±{score.error_se:.2f}" in printed
    assert "Towns: median" in printed
    assert len(pd.read_parquet(folder / "backtest_cases.parquet")) == 2 * 12 * 6
    assert not list(folder.glob("*.part"))
    assert urbpipe.load(folder).name == "land"
    assert "--since 2020" in cli("backtest", "land.yaml", "--since", 2020, status=2).stderr
