"""A scenario into a run: skipped if nothing has changed, and stored whole or not at all."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, nullcontext
from itertools import chain, starmap
from pathlib import Path
from typing import Any

from urbpipe.common.problems import refuse
from urbpipe.common.progress import Progress
from urbpipe.pipeline.compute import compute
from urbpipe.pipeline.headlines import check_shown, headlines, years_written
from urbpipe.pipeline.identity import open_account
from urbpipe.pipeline.tables import tables
from urbpipe.scenario.load import Scenario, ScenarioLike, load
from urbpipe.sources.download import attempt
from urbpipe.store import manifest, revisions, writing
from urbpipe.store.draft import Draft
from urbpipe.store.manifest import Account, Headline, Manifest
from urbpipe.store.rows import Rows, length
from urbpipe.store.stored_run import Run, damage

PathLike = str | os.PathLike[str]
Stream = Iterator[tuple[str, Rows]]
Gate = Callable[[Run], dict[str, Any] | None]
"""Why a revision should be held, if it should."""
# Most runs end within this many rows, so a fault in any variant shows before the disk is touched.
_ROWS_WORKED_AHEAD = 400_000


@attempt()
def run(
    scenario: ScenarioLike,
    *,
    out: PathLike | None = None,
    revision: str | None = None,
    data_dir: PathLike | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Run:
    """Run a scenario, given as a path or a dict. Raises `InputError` with every fault found.

    Nothing is written unless `out` is given. Then a revision goes in `out/<name>/`, named `revision` or
    for the time; but if the latest has the same fingerprint it is returned, `unchanged`, unless forced.
    Source files are also looked for in `data_dir`, by default `URBPIPE_DATA_DIR`.
    """
    writing.check_label(revision)
    loaded, folder_of_data, account = _prepare(scenario, data_dir)
    stream: Stream = chain.from_iterable(starmap(tables, compute(loaded, folder_of_data, account, progress)))
    if out is None:
        with closing(Draft(None)) as draft:
            return Run(_fill(draft, stream, account), None, draft.in_memory)
    return _revise(loaded, Path(out), stream, account, revision, force)


@attempt()
def run_showing(
    years: Sequence[int],
    scenario: ScenarioLike,
    *,
    out: Path,
    revision: str | None,
    data_dir: PathLike | None,
    force: bool,
    progress: Progress | None,
) -> tuple[Run, dict[str, list[Headline]]]:
    """`run`, and each variant's headlines in these ascending years, which leave no trace in the revision."""
    writing.check_label(revision)
    loaded, folder_of_data, account = _prepare(scenario, data_dir)
    if not loaded.log.problems:
        settings = [variant.settings for variant in loaded.variants]
        first = min(each.years.start or 0 for each in settings)
        last = max(each.years.end if each.has_areas else each.cities_end for each in settings)
        check_shown(years, first, last, "--years", None)
    shown: dict[str, list[Headline]] = {}

    def rows(stored: bool) -> Stream:
        written: set[int] = set()
        for variant, data, results in compute(loaded, folder_of_data, account, progress):
            shown[variant.name] = headlines(results, data, account["variants"][variant.name], years)
            written |= years_written(results)
            yield from tables(variant, data, results) if stored else ()
            del results  # or two variants would be held at once
        check_shown(years, min(written), max(written), "--years", None)

    stream = rows(stored=True)
    result = _revise(loaded, out, stream, account, revision, force)
    # An unchanged run's manifest has only its own few years, so the others are worked out again.
    deque(stream if shown else rows(stored=False), maxlen=0)
    return result, shown


def run_held(
    scenario: Path, out: Path, revision: str | None, data_dir: Path | None, force: bool, gate: Gate
) -> Run:
    """`run`, but a revision that the `gate` objects to is stored as held, or returned if it already is."""
    writing.check_label(revision)
    loaded, folder_of_data, account = _prepare(scenario, data_dir)
    stream: Stream = chain.from_iterable(starmap(tables, compute(loaded, folder_of_data, account)))
    return _revise(loaded, out, stream, account, revision, force, gate)


def _revise(
    loaded: Scenario,
    out: Path,
    stream: Stream,
    account: Account,
    revision: str | None,
    force: bool,
    gate: Gate | None = None,
) -> Run:
    folder = out / loaded.name
    if not loaded.log.problems:
        if not force and (same := _unchanged(folder, account, gate)):
            return same
        if revision:
            writing.check_label_is_free(folder, revision)
    stream = _worked_ahead(stream)
    with writing.locked(folder):
        # Another run of this scenario may have finished while this one waited.
        if not force and (same := _stored_already(folder, account, gate)):
            return same
        return _store(folder, stream, account, revision, gate)


@attempt()
def check(scenario: ScenarioLike, data_dir: PathLike | None = None) -> Account:
    """Go through the whole run, keeping nothing but its account."""
    loaded, folder_of_data, account = _prepare(scenario, data_dir)
    deque(compute(loaded, folder_of_data, account), maxlen=0)
    return account


def _prepare(given: ScenarioLike, data_dir: PathLike | None) -> tuple[Scenario, Path | None, Account]:
    named = data_dir or os.environ.get("URBPIPE_DATA_DIR")
    scenario, folder = load(given), Path(named) if named else None
    return scenario, folder, open_account(scenario, folder)


def _unchanged(folder: Path, account: Account, gate: Gate | None) -> Run | None:
    """The lock is taken only if there may be something to change."""
    is_settled = not writing.leftovers(folder) and not (folder / revisions.HELD).exists()
    with nullcontext() if is_settled else writing.locked(folder):
        return _stored_already(folder, account, gate, may_write=not is_settled)


def _stored_already(folder: Path, account: Account, gate: Gate | None, may_write: bool = True) -> Run | None:
    def is_same(run: Run | None) -> bool:
        return run is not None and run.manifest["fingerprint"] == account["fingerprint"] and not damage(run)

    same = revisions.current(folder)
    if is_same(same):
        if may_write:  # the input is as it was, so what was held has been mended
            writing.withdraw(folder)
    elif not (gate and is_same(same := revisions.held(folder)) and same and gate(same)):
        return None
    assert same is not None
    same.unchanged = True
    return same


def _worked_ahead(stream: Stream) -> Stream:
    """The same stream, with its first rows already worked out."""
    held: deque[tuple[str, Rows]] = deque()
    for piece in stream:
        held.append(piece)
        if sum(length(rows) for _, rows in held) > _ROWS_WORKED_AHEAD:
            break

    def resumed() -> Stream:
        while held:
            yield held.popleft()
        yield from stream

    return resumed()


def _fill(draft: Draft, stream: Stream, account: Account) -> Manifest:
    for name, rows in stream:
        draft.add(name, rows)
    return manifest.describe(account, draft.finish())


def _store(folder: Path, stream: Stream, account: Account, label: str | None, gate: Gate | None) -> Run:
    staging = writing.scratch_path(folder)
    try:
        staging.mkdir()
        with closing(Draft(staging)) as draft:
            described = _fill(draft, stream, account)
        if gate and (objection := gate(Run(described, staging))):
            described["held"] = objection
        elif not gate and (waiting := revisions.held(folder)):
            described["over_held"] = waiting.folder.name
        return writing.publish(staging, described, label)
    except OSError as error:
        remedy = "Nothing stored has changed. Check the free space and the permissions"
        raise refuse(folder, f"Cannot write the revision ({error.strerror or error}). {remedy}.") from None
    finally:
        writing.discard(staging)
