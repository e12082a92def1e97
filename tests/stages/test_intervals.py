import json
import subprocess
import sys
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

from urbpipe.numerics import errors
from urbpipe.numerics import sampling as paths
from urbpipe.numerics.calibration import shipped
from urbpipe.numerics.series import logit
from urbpipe.pipeline import bounds

KEY = ["variant", "region", "area", "city", "measure", "level", "year"]
REGIONS = [
    {"area": area, "region": region}
    for area, region in [
        ("North", "Upper"),
        ("West", "Upper"),
        ("South", "Lower"),
        ("Upper", "All"),
        ("Lower", "All"),
    ]
]
COUNTS = [
    {"area": area, "city": city, "year": year, "population": size * growth}
    for area, city, size in [("South", "Port", 9000), ("North", "Mill", 2000)]
    for year, growth in [(1990, 1), (2000, 1.4), (2010, 1.7)]
]
WHOLE = {
    "regions": REGIONS,
    "counts": COUNTS,
    "cities": {"method": "calibrated"},
    "method": "calibrated",
    "uncertainty": {"levels": [95, 50, 80]},
}


@pytest.fixture(scope="module")
def whole(run):
    return run(**WHOLE)


def test_every_projected_year_has_nested_intervals_around_its_forecast(whole):
    measures = ["percent_urban", "urban", "rural"]
    points = pd.concat(
        [
            whole.regions.melt(["region", "year"], measures, "measure"),
            whole.areas.melt(["area", "year"], measures, "measure"),
            whole.cities.melt(["area", "city", "year"], ["population"], "measure"),
        ]
    ).query("year > 2010")
    found = whole.intervals.merge(points, how="outer")
    assert len(found) == len(whole.intervals) == 3 * len(points)
    assert ((found.lower < found.value) & (found.value < found.upper)).all()
    by_level = found.sort_values("level").groupby(["region", "area", "city", "measure", "year"], dropna=False)
    assert (by_level.upper.diff().dropna() > 0).all() and (by_level.lower.diff().dropna() < 0).all()


def test_an_area_worked_by_hand(whole):
    model = shipped()["errors"]["areas"]["calibrated"]
    urgd = np.log(0.6 / 0.4) / 20
    features = [np.log(0.02 + urgd), np.log(500_000), 0.6]
    spread = np.exp(model["log_scale"] + np.dot(model["slopes"], features)) * 2 ** model["horizon_power"]
    point = whole.areas.query("area == 'South' and year == 2030").percent_urban.item()
    found = whole.intervals.query("area == 'South' and year == 2030 and level == 80").set_index("measure")
    percent = found.loc["percent_urban", ["lower", "upper"]].to_numpy(float)
    assert logit(percent / 100) - logit(np.array(point / 100)) == pytest.approx(
        [-spread * model["below"][2], spread * model["above"][2]]
    )
    assert found.lower["rural"] == pytest.approx(550_000 * (1 - percent[1] / 100))


def test_a_region_is_narrower_than_its_members_summed_and_a_lone_member_is_its_region(whole):
    last = whole.intervals.query("measure == 'urban' and year == 2030 and level == 80")
    width = (last.upper - last.lower).set_axis(last.region.fillna(last.area))
    assert width["South"] < width["All"] < 0.9 * width[["North", "South", "West"]].sum()
    assert width["Lower"] == pytest.approx(width["South"], rel=0.05)


