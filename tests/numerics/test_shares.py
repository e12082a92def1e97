import numpy as np
import pytest

from urbpipe.numerics import shares
from urbpipe.numerics.series import expit

YEARS = np.array([1970, 1980, 1990, 2000])


def test_the_share_is_straight_in_the_logit_and_follows_the_first_interval_back(series):
    result = shares.interpolate(series({1980: 0.2, 2000: 0.8}), YEARS)
    np.testing.assert_allclose(result, [[1 / 17, 0.2, 0.5, 0.8]])


def test_an_interval_with_an_end_at_a_bound_is_straight_in_the_share(series):
    result = shares.interpolate(series({1980: 0, 2000: 0.4}, {1970: 0.7, 1990: 1}, {1990: 1}), YEARS)
    np.testing.assert_allclose(result, [[0, 0, 0.2, 0.4], [0.7, 0.85, 1, 1], [1, 1, 1, 1]])


def test_the_observed_urgd_is_that_of_the_last_interval_or_the_base_period(series):
    observed = series({1980: 0.2, 1990: 0.2, 2000: 0.5})
    assert shares.observed_urgd(observed) == pytest.approx(np.log(4) / 10)
    assert shares.observed_urgd(observed, 15) == pytest.approx(np.log(4) / 15)
    assert shares.observed_urgd(observed, 99) == pytest.approx(np.log(4) / 20)


def test_there_is_no_urgd_from_one_observation_or_beside_a_bound(series):
    assert np.isnan(
        shares.observed_urgd(series({2000: 0.5}, {1990: 0, 2000: 0.5}, {1990: 0.5, 2000: 1}))
    ).all()
    yearly = shares.yearly_urgd(np.array([[0, 0.2, 0.5, 1]]))
    np.testing.assert_allclose(yearly, [[np.nan, np.nan, np.log(4), np.nan]])


def test_a_share_that_has_rounded_off_near_1_has_no_urgd():
    urgd = shares.yearly_urgd(expit(np.array([[10, 10.05, 35, 35.05]])))
    assert urgd[0, 1] == pytest.approx(0.05)
    assert np.isnan(urgd[0, 2:]).all()
