"""A scenario's variants, one after another, as a stream of table rows."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from urbpipe.common.problems import NAMES_SHOWN, Caution, Problem, listing
from urbpipe.common.progress import Progress
from urbpipe.pipeline.identity import inputs
from urbpipe.pipeline.record import record
from urbpipe.pipeline.tables import tables
from urbpipe.pipeline.variant import through_stages, timed
from urbpipe.scenario.load import Scenario, Variant
from urbpipe.sources.dataset import Layouts
from urbpipe.sources.read import read
from urbpipe.stages.job import Job
from urbpipe.stages.select import select
from urbpipe.store.manifest import Account
from urbpipe.store.rows import Rows


def compute(
    scenario: Scenario, data_dir: Path | None, account: Account, progress: Progress | None = None
) -> Iterator[tuple[str, Rows]]:
    """Yields rows in key order and fills in the `account`. Raises every fault together, at the end.

    Only one variant is held at a time, so memory does not grow with their number.
    """
    log = scenario.log
    warned: dict[Caution, list[str]] = {caution: [] for caution in log.cautions}
    skips: list[Problem] = []
    layouts: dict[str, Layouts] = {}
    for done, variant in enumerate(sorted(scenario.variants, key=lambda each: each.name)):
        if progress:
            progress(f"{scenario.name}, {variant.name}", done, len(scenario.variants))
        job = start(scenario, variant, data_dir, account["timings"])
        layouts[variant.name] = job.layouts
        with job.log.collecting():
            yield from _run(job, account, sound_so_far=not log.problems)
        log.problems += job.log.problems
        log.notes += job.log.notes
        skips += job.skips
        for caution in dict.fromkeys(job.log.cautions):
            warned.setdefault(caution, []).append(variant.name)
    if not log.problems and not any(each["headlines"] for each in account["variants"].values()):
        log.problems += skips
    log.stop_if_failed()
    account["variants"] = {variant.name: account["variants"][variant.name] for variant in scenario.variants}
    account["inputs"] = inputs({variant.name: layouts[variant.name] for variant in scenario.variants})
    account["notes"] = list(dict.fromkeys(log.notes))
    _enter_warnings(account, warned)


def start(scenario: Scenario, variant: Variant, data_dir: Path | None, timings: dict[str, float]) -> Job:
    """A variant with its sources read."""
    with timed(timings, "read"):
        job = Job(variant, *read(variant, data_dir, scenario.name))
    job.log.include(job.data.log)
    return job


def _run(job: Job, account: Account, sound_so_far: bool) -> Iterator[tuple[str, Rows]]:
    selection = select(job)
    results = through_stages(job, selection, account["timings"])
    if sound_so_far and not job.log.problems:
        account["variants"][job.variant.name] = record(job, selection, results)
        with timed(account["timings"], "write"):
            yield from tables(job, results)


def _enter_warnings(account: Account, warned: dict[Caution, list[str]]) -> None:
    for caution, variants in warned.items():
        prefix = f"In {listing(variants, 5)}: " if 0 < len(variants) < len(account["variants"]) else ""
        account["warnings"].append(prefix + str(caution))
        if len(caution.places) > NAMES_SHOWN:
            account["warned_places"][prefix + caution.message] = list(caution.places)
