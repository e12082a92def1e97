"""A description as an image, and the script that draws one on a page. Neither reaches for the network."""

from __future__ import annotations

import hashlib
import re
from contextlib import suppress
from functools import cache
from importlib import metadata

from urbpipe.common.cache import cache_folder
from urbpipe.common.problems import InputError
from urbpipe.present import destination
from urbpipe.present.pictures.description import Description

_PIXELS_A_POINT = 2
_NOTICE = "/* Vega and Vega-Embed. Copyright University of Washington Interactive Data Lab. BSD-3-Clause. */"


def image(picture: Description, suffix: str) -> bytes:
    import vl_convert

    if suffix == ".svg":
        return vl_convert.vega_to_svg(picture, allowed_base_urls=[]).encode()
    if suffix == ".pdf":
        return vl_convert.vega_to_pdf(picture, allowed_base_urls=[])
    return vl_convert.vega_to_png(picture, scale=_PIXELS_A_POINT, ppi=72, allowed_base_urls=[])


@cache
def library() -> str:
    """It defines `vegaEmbed`. Bundling takes seconds, so the result is kept, under its own hash."""
    path = cache_folder() / f"vega-{metadata.version('vl-convert-python')}.js"
    with suppress(OSError, UnicodeError):
        digest, _, script = path.read_text("utf-8").removesuffix("\n").partition("\n")
        if digest == _digest(script):
            return script
    import vl_convert

    bundle = vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;").strip()
    script = _NOTICE + re.sub(r"<(?=/?script|!--|img )", r"\\x3c", bundle, flags=re.IGNORECASE)
    with suppress(InputError):  # a cache that cannot be written only costs time
        destination.write_text(f"{_digest(script)}\n{script}", path)
    return script


def _digest(script: str) -> str:
    return hashlib.sha256(script.encode()).hexdigest()
