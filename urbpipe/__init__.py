"""Estimate and project urban, rural and city populations.

The names in `__all__` are the public interface, and keep working in later releases. Every module is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from urbpipe.version import __version__

if TYPE_CHECKING:
    from urbpipe.common.problems import InputError
    from urbpipe.diff.comparison import Comparison
    from urbpipe.diff.named import compare_paths as compare
    from urbpipe.pipeline.running import run
    from urbpipe.store.revisions import open_run as load
    from urbpipe.store.stored_run import Run

__all__ = ["Comparison", "InputError", "Run", "__version__", "compare", "load", "run"]

# Imported on first use, so that `urbpipe --help` does not wait for NumPy and Arrow.
_HOMES = {
    "Comparison": ("diff.comparison", "Comparison"),
    "InputError": ("common.problems", "InputError"),
    "Run": ("store.stored_run", "Run"),
    "compare": ("diff.named", "compare_paths"),
    "load": ("store.revisions", "open_run"),
    "run": ("pipeline.running", "run"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'urbpipe' has no attribute {name!r}")
        module, attribute = _HOMES[name]
        return getattr(import_module(f"urbpipe.{module}"), attribute)


def __dir__() -> list[str]:
    return __all__
