"""The keys that say how places, or the meaning of urban, changed between counts."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from urbpipe.common.fields import Fraction, Model, Texts, Year


class BoundaryChange(Model):
    """A split or a merger."""

    year: Year
    """The first in which counts are on the new boundaries."""
    before: Texts = Field(alias="from")
    """The places before the change."""
    into: Texts
    """The places that cover the same ground after it."""


class Redefinition(Model):
    """A change in the meaning of urban."""

    year: Year
    """The first in which observations follow the new definition."""
    old: Fraction | None = Field(None, gt=0, lt=1)
    """That year's share urban under the old definition. With it, earlier observations are restated."""


Redefinitions = Annotated[
    tuple[Redefinition, ...],
    BeforeValidator(lambda value: value if isinstance(value, list) else [value]),
    Field(min_length=1),
]
