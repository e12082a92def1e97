"""The calibrated methods, on made-up places whose true coefficients are known."""

import numpy as np
import pytest

from urbpipe.methods.calibrated_areas import equations as areas
from urbpipe.methods.calibrated_towns import equations as towns
from urbpipe.numerics.series import Series, expit, logit

AREAS = areas.Coefficients(rural_urgd=0.03, half_life_years=7.0)
TOWNS = towns.Coefficients(persistence=0.8, half_life_years=30.0)


def table(years, values):
    values = np.asarray(values, float)
    row, column = np.indices(values.shape).reshape(2, -1)
    return Series.from_records(row, np.asarray(years, float)[column], values.ravel(), len(values))


def totals(rows, persons=2e6):
    return table([1950], np.full((rows, 1), persons))


def share(past, year, persons=2e6):
    return areas.project(Series.single(past), totals(1, persons), np.array([year]), AREAS)[0, 0]


def town(past, year):
    return towns.project(Series.single(past), np.array([year]), TOWNS)[0, 0]


def made_up_areas(rows=400):
    # The second observation is the only launch, because the last two are under five years apart.
    random = np.random.default_rng(1)
    first = random.normal(-0.5, 1, rows)
    past = expit(np.column_stack([first, first + 10 * random.normal(0.02, 0.015, rows)]))
    shares, years = [], []
    for row, ahead in enumerate(random.integers(5, 27, rows)):
        later = 1970 + ahead + np.array([0, 4])
        path = areas.project(table([1960, 1970], past[[row]]), totals(1), later, AREAS)[0]
        shares.append([*past[row], *expit(logit(path) + random.normal(0, 0.01, 2))])
        years.append([1960, 1970, *later])
    return Series(np.array(years, float), np.array(shares))


def test_a_single_observation_follows_the_norm():
    # From odds of 1, the logit rises by d where d + e^d − 1 = 0.03 × 100: d = 1.07373.
    assert share({2000: 0.5}, 2100) == pytest.approx(0.74531, abs=1e-5)


def test_a_departure_from_the_norm_halves_in_a_half_life():
    gap = logit(share({1990: expit(-0.35), 2000: 0.5}, 2007)) - logit(share({2000: 0.5}, 2007))
    assert gap == pytest.approx((0.035 - 0.015) * 0.5 * 7 / np.log(2))


@pytest.mark.parametrize(("persons", "limit"), [(1e3, 0.03), (2e6, 0.04), (2e7, 0.05), (1e9, 0.06)])
def test_a_leap_is_limited_by_the_size_of_the_area(persons, limit):
    at_limit = share({1990: expit(-10 * limit), 2000: 0.5}, 2020, persons=1e9)
    assert share({1990: 0.1, 2000: 0.5}, 2020, persons) == pytest.approx(at_limit)


def test_a_stalled_area_gets_part_of_the_norm():
    # m = 0.009: the norm adds 0.13055 in 30 years, and starting from rest takes off 0.04312.
    assert logit(share({1970: 0.5, 2000: 0.5}, 2030)) == pytest.approx(0.08743, abs=1e-4)


def test_shares_of_zero_and_one():
    assert share({1990: 0.2, 2000: 0.0}, 2050) == 0
    assert share({1990: 0.9, 2000: 1.0}, 2050) == 1
    assert share({1990: 0.0, 2000: 0.3}, 2050) == share({2000: 0.3}, 2050)
    assert share({1990: 1.0, 2000: 0.9}, 2050) == share({2000: 0.9}, 2050)


def test_an_area_starts_at_its_last_observation_and_takes_its_size_at_that_time():
    past = {1990: 0.1, 2000: 0.5}
    assert share(past, 2000) == pytest.approx(0.5)
    soaring = table([1999, 2001, 2002], [[1.9e6, 2.1e6, 1e9]])
    assert areas.project(Series.single(past), soaring, np.array([2020]), AREAS)[0, 0] == pytest.approx(
        share(past, 2020)
    )


def test_area_fit_recovers_the_coefficients_in_any_row_order():
    shares = made_up_areas()
    fitted, cases = areas.fit(shares, totals(400))
    assert cases == 800
    assert fitted.rural_urgd == pytest.approx(0.03, rel=0.03)
    assert fitted.half_life_years == pytest.approx(7, rel=0.05)
    assert areas.fit(shares.take(slice(None, None, -1)), totals(400)) == (fitted, cases)
    assert areas.fit(shares.take(slice(9)), totals(9)) is None


def test_a_forecast_depends_on_its_own_row_and_not_on_the_calendar():
    shares, years = made_up_areas(20), np.array([2010, 2100])
    counts = shares.with_values(shares.value * 1e4)
    alone = slice(7, 8)
    together = areas.project(shares, totals(20), years, AREAS)
    assert areas.project(shares.take(alone), totals(1), years, AREAS) == pytest.approx(together[alone])
    shifted = Series(shares.time + 137, shares.value)
    assert areas.project(shifted, totals(20), years + 137, AREAS) == pytest.approx(together)
    together = towns.project(counts, years, TOWNS)
    assert towns.project(counts.take(alone), years, TOWNS) == pytest.approx(together[alone])


@pytest.mark.parametrize(
    ("logs", "sustained"),
    [
        ([-0.4, -0.2], 0.02),  # steady
        ([-0.4, -0.4], 0.02),  # a spurt counts as its 20-year average
        ([-0.6, -0.1], 0.01),  # a slowing counts in full
        ([0.3, -0.1], 0.0),  # a turn
        ([0.2, 0.1], -0.01),
        ([np.nan, -0.2], 0.015),  # two counts
        ([-6.0, -3.0], 0.1),
    ],
)
def test_a_town_carries_on_part_of_its_sustained_growth(logs, sustained):
    past = {1980: 1000 * np.exp(logs[0]), 1990: 1000 * np.exp(logs[1]), 2000: 1000}
    assert town(past, 2030) == pytest.approx(1000 * np.exp(0.8 * sustained * 15 / np.log(2)))


def test_a_town_needs_two_counts():
    assert np.isnan(town({2000: 1000}, 2010))
    assert np.isnan(town({1990: 0, 2000: 1000}, 2010))


def test_town_fit_recovers_the_coefficients():
    random = np.random.default_rng(2)
    past = table([1960, 1970], 5000 * np.exp(random.normal([0, 0.3], 0.2, (600, 2))))
    later = 1970 + random.integers(5, 31, (600, 1))
    counts = towns.project(past, later, TOWNS) * np.exp(random.normal(0, 0.01, (600, 1)))
    series = Series(np.hstack([past.time, later]), np.hstack([past.value, counts]))
    fitted, cases = towns.fit(series)
    assert cases == 600
    assert fitted.persistence == pytest.approx(0.8, rel=0.02)
    assert fitted.half_life_years == pytest.approx(30, rel=0.05)
    assert towns.fit(past) is None
