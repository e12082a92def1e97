"""A scenario file with its `extends`, variants and sweeps resolved."""

import itertools
import json
import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from urbpipe.common import limits
from urbpipe.common.fields import Model
from urbpipe.common.problems import Log, Mark, did_you_mean, listing, refuse
from urbpipe.common.text import unsafe_folder_name
from urbpipe.methods.base import AreaMethod, CityMethod
from urbpipe.methods.registry import AnyAreaMethod, AnyCityMethod
from urbpipe.scenario import document
from urbpipe.scenario.document import Block, Items, follow
from urbpipe.scenario.merge import merge
from urbpipe.scenario.model import DEFAULT_METHOD, Heading, Settings
from urbpipe.scenario.validation import M, validate

ScenarioLike = str | os.PathLike[str] | Mapping[str, Any]


class _AreaOverride(Model):
    method: AnyAreaMethod


class _CityOverride(Model):
    method: AnyCityMethod


@dataclass(frozen=True)
class Variant:
    """One complete set of settings, and where each was written."""

    name: str
    settings: Settings
    document: Block
    origin: Mark
    damaged: frozenset[str] = frozenset()
    """Top-level keys whose faults have been reported, and which are not as the user meant them."""

    def mark(self, *keys: str | int) -> Mark:
        return follow(self.document, keys, self.origin)[2]

    def area_method(self, place: str, log: Log) -> AreaMethod | None:
        """The scenario's method with this entry of `overrides` merged over it."""
        checked = self._overridden(
            _AreaOverride, self.document, self.document["overrides"][place], place, log
        )
        return checked.method if checked else None

    def city_method(self, place: str, log: Log) -> CityMethod | None:
        owner, entry = self.document.get("cities") or Block(), self.document["overrides"][place]
        checked = self._overridden(_CityOverride, owner, entry.get("cities") or entry, place, log)
        return checked.method if checked else None

    def _overridden(self, model: type[M], owner: Block, entry: Block, place: str, log: Log) -> M | None:
        base = Block.of(
            "method", owner.get("method") or DEFAULT_METHOD, owner.marks.get("method", self.origin)
        )
        found, inherited, prefix = Log(), Log(), f"overrides.{place}."
        checked = validate(model, merge(base, entry.without("cities")), self.origin, found, prefix)[0]
        if found.problems:  # those of the scenario's own method have been reported
            validate(model, base, self.origin, inherited, prefix)
        log.problems += [each for each in found.problems if each not in inherited.problems]
        return checked


@dataclass(frozen=True)
class Scenario:
    name: str
    title: str
    variants: tuple[Variant, ...]
    log: Log
    """The faults found in the file. Its variants then hold what could still be checked."""
    adopt: str | None = None


def load(given: ScenarioLike) -> Scenario:
    """Read a scenario from a path, or from a dict whose paths are relative to the working folder."""
    log = Log()
    if isinstance(given, Mapping):
        origin, stem, own = Mark(), "scenario", document.from_mapping(given)
    else:
        origin, stem, own = Mark(Path(given), 1), Path(given).stem, document.read(Path(given), log)
    whole = _inherit(own, log, [origin.file.resolve()] if origin.file else [])
    base = whole.without(*Heading.model_fields)
    heading, damaged = validate(Heading, whole.without(*base), origin, log)
    name = (heading and heading.name) or stem
    if cause := unsafe_folder_name(name):
        log.error(origin, f"name: {cause}")
    variants, patches = [], _patches(whole.without(*damaged), log)
    adopt = heading.adopt if heading else None
    if adopt is not None and adopt not in patches and not damaged & {"variants", "sweep"}:
        remedy = did_you_mean(adopt, patches, f"Use one of: {listing(list(patches))}.")
        if "adopt" not in own:
            heir = origin.file.name if origin.file else "the scenario that extends this"
            remedy = f"In {heir}, adopt one of {listing(list(patches))}, or write adopt: null."
        log.error(whole.marks.get("adopt", origin), f"adopt: There is no variant {adopt}. {remedy}")
    for variant_name, patch in patches.items():
        merged = merge(base, patch)
        settings, damaged = validate(Settings, merged, origin, log)
        if settings:
            variants.append(Variant(variant_name, settings, merged, origin, frozenset(damaged)))
    return Scenario(name, (heading and heading.title) or name, tuple(variants), log, adopt)


def _inherit(child: Block, log: Log, chain: list[Path]) -> Block:
    if not isinstance(child.get("extends"), str):
        return child
    mark = child.marks["extends"]
    path = beside(mark, child["extends"])
    if path.resolve() in chain or len(chain) > limits.EXTENDS_DEPTH:
        cause = (
            "leads back to itself"
            if path.resolve() in chain
            else f"is over {limits.EXTENDS_DEPTH} files deep"
        )
        raise refuse(mark, f"extends: {child['extends']} {cause}. Remove one extends.")
    parent = _inherit(document.read(path, log, mark), log, [*chain, path.resolve()])
    return merge(parent.without("name", "title"), child)


def beside(mark: Mark, written: str) -> Path:
    """A path as written in a scenario, from the folder of the file that names it."""
    if "\0" in written:
        raise refuse(mark, "A path cannot hold a null character. Correct it.")
    return (mark.file.parent if mark.file else Path()) / os.path.expanduser(written.replace("\\", "/"))  # noqa: PTH111


def _patches(whole: Block, log: Log) -> dict[str, Block]:
    patches = {name: patch or Block() for name, patch in (whole.get("variants") or {}).items()}
    sweeps = whole.get("sweep") or []
    sweeps = [sweeps] if isinstance(sweeps, Block) else sweeps
    size = len(patches) + sum(math.prod(map(len, sweep.values())) for sweep in sweeps)
    if size > limits.VARIANTS:
        mark = whole.marks["sweep" if sweeps else "variants"]
        raise refuse(
            mark, f"This makes {size:,} variants, over the limit of {limits.VARIANTS:,}. Sweep fewer values."
        )
    labels = _labels({key for sweep in sweeps for key in sweep})
    for sweep in sweeps:
        for key in (key for key, values in sweep.items() if not values or key.count(".") > 10):
            log.error(sweep.marks[key], f"sweep.{key}: Not a key with values. Give it some, or remove it.")
        for name, patch in _swept(sweep, labels):
            if name in patches:
                log.error(whole.marks["sweep"], f"sweep: There are two variants {name}. Remove the repeat.")
            patches[name] = patch
    return patches or {"default": Block()}


def _labels(keys: set[str]) -> dict[str, str]:
    """What variants' names call each swept key: its last word, unless two keys share that."""
    ends = {key: key.rsplit(".", 1)[-1] for key in keys}
    return ends if len(set(ends.values())) == len(ends) else {key: key for key in keys}


def _swept(sweep: Block, labels: dict[str, str]) -> Iterator[tuple[str, Block]]:
    for values in itertools.product(*sweep.values()) if sweep else ():
        patch = Block()
        for key, value in zip(sweep, values, strict=True):
            for step in reversed(key.split(".")[:11]):
                value = Block.of(step, value, sweep.marks[key])
            patch = merge(patch, value, ("variants", ""))
        yield (
            ",".join(f"{labels[key]}={_as_text(value)}" for key, value in zip(sweep, values, strict=True)),
            patch,
        )


def _as_text(value: Any) -> str:
    written = json.dumps(value, ensure_ascii=False).replace('"', "")
    return written if value is None or isinstance(value, Block | Items) else str(value)
