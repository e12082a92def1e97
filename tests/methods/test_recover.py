import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from urbpipe.methods.wup_areas import equations as wup
from urbpipe.methods.wup_areas.recovering import recover
from urbpipe.numerics.series import Series
from urbpipe.numerics.shares import interpolate, observed_urgd

YEARS = np.arange(1950, 2051)
DAY = 1 / 365.25

# Per cent urban by date. The first and third areas are large.
CENSUSES = [
    {
        1950: 5.6,
        1962 + 42 * DAY: 6.3,
        1969 + 54 * DAY: 9.9,
        1979 + 54 * DAY: 15.5,
        1989 + 54 * DAY: 16.5,
        2009: 23.2,
    },
    {
        1950: 64.2,
        1960 - 91 * DAY: 69.9,
        1970 - 91 * DAY: 73.6,
        1980 - 91 * DAY: 73.7,
        2000 - 91 * DAY: 79.0,
        2012: 79.5,
    },
    {1950: 30.0, 1971: 45.0, 1990 + 110 * DAY: 41.0, 2005: 62.0},
]


def stack(areas):
    row = np.repeat(np.arange(len(areas)), [len(area) for area in areas])
    time = np.array([time for area in areas for time in area], float)
    percent = np.array([percent for area in areas for percent in area.values()], float)
    return Series.from_records(row, time, percent / 100, len(areas))


def publish(areas, revision="wup2018", decimals=3, years=YEARS):
    observations, norms = stack(areas), wup.REVISIONS[revision]
    norm = np.array([norms.small if row % 2 else norms.large for row in range(len(areas))])
    launch = (observations.launch_year - years[0]).astype(int)
    share = wup.project(interpolate(observations, years), launch, observed_urgd(observations), norm)
    if decimals is not None:
        share = np.round(100 * share, decimals) / 100
    return Series(np.tile(years.astype(float), (len(areas), 1)), share)


@pytest.mark.parametrize("revision", ["wup2014", "wup2018"])
@pytest.mark.parametrize(
    ("decimals", "days", "points"), [(None, 1, 0.001), (3, 2, 0.002), (2, 20, 0.02), (1, 200, 0.1)]
)
def test_round_trip(revision, decimals, days, points):
    found, known = recover(publish(CENSUSES, revision, decimals)), stack(CENSUSES)
    assert (found.revision, found.decimals) == (revision, decimals)
    assert found.projected.all()
    assert found.misfit.max() < points / 100
    np.testing.assert_allclose(found.observations.time, known.time, atol=days * DAY)
    np.testing.assert_allclose(found.observations.value, known.value, atol=2 * points / 100)


@pytest.mark.parametrize("decimals", [3, 1])
def test_without_a_projection_no_year_is_dropped(decimals):
    found = recover(publish(CENSUSES, decimals=decimals, years=np.arange(1950, 2005)))
    assert found.revision is None
    assert not found.projected.any()
    assert found.observations.last_time.tolist() == [2004] * 3
    assert found.observations.count.tolist() == [6, 6, 4]
    assert found.misfit.max() < 0.01 / 10**decimals


def test_a_few_projected_years_are_enough():
    found = recover(publish(CENSUSES, years=np.arange(1950, 2019)))
    assert found.revision == "wup2018"
    assert found.observations.last_time.tolist() == [2009, 2012, 2005]


def test_a_curve_that_is_no_projection_is_kept_beside_those_that_are():
    annual = publish([*CENSUSES, CENSUSES[0]])
    annual.value[3] = np.round(50 + 10 * np.sin(YEARS / 7), 3) / 100
    found = recover(annual)
    assert found.projected.tolist() == [True, True, True, False]
    assert found.observations.last_time[3] == 2050
    assert found.misfit[3] < 5e-5


def test_a_census_just_before_the_launch_keeps_its_slope():
    found = recover(publish([{1950: 20.0, 1980.2: 35.0, 2009.9: 40.0, 2010.5: 40.6}]))
    assert found.observations.launch_year[0] == 2010
    assert found.misfit[0] < 2e-5


def test_stretches_from_0_and_to_100_are_linear_in_the_share():
    areas = [
        {1950: 0, 1960.3: 0, 1970.6: 12.3, 1990.2: 30.1, 2004: 33.3},
        {1950: 70.1, 1965.4: 88.8, 1980.7: 100, 2004: 100},
        {1950: 0, 1961.5: 0, 1977.25: 100, 2004: 100},
    ]
    found, known = recover(publish(areas, years=np.arange(1950, 2005))), stack(areas)
    np.testing.assert_allclose(found.observations.time, known.time, atol=3 * DAY)
    np.testing.assert_allclose(found.observations.value, known.value, atol=1e-4)
    assert (found.observations.value[known.value % 1 == 0] % 1 == 0).all()


def test_in_a_projected_file_areas_at_0_or_100_launch_with_the_others():
    found = recover(publish([*CENSUSES, {1950: 0, 2000: 0}, {1950: 100, 2000: 100}]))
    assert found.projected.all()
    assert found.observations.last_time[3:].tolist() == [2009, 2009]
    assert found.observations.last_value[3:].tolist() == [0, 1]


def test_gaps_and_uneven_spans():
    annual = publish(CENSUSES)
    missing = np.isin(annual.time, [1955, 1956, 1984, 2030]) | (annual.time < [[1950], [1952], [1960]])
    found = recover(annual.keep(~missing))
    assert found.observations.first_time.tolist() == [1950, 1952, 1960]
    np.testing.assert_allclose(found.observations.time[:, 1:], stack(CENSUSES).time[:, 1:], atol=3 * DAY)


def test_short_rows_come_back_as_they_are():
    annual = stack([{}, {2000: 41.2}, {1990: 10.5, 2000: 12.7}, {2000: 20.1, 2001: 25.3, 2002: 21.4}])
    found = recover(annual)
    np.testing.assert_array_equal(found.observations.time, annual.time)
    np.testing.assert_allclose(found.observations.value, annual.value, atol=1e-5)
    assert not found.projected.any()
    assert np.isnan(found.misfit[0])


def test_nothing_in_gives_nothing_out():
    assert recover(stack([{}])).observations.count.tolist() == [0]


PERCENT = st.sampled_from([0, 100, 0.1, 99.9]) | st.integers(0, 1000).map(lambda tenths: tenths / 10)


@given(st.lists(st.dictionaries(st.integers(1990, 2010), PERCENT, min_size=1), min_size=1, max_size=3))
def test_any_series_is_rebuilt_from_observations_on_distinct_days(areas):
    annual = stack(areas)
    found = recover(annual)
    assert not (np.diff(found.observations.time) < 0.9 * DAY).any()
    assert not ((found.observations.value < 0) | (found.observations.value > 1)).any()
    assert (found.observations.first_time == annual.first_time).all()
    assert found.misfit.max() < 0.03
