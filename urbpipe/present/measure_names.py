"""What readers call each measure, and the kind of number that it is."""

from typing import Literal, NamedTuple

Unit = Literal["persons", "cities", "percent", "rate", "flow", "megalitres", "number"]


class Wording(NamedTuple):
    title: str
    unit: Unit


UNIT_NOTES: dict[Unit, str] = {
    "persons": "Persons",
    "cities": "Number of cities",
    "percent": "Per cent of the total population",
    "rate": "Per cent a year",
    "flow": "Cubic metres a day",
    "megalitres": "Million litres a day",
    "number": "",
}
_KNOWN = {
    "total": Wording("Total population", "persons"),
    "urban": Wording("Urban population", "persons"),
    "rural": Wording("Rural population", "persons"),
    "population": Wording("Population", "persons"),
    "percent_urban": Wording("Per cent urban", "percent"),
    "urgd": Wording("Urban–rural growth difference", "rate"),
    "growth": Wording("Growth rate", "rate"),
    "urban_growth": Wording("Urban growth", "rate"),
    "rural_growth": Wording("Rural growth", "rate"),
    "cities": Wording("Cities", "cities"),
    "class_cities": Wording("Cities by size class", "cities"),
    "class_population": Wording("Population by size class", "persons"),
    "coefficient": Wording("C coefficient", "number"),
    "saturation": Wording("Saturation population", "persons"),
    "equilibrium_percent_urban": Wording("Equilibrium per cent urban", "percent"),
    "driver_growth": Wording("Growth of the drivers", "rate"),
    "rural_outmigration": Wording("Rural out-migration", "rate"),
    "urban_outmigration": Wording("Urban out-migration", "rate"),
    "net_migration": Wording("Net migration, of the rural population", "rate"),
    "urban_growth_from_migration": Wording("Urban growth from migration", "rate"),
    "urban_growth_from_natural_increase": Wording("Urban growth from natural increase", "rate"),
    "natural_increase_gap": Wording("Gap in natural increase", "rate"),
    "observed_percent_urban": Wording("Observed per cent urban", "percent"),
    "observed_population": Wording("Observed population", "persons"),
    "water_domestic": Wording("Domestic use", "flow"),
    "water_floating": Wording("Floating use", "flow"),
    "water_other": Wording("Other use", "flow"),
    "water_losses": Wording("Losses", "flow"),
    "water_fire": Wording("Fire demand", "flow"),
    "water_demand": Wording("Water demand", "flow"),
    "water_peak": Wording("Peak water demand", "flow"),
    "wastewater_flow": Wording("Wastewater flow", "flow"),
    "wastewater_peak": Wording("Peak wastewater flow", "flow"),
}


def order(measure: str) -> int:
    """A sort key that puts measures as they are listed above."""
    whole = measure.partition(":")[0]
    return [*_KNOWN, whole].index(whole)


def describe(measure: str) -> Wording:
    """`population:towns` is a part of `population`. A new method's measure needs no entry here."""
    whole = measure.partition(":")[0]
    return _KNOWN.get(whole) or Wording(whole.replace("_", " ").capitalize(), "number")
