"""The keys of `cities.water`."""

from collections.abc import Sequence
from math import inf
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Discriminator, Field, Tag, field_serializer, model_validator

from urbpipe.common.fields import Fraction, Model, Persons, lower
from urbpipe.methods.water import equations
from urbpipe.methods.water.equations import Bands
from urbpipe.methods.water.standard import CAVEAT, CPHEEO, CPHEEO_WITHOUT_SEWERS, DEFAULTS, SECOND_HAND
from urbpipe.methods.working import Working
from urbpipe.numerics.series import Floats

TOTALS = ("water_demand", "wastewater_flow")
PARTS = ("water_domestic", "water_floating", "water_other", "water_losses", "water_fire")
MEASURES = (*PARTS, "water_demand", "water_peak", "wastewater_flow", "wastewater_peak")

_LITRES, _SEWAGE_PEAK = "litres_per_person_per_day", "wastewater_peak_factor"
_SCENARIO = "the scenario"
_WORDS = {
    _LITRES: ("Domestic use", "{:,.10g} litres a person a day"),
    "floating": ("Use by the floating population", "{:,.10g} litres a person a day"),
    "other_cubic_metres_per_day": ("Other demand", "{:,.10g} cubic metres a day"),
    "losses": ("Losses", "{:.10g}% on top of what is used"),
    "fire_factor": ("Fire demand", "{:,.10g} × √(population in thousands) cubic metres a day"),
    "peak_factor": ("Water peak", "{:.10g} times the average"),
    "return_fraction": ("Wastewater", "{:.10g}% of what is used"),
    _SEWAGE_PEAK: ("Wastewater peak", "{:.10g} times the average"),
}
_RULES = {
    "harmon": (equations.harmon, "1 + 14 ÷ (4 + sqrt(P ÷ 1000))"),
    "babbitt": (equations.babbitt, "max(1, 5 ÷ (max(P, 1) ÷ 1000)^0.2)"),
}
_Factor = Annotated[float, Field(ge=1, le=20)]


def _is_word(value: Any) -> bool:
    return isinstance(value, str) and value.strip()[:1].isalpha()


class Floating(Model):
    """Visitors and commuters, whom the census does not count."""

    persons: Annotated[Persons, Field(ge=0)]
    """How many there are on a day, in every year."""
    litres_per_person_per_day: float | None = Field(None, gt=0, le=100_000)
    """Their use. `cpheeo` has 45, with bathing; write 25 without, or 15 for public facilities only."""


