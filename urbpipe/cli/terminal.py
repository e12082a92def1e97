"""All printing: results to standard output, the rest to standard error, and users' text only as text."""

import codecs
import errno
import io
import os
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

from urbpipe.common.problems import Problem
from urbpipe.common.progress import Progress
from urbpipe.common.text import printable

FOUND, BAD_INPUT = 1, 2
_IN_ASCII = str.maketrans({"→": "->", "…": "~", "–": "-", "−": "-", "×": "x"})


def prepare() -> None:
    """Under cron or on Windows the streams may be closed, or unable to encode a name."""
    codecs.register_error("spelled_out", _spelled_out)
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelled_out")


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letters = error.object[error.start : error.end].translate(_IN_ASCII)
    return letters.encode("ascii", "backslashreplace").decode(), error.end


def say(text: str = "") -> None:
    _print(text, sys.stdout)


def tell(text: str) -> None:
    _print(text, sys.stderr)


def _print(text: str, stream: TextIO) -> None:
    try:
        print(printable(text), file=stream, flush=True)
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if not (isinstance(error, BrokenPipeError) or (os.name == "nt" and error.errno == errno.EINVAL)):
            raise
        # A reader that has seen enough, as `head` has, must not stop the work or change the exit status.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def warn(warnings: Iterable[str], notes: Iterable[str] = ()) -> None:
    for note in notes:
        tell(f"note: {note}")
    for warning in warnings:
        tell(f"warning: {warning}")


def report(problems: Sequence[Problem], most: int = 100) -> None:
    for problem in problems[:most]:
        tell(str(problem))
    if len(problems) > most:
        tell(f"And {len(problems) - most:,} more problems.")


@contextmanager
def progress(after_seconds: float = 1.0) -> Iterator[Progress]:
    """Quick work shows nothing; slower work, a bar on a terminal and a plain line now and then elsewhere."""
    due, bar = time.monotonic() + (after_seconds if sys.stderr.isatty() else 10), None

    def update(label: str, done: int, steps: int) -> None:
        nonlocal bar, due
        if time.monotonic() < due:
            return
        if not sys.stderr.isatty():
            tell(f"{label}: {done:,} of {steps:,}")
            due = time.monotonic() + 10
            return
        if bar is None:
            from rich import progress as rich
            from rich.console import Console

            columns = rich.TextColumn("{task.description}", markup=False), rich.BarColumn()
            bar = rich.Progress(
                *columns,
                rich.MofNCompleteColumn(),
                rich.TimeElapsedColumn(),
                console=Console(stderr=True),
                transient=True,
                redirect_stdout=False,
            )
            bar.add_task("")
            bar.start()
        bar.update(bar.task_ids[0], description=printable(label), completed=done, total=steps)

    try:
        yield update
    finally:
        if bar is not None:
            bar.stop()
