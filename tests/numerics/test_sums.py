import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from urbpipe.numerics import sums
from urbpipe.numerics.series import expit, logit


def test_members_are_summed_by_group():
    added = sums.sum_by_group(np.array([[1.0, 2], [10, 20], [100, 200]]), np.array([2, 0, 2]), 3)
    assert added.tolist() == [[10, 20], [0, 0], [101, 202]]


@given(st.lists(st.floats(0.01, 0.99), min_size=1, max_size=6), st.floats(0.01, 0.99))
def test_control_meets_the_target_with_one_constant_on_the_logit(members, parent):
    share, total = np.array(members)[:, None], np.arange(1.0, len(members) + 1)[:, None]
    shift = sums.common_shift(
        share, total, np.zeros(len(share), int), parent * total.sum(axis=0, keepdims=True)
    )
    assert (expit(logit(share) + shift) * total).sum() == pytest.approx(parent * total.sum())


def test_a_member_takes_a_shift_only_as_far_as_its_counts_allow(series):
    observed, years = series({2000: 0.2}, {2000: 0.2, 2002: 0.3}), np.arange(2000, 2004)
    taken = sums.sparing_counts(np.array([[0.0, 3, 4, 5]]), np.zeros(2, int), observed, years)
    assert taken.tolist() == [[0, 3, 4, 5], [0, 1, 0, 5]]
