import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from urbpipe.methods.arithmetic import equations as arithmetic
from urbpipe.methods.comparative import equations as comparative
from urbpipe.methods.geometric import equations as geometric
from urbpipe.methods.graphical import equations as graphical
from urbpipe.methods.incremental import equations as incremental
from urbpipe.methods.logistic import equations as town_logistic
from urbpipe.methods.master_plan import equations as master_plan

YEARS = np.array([2010, 2020, 2025])
UNEVEN = [1950, 1961, 1970, 1990, 2000]


@given(st.lists(st.integers(1, 5000), min_size=2, max_size=8), st.sampled_from([1, 5, 10]))
def test_equal_intervals_give_the_textbook_formulas(series, increases, step):
    people = np.cumsum([1000, *increases])
    counts = series(dict(zip(2000 - step * np.arange(len(people))[::-1], people, strict=True)))
    n, last = (YEARS - 2000) / step, people[-1]
    x, y = np.mean(increases), np.diff(increases).mean()
    rate = np.exp(np.log(increases / people[:-1]).mean())
    np.testing.assert_allclose(arithmetic.project(counts, YEARS)[0], last + n * x)
    np.testing.assert_allclose(geometric.project(counts, YEARS)[0], last * (1 + rate) ** n)
    np.testing.assert_allclose(
        incremental.project(counts, YEARS)[0], last + n * x + n * (n + 1) / 2 * y, atol=1e-6
    )


CURVES = {
    "line": lambda year: 5000 + 40 * (year - 1950),
    "parabola": lambda year: 5000 + 40 * (year - 1950) + 3 * (year - 1950) ** 2,
    "exponential": lambda year: 5000 * 1.02 ** (year - 1950),
}


@pytest.mark.parametrize(
    ("method", "curve"),
    [(arithmetic.project, "line"), (incremental.project, "line"), (geometric.project, "exponential")],
)
def test_a_town_on_the_methods_own_curve_stays_on_it_at_unequal_intervals(series, method, curve):
    counts = series({year: CURVES[curve](year) for year in UNEVEN})
    np.testing.assert_allclose(method(counts, YEARS)[0], CURVES[curve](YEARS))


@pytest.mark.parametrize("trend", CURVES)
def test_graphical_continues_its_own_curve(series, trend):
    counts = series({year: CURVES[trend](year) for year in UNEVEN}, {2000: 100})
    forecast = graphical.project(counts, YEARS, trend)
    np.testing.assert_allclose(forecast[0], CURVES[trend](YEARS))
    assert np.isnan(forecast[1]).all()


def test_graphical_is_the_least_squares_trend_moved_to_the_last_count(series):
    people = [900, 1500, 1700, 3100, 3300]
    trend = np.polynomial.Polynomial.fit(UNEVEN, people, 2)
    forecast = graphical.project(series(dict(zip(UNEVEN, people, strict=True))), YEARS)
    np.testing.assert_allclose(forecast[0], 3300 + trend(YEARS) - trend(2000))


def test_geometric_takes_the_compound_rate_once_an_interval_shows_no_growth(series):
    counts = series({1980: 100, 1990: 90, 2000: 144})
    assert geometric.ever_stalled(counts).all()
    assert geometric.project(counts, YEARS)[0, 0] == pytest.approx(144 * 1.2)


def test_comparative_goes_on_with_the_like_cities_that_still_have_a_record(series):
    like = series({1900: 50, 1910: 150, 1915: 200}, {1950: 100, 1970: 140}, {1900: 500, 1950: 900})
    forecast = comparative.project(series({2000: 100}), np.arange(2000, 2022), like)[0]
    np.testing.assert_allclose(forecast[[0, 10, 20, 21]], [100, 160, 180, np.nan])


def test_a_master_plan_is_reached_in_its_year_and_then_held(series):
    np.testing.assert_allclose(master_plan.project(series({2000: 100}), YEARS, 400, 2020), [[200, 400, 400]])


@given(st.integers(10, 10**6), st.floats(1.05, 3), st.floats(0.1, 0.9))
def test_the_logistic_through_three_counts_has_the_lectures_saturation(series, first, growth, slowing):
    second = first * growth
    third = second * growth**slowing
    saturation = (2 * first * second * third - second**2 * (first + third)) / (first * third - second**2)
    curve = town_logistic.fit(series({1980: first, 1990: second, 2000: third}))
    assert curve.saturation[0] == pytest.approx(saturation, rel=1e-6)


@pytest.mark.parametrize(
    "people", [(100, 200, 400), (100, 200, 500), (300, 200, 150), (100, 200, 190), (5, 5, 5)]
)
def test_counts_that_imply_no_saturation_have_no_logistic(series, people):
    curve = town_logistic.fit(series(dict(zip((1980, 1990, 2000), people, strict=True))))
    assert np.isnan(curve.saturation).all()


def test_the_logistic_for_more_counts_is_scipys_least_squares(series):
    people = [1200, 2900, 4300, 8100, 8800]
    (saturation, _, n), _ = curve_fit(
        lambda t, top, m, n: top / (1 + m * np.exp(n * t)), np.subtract(UNEVEN, 1950), people, (1e4, 7, -0.1)
    )
    counts = series(dict(zip(UNEVEN, people, strict=True)))
    curve = town_logistic.fit(counts)
    assert (curve.saturation[0], curve.n[0]) == pytest.approx((saturation, n), rel=1e-5)
    assert town_logistic.project(counts, np.array([2000]), curve)[0, 0] == pytest.approx(8800)


def test_a_given_saturation_needs_two_counts_below_it(series):
    counts = series({1990: 200, 2000: 500}, {1990: 200, 2000: 1100})
    forecast = town_logistic.project(counts, YEARS[:1], town_logistic.fit(counts, 1000))
    np.testing.assert_allclose(forecast, [[800], [np.nan]])
