"""Keys that a scenario sets and that can have no effect. Each is remarked on."""

from collections.abc import Iterator

from urbpipe.scenario.load import Variant
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.shared.results import Selection

_FOR_AREAS = ("interpolate", "control")


def unused_keys(variant: Variant, data: Dataset, selection: Selection) -> Iterator[str]:
    """Each as a sentence. A key that is only inherited by a variant which has no use for it is named too."""
    settings, sources = variant.settings, variant.settings.sources
    methods = [group.method for group in selection.area_methods] if sources.urban else []
    if sources.cities and not settings.cities:
        yield "sources.cities is not used. Add, for example, cities: {method: wup2018}."
    if settings.cities and (settings.cities.end or 0) > settings.cities_end:
        yield f"cities.end {settings.cities.end} is after years.end, so cities end in {settings.cities_end}."
    if sources.drivers and not any(method.takes_drivers for method in methods):
        yield "sources.drivers is not used: only c_coefficient takes drivers."
    if sources.reference and not any(method.takes_reference for method in methods):
        yield "sources.reference is not used. To follow it, set method: follow."
    if settings.apportion and not settings.control:
        if not (settings.cities and settings.cities.control == "total"):
            yield "apportion is not used. Name the parents under control, or write control: all."
        elif "method" in settings.apportion.model_fields_set:
            yield "apportion.method is for areas, and is not used: towns go by cities.method."
    if settings.has_areas and not sources.urban:
        if "method" in settings.model_fields_set:
            yield "method projects the share urban, and is not used without sources.urban."
    elif not sources.urban:
        if "method" in settings.model_fields_set:
            yield "method is for areas, and is not used. For towns, write cities: {method: …}."
        for key in settings.model_fields_set & {*_FOR_AREAS}:
            yield f"{key} is for areas, and is not used without sources.urban or sources.total."
    elif settings.interpolate.base_period and not any(method.takes_base_period for method in methods):
        names = " or ".join(dict.fromkeys(method.name for method in methods))
        yield f"interpolate.base_period is not used by {names}, which takes no URGD from the last years."
    has_bounds = bool(sources.total_lower or sources.total_upper)
    asked = settings.uncertainty.model_fields_set if settings.uncertainty else set()
    if has_bounds and not settings.uncertainty:
        yield "sources.total_lower and total_upper are not used. For intervals, add uncertainty: {}."
    elif has_bounds and not settings.has_areas:
        yield "sources.total_lower and total_upper are for areas, and are not used without sources.total."
    if "total_level" in asked and not has_bounds:
        yield "uncertainty.total_level is not used without sources.total_lower and total_upper."
    if "seed" in asked and not (data.regions and (methods or has_bounds)):
        yield "uncertainty.seed is not used: only regions' intervals are drawn at random."
    groups = [*(selection.area_methods if methods else ()), *selection.city_methods]
    for text in settings.overrides.keys() - {
        group.keys[-1] for group in groups if group.keys[0] == "overrides"
    }:
        yield f"overrides.{text} is not used: it gives no method to any place that runs."
    for group in groups:
        for key, why in group.method.idle_keys().items():
            if key in group.method.model_fields_set:
                yield f"{'.'.join((*group.keys, key))} is not used: {why}."
