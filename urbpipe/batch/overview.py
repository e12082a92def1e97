"""Every scenario of an output folder at a glance: what moved, failed or is held, and since when."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from itertools import takewhile
from pathlib import Path
from typing import Any

from urbpipe.batch import history
from urbpipe.batch.movement import movement
from urbpipe.batch.outcome import label, next_steps
from urbpipe.common.columns import aligned
from urbpipe.common.problems import InputError, counted, short_path
from urbpipe.store import housekeeping, revisions
from urbpipe.store.stored_run import Run

NIGHTS_SHOWN = 30
MARKS = {"unchanged": ".", "ran": "+", "moved too far": "M", "held": "H", "failed": "F", "unfinished": "?"}
TROUBLE = ("held", "failed", "moved too far", "unfinished")


@dataclass(frozen=True)
class Standing:
    name: str
    state: str
    """One of `MARKS`, or `accepted`."""
    since: str
    detail: str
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
        return any(
            each.state in TROUBLE or (each.state == "ran" and each.detail not in _STILL)
            for each in self.scenarios
        )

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
            nights = "".join(MARKS.get(state or "", " ") for state in each.nights[-NIGHTS_SHOWN:])
            rows.append([each.name, each.state, when(each.since), nights, each.detail])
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


_FIRST, _STILL = "first revision", ("first revision", "same results")


def when(time: str) -> str:
    return time[:16].replace("T", " ")


def is_output_folder(path: Path) -> bool:
    if not path.is_dir() or revisions.is_revision(path) or revisions.latest(path):
        return False
    return history.has_any(path) or bool(housekeeping.scenario_folders(path))


def overview(out: Path) -> Overview:
    batches = history.batches(out)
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


def _standing(folder: Path, name: str, entries: list[dict[str, Any] | None]) -> Standing:
    nights = [label(each["status"], each["moved_too_far"]) if each else None for each in entries]
    own = [(state, each) for state, each in zip(nights, entries, strict=True) if each and state][::-1]
    state, last = own[0] if own else ("ran", {})
    latest, held = None, revisions.held(folder)
    try:
        latest = revisions.open_run(folder)
        since, detail = latest.manifest["created"], ""
    except InputError as error:
        state, since, detail = "failed", last.get("started", ""), error.problems[0].message
    is_newer = latest and max(latest.manifest.get("accepted", {}).get("time") or "", since) > last.get(
        "started", ""
    )
    if held and state != "failed":
        state, since, detail = "held", held.manifest["created"], held.manifest["held"]["moved"]
    elif (
        last
        and state in ("failed", "unfinished")
        and last["status"] == state
        and not (is_newer and state == "failed")
    ):
        since = list(takewhile(lambda night: night[0] == state, own))[-1][1]["started"]
        detail = "; ".join(last["errors"][:1]) or "the batch was stopped, or is still running"
    elif latest and (accepted := latest.manifest.get("accepted")) and (state == "held" or is_newer):
        state, since, detail = "accepted", accepted["time"] or "", accepted["reason"] or ""
    elif latest:
        state = state if last.get("revision") == latest.revision and state != "held" else "ran"
        told = (
            each.get("detail")
            for _, each in own
            if each["revision"] == latest.revision and each["status"] == "ran"
        )
        detail = "" if state == "unchanged" else next(told, None) or _moved(latest)
    revision, waiting = (run.revision if run else None for run in (latest, held))
    return Standing(
        name,
        state,
        since,
        detail,
        revision,
        waiting,
        last.get("path", name),
        nights,
    )


def _moved(latest: Run) -> str:
    try:
        earlier = revisions.previous(latest)
        return str(movement(earlier.folder, latest)) if earlier else _FIRST
    except InputError:
        return "its previous revision cannot be read"
