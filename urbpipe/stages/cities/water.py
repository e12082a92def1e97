"""The water that towns need."""

import numpy as np

from urbpipe.methods.water.parameters import Water
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import CityResults, Measure


def water_needs(water: Water | None, results: CityResults, log: VariantLog) -> list[Measure]:
    """Cubic metres a day, for each town and each of its zones."""
    if water is None:
        return []
    _review(water, results, log)
    found = [Measure(name, results.rows, flow) for name, flow in water.flows(results.population).items()]
    position = {row: index for index, row in enumerate(results.rows.tolist())}
    for zone in results.measures:
        if zone.name.startswith("population:"):
            kept = np.isin(zone.rows, results.rows)
            towns = results.population[[position[row] for row in zone.rows[kept].tolist()]]
            found += [
                Measure(zone.name.replace("population", name, 1), zone.rows[kept], flow)
                for name, flow in water.zone_flows(zone.values[kept], towns).items()
            ]
    return found


def _review(water: Water, results: CityResults, log: VariantLog) -> None:
    for key in ("floating", "other_cubic_metres_per_day"):
        if getattr(water, key) and len(results.rows) > 1:
            cause = f"This belongs to one town, and would be added to each of {len(results.rows):,}"
            remedy = "Remove it, or keep one town in sources.cities, as with where"
            log.error(log.mark("cities", "water", key), f"cities.water.{key}: {cause}. {remedy}.")
    if water.sewered is not None and (water.litres_per_person_per_day or not water.standard):
        cause = "it chooses a standard's litres, and litres_per_person_per_day is given"
        log.warn(f"cities.water.sewered is not used: {cause}.", kind="unused_key")
    if water.standard:
        log.notes.append(water.in_words())
