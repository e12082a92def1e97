"""Settings for a process that is urbpipe's own. The Python interface leaves its caller's alone."""

import atexit
import gc
import os
import signal


def tune_process() -> None:
    """Call before NumPy is imported."""
    # Imports and parsing make many objects and almost no cycles.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # spares the last collection, which frees nothing that the exit would not
    # No matrix here is large enough to gain from threads, and idle ones spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The search for them reads every installed package's metadata.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    signal.signal(signal.SIGTERM, _interrupt)


def _interrupt(*_: object) -> None:
    """systemd, Docker and CI stop a job as Ctrl-C would. A repeat must not cut the clearing up short."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    raise KeyboardInterrupt
