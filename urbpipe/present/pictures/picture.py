"""A finished chart or map."""

from __future__ import annotations

import os
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from urbpipe.common.problems import refuse
from urbpipe.common.text import printable
from urbpipe.present import destination
from urbpipe.present.pictures.description import Description
from urbpipe.present.pictures.rendering import image
from urbpipe.present.provenance import sources
from urbpipe.store.manifest import Manifest

_SUFFIXES = (".png", ".svg", ".pdf")
# Characters to a line, and the most lines.
_TITLE, _SUBTITLE, _SOURCE = (74, 2), (120, 3), (135, 4)


@dataclass(frozen=True, repr=False)
class Picture:
    """A notebook shows it, and `save` writes it."""

    name: str
    """Of its file, where only a folder is given."""
    description: Description
    """In the Vega grammar."""

    def __repr__(self) -> str:
        return f"<Picture {self.name}>"

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> Path:
        """As PNG, SVG or PDF, by the ending of its name. Returns the file."""
        file = destination.file_for(os.fspath(path), self.name, *_SUFFIXES)
        if file.suffix.lower() not in _SUFFIXES:
            raise refuse(file, "A picture's name ends in .png, .svg or .pdf. Add one of them.")
        destination.claim(file, force=force)
        content = image(self.description, file.suffix.lower())
        with destination.replacing(file) as scratch:
            scratch.write_bytes(content)
        return file

    def _repr_svg_(self) -> str:
        return image(self.description, ".svg").decode()


def captions(title: str, subtitle: str, manifest: Manifest, also: str = "") -> dict[str, Any]:
    """The inputs that let a picture stand alone. `also` names a source beside the run's own."""
    used = (each for each in sources(manifest) if each.role != "regions")
    cited = dict.fromkeys(
        each.citation or each.name for each in used if each.citation or each.name != "inline"
    )
    if sum(map(len, cited)) > 2 * _SOURCE[0]:  # author and title
        cited = dict.fromkeys(",".join(each.split(",")[:2]) for each in cited)
    is_titled = manifest["title"] != manifest["scenario"]["name"] and manifest["title"] not in subtitle
    source = (
        "Source: urbpipe"
        + f", “{manifest['title']}”" * is_titled
        + (f", from {'; '.join(cited)}." if cited else ".")
    )
    return {
        "title": _wrapped(title, *_TITLE),
        "subtitle": _wrapped(subtitle, *_SUBTITLE),
        "source": _wrapped(source, *_SOURCE) + _wrapped(also, _SOURCE[0], 1),
    }


def _wrapped(text: str, width: int, most: int) -> list[str]:
    return textwrap.wrap(printable(text), width, max_lines=most, placeholder="…")
