"""Errors and warnings: where they point, how they read, and how a run collects them."""

from __future__ import annotations

import difflib
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from urbpipe.common.text import unsafe_on_windows

NAMES_SHOWN = 25


@dataclass(frozen=True)
class Mark:
    """A place in a file. A scenario given as a dict has no file."""

    file: Path | None = None
    line: int | None = None
    sheet: str | None = None

    def at(self, line: int) -> Mark:
        return Mark(self.file, int(line), self.sheet)

    def __str__(self) -> str:
        line = f":{self.line}" if self.line else ""
        sheet = f" (sheet {self.sheet})" if self.sheet else ""
        return f"{short_path(self.file)}{line}{sheet}" if self.file else ""


@dataclass(frozen=True)
class Problem:
    """One fault in the input: where it is, its cause and its remedy."""

    mark: Mark
    message: str
    kind: str = "input"

    def __str__(self) -> str:
        return f"{self.mark}: {self.message}" if self.mark.file else self.message


class InputError(Exception):
    """Bad input. `problems` lists every fault found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refuse(where: Mark | Path | None, message: str) -> InputError:
    return InputError(Problem(where if isinstance(where, Mark) else Mark(where), message))


def check_names(path: Path) -> None:
    """Refuse a path to write that this system would take for a device, or for another path."""
    if cause := unsafe_on_windows(*path.parts[bool(path.anchor) :]):
        raise refuse(None, cause)


def system_fault(error: OSError) -> str:
    """What the operating system refused, for a message that has already said where."""
    return f"{error.strerror or error}. Check the path, its permissions and the free space."


def located_fault(error: OSError) -> str:
    """The same, after the file that it concerns, if it names one."""
    return (f"{error.filename}: " if error.filename else "") + system_fault(error)


@dataclass(frozen=True)
class Caution:
    """A warning, and the places that it concerns."""

    message: str
    places: tuple[str, ...] = ()
    kind: str = "input"
    """What programs go by. The wording may change."""

    def __str__(self) -> str:
        return f"{self.message}: {listing(self.places)}." if self.places else self.message


@dataclass
class Log:
    """What the checks have to say, gathered so that the user hears it all in one go."""

    problems: list[Problem] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def error(self, mark: Mark, message: str, kind: str = "input") -> None:
        self.problems.append(Problem(mark, message, kind))

    def warn(self, message: str, places: Iterable[str] | None = None, kind: str = "input") -> None:
        """A warning about places is dropped when there are none."""
        named = tuple(places or ())
        if named or places is None:
            self.cautions.append(Caution(message, named, kind))

    def include(self, other: Log) -> None:
        self.problems += other.problems
        self.cautions += other.cautions
        self.notes += other.notes

    @contextmanager
    def collecting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.problems += error.problems

    def stop_if_failed(self) -> None:
        if self.problems:
            raise InputError(*dict.fromkeys(self.problems))


def listing(names: Sequence[str], most: int = NAMES_SHOWN) -> str:
    separator = "; " if any("," in name for name in names[:most]) else ", "
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return separator.join(names[:most]) + rest


def label_of(code: str, name: str | None) -> str:
    """How a message names a place."""
    return f"{name} ({code})" if name and name != code else code


def counted(number: int, noun: str) -> str:
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + ("es" if noun.endswith("s") else "s")
    return f"{number:,} {noun if number == 1 else plural}"


def nearest(word: str, choices: Iterable[str]) -> str | None:
    by_folded = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.72)
    return by_folded[close[0]] if close else None


def did_you_mean(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    close = nearest(word, choices)
    return f"Did you mean {close}?" if close else otherwise


def short_path(path: Path) -> str:
    """Relative to the working folder where that is shorter."""
    whole = os.path.normpath(path.absolute())
    try:
        return min(os.path.relpath(whole), whole, key=len)
    except ValueError:  # another drive
        return whole


def file_size(size: int) -> str:
    return f"{size / 1e6:,.1f} MB" if size >= 1e6 else f"{size / 1e3:,.0f} kB"
