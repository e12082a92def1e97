"""A run's places on a file's shapes, as the inputs of `map.yaml`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from urbpipe.common.problems import InputError, Log, counted, label_of, listing, refuse
from urbpipe.common.text import printable
from urbpipe.present.panel import read_panel, year_span
from urbpipe.present.report.views import Key
from urbpipe.sources.join.shape_matching import Match, match_shapes
from urbpipe.sources.shapes import Shapes
from urbpipe.store.stored_run import Run

_NAMED, _LONGEST_NAME = 8, 200
Level = dict[Key, str | None]
"""Places of one kind, with their names."""


@dataclass(frozen=True)
class Layer:
    shapes: Shapes
    level: Level
    match: Match

    @property
    def keys(self) -> dict[int, Key]:
        """By shape."""
        keys = list(self.level)
        return {shape: keys[row] for shape, row in self.match.rows.items()}

    @property
    def shape_names(self) -> list[str]:
        properties = self.shapes.properties
        keys = (
            self.match.name_key,
            *(key for key in properties if "name" in key.lower()),
            self.match.code_key,
        )
        return [text[:_LONGEST_NAME] for text in properties[next(filter(None, keys), "")]]

    def inputs(self) -> dict[str, Any]:
        """A shape's `place` is its position in `level`."""
        features = [
            {
                "type": "Feature",
                "place": self.match.rows.get(shape, -1),
                "name": printable(name),
                "geometry": {
                    "type": "MultiPolygon",
                    "coordinates": [[ring.tolist() for ring in polygon] for polygon in polygons],
                },
            }
            for shape, (name, polygons) in enumerate(zip(self.shape_names, self.shapes.polygons, strict=True))
        ]
        return {"shapes": features, "flat": self.shapes.is_flat}

    def for_page(self) -> dict[str, Any]:
        """What templates/report/map.js reads."""
        return {"inputs": self.inputs(), "keys": list(self.level), "credit": printable(self.shapes.credit)}

    def tell(self, log: Log, only: Collection[Key] = ()) -> None:
        """Say how shapes and places were matched, and which were not."""
        match, file, drawn = self.match, self.shapes.path.name, Counter(self.keys.values())
        by = " and ".join(dict.fromkeys(filter(None, (match.code_key, match.name_key))))
        kind = next(iter(self.level)).kind
        log.notes.append(f"{file}: matched {counted(match.count, kind)} by {by}.")
        if match.is_doubtful:
            log.warn(
                f"{file}: no names confirm that {by} holds the run's codes. Check the map, or add names."
            )
        labels = {key: label_of(key.id, name) for key, name in self.level.items() if not only or key in only}
        if not match.code_key:
            shared = [label for key, label in labels.items() if drawn[key] > 1]
            log.warn(
                f"{file}: all shapes of one name are painted alike. Check that each is one place", shared
            )
        if lacking := [label for key, label in labels.items() if key not in drawn]:
            log.warn(f"{file}: no shape matches {counted(len(lacking), kind)}: {listing(lacking, _NAMED)}.")
        spare = [
            name or "(no name)" for shape, name in enumerate(self.shape_names) if shape not in match.rows
        ]
        if spare and not only:
            log.notes.append(
                f"{file}: no {kind} matches {counted(len(spare), 'shape')}: {listing(spare, _NAMED)}."
            )


def layer_of(run: Run, variants: Sequence[str], shapes: Shapes, of_cities: bool = False) -> Layer:
    """Of areas, their controlled parents or cities: whichever the shapes fit best, and never a mixture."""
    areas, cities = _level(run, variants, "areas"), _level(run, variants, "cities")
    parents = {code for variant in variants for code in run.manifest["variants"][variant]["parents"]}
    levels = [
        {key: name for key, name in areas.items() if (key.id in parents) == wanted}
        for wanted in (False, True)
    ]
    layers = [
        Layer(shapes, level, match_shapes(shapes.properties, ids, list(level.values()), level is not cities))
        for level in ([cities] if of_cities and cities else [*levels, cities])
        if (ids := [key.id for key in level])
    ]
    best = max(layers, key=lambda layer: layer.match.count)
    if not best.match.rows:
        raise _unmatched(run, best)
    return best


def _level(run: Run, variants: Sequence[str], table: str) -> Level:
    level: Level = {}
    years = year_span(run, table) if table in run.tables else None
    for variant in variants:
        if years is not None:
            panel = read_panel(run, table, variant, years, ["total" if table == "areas" else "population"])
            for key, name in zip(panel.keys, panel.names, strict=True):
                level[Key("area", key[0]) if table == "areas" else Key("city", key[1], key[0] or "")] = name
    return level


def _unmatched(run: Run, layer: Layer) -> InputError:
    ours = listing([label_of(key.id, name) for key, name in layer.level.items()], 4)
    # Those with many different values are the likeliest codes and names.
    columns = sorted(layer.shapes.properties.items(), key=lambda each: -len(set(each[1])))
    theirs = listing([f"{key} ({', '.join(text[:40] for text in texts[:2])})" for key, texts in columns], 6)
    return refuse(
        layer.shapes.path,
        f"No property clearly matches the places of {run.name}. The run has {ours}. "
        f"The shapes have {theirs or 'no properties'}. Give them a property `code` with the run's codes.",
    )
