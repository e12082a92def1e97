import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from urbpipe.numerics import sums as regions
from urbpipe.numerics.series import logit


def test_members_are_summed_by_group():
    sums = regions.sum_by_group(np.array([[1.0, 2], [10, 20], [100, 200]]), np.array([2, 0, 2]), 3)
    assert sums.tolist() == [[10, 20], [0, 0], [101, 202]]


@given(st.lists(st.floats(0.01, 0.99), min_size=1, max_size=6), st.floats(0.01, 0.99))
def test_control_meets_the_target_with_one_constant_on_the_logit(members, parent):
    share, total = np.array(members)[:, None], np.arange(1.0, len(members) + 1)[:, None]
    controlled = regions.control(share, total, parent * total.sum(axis=0), share > 0)
    assert (controlled * total).sum() == pytest.approx(parent * total.sum())
    assert np.ptp(logit(controlled) - logit(share)) < 1e-9


def test_members_that_are_not_free_stay_even_if_the_target_is_missed():
    share, free = np.array([[0.2], [0.5]]), np.array([[False], [True]])
    np.testing.assert_allclose(regions.control(share, np.ones((2, 1)), np.array([1.9]), free), [[0.2], [1]])
