"""How a batch went, in words and as JSON."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from urbpipe.batch.tasks import Outcome
from urbpipe.common.columns import aligned
from urbpipe.common.problems import counted, short_path
from urbpipe.diff import outline
from urbpipe.diff.findings import Presence
from urbpipe.diff.rendering import plain
from urbpipe.present.destination import write_text

FORMAT = 1
FILE_NAME = "batch.json"
_STATUSES = ("ran", "unchanged", "failed")


@dataclass(frozen=True)
class Summary:
    outcomes: list[Outcome]
    fail_on_change: float | None
    started: datetime
    seconds: float

    @property
    def passed(self) -> bool:
        return not any(map(self._is_trouble, self.outcomes))

    def _is_trouble(self, outcome: Outcome) -> bool:
        return outcome.status == "failed" or self.moved_too_far(outcome)

    def moved_too_far(self, outcome: Outcome) -> bool:
        """Results that have gone, or that could not be compared, are beyond any limit."""
        if self.fail_on_change is None or outcome.status != "ran" or outcome.task.previous is None:
            return False
        movement = outcome.movement
        if movement is None or any(map(_is_lost_population, movement.presence)):
            return True
        return movement.largest is not None and abs(movement.largest.relative) > self.fail_on_change

    def as_text(self) -> str:
        rows = [
            [each.task.name, "moved too far" if self.moved_too_far(each) else each.status, detail(each)]
            # Trouble comes last, where a long list ends.
            for each in sorted(self.outcomes, key=self._is_trouble)
        ]
        counts = [f"{count:,} {status}" for status, count in self._counts().items()]
        if self.fail_on_change is not None:
            too_far = sum(map(self.moved_too_far, self.outcomes))
            counts.append(f"{too_far:,} moved more than {100 * self.fail_on_change:g}%")
        total = f"{counted(len(rows), 'scenario')} in {self.seconds:.1f} s: {', '.join(counts)}."
        return "\n".join([*aligned(rows, left=3), total])

    def write(self, out: Path) -> Path:
        document = {
            "format": FORMAT,
            "started": self.started.isoformat(timespec="seconds"),
            "seconds": round(self.seconds, 3),
            "passed": self.passed,
            "fail_on_change": self.fail_on_change,
            "counts": self._counts(),
            "scenarios": [self._entry(outcome) for outcome in self.outcomes],
        }
        write_text(json.dumps(document, indent=1, allow_nan=False), out / FILE_NAME)
        return out / FILE_NAME

    def _counts(self) -> dict[str, int]:
        counts = Counter[str](outcome.status for outcome in self.outcomes)
        return {status: counts[status] for status in _STATUSES}

    def _entry(self, outcome: Outcome) -> dict[str, Any]:
        task = outcome.task
        return {
            "name": task.name,
            "path": short_path(task.scenario),
            "status": outcome.status,
            "revision": outcome.revision,
            "previous": task.previous.name if task.previous else None,
            "moved": plain(outcome.movement),
            "moved_too_far": self.moved_too_far(outcome),
            "errors": outcome.errors,
            "warnings": outcome.warnings,
            "seconds": round(outcome.seconds, 3),
        }


def _is_lost_population(presence: Presence) -> bool:
    tables = presence.names if presence.kind == "table" else (presence.within,)
    beside_the_point = presence.kind == "member" or set(tables) <= {
        "size_classes",
        "diagnostics",
        "intervals",
    }
    return presence.change == "removed" and not beside_the_point


def detail(outcome: Outcome) -> str:
    """How far it moved, or why it failed."""
    if outcome.status != "ran":
        more = f" (and {len(outcome.errors) - 1:,} more)" if len(outcome.errors) > 1 else ""
        return outcome.errors[0] + more if outcome.errors else ""
    if outcome.movement is None:
        return "its previous revision cannot be read" if outcome.task.previous else "first revision"
    words = outline.presence_lines(outcome.movement.presence, 3)[:2]
    if move := outcome.movement.largest:
        words.insert(
            0, f"{outline.relative(move)} in {move.column}: {outline.where(move, move.variant != 'default')}"
        )
    return "; ".join(words) or ("no population moved" if outcome.movement.differs else "same results")
