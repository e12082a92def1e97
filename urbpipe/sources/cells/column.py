"""A column of cells, held so that each distinct text is looked at once however long the column is."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from urbpipe.common.text import trim
from urbpipe.numerics.series import Floats, Ints, Mask

UNSAVED = "=formula"
"""The text of a workbook's cell whose formula has no saved value."""


class Percentage(float):
    """A workbook's 0.42 in a cell that shows it as 42%."""


@dataclass(frozen=True)
class Cells:
    texts: Sequence[str]
    """Distinct and trimmed. The first is empty."""
    code: Ints
    """Each row's text."""
    typed: Floats | None = None
    """Numbers that need no parsing, as in a workbook, else NaN. A `Percentage` has the text % as well."""

    @classmethod
    def of(cls, values: Sequence[Any]) -> Cells:
        kinds = list(map(type, values))
        if float not in kinds[-1:] and set(kinds) <= {str}:  # the last alone often settles it
            seen: dict[str, int] = {}
            code = [seen.setdefault(value, len(seen)) for value in values]
            return cls.trimmed(list(seen), np.array(code, np.int32))
        numbers = list(values)
        texts = {"": 0}
        codes = np.zeros(len(values), np.int32)
        others = (row for row, kind in enumerate(kinds) if kind is not float)
        for _ in range(len(kinds) - kinds.count(float)):  # often only a header, so the rest is not walked
            row = next(others)
            if kinds[row] is Percentage:
                codes[row] = texts.setdefault("%", len(texts))
            elif kinds[row] is not int:
                codes[row] = texts.setdefault(_spelt(values[row]), len(texts))
                numbers[row] = np.nan
        cells = cls.coded([trim(text) for text in texts], codes)
        return cls(cells.texts, cells.code, np.fromiter(numbers, float, len(numbers)))

    @classmethod
    def trimmed(cls, texts: Sequence[str], code: Ints) -> Cells:
        """From distinct texts as they were written."""
        together = "".join(texts)
        if not together.isascii() or not together.isprintable() or " " in together or "" in texts:
            return cls.coded([trim(text) for text in texts], code)
        return cls(["", *texts], code + 1)

    @classmethod
    def coded(cls, texts: Sequence[str], code: Ints) -> Cells:
        """From texts that may repeat."""
        seen = {"": 0}
        renumbered = np.array([seen.setdefault(text, len(seen)) for text in texts], np.int32)
        return cls(list(seen), renumbered[code])

    @classmethod
    def blank(cls, rows: int) -> Cells:
        return cls([""], np.zeros(rows, np.int32))

    @classmethod
    def stacked(cls, pieces: Sequence[Cells]) -> Cells:
        if len(pieces) == 1:
            return pieces[0]
        starts = np.cumsum([0, *(len(piece.texts) for piece in pieces)], dtype=np.int32)
        code = np.concatenate([piece.code + start for piece, start in zip(pieces, starts, strict=False)])
        whole = cls.coded([text for piece in pieces for text in piece.texts], code)
        if all(piece.typed is None for piece in pieces):
            return whole
        typed = [np.full(len(piece), np.nan) if piece.typed is None else piece.typed for piece in pieces]
        return cls(whole.texts, whole.code, np.concatenate(typed))

    def __len__(self) -> int:
        return len(self.code)

    def __getitem__(self, row: int | np.integer[Any]) -> str:
        text = self.texts[int(self.code.item(row))]
        if self.typed is None or (number := self.typed.item(row)) != number:
            return text
        return f"{100 * number:.10g}%" if text else _spelt(number)

    @cached_property
    def filled(self) -> Mask:
        return np.asarray(self.code > 0 if self.typed is None else (self.code > 0) | ~np.isnan(self.typed))

    @property
    def distinct(self) -> Sequence[str]:
        return self.texts[1:]

    def take(self, rows: Ints | Mask | slice) -> Cells:
        """These rows, and only the texts that they use."""
        code = self.code[rows]
        used = np.zeros(len(self.texts), bool)
        used[0] = used[code] = True
        typed = None if self.typed is None else self.typed[rows]
        if used.all():
            return Cells(self.texts, code, typed)
        texts = [self.texts[each] for each in np.flatnonzero(used).tolist()]
        return Cells(texts, (np.cumsum(used, dtype=np.int32) - 1)[code], typed)

    def as_text(self) -> Cells:
        if self.typed is None:
            return self
        rows = ~np.isnan(self.typed)
        numbers, which = np.unique(self.typed[rows], return_inverse=True)
        code = self.code.copy()
        code[rows] = len(self.texts) + which
        return Cells.coded([*self.texts, *map(_spelt, numbers.tolist())], code)

    def map(self, change: Callable[[str], str]) -> Cells:
        cells = self.as_text()
        return Cells.coded([change(text) for text in cells.texts], cells.code)

    def test(self, holds: Callable[[str], object]) -> Mask:
        """By row, whether this holds of its text. A typed number has none."""
        return np.array([bool(holds(text)) for text in self.texts])[self.code]

    def paired(self, other: Cells, join: Callable[[str, str], str]) -> Cells:
        """Of two columns of text, a column made from each row's pair."""
        pairs, which = np.unique(self.code * np.int64(len(other.texts)) + other.code, return_inverse=True)
        codes = (divmod(pair, len(other.texts)) for pair in pairs.tolist())
        return Cells.coded([join(self.texts[own], other.texts[theirs]) for own, theirs in codes], which)

    def determines(self, other: Cells) -> bool:
        """Whether rows with the same text here have the same in the other column, where both have any."""
        both = self.filled & other.filled
        keys, others = self.code[both], other.code[both]
        return bool((others[first_rows(keys, len(self.texts))[keys]] == others).all())

    def kept(self, rows: Mask) -> Cells:
        """As text, and blank in the other rows."""
        cells = self.as_text()
        return Cells(cells.texts, cells.code * rows).take(slice(None))

    def filled_down(self) -> Cells:
        return self.take(np.maximum.accumulate(np.where(self.filled, np.arange(len(self)), 0)))


def _spelt(value: Any) -> str:
    if isinstance(value, float):
        return "" if value != value else str(int(value)) if value.is_integer() else repr(value)
    if isinstance(value, datetime.datetime):
        value = value.date()
    return "" if value is None else str(value)


def first_rows(code: Ints, size: int) -> Ints:
    """The first row that has each code below `size`, or -1."""
    first = np.full(size, -1)
    first[code[::-1]] = np.arange(len(code))[::-1]
    return first