class Water(Model):
    """Turns people into cubic metres a day. A key that is given overrides the standard's figure."""

    standard: Annotated[Literal["cpheeo"], BeforeValidator(lower)] | None = None
    """Take the figures not given from India's CPHEEO manuals. They are second-hand: check them."""
    sewered: bool | None = None
    """Whether the town has or will have sewers, as the standard otherwise assumes. It chooses the litres."""
    litres_per_person_per_day: float | None = Field(None, gt=0, le=100_000)
    """Domestic use. Required without a `standard`."""
    floating: Floating | None = None
    """Visitors and commuters. For a run of one town."""
    other_cubic_metres_per_day: float | None = Field(None, ge=0, le=1e9)
    """Industry and institutions, in every year. For a run of one town."""
    losses: Fraction | None = Field(None, ge=0, le=1)
    """Added on top of domestic, floating and other use, as a part of them."""
    fire_factor: float | None = Field(None, ge=0, le=100_000)
    """Fire demand is this times the root of the population in thousands, in cubic metres a day."""
    fire_above: Annotated[Persons, Field(ge=0)] | None = None
    """Only a town of more persons than this has a fire demand. By default every town has."""
    peak_factor: _Factor | None = None
    """The peak of water demand over its average."""
    return_fraction: Fraction | None = Field(0.8, ge=0, le=1)
    """The part of what is used, without losses and fire, that returns as wastewater."""
    wastewater_peak_factor: (
        Annotated[
            Annotated[_Factor, Tag("number")]
            | Annotated[Literal["harmon", "babbitt"], BeforeValidator(lower), Tag("word")],
            Discriminator(lambda value: "word" if _is_word(value) else "number"),
        ]
        | None
    ) = None
    """The peak of wastewater over its average, or the rule that gives it from the population."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self._bands(_LITRES):
            raise ValueError(f"The use a person is missing. Add {_LITRES}, or standard: cpheeo.")
        if self.floating and not self._bands("floating"):
            raise ValueError(f"floating has no use a person. Add floating.{_LITRES}, or standard: cpheeo.")
        if self.fire_above is not None and not self._bands("fire_factor"):
            raise ValueError("fire_above has no fire demand to limit. Add fire_factor, or standard: cpheeo.")
        return self

    @field_serializer("return_fraction")
    def _as_given(self, value: float | None) -> float | None:
        """A stored run must still tell the scenario's figure from the standard's."""
        return self._given("return_fraction") if self.is_by_part else value

    @property
    def is_by_part(self) -> bool:
        """Otherwise there is only domestic use, and only the two totals are given."""
        others = type(self).model_fields.keys() - {_LITRES, "return_fraction", "sewered"}
        return any(getattr(self, key) is not None for key in others)

    def _given(self, key: str) -> float | None:
        if key == "floating":
            return self.floating.litres_per_person_per_day if self.floating else None
        value = getattr(self, key) if key in self.model_fields_set else None
        return None if isinstance(value, str) else value

    def _bands(self, key: str) -> Bands:
        """A key's figures by the size of the town. Empty if nothing gives any."""
        given = self._given(key)
        standard = CPHEEO_WITHOUT_SEWERS if self.sewered is False else CPHEEO
        bands = (standard if self.standard else DEFAULTS).get(key, ()) if given is None else ((inf, given),)
        if key == "fire_factor" and self.fire_above is not None and bands:
            return ((self.fire_above, 0), *bands)
        return bands

    def _figure(self, key: str) -> float:
        """Of a key that does not go by size, or else for the largest towns."""
        return bands[-1][1] if (bands := self._bands(key)) else 0

    def _by_size(self, key: str, population: Floats) -> Floats:
        return equations.by_size(population, self._bands(key) or ((inf, 0),))

    def flows(self, population: Floats) -> dict[str, Floats]:
        """Cubic metres a day, by the diagnostic's name."""
        found = equations.flows(
            population,
            self._by_size(_LITRES, population),
            self.floating.persons * self._figure("floating") / 1000 if self.floating else 0,
            self._figure("other_cubic_metres_per_day"),
            self._figure("losses"),
            self._by_size("fire_factor", population),
            self._figure("return_fraction"),
        )
        if factor := self._figure("peak_factor"):
            found["water_peak"] = factor * found["water_demand"]
        if isinstance(rule := self.wastewater_peak_factor, str):
            found["wastewater_peak"] = _RULES[rule][0](population) * found["wastewater_flow"]
        elif self._bands(_SEWAGE_PEAK):
            found["wastewater_peak"] = self._by_size(_SEWAGE_PEAK, population) * found["wastewater_flow"]
        return {name: found[name] for name in (MEASURES if self.is_by_part else TOTALS) if name in found}

    def zone_flows(self, residents: Floats, town: Floats) -> dict[str, Floats]:
        """Only the measures in which zones add up to their town, whose size chooses the litres."""
        litres, returned = self._by_size(_LITRES, town), self._figure("return_fraction")
        found = equations.flows(residents, litres, 0, 0, self._figure("losses"), 0 * town, returned)
        all_domestic = not (self.floating or self.other_cubic_metres_per_day)
        adds_up = {
            "water_domestic": self.is_by_part,
            "water_demand": all_domestic and not self._figure("fire_factor"),
            "wastewater_flow": all_domestic,
        }
        return {name: found[name] for name, wanted in adds_up.items() if wanted}

    def assumed(self, population: Sequence[float] | Floats | None = None) -> list[tuple[str, str, str]]:
        """What, the figure and its source, for each figure that these populations use, or that any could."""
        rows = []
        for key, (what, form) in _WORDS.items():
            if key == "floating":
                if not self.floating:
                    continue
                rows.append(("Floating population", f"{self.floating.persons:,.10g} persons", _SCENARIO))
            if key == _SEWAGE_PEAK and isinstance(rule := self.wastewater_peak_factor, str):
                rows.append((what, f"{rule.title()}'s factor, {_RULES[rule][1]} for P persons", _SCENARIO))
                continue
            if key == _LITRES and self.standard and self._given(key) is None:
                what += " without sewers" if self.sewered is False else " with sewers"
            fallback = SECOND_HAND if self.standard else "urbpipe's default"
            bands = self._bands(key)
            for band in _bands_used(bands, population):
                figure, source = bands[band][1], fallback if self._given(key) is None else _SCENARIO
                text = form.format(figure * (100 if "%" in form else 1))
                if key == "fire_factor" and not figure:
                    text, source = "none", _SCENARIO
                rows.append((what + _sizes(bands, band), text, source))
        return rows

    def in_words(self, population: Floats | None = None) -> str:
        by_source: dict[str, list[str]] = {}
        for what, figure, source in self.assumed(population):
            by_source.setdefault(source, []).append(f"{what[0].lower()}{what[1:]}, {figure}")
        said = [f"Water figures ({source}): {'; '.join(each)}." for source, each in by_source.items()]
        return " ".join(said + [CAVEAT] * (SECOND_HAND in by_source))

    def working(self, population: Sequence[float], years: Sequence[int]) -> Working:
        """In cubic metres a day. `P`, each year's population, is taken as defined."""
        working, people = Working("Water, in cubic metres a day", years), np.array(population, float)

        def let(symbol: str, meaning: str, key: str) -> None:
            figures = self._by_size(key, people).tolist()
            if len(set(figures)) == 1:
                working.let(symbol, meaning, figures[0])
            else:
                working.each_year(symbol, f"{meaning}, by the town's size", figures)

        let("q", "litres a person a day", _LITRES)
        if self.is_by_part:
            working.each_year("Qd", "domestic use", "P × q ÷ 1000", "water_domestic")
        used = ["Qd" if self.is_by_part else "P × q ÷ 1000"]
        if self.floating:
            working.let("Pv", "floating population", self.floating.persons)
            let("qv", "litres a floating person a day", "floating")
            working.each_year("Qv", "floating use", "Pv × qv ÷ 1000", "water_floating")
            used.append("Qv")
        if other := self.other_cubic_metres_per_day:
            working.each_year("Qo", "other use", [other] * len(years), "water_other")
            used.append("Qo")
        if len(used) > 1:
            working.each_year("Qu", "water used", " + ".join(used))
            used = ["Qu"]
        parts = used.copy()
        if self._figure("losses"):
            let("kl", "losses, as a part of what is used", "losses")
            working.each_year("Ql", "losses", f"kl × {used[0]}", "water_losses")
            parts.append("Ql")
        if self._figure("fire_factor"):
            let("kf", "fire factor", "fire_factor")
            working.each_year("Qf", "fire demand", "kf × sqrt(P ÷ 1000)", "water_fire")
            parts.append("Qf")
        working.each_year("Q", "water demand", " + ".join(parts), "water_demand")
        if self._figure("peak_factor"):
            let("kp", "peak factor of water", "peak_factor")
            working.each_year("Qp", "peak water demand", "kp × Q", "water_peak")
        let("kr", "the part that returns", "return_fraction")
        working.each_year("W", "wastewater flow", f"kr × {used[0]}", "wastewater_flow")
        if isinstance(rule := self.wastewater_peak_factor, str):
            working.each_year("kw", f"{rule.title()}'s peak factor", _RULES[rule][1])
        elif self._bands(_SEWAGE_PEAK):
            let("kw", "peak factor of wastewater", _SEWAGE_PEAK)
        else:
            return working
        working.each_year("Wp", "peak wastewater flow", "kw × W", "wastewater_peak")
        return working


def _bands_used(bands: Bands, population: Sequence[float] | Floats | None) -> list[int]:
    if population is None or len(bands) < 2:
        return list(range(len(bands)))
    people = np.asarray(population, float)
    return sorted(set(equations.band_of(people[np.isfinite(people)], bands).tolist()))


def _sizes(bands: Bands, band: int) -> str:
    if len(bands) == 1:
        return ""
    least, most = bands[band - 1][0] + 1, bands[band][0]
    if not band:
        return f" up to {most:,.0f} people"
    return f" from {least:,.0f}" + (f" to {most:,.0f}" if most < inf else "") + " people"
