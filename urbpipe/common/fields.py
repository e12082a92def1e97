"""The base of every scenario model, and the kinds of value that they share."""

import re
from decimal import Decimal, InvalidOperation
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

from urbpipe.common import limits

_MOST_PERSONS = 1e12
_SIGNS = {"%": 100, "‰": 1000}


class Model(BaseModel):
    """Frozen, and strict about unknown keys. A field's docstring feeds the schema and the reference page."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True, serialize_by_alias=True
    )


def shown(value: Any) -> str:
    """How a message names what was written."""
    return (
        "An empty value" if value in (None, "") else "This" if isinstance(value, dict | list) else str(value)
    )


def _proportion(value: Any, example: str) -> tuple[Decimal, bool]:
    """The fraction that was written, and whether it carried a sign."""
    text = str(value).strip().replace("−", "-")
    per = _SIGNS.get(text[-1:], 1)
    try:
        number = Decimal(text.rstrip("%‰ ").replace(",", ".")) / per
        if number.is_finite():
            return number, per != 1
    except (InvalidOperation, ArithmeticError):
        pass
    raise ValueError(f"{shown(value)} is not understood. Write it as {example}.")


def _rate(value: Any, period: str) -> float:
    rate, signed = _proportion(value, "a rate: 3%, 4.35‰ or 0.03")
    # Without a sign, a large rate is more likely a percentage.
    is_plain, most = (abs(rate) < 1, 10) if period == "decade" else (abs(rate) <= Decimal("0.2"), 1)
    if not signed and not is_plain:
        raise ValueError(f"{value} would be {float(rate * 100):g}% a {period}. Did you mean {value}%?")
    if not -1 < rate <= most:
        raise ValueError(f"{value} a {period} is not credible. Give a rate between -100% and {most:.0%}.")
    return float(rate)


def lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _persons(value: Any) -> Any:
    grouped = isinstance(value, str) and re.fullmatch(r"\d{1,3}([, ]\d{2,3})*[, ]\d{3}", value)
    return re.sub("[, ]", "", value) if grouped else value


def _written_as(title: str) -> WithJsonSchema:
    return WithJsonSchema({"title": title, "type": ["number", "string"], "pattern": r"^\s*[-+−\d.]"})


Rate = Annotated[float, BeforeValidator(lambda value: _rate(value, "year")), _written_as("rate")]
DecadeRate = Annotated[float, BeforeValidator(lambda value: _rate(value, "decade")), _written_as("rate")]
Fraction = Annotated[
    float, BeforeValidator(lambda value: float(_proportion(value, "0.8 or 80%")[0])), _written_as("fraction")
]
Persons = Annotated[
    float, Field(ge=-_MOST_PERSONS, le=_MOST_PERSONS), BeforeValidator(_persons), _written_as("persons")
]
PositivePersons = Annotated[Persons, Field(ge=1)]
Year = Annotated[int, Field(ge=limits.FIRST_YEAR, le=limits.LAST_YEAR, title="year")]
# YAML editors see `008` and `2010` as numbers; urbpipe keeps the text that was typed.
Word = Annotated[str, Field(min_length=1)]
Text = Annotated[str, WithJsonSchema({"title": "text", "type": ["string", "number"]})]
Texts = Annotated[
    tuple[Word, ...],
    BeforeValidator(listed),
    Field(min_length=1),
    WithJsonSchema(
        {
            "title": "text or list",
            "type": ["string", "number", "array"],
            "items": {"type": ["string", "number"]},
        }
    ),
]
