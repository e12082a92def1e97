import numpy as np
import pytest

from urbpipe.numerics.keys import count_distinct, packed


@pytest.mark.parametrize("size", [3, 2**40])
def test_a_packed_key_sorts_as_its_columns_do(size):
    columns = np.random.default_rng(1).integers(3, size=(4, 200)) * (size // 3)
    key = packed([(column, size) for column in columns], 200)
    assert (np.argsort(key, kind="stable") == np.lexsort(columns[::-1])).all()
    assert count_distinct(key) == len(set(map(tuple, columns.T)))
    assert count_distinct(key[:0]) == 0
