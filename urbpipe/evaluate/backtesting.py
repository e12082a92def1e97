"""A scenario's variants, launched from past observations and scored on the same later ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

import numpy as np

from urbpipe.common.problems import Caution, Log, Mark, counted, listing, refuse
from urbpipe.common.progress import Progress
from urbpipe.evaluate.scores import Score, by_horizon
from urbpipe.evaluate.trial import Trial, trials
from urbpipe.numerics.keys import count_distinct
from urbpipe.numerics.series import Ints
from urbpipe.pipeline.changes import restated
from urbpipe.pipeline.variant import open_log
from urbpipe.scenario.load import Scenario, ScenarioLike, load
from urbpipe.sources.download import attempt
from urbpipe.sources.read import read

_RESTATED = (
    "Restated counts have seen the first count after a split or a new definition, "
    "so the errors of forecasts from them may be too small."
)


@dataclass(frozen=True)
class Backtest:
    scenario: Scenario
    trials: list[Trial]
    """The cases that were scored, in key order."""
    scores: list[Score]
    warnings: list[str]
    notes: list[str]


@attempt()
def backtest(
    given: ScenarioLike,
    data_dir: Path | None = None,
    since: int | None = None,
    progress: Progress | None = None,
) -> Backtest:
    """Scores launches from the year `since` on. Earlier ones still measure the errors behind intervals."""
    scenario = load(given)
    log, found = scenario.log, list[Trial]()
    log.stop_if_failed()
    for done, variant in enumerate(scenario.variants):
        if progress:
            progress(f"{scenario.name}, {variant.name}", done, len(scenario.variants))
        data = restated(variant, read(variant, data_dir, scenario.name)[0])
        own = open_log(variant, data)
        if data.restated_before is not None or (data.cities and data.cities.restated_before is not None):
            own.notes.append(_RESTATED)
        with log.collecting():
            found += trials(variant, data, own, since or 0)
        log.include(own)
    log.stop_if_failed()
    if not found:
        remedy = "A place needs three observations: two to launch from, and one to score"
        earlier = f", and the second must not be before --since {since}" if since else ""
        where = Mark(scenario.variants[0].origin.file)
        raise refuse(
            where, " ".join(["There is nothing to backtest.", *_warnings(log), f"{remedy}{earlier}."])
        )
    scored, scores = list[Trial](), list[Score]()
    for kind in ("areas", "towns"):
        for alike, place in _comparable([trial for trial in found if trial.kind == kind], log):
            scored += alike
            scores += by_horizon(alike, place)
    scored.sort(key=lambda trial: (trial.kind, trial.variant))
    return Backtest(scenario, scored, scores, _warnings(log), list(dict.fromkeys(log.notes)))


def _warnings(log: Log) -> list[str]:
    """Each once, with what it concerns in any variant."""
    concerned: dict[str, dict[str, None]] = {}
    for caution in log.cautions:
        concerned.setdefault(caution.message, {}).update(dict.fromkeys(caution.places))
    return [str(Caution(message, tuple(places))) for message, places in concerned.items()]


def _comparable(found: list[Trial], log: Log) -> list[tuple[list[Trial], Ints]]:
    """The trials cut to the cases that all share, with each case's place. If they share none, each alone."""
    if not found:
        return []
    kind, (keys, per_place) = found[0].kind, _keys(found)
    shared = reduce(np.intersect1d, keys[1:], np.sort(keys[0]))
    if not len(shared):
        log.warn(f"The variants share no case among the {kind}, so each is scored on its own.")
        return [each for trial in found for each in _comparable([trial], log)]
    if left_out := count_distinct(np.concatenate(keys)) - len(shared):
        fewest = [trial.variant for trial in found if len(trial.cases) == min(map(len, keys))]
        log.notes.append(
            f"The {kind} leave out {counted(left_out, 'case')} that not every variant can forecast "
            f"(fewest: {listing(fewest, 3)})."
        )
    alike = [
        trial.take(np.intersect1d(own, shared, assume_unique=True, return_indices=True)[1])
        for trial, own in zip(found, keys, strict=True)
    ]
    return [(alike, shared // per_place)]


def _keys(found: Sequence[Trial]) -> tuple[list[Ints], int]:
    """A number for each case that sorts by place, launch and target, and how many numbers a place spans."""
    places = [{row: trial.place(row)[:2] for row in np.unique(trial.cases.row).tolist()} for trial in found]
    rank = {place: at for at, place in enumerate(sorted({each for own in places for each in own.values()}))}
    times = np.unique(np.concatenate([np.unique([each.cases.launch, each.cases.target]) for each in found]))
    keys = []
    for trial, own in zip(found, places, strict=True):
        place = np.array([rank[each] for each in own.values()])[np.searchsorted(list(own), trial.cases.row)]
        launch, target = np.searchsorted(times, [trial.cases.launch, trial.cases.target])
        keys.append((place * len(times) + launch) * len(times) + target)
    return keys, len(times) ** 2
