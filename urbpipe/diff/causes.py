"""What differs in what went into two runs: settings, input files and versions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from urbpipe.diff.findings import Cause
from urbpipe.diff.scope import VariantPair
from urbpipe.store.stored_run import Run

_HASH_SHOWN = 12
_CREDITS = (".citation", ".licence")
METHOD_KEYS = (
    "method",
    "overrides",
    "interpolate",
    "apportion",
    "control",
    "cities.method",
    "cities.control",
)
"""The settings that are the method. The rest are data, or choose what is written."""


def of_variant(old: Run, new: Run, pair: VariantPair) -> Iterator[Cause]:
    files = _files(old, pair.old), _files(new, pair.new)
    replaced = [
        source for source in files[1] | files[0] if _hashes(files[0], source) != _hashes(files[1], source)
    ]
    settings = old.manifest["scenario"]["variants"][pair.old], new.manifest["scenario"]["variants"][pair.new]
    changed = [Cause("scenario", *difference) for difference in _differences("", *settings)]
    credits = [cause for cause in changed if cause.key.endswith(_CREDITS)]
    yield from (cause for cause in changed if not cause.key.endswith(_CREDITS))
    for source in replaced:
        yield Cause("input", source, _described(files[0].get(source)), _described(files[1].get(source)))
    yield from credits  # last, because they move no figure


def of_method(old: Run, new: Run, pair: VariantPair) -> list[str]:
    """Which of the `METHOD_KEYS` differ."""
    keys = [cause.key for cause in of_variant(old, new, pair) if cause.kind == "scenario"]
    return [each for each in METHOD_KEYS if any(re.match(rf"{each}($|[.\[])", key) for key in keys)]


def changed_sources(found: Iterable[Cause]) -> set[str]:
    keys = (cause.key if cause.kind == "scenario" else f"sources.{cause.key}" for cause in found)
    return {re.split(r"[.\[]", key)[1] for key in keys if key.startswith("sources.")}


def of_versions(old: Run, new: Run) -> list[Cause]:
    found = _differences("", old.manifest["versions"], new.manifest["versions"])
    return [Cause("version", *difference) for difference in found]


def _differences(key: str, old: Any, new: Any) -> Iterator[tuple[str, Any, Any]]:
    """The dotted keys whose values differ. Where a file is and what it holds are the inputs' business."""
    if old == new:
        return
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        # Another method has other parameters, and listing them would bury the one change that was made.
        renamed = key.endswith("method") and old.get("name") != new.get("name")
        for part in ["name"] if renamed else {**new, **old}:
            if not (_is_source(key) and part in ("path", "url", "sha256")):
                yield from _differences(f"{key}.{part}" if key else part, old.get(part), new.get(part))
    elif _are_maps(old) and _are_maps(new) and len(old) == len(new):
        for place, each in enumerate(zip(old, new, strict=True)):
            yield from _differences(f"{key}[{place}]" if len(old) > 1 else key, *each)
    else:
        yield key, old, new


def _is_source(key: str) -> bool:
    return key.startswith("sources.") and key.count(".") == 1


def _are_maps(value: Any) -> bool:
    return isinstance(value, list | tuple) and all(isinstance(each, Mapping) for each in value)


def _files(run: Run, variant: str) -> dict[str, list[tuple[str, str]]]:
    """By source, its files' names and hashes."""
    files: dict[str, list[tuple[str, str]]] = {}
    sources = run.manifest["scenario"]["variants"][variant].get("sources") or {}
    # Inline values are settings, whose changes are named key by key.
    inline = {source for source, parts in sources.items() if all(part.get("values") for part in parts or ())}
    for given in run.manifest["inputs"]:
        if variant in given["variants"] and given["source"] not in inline:
            files.setdefault(given["source"], []).append((given["name"], given["sha256"]))
    return files


def _hashes(files: Mapping[str, Sequence[tuple[str, str]]], source: str) -> set[str]:
    return {sha256 for _, sha256 in files.get(source, ())}


def _described(files: Sequence[tuple[str, str]] | None) -> str | None:
    return (
        ", ".join(f"{name} ({sha256[:_HASH_SHOWN]})" for name, sha256 in dict.fromkeys(files))
        if files
        else None
    )
