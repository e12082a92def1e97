"""What a run puts before its readers: which variant comes first, and whether it is of one town."""

import re

from urbpipe.store.manifest import Manifest

_USUAL = ("default", "medium", "central", "calibrated")


def adopted(manifest: Manifest) -> str | None:
    """None too if there is no other variant to set it apart from."""
    name = manifest["scenario"].get("adopt")
    return name if name in manifest["variants"] and len(manifest["variants"]) > 1 else None


def in_order(manifest: Manifest) -> list[str]:
    """The adopted variant, then the others in the scenario's order."""
    first = adopted(manifest)
    return sorted(manifest["variants"], key=lambda name: name != first)


def marked(manifest: Manifest, variant: str) -> str:
    return f"{variant} (adopted)" if variant == adopted(manifest) else variant


def put_forward(manifest: Manifest) -> str | None:
    """The adopted variant; else the usual one of a single method's; else none, as none is to be preferred."""
    if name := adopted(manifest):
        return name
    variants = manifest["scenario"]["variants"]
    of_areas = {each["method"]["name"] for each in variants.values() if each["sources"].get("urban")}
    of_cities = {each["cities"]["method"]["name"] for each in variants.values() if each.get("cities")}
    if len(of_areas) > 1 or len(of_cities) > 1:
        return None
    return next((name for name in variants if name in _USUAL), next(iter(variants)))


def has_one_town(manifest: Manifest) -> bool:
    """The headlines name a few towns singly, and count more."""
    lines = (line for record in manifest["variants"].values() for line in record["headlines"])
    towns = {line["subject"] for line in lines if line["measure"] == "population"}
    return len(towns) == 1 and not re.fullmatch(r"[\d,]+ cities", towns.pop())
