"""A scenario's variants, one after another."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from urbpipe.common.problems import NAMES_SHOWN, Caution, Problem, listing
from urbpipe.common.progress import Progress
from urbpipe.pipeline.disagreement import Disagreement
from urbpipe.pipeline.identity import inputs
from urbpipe.pipeline.record import record
from urbpipe.pipeline.select import select
from urbpipe.pipeline.suggestions import suggest_boundaries
from urbpipe.pipeline.variant import open_log, through_stages, timed
from urbpipe.scenario.load import Scenario, Variant
from urbpipe.sources.dataset import Dataset, Layouts
from urbpipe.sources.read import read
from urbpipe.stages.shared.results import Results
from urbpipe.store.manifest import Account


def compute(
    scenario: Scenario, data_dir: Path | None, account: Account, progress: Progress | None = None
) -> Iterator[tuple[Variant, Dataset, Results]]:
    """Yields each variant's results and fills in the `account`. Raises every fault together, at the end.

    Only one variant is held at a time, so memory does not grow with their number.
    """
    whole, timings = scenario.log, account["timings"]
    warned: dict[Caution, list[str]] = {caution: [] for caution in whole.cautions}
    skips: list[Problem] = []
    layouts: dict[str, Layouts] = {}
    disagreement = Disagreement()
    for done, variant in enumerate(sorted(scenario.variants, key=lambda each: each.name)):
        if progress:
            progress(f"{scenario.name}, {variant.name}", done, len(scenario.variants))
        with timed(timings, "read"):
            data, layouts[variant.name] = read(variant, data_dir, scenario.name)
            if variant.settings.boundaries or variant.settings.definitions:
                from urbpipe.pipeline.changes import restated

                data = restated(variant, data)
        log = open_log(variant, data)
        with log.collecting():
            selection = select(variant, data, log)
            results = through_stages(variant, data, selection, log, timings)
            suggest_boundaries(data, selection, log)
            if not whole.problems and not log.problems:
                account["variants"][variant.name] = record(
                    results, data, selection, log, variant.settings.years.show
                )
                disagreement.add(variant, data, results.cities)
                with timed(timings, "write"):
                    yield variant, data, results
            del results
        whole.problems += log.problems
        whole.notes += log.notes
        skips += log.skips
        for caution in dict.fromkeys(log.cautions):
            warned.setdefault(caution, []).append(variant.name)
    if not whole.problems and not any(each["headlines"] for each in account["variants"].values()):
        whole.problems += skips
    whole.stop_if_failed()
    account["variants"] = {variant.name: account["variants"][variant.name] for variant in scenario.variants}
    account["inputs"] = inputs({variant.name: layouts[variant.name] for variant in scenario.variants})
    account["notes"] = list(dict.fromkeys(whole.notes))
    _enter_warnings(account, warned | {caution: [] for caution in disagreement.cautions()})


def _enter_warnings(account: Account, warned: dict[Caution, list[str]]) -> None:
    account["warning_kinds"] = [caution.kind for caution in warned]
    for caution, variants in warned.items():
        prefix = f"In {listing(variants, 5)}: " if 0 < len(variants) < len(account["variants"]) else ""
        account["warnings"].append(prefix + str(caution))
        if len(caution.places) > NAMES_SHOWN:
            account["warned_places"][prefix + caution.message] = list(caution.places)
