"""A table's header, and the columns that a source means by a header's text or by a letter."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

from urbpipe.common.problems import InputError, Mark, Problem, did_you_mean, listing
from urbpipe.common.text import trim, words
from urbpipe.sources.cells.times import time_in_header

Row = Sequence[str]
_LETTERS = re.compile(r"\$([A-Z]{1,3})(?: ?([-–:]) ?(?:\$?([A-Z]{1,3}))?)?", re.IGNORECASE)


class NoTableError(InputError):
    """The sheet has no table of the kind wanted, though another sheet may."""


def no_table(mark: Mark, message: str) -> NoTableError:
    return NoTableError(Problem(mark, message))


def _paired(rows: Sequence[Row]) -> Iterator[Row]:
    """The UN heads some pairs of columns, Code and Name, over the second."""
    for upper, lower in pairwise([*rows, []]):
        pairs = {at for at, pair in enumerate(pairwise(lower)) if " ".join(pair).lower() == "code name"}
        yield [text or (upper[at + 1] if at in pairs else "") for at, text in enumerate(upper)]


def letter(position: int) -> str:
    return (letter(position // 26 - 1) if position >= 26 else "$") + chr(ord("A") + position % 26)


def _position(letters: str) -> int:
    return reduce(lambda number, each: 26 * number + ord(each) - ord("@"), letters.upper(), 0) - 1


@dataclass(frozen=True)
class Header:
    mark: Mark
    rows: Sequence[Row]
    parts: Sequence[Sequence[str]]
    """Each column's labels, from the top."""

    @classmethod
    def of(cls, mark: Mark, rows: Sequence[Row], width: int) -> Header:
        """A label spans the blanks to its right, as a merged cell does, until a new one starts above."""
        parts: list[list[str]] = []
        spanning = [""] * len(rows)
        for cells in zip(*_paired(rows), strict=True):
            depth = max((level for level, text in enumerate(cells) if text), default=-1)
            first = next((level for level, text in enumerate(cells) if text), len(cells))
            if depth >= 0:
                spanning[first:] = [*cells[first:depth], *[""] * (len(cells) - depth)]
            parts.append(list(dict.fromkeys(filter(None, [*spanning[:first], *cells] if depth >= 0 else []))))
        return cls(mark, rows, parts or [[] for _ in range(width)])

    @property
    def last(self) -> int:
        """The last column that has a label, if any has."""
        return max((at for at, parts in enumerate(self.parts) if parts), default=len(self.parts) - 1)

    def label(self, column: int) -> str:
        return " ".join(self.parts[column]) or letter(column)

    def listed(self) -> str:
        return listing([" ".join(parts) for parts in self.parts if parts], 15) or "its unheaded columns"

    def time(self, column: int) -> str | None:
        """The year or date in a column's labels."""
        found = (time_in_header(name) for tier in range(3) for name in self._names(column, tier))
        return next((timed[0] for timed in found if timed), None)

    def find(self, text: str, key: str, stems: bool = False) -> list[int]:
        """The columns that a source's `key` names. With `stems`, U names U_1991 and U_2001."""
        if (letters := _LETTERS.fullmatch(text)) and not any(text in parts for parts in self.parts):
            first = _position(letters[1])
            last = _position(letters[3]) if letters[3] else max(first, self.last) if letters[2] else first
            if not first <= last < len(self.parts):
                cause = f"{text} is not within the columns $A to {letter(len(self.parts) - 1)}"
                raise no_table(self.mark, f"{key}: {cause}. Correct it.")
            return list(range(first, last + 1))
        for tier in range(3):
            for same in (trim, words, lambda name: words(name).replace(" ", "")):
                if found := list(self._matching(text, tier, same, stems)):
                    return found
        known = {name for column in range(len(self.parts)) for name in self._names(column, 2)}
        otherwise = f"The headers are {self.listed()}." if self.rows else "Give its letter, such as $B."
        remedy = did_you_mean(text, known, otherwise)
        raise no_table(self.mark, f"{key}: No column is headed {text}. {remedy}")

    def find_one(self, text: str, key: str) -> int:
        found = self.find(text, key)
        if len(found) > 1:
            remedy = f"Give the letter of one: {listing([*map(letter, found)], 6)}"
            raise no_table(self.mark, f"{key}: {len(found)} columns are headed {text}. {remedy}.")
        return found[0]

    def _matching(self, text: str, tier: int, same: Callable[[str], str], stems: bool) -> Iterator[int]:
        for column in range(len(self.parts)):
            names = self._names(column, tier) or [""] * (not self.parts[column])
            names += [timed[1] for name in names if stems and (timed := time_in_header(name)) and timed[1]]
            if same(text) in map(same, names) and (same(text) or text == names[0]):
                yield column

    def _names(self, column: int, tier: int) -> list[str]:
        """By tier: all of a column's labels; its lower ones; any run of them."""
        parts = self.parts[column]
        ends = range(len(parts), 0, -1) if tier == 2 else [len(parts)] * bool(parts)
        return [" ".join(parts[start:end]) for end in ends for start in range(end if tier else 1)]
