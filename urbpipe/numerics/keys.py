"""Several columns of small whole numbers as one, which sorts and compares as they do together."""

from collections.abc import Iterable

import numpy as np

from urbpipe.numerics.series import Ints

_LARGEST = 2**62


def packed(columns: Iterable[tuple[Ints, int]], rows: int) -> Ints:
    """Each column comes with its size: its entries run from 0 to below that. The first counts most."""
    key, span = np.zeros(rows, np.int64), 1
    for column, size in columns:
        if span * size > _LARGEST:
            key, span = np.unique(key, return_inverse=True)[1].astype(np.int64), rows
        if size > 1:
            key *= size
            key += column
            span *= size
    return key


def count_distinct(keys: Ints) -> int:
    """By sorting: `np.unique` hashes, which is many times slower where most keys differ."""
    return int(np.count_nonzero(np.diff(np.sort(keys)))) + bool(len(keys))
