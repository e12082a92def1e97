import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator

from urbpipe.numerics import totals

YEARS = np.arange(1950, 2001)
RULES = ["pchip", "central_difference", "exponential", "linear"]
censuses = st.dictionaries(st.integers(1950, 2000), st.integers(100, 10**9), min_size=2, max_size=8)


@given(st.lists(censuses, min_size=1, max_size=4))
def test_pchip_is_scipys_on_each_areas_own_knots(series, areas):
    for area, result in zip(areas, totals.interpolate(series(*areas), YEARS), strict=True):
        times, people = np.array(sorted(area.items())).T
        expected = np.exp(PchipInterpolator(times, np.log(people), extrapolate=False)(YEARS))
        np.testing.assert_allclose(result, expected, rtol=1e-9)


@pytest.mark.parametrize("rule", RULES)
def test_given_totals_are_kept_exactly_and_never_extrapolated_unasked(series, rule):
    given = series({1960: 1001.1, 1970: 1234.5, 1980: 1777.7})
    result = totals.interpolate(given, YEARS, rule)[0]
    assert result[[10, 20, 30]].tolist() == [1001.1, 1234.5, 1777.7]
    assert YEARS[~np.isnan(result)].tolist() == list(range(1960, 1981))
    extended = totals.interpolate(given, YEARS, rule, extend=True)[0]
    assert extended[40] == pytest.approx(1777.7**2 / 1234.5)


def test_central_difference_is_straight_on_two_knots_and_a_parabola_on_three(series):
    parabola = 1000.0 + (YEARS - 1950) ** 2
    given = series({1950: 1000, 2000: 2000}, {year: parabola[year - 1950] for year in (1950, 1975, 2000)})
    result = totals.interpolate(given, YEARS, "central_difference")
    np.testing.assert_allclose(result, [np.linspace(1000, 2000, 51), parabola])


def test_central_difference_needs_equal_steps_of_whole_years(series):
    given = series({1950: 1, 1955: 2, 1960: 3}, {1950: 1, 1955: 2, 1961: 3}, {1950: 1, 1952.5: 2})
    assert totals.has_equal_steps(given).tolist() == [True, False, False]
