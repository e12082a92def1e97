"""The shipped coefficients and error models, which benchmarks/accuracy/calibrate.py writes."""

from __future__ import annotations

import json
from functools import cache
from importlib.resources import files
from typing import Any

from urbpipe.numerics.errors import ErrorModel, Kind

PATH = files(__package__) / "calibration.json"


@cache
def shipped() -> dict[str, Any]:
    return dict(json.loads(PATH.read_text(encoding="utf-8")))


def shipped_errors(kind: Kind, key: str) -> ErrorModel | None:
    if not (written := shipped()["errors"][kind].get(key)):
        return None
    numbers: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value for name, value in written.items()
    }
    return ErrorModel(**numbers)
