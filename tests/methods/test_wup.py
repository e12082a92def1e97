import numpy as np
import pytest

from urbpipe.methods.wup_areas import equations as wup
from urbpipe.numerics.robust import robust_regression
from urbpipe.numerics.series import expit, logit

A, B = 0.03, -0.02


def one_area(share, urgd, convention, span, years):
    """The two recurrences, a year at a time."""
    path, rate = [share, expit(logit(np.array(share)) + urgd)], urgd
    for k in range(1, years - 1):
        if convention == "documented":
            rate += (A + B * path[k - 1] - rate) / (span + 1 - k) if k <= span else A + B * path[k] - rate
        else:
            rate += (A + B * path[k] - rate) / (span + 2 - k) if k <= span + 1 else A + B * path[span] - rate
        path.append(expit(logit(path[k]) + rate))
    return path


@pytest.mark.parametrize("convention", ["published", "documented"])
@pytest.mark.parametrize("span", [1, 25])
def test_areas_with_different_launches_each_follow_the_recurrence(convention, span):
    launch, urgd = np.array([0, 7]), np.array([0.06, -0.01])
    share = wup.project(np.full((2, 60), 0.3), launch, urgd, np.array([[A, B]] * 2), convention, span)
    np.testing.assert_allclose(share[0], one_area(0.3, 0.06, convention, span, 60))
    np.testing.assert_allclose(share[1], [0.3] * 7 + one_area(0.3, -0.01, convention, span, 53))


def test_an_area_with_no_trend_starts_from_the_norm_and_one_at_a_bound_stays():
    start = np.array([[0.5] * 2, [0.0] * 2, [1.0] * 2])
    share = wup.project(start, np.zeros(3, int), np.full(3, np.nan), np.array([[A, B]] * 3))
    np.testing.assert_allclose(share[:, 1], [1 / (1 + np.exp(-0.02)), 0, 1])


def test_size_is_taken_in_the_nearest_year_that_the_totals_cover(series):
    totals = series({1970: 1e6, 1990: 2e6}, {2000: 1e6, 2030: 3e6}, {2020: 1.9e6, 2030: 9e6})
    assert wup.is_large(totals, 2013).tolist() == [True, False, False]


def test_the_regression_ignores_outliers():
    random = np.random.default_rng(0)
    share = random.random(300)
    urgd = A + B * share + random.normal(0, 0.001, 300) + 0.1 * (np.arange(300) % 10 == 0)
    assert robust_regression(share[:, None], urgd) == pytest.approx([A, B], abs=5e-4)


def test_too_few_or_too_alike_cases_give_no_fit():
    assert robust_regression(np.arange(9.0)[:, None], np.arange(9.0)) is None
    assert robust_regression(np.ones((50, 1)), np.arange(50.0)) is None
