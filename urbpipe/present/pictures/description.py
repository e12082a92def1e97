"""The description of each kind of picture, and putting one picture's figures and words into it."""

from __future__ import annotations

from functools import cache
from importlib.resources import files
from typing import Any, Literal

import yaml

Kind = Literal["lines", "bars", "map"]
Description = dict[str, Any]
_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@cache
def description(kind: Kind) -> Description:
    frame, own = (
        yaml.load((files(__package__) / f"{name}.yaml").read_text("utf-8"), _Loader)
        for name in ("frame", kind)
    )
    # The frame's legend is the source line, which comes last.
    lists = {key: frame[key] + own.get(key, []) for key in ("signals", "scales")}
    return dict(frame | own | lists | {"legends": own.get("legends", []) + frame["legends"]})


def filled(kind: Kind, **inputs: Any) -> Description:
    """With each input in the signal or the data of its name. `templates/pictures.js` does so on a page."""
    empty = description(kind)
    return empty | {
        part: [each | {key: inputs[each["name"]]} if each["name"] in inputs else each for each in empty[part]]
        for part, key in (("signals", "value"), ("data", "values"))
    }
