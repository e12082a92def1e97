"""What a manifest says of a run's assumptions, sources and gaps, as rows of text for a reader."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from urbpipe.common.problems import listing
from urbpipe.store.manifest import Manifest

_RECORDED_WITH_INPUTS = ("citation", "licence", "sha256", "url", "path")
_FOR_URBAN = ("method",)
_FOR_AREAS = (*_FOR_URBAN, "interpolate", "incomplete")


class Assumption(NamedTuple):
    key: str
    value: str
    variants: list[str]
    """Empty where it holds in all of them."""


class Credit(NamedTuple):
    role: str
    name: str
    citation: str
    licence: str
    variants: list[str]
    """Empty where all of them use it."""
    sha256: str


def assumptions(manifest: Manifest) -> list[Assumption]:
    """Each setting's values under its dotted key, with those that set variants apart first."""
    variants = manifest["scenario"]["variants"]
    holders: dict[str, dict[str, list[str]]] = {}
    for variant, settings in variants.items():
        fitted = {"fitted": manifest["variants"][variant]["fitted"]}
        given = settings["sources"]
        unused = () if given["urban"] else _FOR_URBAN if given["total"] else _FOR_AREAS
        used = {key: value for key, value in settings.items() if key not in unused}
        for key, value in _flattened(used | fitted):
            holders.setdefault(key, {}).setdefault(value, []).append(variant)
    rows = [
        Assumption(key, value, names if len(names) < len(variants) else [])
        for key, by_value in holders.items()
        for value, names in by_value.items()
    ]
    return sorted(rows, key=lambda row: not row.variants)


def made_by(manifest: Manifest) -> str:
    revision, version = manifest.get("revision") or "not stored", manifest["versions"]["urbpipe"]
    return f"Scenario {manifest['scenario']['name']}, revision {revision}, urbpipe {version}"


def sources(manifest: Manifest) -> list[Credit]:
    """Each file once, however many of its sheets were read."""
    users: dict[tuple[str, ...], dict[str, None]] = {}
    for each in manifest["inputs"]:
        file = each["source"], each["name"], each["citation"] or "", each["licence"] or "", each["sha256"]
        users.setdefault(file, {}).update(dict.fromkeys(each["variants"]))
    return [
        Credit(
            key,
            name,
            citation,
            licence,
            [*variants] if len(variants) < len(manifest["variants"]) else [],
            sha256,
        )
        for (key, name, citation, licence, sha256), variants in users.items()
    ]


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in settings.items():
        key = f"{prefix}{name}"
        if value is None or value is False or value in ({}, []):
            continue
        if key.startswith("sources.") and name in _RECORDED_WITH_INPUTS:
            continue
        if key.startswith("sources.") and prefix == "sources.":
            parts = value if isinstance(value, list) else [value]
            for number, part in enumerate(parts, 1):
                yield from _flattened(part, f"{key}.{number}." if len(parts) > 1 else f"{key}.")
        elif isinstance(value, dict) and name != "values" and not all(map(str.isdigit, map(str, value))):
            yield from _flattened(value, f"{key}.")
        else:
            yield key, _text(value)


def _text(value: Any) -> str:
    def inner(part: Any) -> str:
        return f"({_text(part)})" if isinstance(part, dict | list) else _text(part)

    if isinstance(value, dict):
        return "; ".join(f"{key}: {inner(part)}" for key, part in value.items() if part is not None)
    if isinstance(value, list | tuple):
        return listing([inner(part) for part in value], most=len(value))
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)
