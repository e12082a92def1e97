"""The water that towns need."""

from urbpipe.scenario.model import Water
from urbpipe.stages.shared.results import CityResults, Measure


def water_needs(water: Water | None, results: CityResults) -> list[Measure]:
    """Cubic metres a day, for each town and each of its zones."""
    if water is None:
        return []
    people = [Measure("population", results.rows, results.population)]
    people += [each for each in results.measures if each.name.startswith("population:")]
    demand = water.litres_per_person_per_day / 1000
    return [
        Measure(each.name.replace("population", name, 1), each.rows, each.values * per_person)
        for each in people
        for name, per_person in (
            ("water_demand", demand),
            ("wastewater_flow", demand * water.return_fraction),
        )
    ]
