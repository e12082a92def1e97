"""Reading a GeoJSON file's polygons, rounded and wound for drawing."""

import json
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from urbpipe.common import limits
from urbpipe.common.problems import Log, Mark, counted, refuse
from urbpipe.common.text import decode, trim
from urbpipe.numerics.series import Floats
from urbpipe.sources.locate import fetched

_WORLD_URL = (
    "https://raw.githubusercontent.com/Alenriquez96/visited-countries/"
    "8a0c1d43431f3601d3e7054a8e5a26dbaefd1f17/data/ne_110m_admin_0_countries.geojson"
)
_WORLD_SHA256 = "ccd1d800b623b24c8ec9aab1f7278acb440c102b8bc499688f294dce31cff282"
_CONVERT = "Convert it to GeoJSON, with QGIS, mapshaper or ogr2ogr."
_SIMPLIFY = "Simplify it, with QGIS or mapshaper."
_LARGEST_COORDINATE = 1e12

Polygon = list[Floats]
"""Rings of x and y."""


@dataclass(frozen=True)
class Shapes:
    path: Path
    credit: str
    properties: dict[str, list[str]]
    """Each shape's text, or "" for none."""
    polygons: list[list[Polygon]]
    """Each shape's, the largest first."""
    is_flat: bool
    """The coordinates are not degrees."""


def read_shapes(named: str, data_dir: Path | None, log: Log) -> Shapes:
    """`named` is a file, or `world`."""
    path = _located(named, data_dir)
    features, found = _features(path), []
    for number, feature in enumerate(features, 1):
        try:
            if polygons := list(_polygons(feature.get("geometry"))):
                found.append((_properties(feature), polygons))
        except (AttributeError, LookupError, TypeError, ValueError, OverflowError, RecursionError):
            cause = f"Feature {number} is not valid GeoJSON, or has a coordinate that is not a number"
            raise refuse(path, f"{cause}. Repair or remove it.") from None
    corners = np.array([_corners(polygons) for _, polygons in found]).reshape(-1, 2, 2)
    is_flat = bool((np.abs(corners) > (360.01, 90.01)).any())
    decimals = _decimals(corners) if found else 0
    kept = [
        (properties, drawn)
        for properties, polygons in found
        # A shape far smaller than the rest would be rounded away.
        if (drawn := _drawn(polygons, decimals, is_flat) or _drawn(polygons, decimals + 3, is_flat))
    ]
    if not kept:
        raise refuse(path, "This file has no polygons. A map needs areas' outlines, not points or lines.")
    points = sum(len(ring) for _, polygons in kept for polygon in polygons for ring in polygon)
    if points > limits.MAP_POINTS:
        raise refuse(
            path, f"This has {points:,} points, and a map can hold {limits.MAP_POINTS:,}. {_SIMPLIFY}"
        )
    if len(kept) < len(features):
        log.notes.append(
            f"{path.name}: left out {counted(len(features) - len(kept), 'feature')} with no polygon."
        )
    if is_flat:
        log.notes.append(f"{path.name}: the coordinates are not degrees, so they are drawn as they are.")
    keys = dict.fromkeys(key for properties, _ in kept for key in properties)
    return Shapes(
        path,
        "Natural Earth" if named == "world" else path.name,
        {
            key: [properties.get(key, "") for properties, _ in kept]
            for key in list(keys)[: limits.MAP_PROPERTIES]
        },
        [polygons for _, polygons in kept],
        is_flat,
    )


def _located(named: str, data_dir: Path | None) -> Path:
    if named == "world":
        return fetched(_WORLD_URL, _WORLD_SHA256, data_dir, Mark(), "--map world")
    candidates = [Path(named), *([data_dir / named] if data_dir else [])]
    return next(filter(os.path.exists, candidates), candidates[0])


