"""The keys that say where data is and how to read it."""

import codecs
import datetime
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from urbpipe.common import limits
from urbpipe.common.fields import Model, Text, Texts, Year, listed, lower, shown
from urbpipe.common.problems import refuse
from urbpipe.scenario import layout_keys as keys


class Source(Model):
    """A table of data. A bare string is its `path`; a list of sources is joined."""

    path: Texts | None = None
    """A file, or several to join: beside the scenario that names it, else in `--data-dir`."""
    values: dict[str, Any] | list[dict[str, Any]] | None = Field(None, min_length=1)
    """The data itself: `{year: value}`, nested under places if there are several, or a list of rows."""
    url: str | None = Field(None, pattern=r"^https?://")
    """Where to download the file if it is in neither `--data-dir` nor the cache."""
    sha256: Annotated[str, BeforeValidator(lower), Field(pattern=r"^[0-9a-f]{64}$")] | None = None
    """The file's hash. Required with `url`."""
    sheet: Texts | None = None
    """The workbook's sheet or the zip's member, or several to join."""
    encoding: str | None = None
    """For a text file that is not UTF-8, such as `cp1250`."""
    separator: keys.Separator | None = None
    """Between a text file's cells: one character, or `comma`, `semicolon`, `tab`, `bar` or `space`."""
    header: keys.HeaderRows | None = None
    """The header's rows, numbered as a spreadsheet shows them: `3`, `3-4` or `none`."""
    rows: keys.Rows | None = None
    """The rows of data: `6-40`, `6-` for all from row 6, or a list of such runs."""
    columns: dict[keys.Role, keys.References] = Field({})
    """Our name for a column: its header, its letter (`$B`), a run (`$D-$K`), a list of these, or `none`."""
    indicators: dict[keys.Measure, Texts] | None = None
    """Where the column `indicator` says what each row counts: its words for each measure."""
    column_per_place: bool | None = None
    """Each column of figures is one place, which its header names."""
    fill_down: Annotated[tuple[Text, ...], BeforeValidator(listed)] | None = None
    """The columns whose blank cells take the value above. This comes before `where`."""
    wrapped_names: bool | None = None
    """A name in a column that is filled down may go on in the next row."""
    where: dict[str, Texts] = Field({})
    """Keep the rows that have this value, or one of these, under this header or letter."""
    year: Year | None = None
    """The year of a table that gives none."""
    date: datetime.date | None = None
    """The date of a table that gives none, such as `2021-07-01`."""
    day: keys.Day | None = None
    """The day to which bare years refer, such as `1 January`. By default as the title says, else 1 July."""
    date_order: Literal["day_first", "month_first", "year_month"] | None = None
    """Where `01/02/1991` could be read either way. `year_month` reads `2000-01` as January."""
    unit: keys.Units | None = None
    """`persons`, `thousands`, `ten_thousands`, `lakhs`, `millions`, `crores` or a number of persons;
    `percent` or `fraction`. A map gives each column its own."""
    decimal: keys.Decimals | None = None
    """The decimal mark: `point`, `comma`, or `none` where every figure is whole. A map gives each column
    its own."""
    since: Year | None = None
    """Ignore earlier years."""
    until: Year | None = None
    """Ignore later years."""
    recover: bool = False
    """For yearly shares: use only the observations behind them, as `urbpipe recover` finds them."""
    citation: Text | None = None
    """Goes into the manifest, report and workbook."""
    licence: Text | None = None
    """Likewise."""

    @classmethod
    def of_file(cls, path: Path, sheet: str | None = None, unit: str | None = None) -> Self:
        """For a file named on the command line."""
        try:
            keys.unit_of(unit or "persons")
        except ValueError as error:
            raise refuse(None, str(error)) from None
        given = {"path": str(path), "sheet": sheet, "unit": unit}
        return cls.model_validate({key: value for key, value in given.items() if value})

    @model_validator(mode="before")
    @classmethod
    def _bare_path(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str) else value

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            b"a".decode(name, errors="ignore")
        except LookupError:
            raise ValueError(f"{name} is not an encoding. Use a name such as cp1252 or shift_jis.") from None
        return codecs.lookup(name).name

    @field_validator("date", mode="before")
    @classmethod
    def _iso_date(cls, text: Any) -> datetime.date:
        with suppress(ValueError):
            date = datetime.date.fromisoformat(str(text))
            if limits.FIRST_YEAR <= date.year <= limits.LAST_YEAR:
                return date
        raise ValueError(f"{shown(text)} is not a date. Write it like 2021-07-01, or give a `year`.")

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if sum(origin is not None for origin in (self.path, self.values, self.url)) != 1:
            raise ValueError("A source takes exactly one of path, values and url. Give one.")
        if self.url and not self.sha256:
            raise ValueError("A url needs its sha256, so that the same file is always read. Add it.")
        if self.date and (self.year or self.day):
            raise ValueError(f"date and {'year' if self.year else 'day'} both give the time. Keep one.")
        if self.since and self.until and self.since > self.until:
            raise ValueError(f"since {self.since} is after until {self.until}. Swap them.")
        return self


Joined = Annotated[
    tuple[Source, ...],
    BeforeValidator(lambda value: value if isinstance(value, list) else [value]),
    Field(min_length=1),
]


class Sources(Model):
    """The scenario's data."""

    total: Joined | None = None
    """Total population by area and year."""
    urban: Joined | None = None
    """Observations of the urban population or its share."""
    regions: Joined | None = None
    """Which areas make up which regions."""
    cities: Joined | None = None
    """Counts of cities or towns."""
    drivers: Joined | None = None
    """Growth or levels of what drives urban growth, for `c_coefficient`."""
    reference: Joined | None = None
    """A published path of the share urban, for `follow`. Its columns are as for `urban`."""
    total_lower: Joined | None = None
    """The lower bound of the projected totals, for intervals. Its columns are as for `total`."""
    total_upper: Joined | None = None
    """Their upper bound."""

    def given(self) -> dict[str, tuple[Source, ...]]:
        return {kind: parts for kind, parts in self if parts}
