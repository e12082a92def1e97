"""Comparing what a user names: revisions, a scenario's last two, or a published table."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from pathlib import Path

from urbpipe.common.data_dir import data_folder
from urbpipe.common.problems import refuse
from urbpipe.diff.compare import DEFAULT_TOLERANCE, check_files, compare, fill, narrowed
from urbpipe.diff.comparison import Comparison
from urbpipe.diff.scope import Tolerance, VariantPair
from urbpipe.store import manifest, revisions
from urbpipe.store.stored_run import Run, checked_variant

RunLike = Run | str | os.PathLike[str]


def compare_paths(
    old: RunLike,
    new: RunLike | None = None,
    *,
    rtol: float = DEFAULT_TOLERANCE,
    atol: float = DEFAULT_TOLERANCE,
    area: str | None = None,
    variant: str | tuple[str, str] | None = None,
    year: int | None = None,
    by_cause: bool = False,
    data_dir: str | os.PathLike[str] | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    measure: str | None = None,
) -> Comparison:
    """Find what differs between two runs, and why. Either may be given by its folder.

    One run alone is set against the revision before it, and a scenario's latest against one that is
    held; or, with two variants, against itself. One side may be a published table's file,
    read with `sheet`, `unit` and `measure` where it needs them.

    A number differs when |new − old| > atol + rtol × |old|. `area` narrows the comparison to an area, a
    city, or a region with its members. `variant` narrows it to one variant, or sets one against another.

    `by_cause` runs the new inputs by the old method, to tell what each did. The input files are looked for
    in `data_dir`, by default `URBPIPE_DATA_DIR`, in the working folder and beside the output folder.
    """
    if new is None:
        new, is_of_variants = opened(old), not isinstance(variant, str | None)
        is_scenario = not isinstance(old, Run) and not revisions.is_revision(Path(old))
        if is_scenario and not is_of_variants and (held := revisions.held(new.folder.parent)):
            old, new = new, held
        else:
            old = new if is_of_variants else _previous(new)
    old_table, new_table = table_file(old), table_file(new)
    if table := new_table or old_table:
        if by_cause:
            cause = "--by-cause needs two runs: a published table has no inputs or method to run again"
            raise refuse(table, f"{cause}. Leave it out, or rebuild the table as a scenario and run that.")
        run = opened(old if new_table else new)
        reading = _Reading(table, sheet, unit, measure, is_old=not new_table)
        return _with_table(run, reading, Tolerance(rtol, atol), area, variant, year)
    if sheet or unit or measure:
        raise refuse(
            None, "A measure, a sheet and a unit are for a published table. Leave them out to compare runs."
        )
    return compare(
        opened(old),
        opened(new),
        rtol=rtol,
        atol=atol,
        area=area,
        variant=variant,
        year=year,
        by_cause=by_cause,
        data_dir=data_folder(data_dir),
    )


@dataclass(frozen=True)
class _Reading:
    path: Path
    sheet: str | None
    unit: str | None
    measure: str | None
    is_old: bool


def _with_table(
    run: Run,
    reading: _Reading,
    tolerance: Tolerance,
    area: str | None,
    variant: str | tuple[str, str] | None,
    year: int | None,
) -> Comparison:
    from urbpipe.diff import published
    from urbpipe.sources.published import read_published

    if not isinstance(variant, str | None):
        raise refuse(reading.path, "A published table has no variants. Name one variant, or none.")
    variants = run.variants if variant is None else [checked_variant(run, variant)]
    check_files(run)
    table = read_published(reading.path, reading.sheet, reading.unit, reading.measure, "cities" in run.tables)
    scope = replace(narrowed([run], area, year), published=table.measure)
    sides = published.like_for_like(table, reading.path, run, variants, scope.places)
    order = slice(None, None, -1 if reading.is_old else 1)
    old, new = [sides.run, sides.table][order]
    pairs = [VariantPair(*[name, published.VARIANT][order]) for name in variants]
    notes = [*sides.notes, *table.log.notes, *map(str, table.log.cautions)]
    return fill(Comparison(old, new, tolerance, scope, pairs, notes=notes, partial_regions=sides.partial))


def table_file(given: RunLike) -> Path | None:
    if isinstance(given, Run) or Path(given).name in (manifest.FILE_NAME, revisions.LATEST):
        return None
    path = Path(given)
    is_ours = path.suffix.lower() in (".yaml", ".yml") or (
        path.suffix == ".parquet" and revisions.is_revision(path.parent)
    )
    return path if path.is_file() and not is_ours else None  # `open_run` says what to give instead


def opened(given: RunLike) -> Run:
    return given if isinstance(given, Run) else revisions.open_run(given)


def _previous(run: Run) -> Run:
    if earlier := revisions.previous(run):
        return earlier
    remedy = "Name a second run, or give --variant twice to compare two variants"
    raise refuse(run.path, f"There is no earlier revision to compare this with. {remedy}.")
