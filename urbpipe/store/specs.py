"""The tables that a run writes, and what their columns mean."""

from dataclasses import dataclass, replace
from typing import Literal


@dataclass(frozen=True)
class ColumnSpec:
    name: str
    kind: Literal["string", "integer", "number"]
    unit: str
    description: str
    has_null_integers: bool = False


@dataclass(frozen=True)
class TableSpec:
    name: str
    key: tuple[ColumnSpec, ...]
    values: tuple[ColumnSpec, ...]
    suffix: str = ".parquet"

    @property
    def columns(self) -> tuple[ColumnSpec, ...]:
        return self.key + self.values

    @property
    def file_name(self) -> str:
        return self.name + self.suffix


def text(name: str, description: str) -> ColumnSpec:
    return ColumnSpec(name, "string", "text", description)


VARIANT = text("variant", "The scenario's variant")
REGION = text("region", "The region's identifier")
AREA = text("area", "The area's identifier")
CITY = text("city", "The city's identifier")
YEAR = ColumnSpec("year", "integer", "year", "Calendar year, at 1 July")
STATUSES = ("extrapolated", "interpolated", "projected", "observed")
"""The first three are in the order of time."""
_NAME = text("name", "The place's name")
_STATUS = text("status", "observed, interpolated, extrapolated or projected")
_MEASURE = text("measure", "What the row measures")
_POPULATIONS = (
    ColumnSpec("total", "number", "persons", "Total population"),
    ColumnSpec("urban", "number", "persons", "Urban population"),
    ColumnSpec("rural", "number", "persons", "Rural population"),
    ColumnSpec("percent_urban", "number", "percent", "Urban population per hundred of the total"),
    ColumnSpec(
        "urgd", "number", "1/year", "Exponential urban-rural growth difference over the year just ended"
    ),
)

AREAS = TableSpec("areas", (VARIANT, AREA, YEAR), (_NAME, *_POPULATIONS, _STATUS))
REGIONS = TableSpec("regions", (VARIANT, REGION, YEAR), (_NAME, *_POPULATIONS))
CITIES = TableSpec(
    "cities",
    (VARIANT, AREA, CITY, YEAR),
    (
        _NAME,
        ColumnSpec("population", "number", "persons", "The city's population"),
        ColumnSpec("growth", "number", "1/year", "Exponential growth rate over the year just ended"),
        _STATUS,
    ),
)
SIZE_CLASSES = TableSpec(
    "size_classes",
    (VARIANT, AREA, text("size_class", "A range of city sizes, or residual: urban outside the cities"), YEAR),
    (
        ColumnSpec("cities", "integer", "cities", "Number of cities in the class", has_null_integers=True),
        ColumnSpec("population", "number", "persons", "Population of the class"),
    ),
)
DIAGNOSTICS = TableSpec(
    "diagnostics",
    (VARIANT, REGION, AREA, CITY, _MEASURE, replace(YEAR, has_null_integers=True)),
    (ColumnSpec("value", "number", "by measure", "The measure's value"),),
)
INTERVALS = TableSpec(
    "intervals",
    (
        VARIANT,
        REGION,
        AREA,
        CITY,
        _MEASURE,
        ColumnSpec("level", "number", "percent", "Nominal coverage"),
        YEAR,
    ),
    (
        ColumnSpec("lower", "number", "by measure", "Lower bound of the prediction interval"),
        ColumnSpec("upper", "number", "by measure", "Upper bound of the prediction interval"),
    ),
)
GIVEN = TableSpec(
    "given",
    (
        VARIANT,
        text("source", "Its key under sources"),
        AREA,
        CITY,
        _MEASURE,
        ColumnSpec("time", "number", "year", "A whole number is 1 July"),
    ),
    (
        _NAME,
        ColumnSpec("value", "number", "by measure", "The figure, in persons or per cent"),
        ColumnSpec("urban", "number", "persons", "The census count behind a per cent urban"),
    ),
    suffix=".pq",  # a program that reads *.parquet expects results
)
"""Inputs and not results, so it is not among the `TABLES`."""

TABLES = {table.name: table for table in (AREAS, REGIONS, CITIES, SIZE_CLASSES, DIAGNOSTICS, INTERVALS)}
NAMED_IN = {"area": AREAS.name, "region": REGIONS.name, "city": CITIES.name}
"""The table that gives each kind of place its name."""
