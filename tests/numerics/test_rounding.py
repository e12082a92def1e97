import numpy as np
import pytest

from urbpipe.numerics.rounding import nest, round_populations, round_tree


def column(*values):
    return np.array(values)[:, None]


def tree(leaves, *groups):
    return nest(map(np.array, groups), leaves, np.arange(leaves))


def test_a_tie_goes_to_the_first_whatever_the_noise():
    assert round_tree(column(1.5, 2.5 + 1e-9, 7 - 1e-9), tree(3)).ravel().tolist() == [2, 2, 7]


def test_regions_are_rounded_before_their_members():
    exact = column(0.3, 0.3, 0.4)
    assert round_tree(exact, tree(3)).ravel().tolist() == [0, 0, 1]
    assert round_tree(exact, tree(3, [0, 1, 2], [0, 1])).ravel().tolist() == [1, 0, 0]


def test_a_group_that_cuts_across_a_smaller_one_is_not_in_the_tree():
    assert tree(4, [1, 2, 3], [0, 1], [0, 1, 2, 3]).tolist() == [4, 4, 5, 5, 5, -1, -1]


def test_other_areas_make_up_for_wholly_urban_ones():
    total, urban = round_populations(column(10.5, 20.5, 99.4, 99.4), column(10.5, 20.5, 50.1, 50.2), tree(4))
    assert total.ravel().tolist() == [11, 21, 99, 99]
    assert urban.ravel().tolist() == [11, 21, 49, 50]


def split(rows, random):
    yield rows
    if len(rows) > 1:
        for part in np.split(rows, np.unique(random.integers(1, len(rows), 3))):
            yield from split(part, random)


@pytest.mark.parametrize("seed", range(20))
def test_random_trees(seed):
    random = np.random.default_rng(seed)
    leaves = int(random.integers(1, 40))
    groups, shape = list(split(random.permutation(leaves), random)), (leaves, 50)
    total = random.uniform(0, 10.0 ** random.integers(0, 9), shape)
    counted = random.random(shape) < 0.2
    total[counted] = total[counted].round() + 1e-9
    extremes = seed % 2
    share = random.uniform(-0.2 * extremes, 1 + 0.2 * extremes, shape).clip(0, 1)
    urban = share * total

    whole, in_towns = round_populations(total, urban, tree(leaves, *groups))

    assert (whole % 1 == 0).all() and (in_towns % 1 == 0).all()
    assert ((in_towns >= 0) & (in_towns <= whole)).all()
    assert (whole[counted] == total[counted].round()).all()
    assert (in_towns[share == 1] == whole[share == 1]).all() and not in_towns[share == 0].any()
    assert (whole.sum(axis=0) == total.sum(axis=0).round()).all()
    for rows in groups:
        assert (np.abs((whole - total)[rows].sum(axis=0)) < 1).all()
    roomy = ((share > 0) & (share < 1) & (urban > 20) & (total - urban > 20)).any(axis=0)
    assert (in_towns.sum(axis=0) == urban.sum(axis=0).round())[roomy].all()
    unforced = (total - urban > 1).all(axis=0)
    for rows in groups:
        assert (np.abs((in_towns - urban)[rows].sum(axis=0)) < 1)[unforced].all()
