"""Executors on this machine."""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Generator, Sequence
from multiprocessing.connection import Connection, wait

from urbpipe.batch import starting
from urbpipe.batch.tasks import Outcome, Task, Work, failed
from urbpipe.common.process import tune_process

_GRACE_SECONDS = 2


def in_this_process(work: Work, tasks: Sequence[Task]) -> Generator[Outcome, None, None]:
    yield from map(work, tasks)


def in_processes(work: Work, tasks: Sequence[Task], *, workers: int) -> Generator[Outcome, None, None]:
    """Workers last for the whole batch, so each parses a shared source once.

    The standard library's pools will not do: one worker's death breaks or hangs them whole.
    """
    waiting, tried = deque(tasks), set[Task]()
    busy: dict[Connection, tuple[_Worker, Task]] = {}
    idle: list[_Worker] = []
    started: list[_Worker] = []
    try:
        while waiting or busy:
            while waiting and len(busy) < workers:
                if not idle:
                    started.append(_Worker(work))
                worker, task = idle.pop() if idle else started[-1], waiting.popleft()
                busy[worker.pipe] = worker, task
                worker.give(task)
            ready = wait(list(busy))
            for pipe in [pipe for pipe in busy if pipe in ready]:
                worker, task = busy.pop(pipe)
                if outcome := worker.answer():
                    idle.append(worker)
                    yield outcome
                    continue
                ending = worker.stop()
                if task in tried:
                    yield failed(
                        task, f"Its worker died twice ({ending}). If memory ran out, use fewer --workers."
                    )
                else:  # the death may have been none of this scenario's doing
                    tried.add(task)
                    waiting.append(task)
    finally:
        for worker in started:
            worker.interrupt()
        for worker in started:
            worker.stop()


class _Worker:
    def __init__(self, work: Work) -> None:
        context = starting.context()
        self.pipe, its_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(work, its_end, dict(os.environ)), daemon=True)
        self._process.start()
        its_end.close()

    def give(self, task: Task) -> None:
        with contextlib.suppress(OSError):  # if it has died, `answer` says so
            self.pipe.send(task)

    def answer(self) -> Outcome | None:
        """None if it died."""
        try:
            outcome: Outcome = self.pipe.recv()
        except (EOFError, OSError):
            return None
        return outcome

    def interrupt(self) -> None:
        """One that is at work clears up after itself."""
        self._process.terminate()

    def stop(self) -> str:
        """Ends it, which the store can bear at any moment, and says how it ended."""
        self.pipe.close()
        self._process.join(_GRACE_SECONDS)
        self._process.kill()
        self._process.join()
        code = self._process.exitcode or 0
        return f"signal {-code}" if code < 0 else f"exit status {code}"


def _serve(work: Work, pipe: Connection, environment: dict[str, str]) -> None:
    with contextlib.suppress(EOFError, ConnectionError, KeyboardInterrupt):  # the batch has ended
        starting.adopt_environment(environment)  # a forked worker has that of its server
        tune_process()
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the batch's to handle
        threading.Thread(target=_end_with_the_batch, daemon=True).start()
        while True:
            pipe.send(work(pipe.recv()))
    os._exit(1)  # there is nothing left to clear up, and the batch waits


def _end_with_the_batch() -> None:
    """A batch that is killed cannot stop its workers, and they must not go on to publish."""
    if batch := multiprocessing.parent_process():
        batch.join()
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(_GRACE_SECONDS)
        os._exit(1)
