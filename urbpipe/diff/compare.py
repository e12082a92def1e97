"""Comparing two runs, one variant and one table at a time."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from urbpipe.common.problems import refuse
from urbpipe.diff import attribution, causes, figures, movement, observations, outline, presence
from urbpipe.diff.alignment import Alignment, align
from urbpipe.diff.attribution import Ledger
from urbpipe.diff.comparison import Comparison
from urbpipe.diff.differences import Between
from urbpipe.diff.findings import Cause, Figures, Observations, Presence
from urbpipe.diff.scope import Scope, Tolerance, VariantPair, pair_variants
from urbpipe.store.specs import AREAS, REGIONS, TABLES
from urbpipe.store.stored_run import Run, check_table

DEFAULT_TOLERANCE = 1e-9
_TOP = 10
_UNNAMED = {"regions", "drivers"}  # sources whose figures are not stored
# Places are ranked by the first of these columns that moved.
_RANKED = {"areas": ("urban", "total", "rural", "percent_urban"), "cities": ("population",)}
_Finding = TypeVar("_Finding", Cause, Figures, Observations, Presence)


def compare(
    old: Run,
    new: Run,
    *,
    rtol: float = DEFAULT_TOLERANCE,
    atol: float = DEFAULT_TOLERANCE,
    area: str | None = None,
    variant: str | tuple[str, str] | None = None,
    year: int | None = None,
    by_cause: bool = False,
    data_dir: Path | None = None,
) -> Comparison:
    """What differs between two runs, and why. `compare_paths` explains the arguments."""
    tolerance, pairs = Tolerance(rtol, atol), pair_variants(old, new, variant)
    check_files(old, new)
    scope = narrowed((old, new), area, year)
    between: dict[VariantPair, Between] = {}
    notes: list[str] = []
    if by_cause:
        from urbpipe.diff.by_cause import with_old_method  # here, because the pipeline is slow to import

        between, notes = with_old_method(old, new, pairs, scope, data_dir)
    found = _compare(Comparison(old, new, tolerance, scope, pairs, between=between))
    if renamed := _renamed(found):
        found = _compare(
            Comparison(old, new, tolerance, _with_renamed(scope, renamed), pairs, between=between)
        )
        names = tuple(f"{was} → {now}" for was, now in renamed.items())
        found.presence.insert(0, Presence("renamed", "area", "", len(names), names))
    if variant is None and len(old.variants + new.variants) > 2:
        found.presence[:0] = presence.of_names("variant", old.variants, new.variants)
    found.notes.extend(notes)
    changed = {key for pair in pairs for key in causes.of_method(old, new, pair)} if found.traces else set()
    if not by_cause and any(not key.startswith("cities.") for key in changed):
        found.notes.append(
            "The method changed too, so 'from share' includes its effect. Add --by-cause to separate them."
        )
    if not pairs:
        found.notes.append("No variant is in both runs. To set one against another, give --variant twice.")
    return found


def narrowed(runs: Sequence[Run], area: str | None, year: int | None) -> Scope:
    if area is None:
        return Scope(year=year)
    from urbpipe.diff.counterparts import find_places  # here, because the readers are slow to import

    return Scope(find_places(area, runs), area, year)


def _renamed(found: Comparison) -> dict[str, str]:
    """Among the areas compared. Looked for only where an area seems to have come or gone."""
    if not any(each.kind == "area" for each in found.presence):
        return {}
    from urbpipe.diff.counterparts import renamed_areas

    wanted = found.scope.places
    renamed = renamed_areas(found.old, found.new)
    if wanted is None or wanted["city"]:
        return renamed
    return {was: now for was, now in renamed.items() if wanted["area"] & {was, now}}


def _with_renamed(scope: Scope, renamed: dict[str, str]) -> Scope:
    if scope.places and scope.places["area"]:
        scope = replace(scope, places={**scope.places, "area": scope.places["area"] | {*renamed.values()}})
    return replace(scope, renamed=renamed)


def _compare(found: Comparison) -> Comparison:
    by_pair = {pair: list(causes.of_variant(found.old, found.new, pair)) for pair in found.pairs}
    found.causes.extend([*_gathered(by_pair), *causes.of_versions(found.old, found.new)])
    changed = {pair: causes.changed_sources(its_causes) for pair, its_causes in by_pair.items()}
    with ThreadPoolExecutor(1) as thread:  # beside the results, which leave a core idle much of the time
        named = thread.submit(_name_figures, found, {pair: changed[pair] - _UNNAMED for pair in changed})
        observed = {pair: observations.of_sources(found, pair, changed[pair]) for pair in changed}
        found.observations.extend(_gathered(observed))
        fill(found)
        named.result()
    return found


def _name_figures(found: Comparison, changed: Mapping[VariantPair, set[str]]) -> None:
    if not any(changed.values()):
        return
    for run in (found.old, found.new):
        if cause := figures.why_unknown(run):
            found.notes.append(f"{outline.label(run)} {cause}, so those that changed are not named.")
            return
    found.figures.extend(
        _gathered({pair: figures.of_sources(found, pair, changed[pair]) for pair in changed})
    )


def fill(found: Comparison) -> Comparison:
    """Add what differs in the results."""
    _check_scope(found)
    absent = _gathered({pair: _compare_variant(found, pair) for pair in found.pairs})
    found.presence.extend(() if found.scope.published else absent)
    return found


def check_files(*runs: Run) -> None:
    """Even the tables that are skipped as equal, or a damaged run would be reported as unchanged."""
    with ThreadPoolExecutor(len(runs)) as threads:
        for check in [threads.submit(check_table, run, name) for run in runs for name in run.tables]:
            check.result()


def _check_scope(found: Comparison) -> None:
    """Comparing nothing must not pass for finding no difference."""
    scope = found.scope
    if not found.pairs or not (scope.places or scope.published or scope.year is not None):
        return
    parts = (
        align(found.old, found.new, table, pair, scope) for pair in found.pairs for table in TABLES.values()
    )
    if not any(len(each) if scope.published else len(each.old) + len(each.new) for each in parts):
        wanted = " in ".join(str(each) for each in (scope.named, scope.year) if each is not None)
        raise refuse(
            None,
            f"There is nothing to compare for {wanted or 'any year'}. Choose what both cover.",
        )


def _compare_variant(found: Comparison, pair: VariantPair) -> list[Presence]:
    """Adds what moved to `found`, and returns what was added or removed."""
    old, new = found.old, found.new
    absent = list(presence.of_members(old, new, pair, found.scope))
    areas: Alignment | None = None
    for table in TABLES.values():
        hashes = _file_hash(old, table.name), _file_hash(new, table.name)
        if hashes[0] == hashes[1] and (pair.old == pair.new or hashes[0] is None):
            continue
        aligned = found.aligned(table, pair)
        absent += presence.of_rows(aligned)
        changes = list(movement.column_changes(aligned, found.tolerance))
        found.columns.extend(changes)
        areas = aligned if table is AREAS else areas
        moved = [change.column for change in changes]
        if "urban" in moved and not (aligned.old.has_urban and aligned.new.has_urban):
            moved = [column for column in moved if column == "total"]  # all that both sides have
        if table is REGIONS and "urban" in moved and not found.scope.published:
            _trace_regions(found, aligned, areas or found.aligned(AREAS, pair))
        elif ranked := [column for column in _RANKED.get(table.name, ()) if column in moved]:
            _rank(found, aligned, ranked[0])
    return absent


def _rank(found: Comparison, aligned: Alignment, column: str) -> None:
    movers = movement.movers(aligned, column, found.tolerance, _TOP)
    if column == "urban" and not found.scope.published:
        ledger = Ledger(aligned, movers.year)
        movers = movement.with_parts(movers, ledger)
        found.traces.append(attribution.trace_sum(ledger, _TOP))
    found.movers.append(movers)


def _trace_regions(found: Comparison, regions: Alignment, areas: Alignment) -> None:
    year = movement.movers(regions, "urban", found.tolerance, _TOP).year
    found.traces.extend(
        attribution.trace_regions(Ledger(regions, year), Ledger(areas, year), found.tolerance, _TOP)
    )


def _file_hash(run: Run, table: str) -> str | None:
    return next((each["hash"] for each in run.manifest["resources"] if each["name"] == table), None)


def _gathered(by_pair: Mapping[VariantPair, Iterable[_Finding]]) -> list[_Finding]:
    """Each finding once, naming its variants unless it holds for all."""
    distinct: dict[str, tuple[_Finding, list[str]]] = {}
    for pair, findings in by_pair.items():
        for finding in findings:
            distinct.setdefault(repr(finding), (finding, []))[1].append(pair.name)
    return [
        finding if len(variants) == len(by_pair) else replace(finding, variants=tuple(variants))
        for finding, variants in distinct.values()
    ]
