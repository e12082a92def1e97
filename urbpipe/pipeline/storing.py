"""A scenario's rows into a revision: skipped if nothing has changed, and stored whole or not at all."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Any

from urbpipe.common.problems import refuse
from urbpipe.scenario.load import Scenario
from urbpipe.store import manifest, revisions, writing
from urbpipe.store.draft import Draft
from urbpipe.store.manifest import Account, Manifest
from urbpipe.store.rows import Rows, length
from urbpipe.store.stored_run import Run, damage

Stream = Iterator[tuple[str, Rows]]
Gate = Callable[[Run], dict[str, Any] | None]
"""Why a revision should be held, if it should."""
# Most runs end within this many rows, so a fault in any variant shows before the disk is touched.
_ROWS_WORKED_AHEAD = 400_000


def revise(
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


def _unchanged(folder: Path, account: Account, gate: Gate | None) -> Run | None:
    """The lock is taken only if there may be something to change."""
    is_settled = not writing.leftovers(folder) and not (folder / revisions.HELD).exists()
    with nullcontext() if is_settled else writing.locked(folder):
        return _stored_already(folder, account, gate, may_write=not is_settled)


def _stored_already(folder: Path, account: Account, gate: Gate | None, may_write: bool = True) -> Run | None:
    """The latest revision if it is this one; or the held one, if the `gate` would hold it again."""
    if latest := _if_same(revisions.current(folder), account):
        if may_write:  # the input is as it was, so what was held has been mended
            writing.withdraw(folder)
        return latest
    held = gate and _if_same(revisions.held(folder), account)
    return held if gate and held and gate(held) else None


def _if_same(run: Run | None, account: Account) -> Run | None:
    if run is None or run.manifest["fingerprint"] != account["fingerprint"] or damage(run):
        return None
    run.unchanged = True
    return run


def _worked_ahead(stream: Stream) -> Stream:
    """The same stream, with its first rows already worked out."""
    ready: deque[tuple[str, Rows]] = deque()
    for piece in stream:
        ready.append(piece)
        if sum(length(rows) for _, rows in ready) > _ROWS_WORKED_AHEAD:
            break

    def resumed() -> Stream:
        while ready:
            yield ready.popleft()
        yield from stream

    return resumed()


def fill(draft: Draft, stream: Stream, account: Account) -> Manifest:
    for name, rows in stream:
        draft.add(name, rows)
    return manifest.describe(account, draft.finish())


def _store(folder: Path, stream: Stream, account: Account, label: str | None, gate: Gate | None) -> Run:
    staging = writing.scratch_path(folder)
    try:
        staging.mkdir()
        with closing(Draft(staging)) as draft:
            described = fill(draft, stream, account)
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
