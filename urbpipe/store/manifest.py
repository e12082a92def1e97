"""`manifest.json`: what a revision holds and how it came about. It is also a Frictionless data package."""

import hashlib
import json
import re
from functools import cache
from itertools import repeat
from pathlib import Path
from types import UnionType
from typing import Any, NotRequired, TypedDict, cast, get_args, get_origin, get_type_hints, is_typeddict

from urbpipe.common.problems import InputError, Mark, Problem, refuse
from urbpipe.store.specs import GIVEN, TABLES, TableSpec

FORMAT = 1
FILE_NAME = "manifest.json"
REMEDY = "Restore it from a backup, or run the scenario again"
_SOURCES = dict[str, list[dict[str, Any]] | None]


class Input(TypedDict):
    source: str
    """Its key under `sources`."""
    name: str
    sha256: str
    citation: str | None
    licence: str | None
    variants: list[str]
    layout: NotRequired[dict[str, Any]]
    """The source keys with which it was read. A file has an entry for each of its layouts."""


class Resource(TypedDict):
    name: str
    path: str
    format: str
    mediatype: str
    rows: int
    size: int
    """In bytes. Frictionless would check a key called `bytes` against a count that it gets wrong."""
    hash: str
    content_hash: str
    schema: dict[str, Any]


class Headline(TypedDict):
    """One measure of the places that ran, in a few years."""

    subject: str
    measure: str
    years: list[int]
    values: list[float | None]


class VariantRecord(TypedDict):
    headlines: list[Headline]
    left_out: dict[str, list[str]]
    """The areas and cities that have no results, by cause."""
    omissions: NotRequired[list[dict[str, Any]]]
    """The same, each with a `kind` whose wording stays, its `cause` and its `places`."""
    city_methods: NotRequired[list[dict[str, Any]]]
    """Each `method` as it ran, with its `cities` as [area, city]; these are null for all the others."""
    incomplete_regions: dict[str, list[str]]
    """The members that each written region lacks."""
    members: dict[str, list[str]]
    """The areas summed into each written region."""
    other_members: NotRequired[dict[str, list[str]]]
    """The members that are not summed into a written region, whatever the reason, as messages name them."""
    parents: list[str]
    """Areas that ran beside their own members, and so are no part of a sum over areas."""
    controls: NotRequired[dict[str, list[str]]]
    """For each parent under `control`, the areas at the bottom of its tree."""
    fitted: dict[str, Any]
    intervals_include_totals: NotRequired[bool]
    """Whether intervals include the totals' uncertainty, where they have bounds. If absent, they do not."""


class ResolvedScenario(TypedDict):
    name: str
    title: str
    variants: dict[str, dict[str, Any]]
    """Each variant's settings, with defaults filled in and files named without their folders."""
    adopt: NotRequired[str]
    """The variant put forward."""


class Account(TypedDict):
    """What the pipeline says of a run."""

    scenario: ResolvedScenario
    fingerprint: str
    inputs: list[Input]
    versions: dict[str, str]
    variants: dict[str, VariantRecord]
    warnings: list[str]
    warning_kinds: NotRequired[list[str]]
    """One for each warning. These stay when a warning is worded differently."""
    warned_places: dict[str, list[str]]
    """In full, for the warnings whose list of places is cut short."""
    notes: list[str]
    timings: dict[str, float]


class Manifest(Account):
    format: int
    name: str
    title: str
    resources: list[Resource]
    given: NotRequired[Resource]
    revision: NotRequired[str]
    sequence: NotRequired[int]
    labelled: NotRequired[bool]
    created: NotRequired[str]
    held: NotRequired[dict[str, Any]]
    """It was stored without being published: `against` which revision it `moved` past which `limit`."""
    accepted: NotRequired[dict[str, str | None]]
    """The `time` at which a held revision was published after all, and the `reason`."""
    over_held: NotRequired[str]
    """The revision that was held when this one was published with no check."""


def describe(account: Account, resources: list[Resource]) -> Manifest:
    # A data package's name allows fewer characters than a scenario's.
    slug = re.sub(r"[^a-z0-9._-]+", "-", account["scenario"]["name"].lower())
    heading = {"format": FORMAT, "name": slug, "title": account["scenario"]["title"]}
    tables = [each for each in resources if each["name"] != GIVEN.name]
    given = {each["name"]: each for each in resources if each["name"] == GIVEN.name}
    return cast(Manifest, {**heading, **account, "resources": tables, **given})


def resource(table: TableSpec, rows: int, size: int, byte_hash: str, content_hash: str) -> Resource:
    # Frictionless reads a null among integers as NaN, which only a number may be.
    fields = [
        {
            "name": column.name,
            "type": "number" if column.has_null_integers else column.kind,
            "unit": column.unit,
            "description": column.description,
        }
        for column in table.columns
    ]
    return {
        "name": table.name,
        "path": table.file_name,
        "format": "parquet",
        "mediatype": "application/vnd.apache.parquet",
        "rows": rows,
        "size": size,
        "hash": byte_hash,
        "content_hash": content_hash,
        "schema": {"fields": fields},
    }


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()


def encode(manifest: Manifest) -> bytes:
    return (json.dumps(manifest, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()


class NewerFormatError(InputError):
    """The revision is sound for all we know, so nothing may replace or remove it."""


def read(folder: Path) -> Manifest:
    path = folder / FILE_NAME
    try:
        found = json.loads(path.read_bytes())
    except OSError as error:
        raise refuse(path, f"Cannot read the manifest ({error.strerror}). {REMEDY}.") from None
    except (ValueError, RecursionError):
        raise refuse(path, f"Damaged: it is not valid JSON. {REMEDY}.") from None
    version = found.get("format") if isinstance(found, dict) else None
    if isinstance(version, int) and version > FORMAT:
        cause = f"Written in format {version} by a newer urbpipe; this one reads format {FORMAT}"
        raise NewerFormatError(Problem(Mark(path), f"{cause}. Upgrade urbpipe."))
    if version != FORMAT or not _is_whole(found):
        raise refuse(path, f"Damaged, or not written by urbpipe. {REMEDY}.")
    return cast(Manifest, found)


def _is_whole(found: Any) -> bool:
    return (
        _fits(found, Manifest)
        and {"revision", "sequence", "labelled", "created"} <= found.keys()
        and "urbpipe" in found["versions"]
        and bool(found["variants"] and found["resources"])
        and found["variants"].keys() == found["scenario"]["variants"].keys()
        and all(_fits(each.get("sources"), _SOURCES) for each in found["scenario"]["variants"].values())
        and all(
            each["name"] in TABLES and each["path"] == TABLES[each["name"]].file_name and each["rows"] > 0
            for each in found["resources"]
        )
    )


def _fits(value: Any, kind: Any) -> bool:
    """Whether JSON has the declared shape. Building pydantic's checker would slow `list` by a third."""
    if kind is str:  # most values, in the lists of members
        return isinstance(value, str)
    if is_typeddict(kind):
        return (
            isinstance(value, dict)
            and kind.__required_keys__ <= value.keys()
            and all(_fits(value[key], each) for key, each in _fields(kind).items() if key in value)
        )
    if get_origin(kind) is UnionType:
        return any(_fits(value, each) for each in get_args(kind))
    if get_origin(kind) is list:
        return isinstance(value, list) and all(map(_fits, value, repeat(get_args(kind)[0])))
    if get_origin(kind) is dict:
        return isinstance(value, dict) and all(map(_fits, value.values(), repeat(get_args(kind)[1])))
    return kind is Any or isinstance(value, int | float if kind is float else kind)


_fields = cache(get_type_hints)
