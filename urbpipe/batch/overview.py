"""Every scenario of an output folder at a glance: what moved, failed or is held, and since when."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

from urbpipe.batch import nights
from urbpipe.batch.moves import FIRST, UNREADABLE, movement
from urbpipe.batch.summary import label, next_steps
from urbpipe.common.columns import aligned
from urbpipe.common.problems import InputError, counted, short_path
from urbpipe.store import housekeeping, revisions
from urbpipe.store.stored_run import Run

NIGHTS_SHOWN = 30
MARKS = {"unchanged": ".", "ran": "+", "moved too far": "M", "held": "H", "failed": "F", "unfinished": "?"}
TROUBLE = ("held", "failed", "moved too far", "unfinished")
Entry = dict[str, Any]
"""One scenario in one batch's record."""


class _State(NamedTuple):
    state: str
    since: str
    detail: str
    differs: bool


@dataclass(frozen=True)
class Standing:
    name: str
    state: str
    """One of `MARKS`, or `accepted`."""
    since: str
    detail: str
    differs: bool
    """It is in trouble, or its results have just moved."""
    latest: str | None
    held: str | None
    file: str
    nights: list[str | None]
    """Its state in each of the batches; None where it was not in one."""


@dataclass(frozen=True)
class Overview:
    out: Path
    batches: list[str]
    """When each started."""
    scenarios: list[Standing]
    """Trouble first."""

    @property
    def differs(self) -> bool:
        return any(each.differs for each in self.scenarios)

    @property
    def verdict(self) -> str:
        states = [each.state for each in self.scenarios]
        counts = ", ".join(f"{states.count(state):,} {state}" for state in dict.fromkeys(states))
        last = f" The last batch started on {when(self.batches[-1])} UTC." if self.batches else ""
        return f"{counted(len(states), 'scenario')}: {counts}.{last}"

    @property
    def steps(self) -> list[str]:
        return list(next_steps([(each.state, each.name, each.file) for each in self.scenarios], self.out))

    def as_text(self) -> str:
        rows = [["scenario", "state", "since (UTC)", "batches", ""]]
        for each in self.scenarios:
            marks = "".join(MARKS.get(state or "", " ") for state in each.nights[-NIGHTS_SHOWN:])
            rows.append([each.name, each.state, when(each.since), marks, each.detail])
        key = [
            "Batches, oldest first: " + ", ".join(f"{mark} {state}" for state, mark in MARKS.items()) + "."
        ]
        return "\n".join(
            [self.verdict, "", *aligned(rows, left=5), "", *key * bool(self.batches), *self.steps]
        ).rstrip()

    def as_json(self) -> str:
        scenarios = [asdict(each) for each in self.scenarios]
        return json.dumps(
            {"format": 1, "overview": short_path(self.out), "batches": self.batches, "scenarios": scenarios},
            indent=1,
        )

    def as_html(self) -> str:
        from urbpipe.present import page

        return page.render(
            "overview.html", overview=self, marks=MARKS, trouble=TROUBLE, most=NIGHTS_SHOWN, when=when
        )


def when(time: str) -> str:
    return time[:16].replace("T", " ")


def is_output_folder(path: Path) -> bool:
    if not path.is_dir() or revisions.is_revision(path):
        return False
    if revisions.latest(path) or revisions.held(path) or revisions.broken_latest(path):  # a scenario's
        return False
    return nights.has_any(path) or bool(housekeeping.scenario_folders(path))


def overview(out: Path) -> Overview:
    batches = nights.batches(out)
    entries = [
        {each["name"]: each | {"started": batch["started"]} for each in batch["scenarios"]}
        for batch in batches
    ]
    # A scenario that has only ever failed has no folder.
    names = {folder.name for folder in housekeeping.scenario_folders(out)}.union(*entries[-1:])
    found = [_standing(out / name, name, [each.get(name) for each in entries]) for name in sorted(names)]
    order = [*TROUBLE, "accepted", "ran", "unchanged"]
    return Overview(
        out, [batch["started"] for batch in batches], sorted(found, key=lambda each: order.index(each.state))
    )


def _standing(folder: Path, name: str, entries: list[Entry | None]) -> Standing:
    states = [label(each["status"], each["moved_too_far"]) if each else None for each in entries]
    own = [each for each in reversed(entries) if each]
    latest = None if revisions.broken_latest(folder) else revisions.readable(revisions.latest(folder))
    held = revisions.held(folder)
    found = _stopped(own, latest) or _waiting(held) or _published(own, latest)
    revision, waiting = (run.revision if run else None for run in (latest, held))
    return Standing(name, *found, revision, waiting, own[0]["path"] if own else name, states)


def _stopped(entries: list[Entry], latest: Run | None) -> _State | None:
    """Its last batch failed or did not finish, and it has not been run since. `entries` are newest first."""
    if not entries or (status := entries[0]["status"]) not in ("failed", "unfinished"):
        return None
    if status == "failed" and latest and latest.manifest["created"] > entries[0]["started"]:
        return None
    *_, first = takewhile(lambda each: each["status"] == status, entries)
    detail = "".join(entries[0]["errors"][:1]) or "the batch was stopped, or is still running"
    return _State(status, first["started"], detail, True)


def _waiting(held: Run | None) -> _State | None:
    return _State("held", held.manifest["created"], held.manifest["held"]["moved"], True) if held else None


def _published(entries: list[Entry], latest: Run | None) -> _State:
    if latest is None:
        return _State("failed", "", "its latest revision is missing or damaged", True)
    since, last = latest.manifest["created"], entries[0] if entries else {}
    is_of_last_batch = last.get("revision") == latest.revision
    if is_of_last_batch and last["status"] == "unchanged":
        return _State("unchanged", since, "", False)
    if accepted := latest.manifest.get("accepted"):
        return _State("accepted", accepted["time"] or "", accepted["reason"] or "", False)
    if is_of_last_batch and "detail" in last:
        differs = last["moved"]["differs"] if last["moved"] else last["moved_too_far"]
        return _State(label(last["status"], last["moved_too_far"]), since, last["detail"], differs)
    try:
        earlier = revisions.previous(latest)
        moved = movement(earlier.folder, latest) if earlier else None
    except InputError:
        return _State("ran", since, UNREADABLE, True)
    return _State("ran", since, str(moved or FIRST), bool(moved and moved.differs))
