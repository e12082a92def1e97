"""All that decides a run's results, known before any source is parsed, and its fingerprint."""

from __future__ import annotations

import hashlib
import json
import re
from dataclasses import asdict
from functools import cache
from importlib import metadata
from pathlib import Path, PureWindowsPath
from typing import Any, cast

from urbpipe.common.code import code_digest
from urbpipe.scenario.load import Scenario, Variant
from urbpipe.sources.dataset import Layouts
from urbpipe.sources.read import identify
from urbpipe.store.manifest import Account, Input, ResolvedScenario
from urbpipe.version import __version__

_LIBRARIES = ("numpy", "scipy", "pandas", "pyarrow", "python-calamine", "pycountry")
# Every other package counts, so that a new one cannot escape the fingerprint.
_NOT_DECIDING_CODE = ("batch", "chart", "cli", "diff", "evaluate", "present", "shipped", "store")
# A file counts by its hash, wherever it lies.
# Titles and credits count, so that a corrected one reaches the report.
_NOT_DECIDING = ("path", "url", "sha256")


def open_account(scenario: Scenario, data_dir: Path | None) -> Account:
    """The manifest's account of the causes, with room for what the stages will add."""
    files = {variant.name: identify(variant, data_dir, scenario.log) for variant in scenario.variants}
    resolved = {variant.name: _resolved(variant) for variant in scenario.variants}
    deciding = {name: [_deciding(resolved[name]), [file.sha256 for file in files[name]]] for name in resolved}
    causes = json.dumps([scenario.name, scenario.title, scenario.adopt, deciding, versions()], sort_keys=True)
    described: ResolvedScenario = {"name": scenario.name, "title": scenario.title, "variants": resolved}
    if scenario.adopt is not None:
        described["adopt"] = scenario.adopt
    return {
        "scenario": described,
        "fingerprint": "sha256:" + hashlib.sha256(causes.encode()).hexdigest(),
        "inputs": [],
        "versions": dict(versions()),
        "variants": {},
        "warnings": [],
        "warned_places": {},
        "notes": [],
        "timings": {},
    }


@cache
def versions() -> dict[str, str]:
    return {"urbpipe": __version__, "urbpipe_code": code_digest(_NOT_DECIDING_CODE)} | {
        library: metadata.version(library) for library in _LIBRARIES
    }


def _resolved(variant: Variant) -> dict[str, Any]:
    settings = variant.settings.model_dump(mode="json")
    for parts in settings["sources"].values():
        for part in parts or ():
            part["url"] = part["url"] and re.sub(r"(?<=://)[^/?#]*@", "", part["url"])  # a password
            # Windows paths split at either slash.
            part["path"] = part["path"] and [PureWindowsPath(path).name for path in part["path"]]
    return settings


def _deciding(settings: dict[str, Any]) -> dict[str, Any]:
    sources = {
        kind: [
            {key: value for key, value in part.items() if key not in _NOT_DECIDING} for part in parts or ()
        ]
        for kind, parts in settings["sources"].items()
    }
    return settings | {"sources": sources}


def inputs(read: dict[str, Layouts]) -> list[Input]:
    """From each variant's tables, an entry for each file and each way that it was read."""
    found: dict[str, Input] = {}
    for variant, layouts in read.items():
        for file, layout in layouts:
            entry = cast(Input, asdict(file) | {"variants": [], "layout": layout})
            users = found.setdefault(json.dumps(entry), entry)["variants"]
            users += [variant] * (variant not in users[-1:])
    return list(found.values())
