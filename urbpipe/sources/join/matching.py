"""One list of areas from several tables, and finding places in a list by code or name."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from urbpipe.common.problems import Log, nearest
from urbpipe.common.text import comparable
from urbpipe.numerics.series import Ints
from urbpipe.sources.cells.countries import country
from urbpipe.sources.dataset import Places
from urbpipe.sources.extract.roster import Roster

_SUGGESTIONS, _CANDIDATES = 30, 2000
_DIGIT_IN_WORD, _TWO_LETTERS = re.compile(r"\d\w|\w\d"), re.compile(r"[^\W\d_]{2}")
Rows = dict[str, list[int]]


def _rows_by(keys: Iterable[str | None]) -> Rows:
    rows = defaultdict(list)
    for row, key in enumerate(keys):
        if key:
            rows[key].append(row)
    return dict(rows)


@dataclass(frozen=True)
class Index:
    """Ways to look places up, each made when first needed."""

    ids: Sequence[str]
    names: Sequence[str | None]
    countries: Sequence[str | None] = ()
    aliases: Sequence[tuple[str, int]] = ()
    """Other tables' codes and names for the same places."""

    @cached_property
    def by_id(self) -> Rows:
        return _rows_by(self.ids)

    @cached_property
    def by_code(self) -> Rows:
        return _rows_by(map(comparable, self.ids))

    @cached_property
    def by_name(self) -> Rows:
        rows = _rows_by(comparable(name or code) for code, name in zip(self.ids, self.names, strict=True))
        return {comparable(alias): [row] for alias, row in self.aliases} | rows

    @cached_property
    def by_country(self) -> Rows:
        return _rows_by(self.countries)

    def find(self, text: str) -> Sequence[int]:
        key = comparable(text.strip())
        if rows := self.by_id.get(text) or self.by_code.get(key) or self.by_name.get(key):
            return rows
        if self.by_country and (known := country(text)):
            return self.by_country.get(known.iso3, ())
        # The UN writes Mumbai (Bombay), and either name will do.
        halves = {row: re.split(r"[()]", name) for row, name in enumerate(self.names) if name and "(" in name}
        return [row for row, parts in halves.items() if key in map(comparable, parts[:2])]


def places(ids: Sequence[str], names: Sequence[str | None]) -> Places:
    """Places that are called by their id where that is a word and they have no other name."""
    called = [name or _as_name(code) for code, name in zip(ids, names, strict=True)]
    return Places(ids, called, Index(ids, names).find)


def _as_name(code: str) -> str | None:
    """An id that is a word, and not a code such as 404, KEN or E06."""
    is_code = _DIGIT_IN_WORD.search(code) or (len(code) <= 3 and code.isupper())
    return code if not is_code and _TWO_LETTERS.search(code) else None


