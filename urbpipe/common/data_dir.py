"""The folder in which source files are also looked for."""

import os
from pathlib import Path


def data_folder(given: str | os.PathLike[str] | None) -> Path | None:
    """The one given, or else the one that `URBPIPE_DATA_DIR` names."""
    named = given or os.environ.get("URBPIPE_DATA_DIR")
    return Path(named) if named else None
