"""How a batch went, in words and as JSON."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from urbpipe.batch.tasks import Options, Outcome
from urbpipe.common.columns import aligned
from urbpipe.common.problems import counted, listing, short_path
from urbpipe.diff.rendering import plain

FORMAT = 1
_STATUSES = ("ran", "unchanged", "failed")


@dataclass(frozen=True)
class Summary:
    outcomes: list[Outcome]
    options: Options
    started: datetime
    seconds: float

    @property
    def passed(self) -> bool:
        return not any(map(self._is_trouble, self.outcomes))

    def _is_trouble(self, outcome: Outcome) -> bool:
        return outcome.status in ("failed", "unfinished") or outcome.moved_too_far

    def as_text(self) -> str:
        rows = [
            [each.task.name, label(each.status, each.moved_too_far), each.detail]
            # Trouble comes last, where a long list ends.
            for each in sorted(self.outcomes, key=self._is_trouble)
        ]
        counts = [f"{count:,} {status}" for status, count in self._counts().items()]
        if (limit := self.options.fail_on_change) is not None:
            counts.append(
                f"{sum(each.moved_too_far for each in self.outcomes):,} moved more than {100 * limit:g}%"
            )
        total = f"{counted(len(rows), 'scenario')} in {self.seconds:.1f} s: {', '.join(counts)}."
        return "\n".join([*aligned(rows, left=3), total])

    def as_document(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "started": self.started.isoformat(timespec="seconds"),
            "seconds": round(self.seconds, 3),
            "finished": all(each.status != "unfinished" for each in self.outcomes),
            "passed": self.passed,
            "fail_on_change": self.options.fail_on_change,
            "counts": self._counts(),
            "scenarios": [_entry(outcome) for outcome in self.outcomes],
        }

    def next_steps(self) -> Iterator[str]:
        troubles = [
            (label(each.status, each.moved_too_far), each.task.name, short_path(each.task.scenario))
            for each in self.outcomes
        ]
        return next_steps(troubles, self.options.out)

    def _counts(self) -> dict[str, int]:
        counts = Counter[str](outcome.status for outcome in self.outcomes)
        return {status: counts[status] for status in (*_STATUSES, *["held"] * self.options.hold, *counts)}


def label(status: str, moved_too_far: bool) -> str:
    return "moved too far" if moved_too_far and status != "held" else status


def next_steps(scenarios: Sequence[tuple[str, str, str]], out: Path) -> Iterator[str]:
    """What to type about each kind of trouble. A scenario is its label, its name and its file."""
    for kind, heading, advice in (
        (
            "failed",
            "Failed, so nothing was published",
            "The errors are above. After mending, check with: urbpipe validate {file}",
        ),
        ("moved too far", "Moved too far, and published", "See why: urbpipe diff {folder}"),
        (
            "held",
            "Moved too far, and held back",
            "See why: urbpipe diff {folder}\n"
            "  Then mend the input, or publish it: urbpipe accept {folder} --reason WHY",
        ),
    ):
        if own := [(name, file) for state, name, file in scenarios if state == kind]:
            paths = {"file": shlex.quote(own[0][1]), "folder": shlex.quote(short_path(out / own[0][0]))}
            yield f"{heading}: {listing([name for name, _ in own], 10)}.\n  {advice.format(**paths)}"


def _entry(outcome: Outcome) -> dict[str, Any]:
    task = outcome.task
    return {
        "name": task.name,
        "path": short_path(task.scenario),
        "status": outcome.status,
        "revision": outcome.revision,
        "previous": task.previous.name if task.previous else None,
        "moved": plain(outcome.movement),
        "moved_too_far": outcome.moved_too_far,
        "detail": outcome.detail,
        "errors": outcome.errors,
        "warnings": outcome.warnings,
        "seconds": round(outcome.seconds, 3),
    }
