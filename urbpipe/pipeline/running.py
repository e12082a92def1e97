"""The ways to run a scenario."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Sequence
from contextlib import closing
from itertools import chain, starmap
from pathlib import Path

from urbpipe.common.data_dir import data_folder
from urbpipe.common.progress import Progress
from urbpipe.pipeline.compute import compute
from urbpipe.pipeline.headlines import check_shown, headlines, years_written
from urbpipe.pipeline.identity import open_account
from urbpipe.pipeline.storing import Gate, Stream, fill, revise
from urbpipe.pipeline.tables import tables
from urbpipe.scenario.load import Scenario, ScenarioLike, load
from urbpipe.sources.download import attempt
from urbpipe.store import writing
from urbpipe.store.draft import Draft
from urbpipe.store.manifest import Account, Headline
from urbpipe.store.stored_run import Run

PathLike = str | os.PathLike[str]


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
            return Run(fill(draft, stream, account), None, draft.in_memory)
    return revise(loaded, Path(out), stream, account, revision, force)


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
    result = revise(loaded, out, stream, account, revision, force)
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
    return revise(loaded, out, stream, account, revision, force, gate)


@attempt()
def check(scenario: ScenarioLike, data_dir: PathLike | None = None) -> Account:
    """Go through the whole run, keeping nothing but its account."""
    loaded, folder_of_data, account = _prepare(scenario, data_dir)
    deque(compute(loaded, folder_of_data, account), maxlen=0)
    return account


def _prepare(given: ScenarioLike, data_dir: PathLike | None) -> tuple[Scenario, Path | None, Account]:
    scenario, folder = load(given), data_folder(data_dir)
    return scenario, folder, open_account(scenario, folder)
