"""A place in the report, with everything that the run's tables hold about it."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from urbpipe.numerics.series import Floats

Kind = Literal["all", "region", "area", "city"]


class Key(NamedTuple):
    kind: Kind
    id: str = ""
    area: str = ""
    """A city's."""


EVERYWHERE = Key("all")


class Band(NamedTuple):
    measure: str
    level: float
    lower: Floats
    upper: Floats


@dataclass
class View:
    """A place in one variant."""

    series: dict[str, Floats]
    """By measure, over all the run's years."""
    projected_from: int | None = None
    within: list[Key] = field(default_factory=list)
    """The regions that hold it whole."""
    constants: dict[str, float] = field(default_factory=dict)
    bands: list[Band] = field(default_factory=list)


@dataclass
class Place:
    key: Key
    name: str
    size: float
    views: dict[str, View] = field(default_factory=dict)
