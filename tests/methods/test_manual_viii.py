import numpy as np
import pytest

from urbpipe.methods.manual_viii import equations
from urbpipe.numerics.series import logit

YEARS = np.arange(2000, 2003)


def test_the_first_step_of_the_manuals_footnote_57(series):
    share = equations.annual_urgd(
        series({2000: 9172 / 24549}), YEARS, np.array(0.04), np.array(25225 / 24549)
    )
    assert share[0, 1] * 25225 == pytest.approx(9654, abs=0.5)


def test_urban_stays_within_a_total_that_collapses(series):
    share = equations.annual_urgd(
        series({2000: 0.5}, {2000: 0.5}), YEARS, np.array([[0.9], [-0.9]]), np.array(0.1)
    )
    assert share[:, 1].tolist() == [1, 0]


def test_an_exponential_rate_once_converted_gives_its_own_step(series):
    growth = np.array(1.04)
    annual = equations.annual_from_exponential(np.array(0.05), np.array(0.4), growth)
    share = equations.annual_urgd(series({2000: 0.4}), YEARS, annual, growth)
    assert np.diff(logit(share[0, :2])) == pytest.approx(0.05)


def test_each_area_starts_from_its_own_last_observation(series):
    share = equations.logistic_table(
        series({2000: 0.2}, {2001: 0.2}, {2001.5: 0.2}), YEARS, np.array(np.log(4))
    )
    np.testing.assert_allclose(share[:, 1:], [[0.5, 0.8], [0.2, 0.5], [0.2, 1 / 3]])
