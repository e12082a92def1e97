import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from urbpipe.methods.c_coefficient.equations import moving_average, project

NAN = np.nan


def urban(census, growth, coefficient=NAN, shifts=None, **options):
    census = np.array([census], float)
    shifts = np.zeros(census.shape[1]) if shifts is None else np.array(shifts, float)
    growth = np.broadcast_to(growth, census.shape)
    return project(census, growth, np.array([coefficient]), shifts, **options)


def test_a_moving_average_uses_fewer_years_where_the_record_starts():
    averaged = moving_average(np.array([[NAN, 0.02, 0.04, 0.10, NAN]]), 2)
    np.testing.assert_allclose(averaged, [[NAN, 0.02, 0.03, 0.07, NAN]])


@given(
    coefficient=st.floats(-1, 2),
    growth=st.lists(st.floats(0.005, 0.3), min_size=2, max_size=12),
)
def test_calibration_finds_the_c_that_made_the_counts(coefficient, growth):
    made = 1000 * np.cumprod([1, *(1 + coefficient * np.array(growth))])
    path = urban([made[0], *[NAN] * (len(made) - 2), made[-1]], [NAN, *growth])
    np.testing.assert_allclose(path.urban[0], made, rtol=1e-9)
    np.testing.assert_allclose(path.coefficient[0, 1:], coefficient, atol=1e-8)


def test_after_the_last_census_c_is_the_one_given_or_the_last_found():
    census = [100, 120, NAN, 145.2, NAN]
    assert urban(census, 0.2).urban[0, -1] == pytest.approx(145.2 * 1.1)
    assert urban(census, 0.2, coefficient=1).urban[0, -1] == pytest.approx(145.2 * 1.2)


def test_drivers_that_stand_still_cannot_join_two_counts():
    assert np.isnan(urban([100, NAN, 121], 0.0).urban[0, 1])


def test_c_is_calibrated_net_of_a_shift():
    step = urban([100, NAN, 171, NAN], 0.2, shifts=[0, 0, 50, 0])
    np.testing.assert_allclose(step.urban, [[100, 110, 171, 188.1]])
    spread = urban([100, NAN, 171, NAN], 0.2, shifts=[0, 0, 50, 0], spread=True)
    np.testing.assert_allclose(spread.urban, [[100, 135, 171, 188.1]])


def test_a_shift_beyond_the_last_year_is_spread_over_the_years_before_it():
    path = urban([100, NAN, NAN], 0.0, coefficient=1, shifts=[0, 0, 0, 0, 40], spread=True)
    np.testing.assert_allclose(path.urban, [[100, 110, 120]])


def test_the_rest_moves_in_step_with_the_component():
    path = urban([110, NAN, 152, NAN], 0.2, component=np.array([[100, NAN, 121, NAN]]))
    np.testing.assert_allclose(path.component, [[100, 110, 121, 133.1]])
    np.testing.assert_allclose(path.urban - path.component, [[10, 20, 31, 34.1]])


def test_urban_is_never_negative():
    assert urban([100, NAN, NAN], -0.5, coefficient=3).urban.tolist() == [[100, 0, 0]]
