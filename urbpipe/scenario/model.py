"""A scenario's keys."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator, model_validator

from urbpipe.common.fields import Model, PositivePersons, Text, Texts, Word, Year, listed
from urbpipe.common.text import unsafe_folder_name
from urbpipe.methods.apportioning.parameters import Apportioning
from urbpipe.methods.registry import AnyAreaMethod, AnyCityMethod
from urbpipe.methods.water.parameters import Water
from urbpipe.numerics.totals import Rule
from urbpipe.scenario.changes import BoundaryChange, Redefinitions
from urbpipe.scenario.source import Sources

DEFAULT_METHOD = "calibrated"


class Years(Model):
    """The years written, each at 1 July."""

    start: Year | None = None
    """By default the first that the data covers."""
    end: Year
    """The last."""
    show: Annotated[tuple[Year, ...], BeforeValidator(listed), Field(min_length=1, max_length=50)] | None = (
        None
    )
    """The years of summaries and of the report's tables. Every year is still stored."""

    @field_validator("show")
    @classmethod
    def _ascending(cls, years: tuple[int, ...] | None) -> tuple[int, ...] | None:
        return years and tuple(sorted(set(years)))

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.start > self.end:
            raise ValueError(f"start {self.start} is after end {self.end}. Swap them.")
        return self


class Interpolation(Model):
    """How the years between observations are filled."""

    totals: Rule = "pchip"
    """The curve through totals that are not yearly."""
    extend_totals: bool = False
    """Where totals stop short, continue their last interval's growth rate, with a warning."""
    base_period: float | None = Field(None, gt=0)
    """Take the observed URGD over this many years, as yearly data needs. `calibrated` chooses its own."""


class CityOptions(Model):
    """The cities stage."""

    method: AnyCityMethod = Field(DEFAULT_METHOD, validate_default=True)
    """How cities are projected. A bare string is its name."""
    end: Year | None = None
    """By default `years.end`, which only towns on their own can pass."""
    size_classes: tuple[PositivePersons, ...] = Field((3e5, 5e5, 1e6, 5e6, 1e7), min_length=1, max_length=50)
    """The bounds between size classes, in persons."""
    control: (
        Annotated[
            Annotated[Word, Tag("word")]
            | Annotated[dict[Year, PositivePersons], Field(min_length=1), Tag("by year")],
            Discriminator(lambda value: "by year" if isinstance(value, dict) else "word"),
        ]
        | None
    ) = None
    """Scale projected cities to their area's `total` or `urban`, a named part of it, or persons by year."""
    water: Water | None = None
    """Also give water demand and wastewater flow."""


def _without_sign(level: Any) -> Any:
    return level.rstrip("% ") if isinstance(level, str) else level


class Uncertainty(Model):
    """Prediction intervals, from backtest errors."""

    levels: Annotated[
        tuple[Annotated[float, BeforeValidator(_without_sign), Field(ge=10, le=99)], ...],
        BeforeValidator(listed),
        Field(min_length=1, max_length=20),
    ] = (80, 95)
    """In per cent."""
    total_level: Annotated[float, BeforeValidator(_without_sign), Field(ge=10, le=99)] = 80
    """The level, in per cent, of the bounds in `sources.total_lower` and `total_upper`."""
    errors: Literal["shipped", "fit"] = "shipped"
    """Errors measured on the world's countries and on towns, or on the scenario's own past."""
    seed: int = Field(0, ge=0)
    """For the paths that are summed into regions."""


class Override(Model):
    """What one place does differently."""

    method: str | dict[str, Any] | None = None
    """Merged over the scenario's method: for an area, a region's members, or a city."""
    cities: dict[Literal["method"], str | dict[str, Any]] | None = None
    """A `method` for all the cities of an area."""


class ConflictError(ValueError):
    """Settings that do not go together. `keys` lead to the one whose line is reported."""

    def __init__(self, message: str, *keys: str) -> None:
        super().__init__(message)
        self.keys = keys


