"""The error model, on made-up errors whose true spread and correlation are known."""

import dataclasses
import json

import numpy as np
import pytest

from urbpipe.numerics import errors
from urbpipe.numerics.series import Series, expit


def made_up(seed, cases=20_000):
    random = np.random.default_rng(seed)
    horizon, features = random.uniform(5, 30, cases), random.normal(0, 1, (cases, 2))
    scale = 0.1 * (horizon / 10) ** 0.7 * np.exp(0.5 * features[:, 0])
    return scale * random.standard_t(3, cases), horizon, features


@pytest.fixture(scope="module")
def model():
    return errors.fit(*made_up(1))


def test_fit_recovers_the_spread(model):
    assert model.horizon_power == pytest.approx(0.7, abs=0.04)
    assert model.slopes == pytest.approx((0.5, 0), abs=0.03)
    assert np.exp(model.log_scale) == pytest.approx(0.1 * 1.638, rel=0.04)  # t(3) at 0.9
    assert json.loads(json.dumps(dataclasses.asdict(model)))["slopes"] == list(model.slopes)


@pytest.mark.parametrize(("level", "within"), [(0.5, 0.015), (0.8, 0.01), (0.95, 0.006), (0.99, 0.003)])
def test_intervals_hold_fresh_errors(model, level, within):
    error, horizon, features = made_up(2)
    bound = errors.spread(model, horizon[:, None], features)[:, 0]
    bound *= errors.quantile(model, np.array([0.5 + level / 2]))
    assert np.mean(np.abs(error) <= bound) == pytest.approx(level, abs=within)


def test_intervals_open_from_nothing_around_the_forecast(model):
    spread = errors.spread(model, np.array([[-3.0, 0, 1, 10, 100]]), np.zeros((1, 2)))[0]
    assert spread[:2].tolist() == [0, 0]
    assert (np.diff(spread[1:]) > 0).all()
    assert errors.quantile(model, np.array([0.1, 0.5, 0.9])) == pytest.approx(
        [-1, 0, 1], abs=0.03
    )  # sampled on each side
    every = errors.quantile(model, np.linspace(0, 1, 2001))
    assert np.isfinite(every).all()
    assert (np.diff(every) > 0).all()


def test_skewed_errors_have_a_width_for_each_side():
    error, horizon, features = made_up(6)
    model = errors.fit(np.where(error > 0, 3, 1) * error, horizon, features)
    assert np.divide(model.above, model.below)[1:5] == pytest.approx(3, rel=0.12)


def test_errors_all_on_one_side_leave_the_other_a_width():
    error, horizon, features = made_up(7)
    model = errors.fit(np.abs(error), horizon, features)
    assert (np.diff(errors.quantile(model, np.linspace(0, 1, 201))) > 0).all()


def test_features_are_not_extrapolated(model):
    spread = errors.spread(model, np.full((2, 1), 10.0), np.array([[5.0, 0], [50, 0]]))
    assert spread[0] == spread[1]


def test_recent_errors_count_for_more():
    error, horizon, features = made_up(3)
    old = np.arange(len(error)) % 2 == 0
    model = errors.fit(np.where(old, 5, 1) * error, horizon, features, np.where(old, 1900.0, 2000.0))
    assert np.exp(model.log_scale) == pytest.approx(0.1638, rel=0.05)


def test_too_few_finite_errors_give_no_model():
    error, horizon, features = made_up(4, cases=40)
    assert errors.fit(error, horizon, features) is not None
    error[:11] = np.inf
    assert errors.fit(error, horizon, features) is None


def test_exact_forecasts_at_one_horizon_give_narrow_intervals():
    model = errors.fit(np.zeros(50), np.full(50, 10.0), np.ones((50, 2)))
    assert errors.spread(model, np.array([[10.0]]), np.ones((1, 2)))[0, 0] < 1e-6


def test_features():
    shares, totals = Series.single({1990: expit(-0.3), 2000: 0.5}), Series.single({2000: 1e6, 2010: 9e6})
    assert errors.area_features(shares, totals)[0] == pytest.approx([np.log(0.05), np.log(1e6), 0.5])
    counts = Series.single({1980: 1000 * np.exp(0.6), 1990: 1000, 2000: 1000})
    assert errors.town_features(counts)[0] == pytest.approx([np.log(0.04), np.log(1000)])


def test_correlation_recovers_two_factors():
    random = np.random.default_rng(5)
    launch, group, member = np.indices((600, 6, 5))
    score = sum(
        np.sqrt(part) * random.normal(size=shape)
        for part, shape in [(0.1, (600, 1, 1)), (0.2, (600, 6, 1)), (0.7, (600, 6, 5))]
    )
    cases = score**3, 5.0 * launch, np.full(score.shape, 10.0), 5 * group + member, group
    assert errors.correlation(*(column.ravel() for column in cases)) == pytest.approx((0.3, 0.1), abs=0.025)


def test_a_place_is_not_paired_with_itself():
    same = np.zeros(4, int)
    assert errors.correlation(np.arange(1.0, 5), same * 1.0, same + 10.0, same, same) == (0, 0)
