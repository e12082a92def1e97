"""Numbers as people write them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask
from urbpipe.sources.cells.column import Cells

FOOTNOTE = (
    r"(?:\[[^\[\]]{1,20}\]|\((?:\d\d?|[a-zA-Z]{1,2}|\*+)\)|[*†‡§#¹²³⁰⁴-⁹ᵃ-ᶻ⁽⁾]"
    r"|(?<= )(?:\d\d?|[a-z])[/)]|(?<=\d)[a-z][/)])"
)
_MISSING = re.compile(
    r"[.…\-–—−_?*]*|:( ?[a-z@]{1,3})?|#?n[./]? ?[ad]\.?|nan|<na>|null|none|x|\([xz]\)|\(na\)|\[[a-z]\]|s/d"
    r"|no data|not available|missing",
    re.IGNORECASE,
)
# Letters are flags such as Eurostat's p for provisional, but never k or m, which would change the number.
_FLAGS = (
    r" (?!cr)[bcdefprsuz]{1,3}|(?<![.,]\d)(?<![.,]\d\d)b|[acdfpr]|e(?!\d)| [a-j]| ?\((?:est|prov|rev)\w*\.?\)"
)
_DRESSED = re.compile(rf"[*~≈']?(?P<number>.*?\d\.?) ?(?P<sign>[%‰])?(?: ?{FOOTNOTE}|{_FLAGS}){{0,3}}")
_ABBREVIATED = re.compile(r"([0-9]{1,4}(?:\.[0-9]+)?)([kMB])")  # as Gapminder writes counts
_PLAIN = re.compile(r"[0-9]{1,18}(?:\.[0-9]+)?")


def _convention(group: str, mark: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:{group}\d{{3}})*|(?:{group}\d\d)*){group}\d{{3}}"
    return re.compile(rf"[-+]?(?:{grouped}(?:{mark}\d*)?|(?:\d+(?:{mark}\d*)?|{mark}\d+)(?:[eE][-+]?\d\d?)?)")


_CONVENTIONS = {"point": _convention("[, ']", r"\."), "comma": _convention("[. ']", ",")}
_TO_PYTHON = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}
_SAME_SIGNS = str.maketrans("−–’٫٬．，％", "--'.,.,%")


@dataclass(frozen=True)
class Numbers:
    """A column's distinct texts, read both ways. NaN where a text is no number that way."""

    cells: Cells
    point: Floats
    comma: Floats
    missing: Mask
    per: Floats
    """What the text itself says to divide by: 100 after a per cent sign, 0.001 after a k, else 1."""

    @classmethod
    def of(cls, cells: Cells) -> Numbers:
        read = np.array([_read(text) for text in cells.texts]).T
        return cls(cells, read[0], read[1], read[2] > 0, read[3])

    def take(self, rows: Ints) -> Numbers:
        used = np.zeros(len(self.point), bool)
        used[0] = used[self.cells.code[rows]] = True
        cells = self.cells.take(rows)
        return Numbers(cells, self.point[used], self.comma[used], self.missing[used], self.per[used])

    @property
    def numeric(self) -> Mask:
        """By row."""
        found = np.asarray(~np.isnan(np.fmax(self.point, self.comma))[self.cells.code])
        return found if self.cells.typed is None else found | np.isfinite(self.cells.typed)

    @property
    def written(self) -> Mask:
        """By row, whether there is anything but a mark for a missing value."""
        found = ~self.missing[self.cells.code]
        return found if self.cells.typed is None else found | ~np.isnan(self.cells.typed)

    @cached_property
    def evidence(self) -> int:
        """How many more texts can be read only with a decimal point than only with a decimal comma."""
        return int(np.isnan(self.comma).sum() - np.isnan(self.point).sum())

    @cached_property
    def doubtful(self) -> Sequence[str]:
        """The texts, such as 1.234, whose value depends on the decimal mark."""
        differ = np.flatnonzero(np.abs(self.point - self.comma) > 0)
        return [self.cells.texts[each] for each in differ.tolist()]

    @property
    def signs(self) -> Floats:
        """By row, what its own text says to divide by."""
        return self.per[self.cells.code]

    def either(self) -> Floats:
        """By row, the smaller reading, for comparing sizes before the decimal mark is known."""
        return np.fmin(self.values("point"), self.values("comma"))

    def values(self, decimal: str) -> Floats:
        """By row, with its own sign applied. NaN where it is no number with this decimal mark."""
        parsed = {"point": self.point, "comma": self.comma}.get(decimal, np.fmax(self.point, self.comma))
        values, typed = (parsed / self.per)[self.cells.code], self.cells.typed
        values = values if typed is None else np.where(np.isfinite(typed), typed, values)
        if decimal == "none":  # a spreadsheet has taken 18.450 for 18.45
            split = (values % 1 > 0) & (self.signs == 1)
            is_whole = (values < 1000) & (np.abs(values - values.round(3)) < 1e-9)
            values = np.where(split, np.where(is_whole, (1000 * values).round(), np.nan), values)
        return values


def is_number(text: str) -> bool:
    point, comma, _, _ = _read(text)
    return point == point or comma == comma


def smaller_reading(text: str) -> float:
    """NaN if it is no number."""
    return float(np.fmin(*_read(text)[:2]))


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))


def _read(text: str) -> tuple[float, float, bool, float]:
    if _PLAIN.fullmatch(text):
        whole, dot, decimals = text.partition(".")
        groups = not dot or (len(decimals) == 3 and len(whole) <= 3 and whole[0] != "0")
        return float(text), float(whole + decimals) if groups else np.nan, False, 1
    if is_missing(text):
        return np.nan, np.nan, True, 1
    if text == "%":  # of a workbook's percentage, whose number is typed
        return np.nan, np.nan, False, 100
    if short := _ABBREVIATED.fullmatch(text):
        return float(short[1]), np.nan, False, {"k": 1e-3, "M": 1e-6, "B": 1e-9}[short[2]]
    dressed = len(text) < 60 and _DRESSED.fullmatch(_western(text).removeprefix("=").strip('"'))
    if not dressed:
        return np.nan, np.nan, False, 1
    point, comma = (
        float(dressed["number"].translate(_TO_PYTHON[name])) if form.fullmatch(dressed["number"]) else np.nan
        for name, form in _CONVENTIONS.items()
    )
    return point, comma, False, {"%": 100, "‰": 1000}.get(dressed["sign"], 1)


def _western(text: str) -> str:
    if text.isascii():
        return text
    return re.sub(r"\d", lambda digit: str(unicodedata.decimal(digit[0])), text.translate(_SAME_SIGNS))
