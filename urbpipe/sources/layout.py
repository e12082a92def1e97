"""How a table is laid out: what `guess` gives and `extract` obeys. Each field is a key of a source."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from itertools import groupby
from typing import Any, get_args

from urbpipe.common.problems import Log
from urbpipe.scenario.layout_keys import NONE, SEPARATORS, Measure, Unit
from urbpipe.scenario.source import Source
from urbpipe.sources.header import Header, NoTableError, letter
from urbpipe.sources.table import Span

MEASURES: tuple[str, ...] = (*get_args(Measure), "value")
Slot = tuple[str, int]
"""A measure, and one of its columns."""
DECLARED = "`unit`"
_SEPARATOR_NAMES = {separator: name for name, separator in SEPARATORS.items()}


def is_complete(source: Source) -> bool:
    """Whether it is not to be guessed at: what else it leaves out, the table does not have."""
    has_figures = source.unit and source.decimal and (source.day or source.date)
    is_placed = source.header and source.rows and source.fill_down is not None
    return bool(is_placed and (has_figures or {"region", "groups"} & set(source.columns)))


@dataclass(frozen=True)
class Column:
    position: int
    label: str | None = None
    """Its time where years run across, or its place where places do."""


@dataclass(frozen=True)
class Layout:
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header: Span | None = None
    rows: Sequence[Span] = ()
    columns: Mapping[str, Sequence[Column]] = field(default_factory=dict)
    indicators: Mapping[str, Sequence[str]] = field(default_factory=dict)
    column_per_place: bool = False
    fill_down: Sequence[int] = ()
    wrapped_names: bool = False
    where: Mapping[int, Sequence[str]] = field(default_factory=dict)
    year: int | None = None
    date: datetime.date | None = None
    day: str | None = None
    date_order: str | None = None
    unit: Mapping[Slot, Unit] = field(default_factory=dict)
    decimal: Mapping[int, str] = field(default_factory=dict)

    def positions(self, *roles: str) -> list[int]:
        """The columns of these roles. A level of regions that has no names has -1 for them."""
        return [column.position for role in roles for column in self.columns.get(role, ())]

    @property
    def measures(self) -> list[str]:
        return [role for role in self.columns if role in MEASURES]

    @property
    def figures(self) -> list[int]:
        return sorted(set(self.positions(*MEASURES)))

    @property
    def times(self) -> list[int]:
        """The date, then the year that stands in where a row has no date."""
        return self.positions("date", "year")

    def places_shared_with(self, *roles: str) -> set[int]:
        return set(self.positions("area", "city")) & set(self.positions(*roles))

    def as_keys(self, header: Header) -> dict[str, Any]:
        """The source keys that declare this layout."""
        roles = {self.positions(role)[0]: role for role in self.columns if len(self.columns[role]) == 1}
        columns = {role: self._references(role, header) for role in sorted(self.columns, key=self.positions)}
        spelt = {
            "separator": _SEPARATOR_NAMES.get(self.separator or "", self.separator),
            "header": _span(self.header) if self.header else NONE,
            "rows": _one_or_list([*map(_span, self.rows)]),
            "columns": columns,
            "indicators": {role: _one_or_list(texts) for role, texts in self.indicators.items()},
            "fill_down": [roles.get(column) or _reference(column, header) for column in self.fill_down],
            "where": {_reference(at, header): _one_or_list(texts) for at, texts in self.where.items()},
            "date": self.date and self.date.isoformat(),
            "unit": _for_all_or_each({slot: _whole(unit) for slot, unit in self.unit.items()}),
            "decimal": _for_all_or_each({("", column): mark for column, mark in self.decimal.items()}),
        }
        keys = {each.name: spelt.get(each.name, getattr(self, each.name)) for each in fields(self)}
        return {key: value for key, value in keys.items() if value or key == "fill_down"}

    def _references(self, role: str, header: Header) -> Any:
        columns, positions = self.columns[role], self.positions(role)
        own = header.label if self.column_per_place else header.time
        if any(column.label not in (None, own(column.position)) for column in columns):
            return {column.label: letter(column.position) for column in columns}
        if role not in MEASURES or columns[0].label is None:
            return _one_or_list([_reference(position, header) for position in positions])
        consecutive = groupby(enumerate(positions), lambda pair: pair[1] - pair[0])
        runs = [[at for _, at in run] for _, run in consecutive]
        if len(runs) == 1 and positions[-1] == header.last and not self.column_per_place:
            return f"{letter(positions[0])}-"  # open, for next year's column
        return _one_or_list(["-".join(dict.fromkeys((letter(run[0]), letter(run[-1])))) for run in runs])


@dataclass(frozen=True)
class Proposal:
    """A layout, and what the guess has to say of it."""

    layout: Layout
    header: Header
    unit_reasons: Mapping[str, str | None]
    """By measure, where its unit was found. None if it is only assumed."""
    log: Log

    def as_keys(self) -> dict[str, Any]:
        return self.layout.as_keys(self.header)


def _reference(column: int, header: Header) -> str:
    """Its header if that is short and its own, else its letter."""
    if column < 0:
        return NONE
    label = header.label(column)
    try:
        return label if len(label) <= 40 and header.find(label, "") == [column] else letter(column)
    except NoTableError:
        return letter(column)


def _span(span: Span) -> int | str:
    return span[0] if span[0] == span[1] else f"{span[0]}-{span[1] or ''}"


def _whole(unit: Unit) -> Unit:
    return int(unit) if isinstance(unit, float) and unit.is_integer() else unit


def _one_or_list(values: Sequence[Any]) -> Any:
    return values[0] if len(values) == 1 else list(values)


def _for_all_or_each(values: Mapping[Slot, Any]) -> Any:
    """One value if that will do, else one for each measure, else one for each column."""
    if len(set(values.values())) <= 1:
        return next(iter(values.values()), None)
    by_measure = {measure: value for (measure, _), value in values.items()}
    if all(by_measure[measure] == value for (measure, _), value in values.items()):
        return by_measure
    return {letter(column): value for (_, column), value in values.items()}
