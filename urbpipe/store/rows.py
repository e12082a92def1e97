"""Result rows as NumPy columns, laid out from place × year arrays."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask

NULL = -1
"""Stands for null in an integer column, and among the codes of labels."""


@dataclass(frozen=True)
class Labels:
    """A text column: each row's position in `texts`."""

    codes: Ints
    texts: Sequence[str]

    @classmethod
    def of(cls, texts: Sequence[str | None]) -> Labels:
        """With codes that sort as the texts do."""
        distinct = sorted({text for text in texts if text is not None})
        code: dict[str | None, int] = {None: NULL} | {text: place for place, text in enumerate(distinct)}
        return cls(np.fromiter(map(code.__getitem__, texts), np.int32, len(texts)), distinct)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: Ints | Mask | slice) -> Labels:
        return Labels(self.codes[rows], self.texts)

    def narrowed(self) -> Labels:
        """Without the texts before the first in use and after the last."""
        is_null = self.codes == NULL
        last = int(self.codes.max(initial=NULL))
        first = int(self.codes.min(initial=max(last, 0), where=~is_null))
        codes = np.where(is_null, NULL, self.codes - first) if first else self.codes
        return Labels(codes, self.texts[first : last + 1])

    def among(self, wanted: Collection[str]) -> Mask:
        return np.array([*(text in wanted for text in self.texts), False])[self.codes]


Values = Labels | Floats | Ints
Rows = Mapping[str, Values]


def length(rows: Rows) -> int:
    return len(next(iter(rows.values())))


def lay_out(places: Rows, years: Ints, cells: Rows, keep: Mask | None = None) -> dict[str, Values]:
    """A row for each kept cell of the place × year arrays in `cells`, in the order of the `places` columns.

    Null labels sort last.
    """
    keys = [_sort_key(column) for column in places.values()]
    order = np.lexsort(keys[::-1])
    # Selecting copies, and the largest tables need neither sorting nor thinning.
    rows: Ints | slice = slice(None) if (np.diff(order) > 0).all() else order
    kept: Mask | slice = slice(None) if keep is None or keep.all() else keep[rows].ravel()

    def flat(column: Values, per_place: bool) -> Values:
        if isinstance(column, Labels):
            return Labels(np.asarray(flat(column.codes, per_place)), column.texts)
        return (column[rows].repeat(len(years)) if per_place else column[rows].ravel())[kept]

    return {
        **{name: flat(column, per_place=True) for name, column in places.items()},
        "year": np.tile(years.astype(np.int32), len(order))[kept],
        **{name: flat(column, per_place=False) for name, column in cells.items()},
    }


def _sort_key(column: Values) -> Floats | Ints:
    return (
        np.where(column.codes == NULL, len(column.texts), column.codes)
        if isinstance(column, Labels)
        else column
    )
