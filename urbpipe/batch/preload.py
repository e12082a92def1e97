"""Imports what every worker needs. Only for the process that workers are forked from."""

import gc
import signal
from importlib import import_module

from urbpipe.common.code import code_digest

signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the batch's to handle
gc.disable()
for module in ("urbpipe.cli", "urbpipe.batch.local", "urbpipe.pipeline.running", "filelock"):
    import_module(module)
code_digest()
gc.freeze()  # so that no worker's collector copies the pages that they share
gc.enable()