class Settings(Model):
    """The keys that a variant may change."""

    country: Text | None = Field(None, min_length=1)
    """Run this area alone: its code or name."""
    areas: Texts | None = None
    """Run these areas and the members of these regions. With neither key, all in the sources run."""
    exclude: Texts | None = None
    """Leave out these areas or regions."""
    incomplete: Literal["error", "skip"] = "error"
    """What to do with an area that lacks the data its method needs."""
    years: Years
    """The years written."""
    sources: Sources
    """The data."""
    interpolate: Interpolation = Field(default_factory=Interpolation)
    """How the years between observations are filled."""
    method: AnyAreaMethod = Field(DEFAULT_METHOD, validate_default=True)
    """How the share urban is projected. A bare string is its name."""
    control: Texts | None = None
    """Parents whose members must add up to them, or `all` for every region with rows of its own."""
    apportion: Apportioning | None = None
    """How a parent's totals are shared out. Giving it also sets `extend_totals` aside for the members."""
    boundaries: tuple[BoundaryChange, ...] | None = None
    """Splits and mergers of areas or towns. Results are on the latest boundaries."""
    definitions: dict[str, Redefinitions] | None = None
    """By area or region, when the meaning of urban changed."""
    cities: CityOptions | None = None
    """How cities are projected. Without it they are not."""
    overrides: dict[str, Override] = Field({})
    """Methods or parameters for single places."""
    uncertainty: Uncertainty | None = None
    """Ask for intervals."""

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.country and self.areas:
            raise ConflictError("country and areas both choose what runs. Keep one.", "areas")
        if self.cities and not self.sources.cities:
            raise ConflictError("cities needs counts. Add sources.cities.", "cities")
        if not self.has_areas and not self.sources.cities:
            remedy = "Add sources.urban and sources.total; for towns alone, only sources.cities"
            raise ConflictError(f"There are no populations. {remedy}.", "sources")
        if not self.has_areas and not self.cities:
            remedy = "Add, for example, cities: {method: calibrated}"
            raise ConflictError(f"Towns need a method. {remedy}.", "sources", "cities")
        if self.cities and self.cities_end < (self.years.start or 0):
            cause = f"cities.end {self.cities_end} is before years.start {self.years.start}"
            raise ConflictError(f"{cause}. Raise it.", "cities", "end")
        return self

    @property
    def has_areas(self) -> bool:
        """Otherwise there are only towns."""
        return bool(self.sources.urban or self.sources.total)

    @property
    def cities_end(self) -> int:
        """Cities within areas cannot run on past them."""
        end = (self.cities and self.cities.end) or self.years.end
        return min(end, self.years.end) if self.has_areas else end


class Heading(Model):
    """The keys that belong to the scenario as a whole."""

    format: Annotated[Literal[1], BeforeValidator(lambda value: 1 if value == "1" else value)] = 1
    """The version of the scenario format."""
    name: Text | None = None
    """The folder that results go in. By default the file's stem. Not inherited."""
    title: Text | None = None
    """Heads the summary and the report. Not inherited."""
    extends: str | None = None
    """A scenario file to inherit."""
    variants: dict[str, dict[str, Any] | None] | None = None
    """By name, keys to merge over the scenario. With none there is one, `default`."""
    adopt: Text | None = None
    """The variant that the summary, report, workbook and pictures put forward."""
    sweep: (
        Annotated[
            Annotated[dict[str, list[Any]], Tag("one")]
            | Annotated[list[dict[str, list[Any]]], Tag("several")],
            Discriminator(lambda value: "several" if isinstance(value, list) else "one"),
        ]
        | None
    ) = None
    """Dotted keys and their values: a variant per combination. A list of sweeps gives each on its own."""

    @field_validator("name")
    @classmethod
    def _safe_name(cls, name: str) -> str:
        if cause := unsafe_folder_name(name):
            raise ValueError(cause)
        return name
