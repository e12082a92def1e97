"""The kinds of value with which a source declares how its table is laid out."""

import calendar
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, WithJsonSchema

from urbpipe.common.fields import listed, lower, shown
from urbpipe.common.problems import did_you_mean, listing

NONE = "none"
PERSONS_IN = {
    "persons": 1.0,
    "thousands": 1e3,
    "ten_thousands": 1e4,
    "lakhs": 1e5,
    "millions": 1e6,
    "crores": 1e7,
}
SHARE_UNITS = ("percent", "fraction")
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
Unit = str | float
"""A name, or the number of persons in one."""
Measure = Literal["population", "urban", "rural", "total", "percent_urban", "growth", "level"]
Role = Literal[
    "area", "area_name", "city", "driver", "name", "within", "type", "region", "region_name", "groups",
    "year", "date", "indicator", "unit", "unit_power", Measure,
]  # fmt: skip
_CONTENTS = {"array": "items", "object": "additionalProperties"}
_UNIT = "|".join([*PERSONS_IN, *SHARE_UNITS, "[0-9].*"])


def span_of(text: Any) -> tuple[int, int | None]:
    """The first and last of rows written as 6, 6-40 or 6-."""
    found = re.fullmatch(r"([0-9]{1,8}) ?(?:([-–]) ?([0-9]{1,8})?)?", str(text).strip())
    if not found or not int(found[1]):
        raise ValueError(f"{shown(text)} is not a run of rows. Write it like 6, 6-40 or 6-, counting from 1.")
    first, last = int(found[1]), int(found[3]) if found[3] else None if found[2] else int(found[1])
    if last is not None and last < first:
        raise ValueError(f"{text} runs backwards. Write {last}-{first}.")
    return first, last


def unit_of(value: Any) -> Unit:
    names = [*PERSONS_IN, *SHARE_UNITS]
    if lower(value) in names:
        return str(lower(value))
    number = re.sub(r"[,_ ](?=\d{2,3}(\D|$))", "", str(value))
    # 10.000 is ten thousand to half the world.
    if re.fullmatch(r"(?![1-9]\d{0,2}\.\d{3}$)[0-9]+(\.[0-9]+)?(e\+?[0-9])?", number) and float(number) > 0:
        return float(number)
    otherwise = f"Use one of {listing(names)}, or a number of persons such as 10000."
    raise ValueError(f"{shown(value)} is not a unit. {did_you_mean(str(value), names, otherwise)}")


def persons_in(unit: Unit) -> float:
    return PERSONS_IN[unit] if isinstance(unit, str) else unit


def _header(value: Any) -> str:
    if lower(value) == NONE:
        return NONE
    if span_of(value)[1] is None:
        raise ValueError(f"{value} has no last row. Write it like 3, 3-4 or none.")
    return str(value)


def _rows(value: Any) -> tuple[str, ...]:
    texts = value.split(",") if isinstance(value, str) else value if isinstance(value, list) else [value]
    return tuple(str(text).strip() for text in texts or [""] if span_of(text))


def _references(value: Any) -> str | tuple[str, ...] | dict[str, str]:
    texts = list(value.values()) if isinstance(value, dict) else listed(value)
    if not isinstance(texts, list) or not texts or not all(isinstance(text, str) for text in texts):
        raise ValueError("This takes a header, a letter such as $B, a run such as $D-$K, or a list of these.")
    return value if isinstance(value, str) else dict(value) if isinstance(value, dict) else tuple(value)


def _decimal(value: Any) -> str:
    if (mark := {".": "point", ",": "comma"}.get(str(value), lower(value))) not in ("point", "comma", NONE):
        raise ValueError(f"{shown(value)} is not known. Use one of: point, comma, none.")
    return str(mark)


def _separator(value: Any) -> str:
    text = "\t" if value == r"\t" else SEPARATORS.get(str(value).lower(), value)
    if not isinstance(text, str) or len(text) != 1 or text in '"\r\n\0':
        raise ValueError(
            f"{shown(value)} is not a separator. Use one character, or {listing([*SEPARATORS])}."
        )
    return text


def _day(value: Any) -> str:
    for form in ("%d %B", "%d %b", "%B %d", "%b %d"):
        with suppress(ValueError):
            date = datetime.strptime(f"{value} 2001", f"{form} %Y")
            return f"{date.day} {calendar.month_name[date.month]}"
    raise ValueError(f"{shown(value)} is not a day of every year. Write it like 1 January.")


def _one_or_by_column(check: Callable[[Any], Any]) -> BeforeValidator:
    return BeforeValidator(
        lambda value: {key: check(value[key]) for key in value} if isinstance(value, dict) else check(value)
    )


def _schema(title: str, *containers: str, pattern: str = "") -> WithJsonSchema:
    """A single value, or these containers of such values."""
    one = {"pattern": pattern} if pattern else {}
    inner = {_CONTENTS[each]: {"type": ["string", "number"], **one} for each in containers}
    return WithJsonSchema({"title": title, "type": ["string", "number", *containers], **one, **inner})


HeaderRows = Annotated[str, BeforeValidator(_header), _schema("rows")]
Rows = Annotated[tuple[str, ...], BeforeValidator(_rows), _schema("rows or list", "array")]
References = Annotated[
    str | tuple[str, ...] | dict[str, str],
    BeforeValidator(_references),
    _schema("columns", "array", "object"),
]
Units = Annotated[
    Unit | dict[str, Unit],
    _one_or_by_column(unit_of),
    _schema("unit or map", "object", pattern=f"^({_UNIT})$"),
]
Decimals = Annotated[
    str | dict[str, str],
    _one_or_by_column(_decimal),
    _schema("mark or map", "object", pattern="^(point|comma|none|[.,])$"),
]
Separator = Annotated[str, BeforeValidator(_separator), _schema("text")]
Day = Annotated[str, BeforeValidator(_day), _schema("day")]
