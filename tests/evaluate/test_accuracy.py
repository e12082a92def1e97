"""What docs/accuracy.md claims, on the real data."""

from pathlib import Path

import pytest

import urbpipe
from urbpipe.evaluate.backtesting import backtest
from urbpipe.numerics.calibration import shipped

ACCURACY = Path(__file__).parents[2] / "benchmarks" / "accuracy"
BANDS = ("5-10", "10-20", "20-30")


def only(*kept, **keys):
    others = {"wup2014", "calibrated", "wup2018", "annual_urgd", "logistic_table"} - set(kept)
    return {"extends": str(ACCURACY / "countries.yaml"), "variants": dict.fromkeys(others), **keys}


def scored(scenario, real_data, since):
    result = backtest(scenario, real_data, since)
    of_the_data = ("times its neighbour", "The share urban leaps")
    of_the_method = [warning for warning in result.warnings if not any(map(warning.count, of_the_data))]
    assert not of_the_method, "nothing shipped may have been used"
    return {(score.variant, score.horizon): score for score in result.scores}


def test_countries_err_12_per_cent_less_than_by_the_un_and_intervals_hold(real_data):
    scores = scored(only("wup2014", "calibrated"), real_data, 1990)
    ours, theirs = scores["calibrated", "5-30"], scores["wup2014", "5-30"]
    assert ours.cases == theirs.cases == ours.interval_cases == 940
    assert ours.error.value <= 0.88 * theirs.error.value
    assert ours.gain.value == pytest.approx(16.2, abs=0.1)
    for variant in ("wup2014", "calibrated"):
        assert all(75 <= scores[variant, band].coverage[0].value <= 85 for band in BANDS)


def test_countries_intervals_score_at_most_32_and_miss_on_both_sides(real_data, tables):
    scores, cases, _ = tables(only("calibrated"), data_dir=real_data)
    cases = cases.query("horizon >= 5").dropna(subset="lower_95")
    assert len(cases) == 2004
    for level, least, most in ((80, 7, 13), (95, 1, 5.2)):
        below, above = cases[f"lower_{level}"] - cases.observed, cases.observed - cases[f"upper_{level}"]
        assert least <= 100 * (below > 0).mean() <= most and least <= 100 * (above > 0).mean() <= most
    score = cases.upper_95 - cases.lower_95 + 40 * (below.clip(lower=0) + above.clip(lower=0))
    assert score.mean() <= 32
    longest, written = cases.horizon.round(1) > 30, scores.set_index("horizon").loc["30-50"]
    assert written.interval_score_95 == pytest.approx(score[longest].mean())
    assert written.below_95 == pytest.approx(100 * (below[longest] > 0).mean())
    assert written.above_95 == pytest.approx(100 * (above[longest] > 0).mean())


def test_towns_err_15_per_cent_less_than_by_any_textbook_method_and_intervals_hold(real_data):
    scores = scored(ACCURACY / "us-places.yaml", real_data, 1900)
    best = min(
        scores[name, "5-30"].error.value for name in ("arithmetic", "geometric", "incremental", "graphical")
    )
    assert scores["calibrated", "5-30"].error.value <= 0.85 * best
    assert scores["calibrated", "5-30"].gain.value == pytest.approx(21.4, abs=0.1)
    for variant in ("arithmetic", "calibrated"):
        assert all(75 <= scores[variant, band].coverage[0].value <= 85 for band in BANDS)


def test_refitting_on_the_countries_gives_what_is_shipped(real_data):
    refit = {"method": {"name": "calibrated", "coefficients": "fit"}}
    scenario = only("wup2014", "calibrated", uncertainty={"errors": "fit"})
    scenario["variants"]["calibrated"] = refit | {"uncertainty": None}
    variants = urbpipe.run(scenario, data_dir=real_data).manifest["variants"]
    assert variants["calibrated"]["fitted"]["method"] == {
        "coefficients": pytest.approx(shipped()["coefficients"]["areas"], rel=1e-3),
        "sample_size": shipped()["sample_sizes"]["areas"],
    }
    errors = variants["wup2014"]["fitted"]["uncertainty.areas.method"]["coefficients"]
    for name, value in shipped()["errors"]["areas"]["wup2014"].items():
        assert errors[name] == pytest.approx(value, rel=1e-3)
