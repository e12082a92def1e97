"""Each kind of source: the places that it is about, the figures that it needs, and how they are checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from urbpipe.sources.check.census import Settle, as_given, bounds, census, totals

PROPORTIONS = ("percent_urban", "growth")
"""The measures that are per cent or fractions. The others are counts."""
UNSAID = ("value", "population")
"""What a header is taken for if it does not say whose figures it heads."""
ANYONES = ("total", "population", "value")


@dataclass(frozen=True)
class Way:
    """One set of columns that a kind can be read from. Each measure has the headers that may supply it."""

    needs: Mapping[str, tuple[str, ...]]
    extras: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Kind:
    name: str
    ways: tuple[Way, ...]
    """The first that a table offers is taken. A list of regions has no figures, and so none."""
    item: str | None = None
    """What its rows are about within an area, if not the area itself."""
    as_proportion: Mapping[str, str] = field(default_factory=dict)
    """The measure that a count is taken for when it has per cent signs, or such a `unit`."""
    titles: tuple[str, ...] | None = None
    """The measures that its title may name. None if any may."""
    checks_title: bool = True
    """A title that speaks of something else, such as growth, shows that it is the wrong file."""
    settle: Settle = as_given
    """Checks a table's measures against each other, and gives those that the dataset holds."""
    supplies: str = ""
    """For a kind that adds no places, and only says more about them: the figures that it gives."""

    @property
    def levels(self) -> tuple[str, ...]:
        return ("area", self.item) if self.item else ("area",)

    @property
    def wanted(self) -> str:
        """How a message names its figures."""
        return " or ".join(dict.fromkeys([*self.ways[0].needs, *self.as_proportion.values()]))


def _own(*measures: str) -> dict[str, tuple[str, ...]]:
    return {measure: (measure,) for measure in measures}


_POPULATION, _CENSUS_TOTAL = Way({"population": ANYONES}), {"total": ("total", "population")}

TOTAL = Kind("total", (_POPULATION, Way(_own("urban", "rural"))), titles=("total",), settle=totals)
URBAN = Kind(
    "urban",
    (
        Way(_own("urban"), _own("percent_urban", "rural") | _CENSUS_TOTAL),
        Way(_own("percent_urban"), _CENSUS_TOTAL),
        Way({"urban": UNSAID}),
        Way(_own("total", "rural")),
    ),
    as_proportion={"urban": "percent_urban"},
    titles=("urban", "percent_urban"),
    settle=census,
)
CITIES = Kind("cities", (_POPULATION, Way({"population": ("urban",)})), item="city")
DRIVERS = Kind(
    "drivers",
    (Way(_own("growth"), _own("level")), Way({"level": ("level", "value")})),
    item="driver",
    as_proportion={"level": "growth"},
    checks_title=False,
)
REFERENCE = replace(URBAN, name="reference", supplies="share")
BOUNDS = [
    replace(TOTAL, name=f"total_{side}", supplies="population", settle=bounds) for side in ("lower", "upper")
]
REGIONS = Kind("regions", ())
PUBLISHED = Kind(
    "published",
    (*(Way(_own(each)) for each in ("urban", "percent_urban", "total", "rural")), Way({"value": UNSAID})),
    as_proportion={"value": "percent_urban"},
    checks_title=False,
)
"""One measure, from a table that `diff` is given and that nobody has said is of totals or of shares."""

KINDS = {kind.name: kind for kind in (TOTAL, URBAN, CITIES, DRIVERS, REFERENCE, *BOUNDS, REGIONS, PUBLISHED)}
