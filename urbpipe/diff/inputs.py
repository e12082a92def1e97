"""A stored run's sources again: the manifest has their files' names and hashes, but not their folders."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from urbpipe.common import limits
from urbpipe.common.problems import refuse, short_path
from urbpipe.diff.outline import label
from urbpipe.store.manifest import FILE_NAME, file_hash
from urbpipe.store.stored_run import Run

_DEPTH, _MOST_FOLDERS, _MOST_GUESSES = 3, 2000, 300
_PASSED_OVER = ("node_modules", "__pycache__", "site-packages")


class Finder:
    """Looks in the data folder, the working folder and the one that holds the output folder."""

    def __init__(self, runs: Sequence[Run], data_dir: Path | None) -> None:
        beside = [folder for run in runs if run.path for folder in run.path.resolve().parents[2:3]]
        self._roots = [*dict.fromkeys(each.resolve() for each in (data_dir, Path(), *beside) if each)]
        self._hashes: dict[Path, str | None] = {}

    def source(self, run: Run, variant: str, kind: str) -> list[dict[str, Any]]:
        """The settings of one source, with the paths at which its files now lie."""
        hashes: dict[str, list[str]] = {}
        for given in run.manifest["inputs"]:
            if given["source"] == kind and variant in given["variants"]:
                known = hashes.setdefault(given["name"], [])
                known += [given["sha256"]] * (given["sha256"] not in known)
        parts, seen = [], Counter[str]()
        for part in run.manifest["scenario"]["variants"][variant]["sources"][kind]:
            paths = []
            for name in part.get("path") or ():
                known = hashes.get(name, [""])  # files in different folders may share a name
                paths.append(self._needed(name, known[seen[name] % len(known)], run, kind))
                seen[name] += 1
            if part.get("url"):  # failing a copy, it comes from the cache or the address, as in a run
                names = [name for name in hashes if part["sha256"] in hashes[name]]
                paths = [
                    path for name in names[:1] if (path := self._find(name, part["sha256"], guess=False))
                ]
            parts.append(part | {"path": paths, "url": None} if paths else part)
        return parts

    def _needed(self, name: str, sha256: str, run: Run, kind: str) -> str:
        if path := self._find(name, sha256, guess=True):
            return path
        wanted = f"--by-cause needs {name} as {label(run)} read it for sources.{kind} (sha256 {sha256[:12]})"
        if changed := [path for path in self._files if path.name == name]:
            remedy = "Put a copy of that version in a folder and give that as --data-dir"
            raise refuse(changed[0], f"This file has changed since the run. {wanted}. {remedy}.")
        folders = " or ".join(
            "the working folder" if at == Path.cwd() else short_path(at) for at in self._roots
        )
        raise refuse(None, f"{wanted}, and it is not in {folders}. Give its folder as --data-dir.")

    def _find(self, name: str, sha256: str, guess: bool) -> str | None:
        """By its name; else, with `guess`, among the files of its type."""

        def candidates() -> Iterator[Path]:
            yield from (root / name for root in self._roots)
            yield from (path for path in self._files if path.name == name)
            yield from [path for path in self._files if guess and path.suffix == Path(name).suffix][
                :_MOST_GUESSES
            ]

        return next((str(path) for path in candidates() if self._hash(path) == f"sha256:{sha256}"), None)

    def _hash(self, path: Path) -> str | None:
        if path not in self._hashes:
            self._hashes[path] = None
            with suppress(OSError):
                if path.is_file() and path.stat().st_size <= limits.SOURCE_BYTES:
                    self._hashes[path] = file_hash(path)
        return self._hashes[path]

    @cached_property
    def _files(self) -> list[Path]:
        """The nearest first."""
        files: list[Path] = []
        level = self._roots
        for _ in range(_DEPTH + 1):
            below: list[Path] = []
            for folder in level[:_MOST_FOLDERS]:
                _, folders, names = next(os.walk(folder), ("", [], []))
                if FILE_NAME not in names or folder in self._roots:  # a revision holds no inputs
                    files += [folder / name for name in sorted(names)]
                    below += [
                        folder / each
                        for each in sorted(folders)
                        if each[0] != "." and each not in _PASSED_OVER
                    ]
            level = below
        return list(dict.fromkeys(files))
