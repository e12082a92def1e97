"""How worker processes start. Imports nothing heavy, so that they can get ready while the batch does."""

import multiprocessing
import os
import sys
from contextlib import suppress
from multiprocessing.context import SpawnContext
from typing import cast

_method = "spawn"  # forking the batch itself is unsafe beside Arrow's threads


def prepare() -> None:
    """On Linux, have one process import the pipeline for all the workers, which are then forked from it."""
    global _method
    if sys.platform == "linux":
        from multiprocessing import forkserver

        forkserver.set_forkserver_preload(["urbpipe.batch.preload"])
        before = dict(os.environ)
        # Or it would import from the current folder, and not from where this process does.
        os.environ.update(PYTHONSAFEPATH="1", PYTHONPATH=os.pathsep.join(sys.path))
        os.environ["JE_ARROW_MALLOC_CONF"] = "background_thread:false"  # no thread may precede a fork
        with suppress(OSError):  # as when the temporary folder cannot hold its socket
            forkserver.ensure_running()
            _method = "forkserver"
        adopt_environment(before)


def context() -> SpawnContext:
    return cast(SpawnContext, multiprocessing.get_context(_method))


def adopt_environment(variables: dict[str, str]) -> None:
    for name in os.environ.keys() - variables.keys():
        del os.environ[name]
    os.environ.update(variables)
