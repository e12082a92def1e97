import numpy as np
import pytest

from urbpipe.methods.manual_viii import equations as manual_viii


def test_the_first_step_of_the_manuals_footnote_57():
    total = np.array([[24549.0, 25225]])
    share = manual_viii.annual_urgd(9172 / total, np.array([0]), np.full((1, 2), 0.04), total)
    assert (share * total)[0, 1] == pytest.approx(9654, abs=0.5)


def test_urban_stays_within_a_total_that_collapses():
    total, urgd = np.array([[100.0, 10]] * 2), np.array([[0.9] * 2, [-0.9] * 2])
    share = manual_viii.annual_urgd(np.full((2, 2), 0.5), np.array([0, 0]), urgd, total)
    assert share[:, 1].tolist() == [1, 0]


def test_each_area_starts_from_its_own_launch():
    past = np.array([[0.2, 0.3, 0.4], [0.1, 0.2, 0.3], [0.1, 0.2, 0.3]])
    share = manual_viii.logistic_table(past, np.array([0, 1, 5]), np.full((3, 3), np.log(4)))
    np.testing.assert_allclose(share, [[0.2, 0.5, 0.8], [0.1, 0.2, 0.5], [0.1, 0.2, 0.3]])
