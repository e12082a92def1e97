"""Self-contained HTML pages. Templates extend `templates/base.html`, and all that they insert is escaped."""

from functools import cache
from importlib.resources import files
from typing import Any

import jinja2
from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup

from urbpipe.common.text import printable
from urbpipe.present.pictures.description import Kind, description
from urbpipe.present.pictures.rendering import library
from urbpipe.version import __version__


def render(template: str, /, **context: object) -> str:
    """Fill one of the files in `templates/`."""
    return _environment().get_template(template).render(context)


def embedded(data: object) -> Markup:
    """Compact JSON in ASCII, in which no text can close the script element around it."""
    return htmlsafe_json_dumps(data, separators=(",", ":"), allow_nan=False)


def pictures(*kinds: Kind) -> dict[str, Any]:
    """What `templates/pictures.html` needs."""
    return {"descriptions": {kind: description(kind) for kind in kinds}, "library": Markup(library())}


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("urbpipe.present"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.globals.update(version=__version__, verbatim=_verbatim, embedded=embedded)
    return environment


def _verbatim(name: str) -> Markup:
    """A script or style from `templates/`, whose braces mean nothing to Jinja."""
    return Markup((files("urbpipe.present") / "templates" / name).read_text("utf-8"))