@dataclass
class Register:
    """The areas of the tables added so far. Each keeps the id that it first came with."""

    ids: list[str] = field(default_factory=list)
    names: list[str | None] = field(default_factory=list)
    countries: list[str | None] = field(default_factory=list)
    aggregate: list[bool] = field(default_factory=list)
    aliases: list[tuple[str, int]] = field(default_factory=list)
    near_misses: dict[int, str] = field(default_factory=dict)

    def index(self) -> Index:
        return Index(self.ids, self.names, self.countries, self.aliases)

    def single_areas(self) -> Ints:
        """Those that are not sums of others."""
        return np.flatnonzero(~np.array(self.aggregate, bool))

    def match(self, roster: Roster) -> Ints:
        """Each place's area, or -1. Literal matches come first, and no two places get the same area."""
        have_names = any(roster.names) and any(self.names)
        if list(roster.ids) == self.ids and (not have_names or list(roster.names) == self.names):
            return np.arange(len(roster))
        index, found = self.index(), np.full(len(roster), -1)
        if not self.ids:
            return found
        _claim(found, roster.ids, index.by_id)
        if (found < 0).any():
            _claim(found, [comparable(code) for code in roster.ids], index.by_code)
        if not any(roster.names) and (found >= 0).all():
            return found
        names = [comparable(name or code) for code, name in zip(roster.ids, roster.names, strict=True)]
        by_name = np.full(len(roster), -1)
        _claim(by_name, names, index.by_name)
        _claim(by_name, roster.countries or (), index.by_country)
        # Two bodies may number the same places differently. Their names then show it.
        both = (found >= 0) & (by_name >= 0)
        if 2 * (found != by_name)[both].sum() > both.sum():
            return by_name
        same_codes = both.any() and have_names
        for row in np.flatnonzero((found < 0) & (by_name >= 0) & ~np.isin(by_name, found)).tolist():
            # Under one scheme of codes, another code is another place, whatever its name.
            rival = same_codes and _shape(roster.ids[row]) == _shape(self.ids[by_name[row]])
            found[row] = -1 if rival and not (roster.countries and roster.countries[row]) else by_name[row]
        return found

    def know(self, roster: Roster) -> Ints:
        """Match, and learn the places' other names, but add none."""
        found = self.match(roster)
        countries = roster.countries or [None] * len(roster)
        for area, code, name, iso3 in zip(found.tolist(), roster.ids, roster.names, countries, strict=True):
            if area >= 0 and (name or iso3 or code != self.ids[area]):
                self._learn(area, code, name, iso3)
        return found

    def own_rows(
        self, ids: Sequence[str], names: Sequence[str | None], members: Collection[int], by_code: bool
    ) -> list[int | None]:
        """The area that holds each region's own figures, if one does. It is an aggregate from then on."""
        index = self.index()
        found: list[int | None] = []
        for code, name in zip(ids, names, strict=True):
            named = index.by_name.get(comparable(name or code), []) if name or not code.isdigit() else []
            coded = [
                row
                for row in index.by_code.get(comparable(code), [])
                if row in named or self.aggregate[row] or (by_code and not (name and self.countries[row]))
            ]
            found.append(next((row for row in coded + named if row not in members), None))
            if (row := found[-1]) is not None:
                self.aggregate[row] = True
        return found

    def add(self, roster: Roster) -> Ints:
        found, taken = self.know(roster), set(self.ids)
        for area in found[(found >= 0) & roster.aggregate].tolist():
            self.aggregate[area] = True
        new = np.flatnonzero(found < 0).tolist()
        found[new] = len(self.ids) + np.arange(len(new))
        # A code that another table gives to another place cannot be this one's id.
        self.ids += [roster.label(row) if roster.ids[row] in taken else roster.ids[row] for row in new]
        self.names += [roster.names[row] for row in new]
        self.countries += [roster.countries[row] for row in new] if roster.countries else [None] * len(new)
        self.aggregate += roster.aggregate[new].tolist()
        return found

    def _learn(self, area: int, code: str, name: str | None, iso3: str | None) -> None:
        if code != self.ids[area]:
            self.aliases.append((code, area))
            name = name or _as_name(code)
        if name and self.names[area] not in (None, name):
            self.aliases.append((name, area))
        self.names[area] = self.names[area] or name
        self.countries[area] = self.countries[area] or iso3

    def places(self) -> Places:
        # Small numbers and pairs of letters may be countries' codes by chance.
        many = sum(map(bool, self.countries)) > 20
        names = [
            name
            or _as_name(code)
            or (known.name if iso3 and (many or code == iso3) and (known := country(iso3)) else None)
            for code, name, iso3 in zip(self.ids, self.names, self.countries, strict=True)
        ]
        return Places(self.ids, names, self.index().find)

    def suggest(self, rows: Ints, before: int, name: str, log: Log) -> None:
        """Warn of a table's new areas that are spelt much like earlier ones that it lacks."""
        new = [row for row in rows[rows >= before][: 10 * _SUGGESTIONS] if not self.aggregate[row]]
        lacking = np.setdiff1d(np.arange(before), rows)[:_CANDIDATES] if new else ()
        spelt = {self.names[row] or self.ids[row] for row in lacking if not self.aggregate[row]}
        pairs = []
        for row in new[:_SUGGESTIONS]:
            own = self.names[row] or self.ids[row]
            close = _as_name(own) and nearest(own, sorted(spelt))
            if close and not (self.countries[row] and country(close)):  # Niger is no slip for Nigeria
                self.near_misses[int(row)] = close
                pairs.append(f"{own} (did you mean {close}?)")
        log.warn(f"{name} has areas that nearly match those of another source", pairs)


def _claim(found: Ints, keys: Sequence[str | None], rows_by_key: Rows) -> None:
    """Match the places still unmatched whose key is theirs alone, and one free area's alone."""
    taken = set(found.tolist())
    for key, rows in _rows_by(keys).items():
        areas = rows_by_key.get(key, ())
        if len(rows) == len(areas) == 1 and found[rows[0]] < 0 and areas[0] not in taken:
            found[rows[0]] = areas[0]
            taken.add(areas[0])


def _shape(code: str) -> str:
    return "number" if code.isdigit() else re.sub(r"\d", "9", re.sub(r"[^\W\d]", "A", code))
