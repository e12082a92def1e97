"""What a guess has to go on: the table, the words around it, and what its source has declared."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, get_args

from urbpipe.common.problems import Log, listing
from urbpipe.common.text import trim
from urbpipe.scenario.layout_keys import NONE, Role
from urbpipe.scenario.source import Source
from urbpipe.sources.cells.numbers import is_number
from urbpipe.sources.cells.vocabulary import Meaning, role_of
from urbpipe.sources.header import Header, letter, no_table
from urbpipe.sources.kinds import Kind
from urbpipe.sources.layout import MEASURES, Column, Layout, is_complete
from urbpipe.sources.table import Table

Columns = dict[str, list[Column]]


@dataclass(frozen=True)
class Candidate:
    """A column of figures, or those of its rows that hold one measure."""

    column: int
    label: str
    """The words that say what it holds."""
    meaning: Meaning
    across: str | None = None
    """Its time or its place, where those run across the header."""
    indicator: str | None = None
    is_declared: bool = False


@dataclass(frozen=True)
class Clues:
    table: Table
    layout: Layout
    """As far as it has been guessed."""
    kind: Kind
    source: Source
    declared: Mapping[str, Sequence[Column]]
    """The source's `columns`. A role that the table is said not to have is empty."""
    labels: Sequence[str]
    """The part of each column's header that says most."""
    titles: Sequence[str]
    notes: Sequence[str]
    log: Log

    def laid_out(self, **keys: Any) -> Clues:
        return replace(self, layout=replace(self.layout, **keys))

    def with_roles(self, **guessed: int | None) -> Clues:
        """Each role as it was declared, else as guessed."""
        found = {role: [] if at is None else [Column(at)] for role, at in guessed.items()}
        columns = {role: own for role in found if (own := self.declared.get(role, found[role]))}
        return self.laid_out(columns={**self.layout.columns, **columns})

    def is_given(self, key: str) -> bool:
        return getattr(self.source, key) is not None or is_complete(self.source)

    @property
    def last_label(self) -> int:
        """The last column of places or times."""
        return max(self.layout.positions(*(self.layout.columns.keys() - MEASURES)), default=-1)

    def say(self, text: str) -> None:
        self.log.notes.append(f"{self.table.grid.name}: {text}")

    def warn(self, text: str, places: Collection[str] | None = None) -> None:
        self.log.warn(f"{self.table.grid.name}: {text}", places)

    def free(self, taken: Collection[int | None] = ()) -> Iterator[tuple[int, str]]:
        """The columns that have no role yet, with their labels."""
        named = {each.position for each in chain(*self.declared.values(), *self.layout.columns.values())}
        return ((at, label) for at, label in enumerate(self.labels) if at not in taken and at not in named)

    def given(self, role: str, guessed: int | None = None) -> int | None:
        """The role's first column: as declared, else as guessed."""
        if role not in self.declared:
            return guessed
        return next((each.position for each in self.declared[role]), None)

    def with_role(self, role: str) -> list[int]:
        headed = (at for at, label in self.free() if role_of(label) == role)
        return [at for at in headed if self.table.cells(at).filled.any()]

    def holds_numbers(self, column: int) -> bool:
        cells = self.table.glimpse(column)
        if len(cells.texts) == 1:  # nothing but a workbook's numbers
            return bool(cells.filled.any())
        texts = Counter(self.table.sample(column))
        return 2 * sum(times for text, times in texts.items() if is_number(text)) > texts.total()

    def holds_words(self, column: int) -> bool:
        return not self.holds_numbers(column) and bool(self.table.sample(column))

    def count(self, column: int) -> int:
        return len(self.table.cells(column).as_text().distinct)

    def setting(self, key: str, measure: str, column: int) -> Any:
        """What `unit` or `decimal` says of one column: as a whole, by the column, or by its measure."""
        given = getattr(self.source, key)
        if not isinstance(given, dict):
            return given
        named = (text for text in given if text not in MEASURES)
        own = [text for text in named if column in self.table.header.find(text, key, stems=True)]
        return given[own[0]] if own else given.get(measure)


def declared_columns(header: Header, source: Source) -> Columns:
    found: Columns = {role: [] for role in get_args(Role) if is_complete(source)}
    for role, given in source.columns.items():
        key = f"columns.{role}"
        if isinstance(given, dict):
            found[role] = [Column(header.find_one(text, key), trim(label)) for label, text in given.items()]
        else:
            texts = [given] if isinstance(given, str) else given
            named = [Column(at) for text in texts for at in _positions(header, text, key, role in MEASURES)]
            found[role] = named if any(each.position >= 0 for each in named) else []
        if role != "region_name":
            found[role] = [each for each in found[role] if each.position >= 0]
    return found


def _positions(header: Header, text: str, key: str, is_measure: bool) -> list[int]:
    if text.lower() == NONE and not any(text in parts for parts in header.parts):
        return [-1]
    found = header.find(text, key, stems=is_measure)
    if text.startswith("$") or len(found) == 1:
        return found
    timed = [at for at in found if is_measure and header.time(at)]
    if not timed or len(set(map(header.time, timed))) < len(timed):
        labels = listing([f"{header.label(at)} ({letter(at)})" for at in found], 6)
        raise no_table(header.mark, f"{key}: Several columns are headed {text}: {labels}. Give letters.")
    return timed
