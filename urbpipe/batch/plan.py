"""From files, folders and globs to tasks."""

from __future__ import annotations

import glob
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

from urbpipe.batch.nights import FILE_NAME
from urbpipe.batch.tasks import Options, Outcome, Task, failed
from urbpipe.common.problems import InputError, Log, Mark, listing, short_path
from urbpipe.common.text import unsafe_folder_name
from urbpipe.scenario import document
from urbpipe.store import revisions, writing

_SUFFIXES = (".yaml", ".yml")


def scenario_files(paths: Iterable[Path]) -> list[Path]:
    """Each file once, in the order given."""
    log, files = Log(), dict[Path, Path]()
    for path in paths:
        found = [path] if path.is_file() else _scenarios_at(path)
        if not found:
            cause = "This holds no .yaml file" if path.is_dir() else "No scenario is here"
            log.error(Mark(path), f"{cause}. Give scenario files, their folder, or a glob.")
        for file in found:
            # Not resolved whole: a link to a scenario has its own name, and finds files from its own folder.
            files.setdefault(file.parent.resolve() / file.name, file.absolute())
    log.stop_if_failed()
    return list(files.values())


def _scenarios_at(path: Path) -> list[Path]:
    matches = [path] if path.exists() else map(Path, sorted(glob.glob(str(path), recursive=True)))  # noqa: PTH207
    candidates = (
        file for match in matches for file in (sorted(match.iterdir()) if match.is_dir() else [match])
    )
    return [
        file
        for file in candidates
        if file.suffix.lower() in _SUFFIXES and not file.name.startswith((".", "_")) and not file.is_dir()
    ]


def plan(files: Sequence[Path], options: Options) -> tuple[list[Task], list[Outcome]]:
    """The tasks to run, and the failures of those that would write over one another."""
    writing.check_label(options.revision)
    by_folder: dict[str, list[Task]] = {}
    for file in files:
        name = _name(file)
        previous = None if unsafe_folder_name(name) else _latest(options.out / name)
        # Some file systems ignore case and the form of accents.
        folder = unicodedata.normalize("NFC", name).casefold()
        by_folder.setdefault(folder, []).append(Task(file, name, previous, options))
    refused = [
        failed(task, f"The batch's summary is called {FILE_NAME}. Give the scenario another name.")
        for task in by_folder.pop(FILE_NAME, [])
    ]
    for rivals in (tasks for tasks in by_folder.values() if len(tasks) > 1):
        for task in rivals:
            others = listing([short_path(other.scenario) for other in rivals if other is not task], 3)
            refused.append(
                failed(task, f"The name {task.name} is also that of {others}. Give each its own name.")
            )
    return [tasks[0] for tasks in by_folder.values() if len(tasks) == 1], refused


def _name(file: Path) -> str:
    """Read without the rest of the scenario, whose faults are left for its worker to report."""
    try:
        name = document.read(file, Log()).get("name")
    except InputError:
        return file.stem
    return name if isinstance(name, str) and name else file.stem


def _latest(folder: Path) -> Path | None:
    try:
        found = revisions.latest(folder)
        # The run will move a revision that was copied as `latest` back under its own name.
        return (revisions.pointed_to(found) or found) if found and found.name == revisions.LATEST else found
    except OSError:
        return None
