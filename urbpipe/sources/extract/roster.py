"""The places that one table names, and which of them each row is about."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from unicodedata import normalize

import numpy as np

from urbpipe.common.problems import Mark, label_of
from urbpipe.numerics.series import Ints, Mask
from urbpipe.sources.cells import countries
from urbpipe.sources.cells.column import Cells, first_rows
from urbpipe.sources.cells.numbers import FOOTNOTE
from urbpipe.sources.layout import Layout
from urbpipe.sources.table import Table

_MARKED = re.compile(
    rf"(?<=[^\W\d]|[).])(?: ?(?!\([A-Za-z]{{2}}\)|\[\w{{3,}}\]){FOOTNOTE})+$"  # but not a state, as in (RO)
)
_DRESSED = re.compile(
    r"^\.+(?=[^\W\d])"  # an indent
    r"|^'(?=[\d=+@-])|^=\"(?=\d)|(?<=\d)\"$"  # what keeps a code from a spreadsheet's arithmetic
    r"|(?<=\d)\.0$"
)
NO_ID = re.compile(r"\.\.\.?|-|…|n/a|N/A")  # but NA is Namibia
COUNTRY_TYPES = {"country/area", "country"}
_OURS = ("area", "city", "region", "driver")  # headers under which an id is meant as it is written
_TOTAL = re.compile(
    r"(grand |sub-?)?totale?s?\b.{0,20}|.{1,40} total|world|sum|insgesamt|whole country"
    r"|all( areas| countries| regions| districts| cities| towns)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Roster:
    ids: Sequence[str]
    names: Sequence[str | None]
    lines: Ints
    summed: Mask
    """Places that the table itself shows to be sums of others."""

    @classmethod
    def named(cls, names: Sequence[str], mark: Mark) -> Roster:
        return cls(names, [None] * len(names), np.full(len(names), mark.line or 0), _are_totals(names))

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def is_unnamed(self) -> bool:
        return list(self.ids[:2]) == [""]

    def label(self, row: int) -> str:
        return label_of(self.ids[row], self.names[row])

    def take(self, rows: Ints) -> Roster:
        ids, names = [self.ids[row] for row in rows], [self.names[row] for row in rows]
        return Roster(ids, names, self.lines[rows], self.summed[rows])

    @cached_property
    def countries(self) -> Sequence[str | None] | None:
        """Each place's ISO alpha-3 code, if the table is of countries."""
        return countries.identify(self.ids, self.names)

    @cached_property
    def aggregate(self) -> Mask:
        found = self.summed.copy()
        for row, code in enumerate(self.countries or ()):
            found[row] |= not code and countries.is_group(self.ids[row], self.names[row])
        return found if not found.all() else np.zeros(len(self), bool)


def _are_totals(names: Iterable[str]) -> Mask:
    return np.array([bool(_TOTAL.fullmatch(name)) for name in names], bool)


def roster_of(
    table: Table, layout: Layout, role: str, name: str = "", within: str = "", apart: Ints | None = None
) -> tuple[Roster, Ints]:
    """The places in these roles' columns, and each row's place or -1. `apart` parts rows of the same id."""
    if role not in layout.columns:
        ids, names, subtotal = Cells.blank(len(table)), None, np.zeros(len(table), bool)
        code: Ints = np.zeros(len(table), np.int32)
    else:
        columns = (_tidy(table, layout.positions(each)) for each in (role, name, within))
        ids, names, subtotal = _identities(*columns)
        code = ids.code - 1
    size = len(ids.texts)
    if apart is not None:
        rows = (code >= 0) & (apart >= 0)
        pairs, found = np.unique(apart[rows].astype(np.int64) * size + code[rows], return_inverse=True)
        code, size = np.full(len(table), -1), len(pairs)
        code[rows] = found
    first = first_rows(code + 1, size + 1)[1:]
    order = np.flatnonzero(first >= 0)
    order = order[np.argsort(first[order])]
    renumbered = np.full(size + 1, -1, np.int32)
    renumbered[order] = np.arange(len(order))
    first = first[order]
    texts = [ids.texts[each] for each in ids.code[first].tolist()]
    names = names or Cells.blank(len(table))
    called = [names.texts[each] or None for each in names.code[first].tolist()]
    summed = subtotal[first] | _are_totals(name or text for text, name in zip(texts, called, strict=True))
    for cells in map(table.cells, layout.positions("type") if role == "area" else ()):
        is_country = cells.test(lambda text: text.lower() in COUNTRY_TYPES)
        summed |= (cells.filled & ~is_country)[first]
    return Roster(texts, called, table.grid.lines[table.at[first]], summed), renumbered[code]


