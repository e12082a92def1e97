import numpy as np

from urbpipe.numerics import size_classes


def test_a_city_on_a_bound_is_in_the_class_above_and_an_uncounted_one_in_none():
    population = np.array([[299.0, 300], [np.nan, 400], [500, 900]])
    cities, people = size_classes.classify(population, np.array([0, 0, 1]), 2, np.array([300.0, 500]))
    assert cities.tolist() == [[[1, 0], [0, 2], [0, 0]], [[0, 0], [0, 0], [1, 1]]]
    assert people.tolist() == [[[299, 0], [0, 700], [0, 0]], [[0, 0], [0, 0], [500, 900]]]


def test_cities_are_kept_within_urban_or_the_excess_that_their_counts_show():
    population, counted = np.array([[30.0, 50], [60, 150], [110, 200]]), np.array([[True, False]] * 3)
    kept, ratio = size_classes.keep_within_urban(
        population, np.array([0, 0, 1]), np.full((2, 2), 100.0), counted, ~counted
    )
    np.testing.assert_allclose(kept, [[30, 25], [60, 75], [110, 110]])
    np.testing.assert_allclose(ratio, [0.9, 1.1])


def test_a_city_counted_earlier_gives_way_and_does_not_spring_back():
    population, projected = (
        np.array([[50.0, 70, 70, 70], [40, 40, 40, 40]]),
        np.arange(4) > np.array([[2], [0]]),
    )
    counted = np.array([[True, False, True, False], [True, False, False, False]])
    kept, _ = size_classes.keep_within_urban(
        population, np.zeros(2, int), np.full((1, 4), 100.0), counted, projected
    )
    np.testing.assert_allclose(kept, [[50, 70, 70, 70], [40, 30, 30, 30]])
