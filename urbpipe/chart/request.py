"""What a user asks `chart` for."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from urbpipe.diff.named import RunLike


@dataclass(frozen=True)
class Request:
    places: list[str] = field(default_factory=list)
    measure: str | None = None
    variants: list[str] = field(default_factory=list)
    against: RunLike | None = None
    sheet: str | None = None
    unit: str | None = None
    map: str | None = None
    """A GeoJSON file, or `world`."""
    year: int | None = None
    data_dir: Path | None = None
