"""How one scenario is laid over another, for `extends`, variants, sweeps and overrides alike."""

import os
import re
from pathlib import Path
from typing import Any

from urbpipe.common.fields import listed
from urbpipe.common.problems import Mark
from urbpipe.scenario.document import Block

_REPLACED_WHOLE = {"values", "where", "columns", "indicators", "unit", "decimal", "sweep"}
_DISPLACES = {
    "path": ("url", "sha256", "values"),
    "url": ("path", "values"),
    "values": ("path", "url", "sha256", "sheet"),
    "year": ("date",),
    "date": ("year", "day"),
    "country": ("areas",),
    "areas": ("country",),
}
_OF_ONE_FILE = ("citation", "licence", "url", "sha256")
_YEAR_OR_DATE = re.compile(r"\d{4}(-\d\d-\d\d)?")


def merge(base: Block, patch: Block, keys: tuple[str, ...] = ()) -> Block:
    """`patch` over `base`, key by key. `keys` says where in a scenario the two stand."""
    # An inherited variant is itself a patch: its nulls must live on until it is applied.
    in_variant = keys[:1] == ("variants",) and len(keys) > 1
    place = keys[2:] if in_variant else keys
    merged = base.without()
    if not place or (place[0] == "sources" and len(place) == 2):
        rivals = [rival for key in patch if patch[key] is not None for rival in _DISPLACES.get(key, ())]
        merged = base.without(*rivals, *(_OF_ONE_FILE if _names_another_file(base, patch) else ()))
    for key, value in patch.items():
        mark, path = patch.marks[key], (*place, key)
        if value is None and key in base and not in_variant:
            merged = merged.without(key)
            continue
        old, new = (
            _spelled_out(merged.get(key), path, merged.marks.get(key, mark)),
            _spelled_out(value, path, mark),
        )
        if isinstance(old, Block) and isinstance(new, Block) and not _replaces(old, new, path):
            merged.put(key, merge(old, new, (*keys, key)), mark)
        else:
            merged.put(key, value, mark)
    return merged


def _names_another_file(base: Block, patch: Block) -> bool:
    old, new = _origin(base), _origin(patch)
    is_a_copy = patch.get("sha256") and patch["sha256"] == base.get("sha256")
    return bool(old and new and old != new and not is_a_copy)


def _origin(source: Block) -> Any:
    if not source.get("path"):
        return source.get("url") or source.get("values")
    folder = (source.marks["path"].file or Path()).parent
    return [os.path.abspath(folder / str(path)) for path in listed(source["path"])]  # noqa: PTH100


def _spelled_out(value: Any, path: tuple[str, ...], mark: Mark) -> Any:
    if isinstance(value, str) and path[-1] == "method":
        return Block.of("name", value, mark)
    if isinstance(value, str | list) and path[0] == "sources" and len(path) == 2:
        return Block.of("path", value, mark) if all(isinstance(entry, str) for entry in value) else value
    return value


def _replaces(old: Block, new: Block, path: tuple[str, ...]) -> bool:
    if path[-1] == "method":
        return "name" in new and "name" in old and str(new["name"]).lower() != str(old["name"]).lower()
    if path in (("variants",), ("overrides",)) or path[-2:-1] in (("variants",), ("overrides",)):
        return False
    return path[-1] in _REPLACED_WHOLE or any(_YEAR_OR_DATE.fullmatch(key) for key in new)
