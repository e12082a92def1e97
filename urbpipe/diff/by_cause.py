"""The run that lies between two others: the new one's data under the old one's method."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from urbpipe.common.problems import InputError, Mark, Problem, label_of, listing, refuse
from urbpipe.diff import causes, movement, outline
from urbpipe.diff.alignment import align
from urbpipe.diff.differences import Between
from urbpipe.diff.inputs import Finder
from urbpipe.diff.scope import Scope, Tolerance, VariantPair
from urbpipe.pipeline import running
from urbpipe.pipeline.changes import restated
from urbpipe.pipeline.identity import versions
from urbpipe.pipeline.naming import find
from urbpipe.pipeline.variant import open_log
from urbpipe.scenario.load import load
from urbpipe.sources.read import read
from urbpipe.store.specs import AREAS, CITIES
from urbpipe.store.stored_run import Run

Settings = dict[str, Any]
_RERUN = "default"
_SAME = Tolerance(1e-9, 1e-6)
_POPULATIONS = ((AREAS, ("total", "urban")), (CITIES, ("population",)))
# Intervals move no central figure, so they are not worked out again.
_OF_INTERVALS = ("uncertainty", "total_lower", "total_upper")
_OF_A_METHOD = ("drivers", "reference")
_NULLS_COUNT_IN = ("values", "overrides")


def with_old_method(
    old: Run, new: Run, pairs: Sequence[VariantPair], scope: Scope, data_dir: Path | None
) -> tuple[dict[VariantPair, Between], list[str]]:
    """For each pair, the run between them; and what the reader should know of it."""
    finder, between, notes = Finder((new, old), data_dir), {}, []
    unchecked = (
        f"Other versions of the code made {outline.label(old)}, and it was not run again: "
        "any effect of that counts as data."
    )

    @cache
    def again(run: Run, variant: str) -> tuple[Run, str | None]:
        rerun = _run(run, _settings(run, variant, finder), "its own", data_dir)
        return rerun, _departure(run, variant, rerun)

    for pair in pairs:
        if not (keys := causes.of_method(old, new, pair)):
            between[pair] = Between(new, pair.new)
            notes += [unchecked] * (old.manifest["versions"] != new.manifest["versions"])
            continue
        departures, old_again = {new: again(new, pair.new)[1]}, None
        with suppress(InputError):  # the old inputs have often been overwritten
            old_again, how = again(old, pair.old)
            departures[old] = how or departures.get(old)
        for run, how in departures.items():
            notes += [_of_other_code(run, how, is_known=old_again is not None)] if how else []
        notes += [unchecked] * (old_again is None and old.manifest["versions"] != versions())
        mixed = _mixed(_settings(new, pair.new, finder), keys, old, pair.old, finder)
        rerun = _run(new, _without_lost_places(mixed, new.name, data_dir), "the old", data_dir)
        between[pair] = Between(rerun, _RERUN, old_again if departures.get(old) else None)
        if lost := _not_run(rerun, new, pair.new, scope):
            where = outline.only_in([pair.name] if len(pairs) > 1 else [])
            cause = f"The old method cannot run these on the new data{where}"
            notes.append(f"{cause}, so their change is not split: {listing(lost, 10)}.")
    return between, list(dict.fromkeys(notes))


def _of_other_code(run: Run, how: str, is_known: bool) -> str:
    """If the old run can be made again, what the data did is known whatever the code has done."""
    cause = f"Running {outline.label(run)} again gives other results ({how})"
    if is_known and run.manifest["versions"] != versions():
        return f"{cause}. Data is measured by today's code, and any change of code counts as method."
    remedy = "Run its scenario again and compare that, or use the version of urbpipe that made it"
    raise refuse(run.path, f"{cause}, so --by-cause cannot tell method from code. {remedy}.")


def _stored(run: Run, variant: str) -> Settings:
    settings: Settings = _as_written(run.manifest["scenario"]["variants"][variant])
    # A large rate is stored as a fraction, but is accepted only with a sign. Other numbers refuse one.
    for holder, key in list(
        _large_numbers([settings.get("method"), settings.get("cities", {}).get("method")])
    ):
        if not (faults := len(load(settings).log.problems)):
            break
        number, holder[key] = holder[key], f"{100 * Decimal(str(holder[key]))}%"
        if len(load(settings).log.problems) >= faults:
            holder[key] = number
    return settings


def _large_numbers(holder: Any) -> Iterator[tuple[Any, Any]]:
    """Where each stands: its map or list, and its key."""
    for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
        if isinstance(value, dict | list):
            yield from _large_numbers(value)
        elif isinstance(value, float) and abs(value) > 0.2:
            yield holder, key


def _as_written(value: Any) -> Any:
    """Without the keys that were left unset, since setting one to null can mean something else."""
    if isinstance(value, dict):
        return {
            key: each if key in _NULLS_COUNT_IN else _as_written(each)
            for key, each in value.items()
            if each not in (None, {}) and key not in _OF_INTERVALS
        }
    return [_as_written(each) for each in value] if isinstance(value, list) else value


def _settings(run: Run, variant: str, finder: Finder) -> Settings:
    settings = _stored(run, variant)
    sources = {kind: _as_written(finder.source(run, variant, kind)) for kind in settings["sources"]}
    return settings | {"sources": sources}


def _mixed(new: Settings, keys: Sequence[str], run: Run, variant: str, finder: Finder) -> Settings:
    """The new settings, with these keys as the old run has them."""
    old = _stored(run, variant)
    mixed: Settings = new | {"incomplete": "skip", "sources": dict(new["sources"])}
    for key in keys:
        if key.startswith("cities."):
            inner = key.removeprefix("cities.")
            mixed["cities"] = mixed["cities"] | {inner: old["cities"].get(inner)}
        else:
            mixed[key] = old.get(key)
    for kind in _OF_A_METHOD:
        if kind in old["sources"] and kind not in new["sources"]:
            mixed["sources"][kind] = finder.source(run, variant, kind)
    written: Settings = _as_written(mixed)
    return written


def _without_lost_places(settings: Settings, name: str, data_dir: Path | None) -> Settings:
    """An old override may be for a place that the new data no longer has."""
    if not settings.get("overrides") or not (variants := load(settings).variants):
        return settings
    data = restated(variants[0], read(variants[0], data_dir, name)[0])
    log, areas = open_log(variants[0], data), np.arange(len(data.areas))
    kept = {
        place: override
        for place, override in settings["overrides"].items()
        if find(data, place, ("overrides", place), log, cities_in=areas)
    }
    return settings | {"overrides": kept}


def _run(like: Run, settings: Settings, whose: str, data_dir: Path | None) -> Run:
    try:
        return running.run({"name": like.name, **settings}, data_dir=data_dir)
    except InputError as error:
        cause = f"--by-cause cannot run the inputs of {outline.label(like)} by {whose} method"
        opening = Problem(Mark(), f"{cause}, for the reasons below. Compare without it.")
        raise InputError(opening, *error.problems) from None


def _departure(run: Run, variant: str, again: Run) -> str | None:
    """How a rerun's populations differ from those stored, if they do."""
    for table, names in _POPULATIONS:
        aligned = align(run, again, table, VariantPair(variant, _RERUN), Scope())
        aligned = replace(aligned, columns=[each for each in aligned.columns if each.name in names])
        for move in filter(None, (change.largest for change in movement.column_changes(aligned, _SAME))):
            was, now = outline.people(move.old), outline.people(move.new)
            return f"{move.column} at {outline.where(move, False)} was {was} and is {now}"
        if len(aligned) < len(aligned.old):
            return f"its {table.name} have fewer rows"
    return None


def _not_run(between: Run, new: Run, variant: str, scope: Scope) -> list[str]:
    lost = []
    for table, _ in _POPULATIONS:
        aligned = align(between, new, table, VariantPair(_RERUN, variant), scope)
        rows = np.delete(np.arange(len(aligned.new)), aligned.new_shared)
        place = table.key[-2].name
        codes, first = np.unique(aligned.new.keys[place][rows], return_index=True)
        for code, row in zip(codes, rows[first], strict=True):
            lost.append(label_of(aligned.levels[place][code], aligned.new.name(row)))
    return lost
