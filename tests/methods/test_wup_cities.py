import numpy as np
import pytest

from urbpipe.methods.wup_cities import equations as wup_cities
from urbpipe.numerics.series import Series


def rates(growth, urban_growth, sizes=(1.0,), norm=(0, 0, 0, 0), convention="published"):
    """Three years' growth of the cities in an area of 10¹² urban people, converging over four."""
    cities, urban = len(sizes), 1e12 * np.exp(urban_growth * np.arange(4))[None]
    first = np.zeros(cities, int)
    population = wup_cities.project(
        np.outer(sizes, np.ones(4)),
        first,
        np.array(growth),
        np.zeros(cities),
        first,
        urban,
        np.tile(norm, (cities, 1)),
        convention,
        4,
    )
    return pytest.approx(np.diff(np.log(population)).ravel(), abs=1e-9)


def test_the_two_conventions_close_the_gap_at_different_speeds():
    assert rates([0.06], 0.02) == [0.05, 0.035, 0.02375]
    assert rates([0.06], 0.02, convention="documented") == [0.05, 0.04, 0.03]


def test_the_norm_is_never_below_the_urban_growth_rate():
    assert rates([0.02], 0.02, norm=(-0.01, 0, 0, 0)) == [0.02] * 3
    assert rates([0.02], 0.02, norm=(0.04, 0, 0, 0), convention="documented") == [0.03, 0.04, 0.05]


def test_where_urban_falls_a_shrinking_city_keeps_its_rate_and_a_growing_one_converges():
    assert rates([-0.03], -0.01) == [-0.03] * 3
    assert rates([0.07], -0.01, convention="documented") == [0.05, 0.03, 0.01]


def test_cities_that_are_all_the_urban_population_are_damped_to_its_growth():
    assert rates([0.06, 0.06], 0.02, sizes=(4e11, 6e11)) == [0.02] * 6


def test_the_cut_is_in_proportion_to_the_cities_share_and_is_not_carried_on():
    share, expected = 0.5, []
    for rate in (0.05, 0.035, 0.02375):
        expected.append(rate - (rate - 0.02) * share)
        share *= np.exp(expected[-1] - 0.02)
    assert rates([0.06], 0.02, sizes=(5e11,)) == expected


def test_the_past_is_straight_in_the_logit_of_the_citys_share_even_for_a_city_state(series):
    counts, total = series({1980: 20, 2000: 320}, {1980: 100, 2000: 400}), np.array([[100.0, 200, 400]] * 2)
    past = wup_cities.interpolate(counts, total[:, ::2], np.array([1980, 1990, 2000]), total)
    np.testing.assert_allclose(past, [[20, 100, 320], [100, 200, 400]])


def test_the_fit_finds_the_norm_that_made_the_counts():
    random, norm = np.random.default_rng(0), wup_cities.NORMS["wup2014"][0]
    log_size, u = random.uniform(9, 16, 200), random.uniform(0, 0.06, 200)
    growth = u + norm[0] + norm[1] * log_size + norm[2] * u + norm[3] * u * log_size
    growth[:10] = 0.5
    counts = Series(
        np.tile([1990.0, 2000], (200, 1)), np.exp(np.column_stack([log_size, log_size + 10 * growth]))
    )
    coefficients, intervals = wup_cities.fit_norm(counts, np.exp(np.outer(u, [0, 10])))
    assert (coefficients, intervals) == (pytest.approx(norm), 190)
