"""Rewrite the editors' schema, and the tables of the scenario reference, from the scenario models.

Run `python docs/generate.py` after changing a model. A test fails until then.
"""

import json
from collections.abc import Iterator
from pathlib import Path

from urbpipe.scenario.json_schema import Schema, method_names, model_schema, pointed_at, schema_text

ROOT = Path(__file__).parent.parent
REFERENCE = ROOT / "docs" / "scenario-reference.md"
MARKER = "<!-- The rest of this page is written by docs/generate.py. -->"
WORDS = {"string": "text", "integer": "whole number", "boolean": "`true` or `false`", "number": "number"}


def generated() -> dict[Path, str]:
    introduction = REFERENCE.read_text(encoding="utf-8").partition(MARKER)[0]
    return {
        ROOT / "scenarios" / "scenario.schema.json": schema_text() + "\n",
        REFERENCE: introduction + "\n\n".join([MARKER, *sections()]) + "\n",
    }


def sections() -> Iterator[str]:
    scenario = model_schema()
    models = scenario["$defs"]
    yield "## Top level\n\n" + table(scenario)
    for key, value in scenario["properties"].items():
        if "$ref" in value:
            model = pointed_at(value, models)
            yield f"## `{key}`\n\n{model['description']}\n\n{table(model)}"
    yield f"## A source\n\n{models['Source']['description']}\n\n{table(models['Source'])}"
    yield f"## An override\n\n{models['Override']['description']}\n\n{table(models['Override'])}"
    yield f"## `cities.water`\n\n{models['Water']['description']}\n\n{table(models['Water'], models)}"
    for heading, owner in (("areas", scenario), ("cities", models["CityOptions"])):
        yield f"## Methods for {heading}"
        described: dict[str, tuple[Schema, str]] = {}
        for choice in owner["properties"]["method"]["anyOf"]:
            method = pointed_at(choice, models)
            names = ", ".join(f"`{name}`" for name in method_names(method))
            parameters = {key: value for key, value in method["properties"].items() if key != "name"}
            yield f"### {names}\n\n{method['description']}"
            shared = [key for key in parameters if key in described and described[key][0] == parameters[key]]
            for first in dict.fromkeys(described[key][1] for key in shared):
                keys = ", ".join(f"`{key}`" for key in shared if described[key][1] == first)
                yield f"Takes {keys}, as [`{first}`](#{first}) does."
            if own := {key: value for key, value in parameters.items() if key not in shared}:
                described |= {key: (value, method_names(method)[0]) for key, value in own.items()}
                yield table(method | {"properties": own}, models)


def table(model: Schema, models: dict[str, Schema] | None = None) -> str:
    """Given the `models`, the keys of nested ones are listed under their parent's."""
    return "\n".join(["| key | value | default | meaning |", "|---|---|---|---|", *rows(model, "", models)])


def rows(model: Schema, prefix: str, models: dict[str, Schema] | None) -> Iterator[str]:
    for key, value in model["properties"].items():
        default = "required" if key in model.get("required", ()) else written(value.get("default"))
        meaning = " ".join(value["description"].split())
        yield f"| `{prefix}{key}` | {kind(value)} | {default} | {meaning} |"
        for step, pointer in nested(value) if models else ():
            yield from rows(pointed_at(pointer, models or {}), f"{prefix}{key}.{step}", models)


def nested(value: Schema) -> Iterator[tuple[str, Schema]]:
    yield from (("", choice) for choice in value.get("anyOf", [value]) if "$ref" in choice)
    if isinstance(entry := value.get("additionalProperties"), dict) and "$ref" in entry:
        yield "NAME.", entry


def kind(value: Schema) -> str:
    if "anyOf" in value:
        return " or ".join(dict.fromkeys(map(kind, value["anyOf"])))
    if "enum" in value or "const" in value:
        return ", ".join(map(written, value.get("enum") or [value["const"]]))
    if value.get("items", {}).get("$ref", "").endswith("/Source"):
        return "[source](#a-source)"
    shape = value.get("type", "object")
    return str(value.get("title") or WORDS.get(shape) or ("list" if shape == "array" else "map"))


def written(default: object) -> str:
    if default is None or default == {}:
        return ""
    return "`" + json.dumps(default).replace('"', "").replace(".0,", ",").replace(".0]", "]") + "`"


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8", newline="\n")