def test_paths_have_the_model_s_correlations_and_levels():
    model = errors.ErrorModel(0, 1, (), (), (), *[(0.25, 0.5, 1, 1.4, 2, 4)] * 2, within=0.5, between=0.2)
    drawn = np.array([paths.standard_errors(model, 0, str(area), str(area // 5)) for area in range(30)])
    even = np.array([NormalDist().inv_cdf((rank + 0.5) / paths.PATHS) for rank in range(paths.PATHS)])
    found, home = np.corrcoef(even[drawn.argsort().argsort()]), np.arange(30) // 5
    together = home[:, None] == home
    assert found[together & ~np.eye(30, dtype=bool)].mean() == pytest.approx(0.5, abs=0.03)
    assert found[~together].mean() == pytest.approx(0.2, abs=0.03)
    assert [(abs(drawn) < width).mean() for width in (1, 2)] == pytest.approx([0.8, 0.95], abs=0.01)


def test_only_the_seed_changes_the_draws(run, whole):
    reversed_rows = run(**WHOLE | {"regions": REGIONS[::-1], "counts": COUNTS[::-1]})
    pd.testing.assert_frame_equal(reversed_rows.intervals, whole.intervals, check_exact=True)
    alone = run(**WHOLE | {"areas": ["Upper"]}).intervals.query("region == 'Upper'")
    assert alone.upper.tolist() == pytest.approx(whole.intervals.query("region == 'Upper'").upper.tolist())
    other = run(**WHOLE | {"uncertainty": {"levels": [50, 80, 95], "seed": 1}}).intervals
    assert (other.upper != whole.intervals.upper).equals(other.region.notna())


def test_rows_are_in_key_order_however_many_pieces_they_come_in(run, whole, monkeypatch):
    monkeypatch.setattr(bounds, "_ROWS_AT_ONCE", 100)
    pd.testing.assert_frame_equal(run(**WHOLE).intervals, whole.intervals.sort_values(KEY, ignore_index=True))


@pytest.mark.parametrize(
    ("method", "town_method"),
    [
        ("wup2014", "wup2014"),
        ("wup2018", "wup2018"),
        ("annual_urgd", "arithmetic"),
        ("logistic_table", "geometric"),
        ("calibrated", "incremental"),
        ("calibrated", "logistic"),
        *(
            ("calibrated", {"name": "graphical", "trend": each})
            for each in ("line", "parabola", "exponential")
        ),
    ],
)
def test_every_observed_trend_has_shipped_errors(run, method, town_method):
    found = run(method=method, counts=COUNTS, cities={"method": town_method}, uncertainty={}).intervals
    assert len(found) == (3 * 3 + 2) * 2 * 20 and (found.lower < found.upper).all()


def test_assumptions_get_a_warning_and_no_interval_and_nor_do_their_regions(run):
    found = run(**WHOLE, overrides={"West": {"method": {"name": "annual_urgd", "urgd": "2%"}}})
    assert set(found.intervals.area.dropna()) == {"North", "South"}
    assert set(found.intervals.region.dropna()) == {"Lower"}
    said = " ".join(found.warnings)
    assert "cannot be measured: West" in said and "a member that has none: All, Upper" in said


def test_a_wholly_urban_area_has_an_interval_of_no_width_and_a_warning(run):
    found = run(**WHOLE, urban={"West": {1990: 50_000, 2010: 52_000}})
    west = found.intervals.query("area == 'West' and measure == 'percent_urban'")
    assert (west[["lower", "upper"]] == 100).all(axis=None)
    assert found.intervals.lower.notna().all() and any("no width" in each for each in found.warnings)


def test_nothing_projected_writes_no_table(run):
    assert "intervals" not in run(**WHOLE, years={"start": 1990, "end": 2010}).tables


def test_fitting_errors_on_too_little_is_refused(refusal):
    assert "uncertainty.errors: fit needs 30 past forecasts" in refusal(uncertainty={"errors": "fit"})


def test_shipped_intervals_need_neither_scipy_nor_pandas(scenario):
    script = (
        "import json, sys, urbpipe\n"
        "tables = urbpipe.run(json.load(sys.stdin)).tables\n"
        "print('intervals' in tables, {'scipy', 'pandas'} & set(sys.modules))"
    )
    given = json.dumps(scenario(**WHOLE))
    done = subprocess.run(
        [sys.executable, "-c", script], input=given, capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "True set()"