def _features(path: Path) -> list[Any]:
    try:
        if not path.is_file():
            raise refuse(path, "There is no such file. Give --map a GeoJSON file, or world.")
        if path.stat().st_size > limits.MAP_BYTES:
            size = limits.MAP_BYTES // limits.MEGABYTE
            raise refuse(path, f"Larger than the limit of {size} MB for a map. {_SIMPLIFY}")
        content = path.read_bytes()
    except OSError as error:
        raise refuse(path, f"Cannot read this file ({error.strerror}). Check the path.") from None
    if content.startswith((b"\0\0\x27\x0a", b"PK", b"SQLite")):
        raise refuse(path, f"This is a shapefile, a zip or a GeoPackage. {_CONVERT}")
    try:
        document = json.loads(decode(content)[0])
    except json.JSONDecodeError as error:
        cause = f"This is not valid JSON (at column {error.colno})"
        raise refuse(Mark(path, error.lineno), f"{cause}. Repair it, or save it again as GeoJSON.") from None
    except (ValueError, RecursionError):
        document = None
    match document:
        case {"type": "Topology"}:
            raise refuse(path, f"This is TopoJSON. {_CONVERT}")
        case {"type": "Feature"}:
            return [document]
        case {"features": list(features)}:
            return features
    raise refuse(path, f"This is not a collection of GeoJSON features. {_CONVERT}")


def _properties(feature: dict[str, Any]) -> dict[str, str]:
    given = (feature.get("properties") or {}) | {"feature id": feature.get("id")}
    return {key: trim(str(value)) for key, value in given.items() if type(value) in (str, int, float)}


def _polygons(geometry: dict[str, Any] | None) -> Iterator[Polygon]:
    if geometry and geometry["type"] == "GeometryCollection":
        for part in geometry["geometries"]:
            yield from _polygons(part)
    elif geometry and geometry["type"] in ("Polygon", "MultiPolygon"):
        coordinates = geometry["coordinates"] or []
        for polygon in [coordinates] if geometry["type"] == "Polygon" else coordinates:
            rings = [np.array([point[:2] for point in ring], float) for ring in polygon if ring]
            if not all(ring.shape[1:] == (2,) and (abs(ring) < _LARGEST_COORDINATE).all() for ring in rings):
                raise ValueError
            if rings:
                yield rings


def _corners(polygons: list[Polygon]) -> list[Floats]:
    points = np.concatenate([ring for polygon in polygons for ring in polygon])
    return [points.min(axis=0), points.max(axis=0)]


def _decimals(corners: Floats) -> int:
    """Enough for a hundredth of a usual shape, within a thousandth to a ten-thousandth of the whole."""
    usual, whole = np.median(np.ptp(corners, axis=1).max(axis=1)), np.ptp(corners, axis=(0, 1)).max()
    return math.ceil(-math.log10(max(min(usual / 100, whole / 1000), whole / 1e4, 1e-7)))


def _drawn(polygons: list[Polygon], decimals: int, is_flat: bool) -> list[Polygon]:
    """Outlines clockwise and holes anticlockwise. Vega takes any other polygon for the rest of the globe."""
    sized: list[tuple[float, Polygon]] = []
    for polygon in polygons:
        rings = []
        for ring in polygon:
            closed = np.vstack([ring, ring[:1]]).round(decimals)
            closed = closed[np.append(True, np.diff(closed, axis=0).any(axis=1))]
            if abs(area := _flat_area(closed)) > 0.01**decimals / 4:
                area = area if is_flat else _spherical_area(closed)
                rings.append((abs(area), closed if area > 0 else closed[::-1]))
        rings.sort(key=lambda each: -each[0])
        if rings and rings[0][0] > sum(area for area, _ in rings[1:]):
            sized.append((rings[0][0], [rings[0][1], *(hole[::-1] for _, hole in rings[1:])]))
        else:  # too large for holes: islands, written as one polygon
            sized += [(area, [ring]) for area, ring in rings]
    return [polygon for _, polygon in sorted(sized, key=lambda each: -each[0])]


def _flat_area(ring: Floats) -> float:
    """Positive if clockwise."""
    x, y = (ring - ring[0]).T
    return float(x[1:] @ y[:-1] - x[:-1] @ y[1:]) / 2


def _spherical_area(ring: Floats) -> float:
    """Of the smaller side, and positive if clockwise. It holds across 180° and around a pole."""
    step, half = np.diff(np.radians(ring[:, 0])), np.radians(ring[:, 1]) / 2 + np.pi / 4
    sines, cosines = (each[1:] * each[:-1] for each in (np.sin(half), np.cos(half)))
    excess = np.arctan2(sines * np.sin(step), cosines + sines * np.cos(step)).sum()
    return 2 * math.remainder(excess, math.tau)