def _identities(
    ids: Cells | None, names: Cells | None, within: Cells | None
) -> tuple[Cells, Cells | None, Mask]:
    """Ids, names, and the rows that have a coarser place alone, and so are its subtotal."""
    assert ids is not None
    if names is not None and not (coded := ids.filled & ~ids.test(NO_ID.fullmatch)).all():
        ids = _codes_by_name(ids.kept(coded), names)
    if within is None:
        return ids, names, np.zeros(len(ids), bool)
    subtotal = ~ids.filled & within.filled
    if subtotal.any():
        ids = ids.paired(within, lambda own, outer: own or (outer and f"{outer} total"))
    # A name, or a county's number, may be its own only within a state.
    recur = not ids.determines(names) if names else not "".join(ids.distinct[:1])[:1].isdigit()
    if not recur or ids.determines(within):
        return ids, names, subtotal
    pairs = set(zip(ids.code.tolist(), within.code.tolist(), strict=True))
    times = Counter(ids.texts[own] for own, _ in pairs)
    qualified = ids.paired(
        within, lambda own, outer: f"{own}, {outer}" if own and outer and times[own] > 1 else own
    )
    return qualified, names or ids, subtotal


def _tidy(table: Table, columns: Sequence[int]) -> Cells | None:
    """Without footnote marks, and with the commonest spelling of names that differ only in case."""
    if not columns or columns[0] < 0:
        return None
    cells = table.identity(columns)
    together = "".join(cells.texts)
    if together.isascii() and together.isalnum():  # plain codes, of which there may be very many
        if len(set(map(str.lower, cells.texts))) == len(cells.texts):
            return cells
    else:
        is_literal = table.header.label(columns[0]) in _OURS
        cells = _unmarked(cells.map(lambda text: _DRESSED.sub("", text)), is_literal)
    keys = [text if len(text) < 4 else normalize("NFKC", text).casefold().rstrip(".") for text in cells.texts]
    if len(set(keys)) == len(keys):
        return cells
    rarest_first = np.argsort(np.bincount(cells.code, minlength=len(keys))[::-1], kind="stable")
    usual = {keys[each]: cells.texts[each] for each in (len(keys) - 1 - rarest_first).tolist()}
    return Cells.coded([usual[key] for key in keys], cells.code)


def _bare(text: str) -> str:
    """Marks on both sides, as in **Hill Town**, go together."""
    stem = _MARKED.sub("", text)
    is_enclosed = text[:1] in ("*", "†", "‡") and text[0] in text[len(stem) :]
    return stem.lstrip(text[0] + " ") if is_enclosed else stem


def _unmarked(cells: Cells, literal: bool) -> Cells:
    """An ending is no footnote if it is all that tells places apart, as in Ward (1) and Ward (2)."""
    bare, written = [*map(_bare, cells.texts)], set(cells.texts)
    if bare == list(cells.texts):
        return cells
    bracketed = Counter(stem for stem, text in zip(bare, cells.texts, strict=True) if text.endswith(")"))
    texts = [
        stem if bracketed[stem] < 2 and (stem in written or not literal) else text
        for stem, text in zip(bare, cells.texts, strict=True)
    ]
    return Cells.coded(texts, cells.code)


def _codes_by_name(ids: Cells, names: Cells) -> Cells:
    """For rows with no code: the one that their name has in other rows, else the name."""
    first = first_rows(np.where(ids.filled, names.code, 0), len(names.texts))
    codes = {name: ids[row] for name, row in zip(names.texts, first, strict=True) if name and row >= 0}
    return ids.paired(names, lambda own, name: own or codes.get(name, name))
