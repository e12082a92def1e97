"""The JSON Schema with which an editor completes and checks a scenario file.

The models describe a scenario once it is merged and spelled out. A file may use shorthands, and may hold
only the keys that it changes, so here no key is required and any may be null.
"""

import ast
import inspect
import json
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from urbpipe.common.fields import Model
from urbpipe.scenario.model import Heading, Settings

Schema = dict[str, Any]


class _File(Settings, Heading):
    """An urbpipe scenario."""


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: Any) -> Schema:
        model = super().model_schema(schema)
        for owner in reversed([each for each in schema["cls"].__mro__ if issubclass(each, Model)]):
            for key, docstring in _field_docstrings(owner).items():
                if key in model["properties"]:
                    model["properties"][key]["description"] = docstring
        return model

    def nullable_schema(self, schema: Any) -> Schema:
        return self.generate_inner(schema["schema"])

    def tagged_union_schema(self, schema: Any) -> Schema:
        # A variant may leave a method's name out, and then several models fit.
        return {"anyOf": super().tagged_union_schema(schema)["oneOf"]}


@cache
def _field_docstrings(model: type[Model]) -> dict[str, str]:
    """Read here, because pydantic's `use_attribute_docstrings` would parse them at the start of every run."""
    (definition,) = ast.parse(inspect.getsource(model)).body
    assert isinstance(definition, ast.ClassDef)
    return {
        ast.unparse(field.target): inspect.cleandoc(ast.literal_eval(following.value))
        for field, following in pairwise(definition.body)
        if isinstance(field, ast.AnnAssign) and isinstance(following, ast.Expr)
    }


def model_schema() -> Schema:
    """The keys as the models have them, with what each requires."""
    return _File.model_json_schema(schema_generator=_Generator) | {"title": "Scenario"}


def file_schema() -> Schema:
    """The keys as a file may write them."""
    scenario = model_schema()
    models = scenario.pop("$defs")
    _allow_shorthands(scenario, models)
    for model in (scenario, *models.values()):
        model.pop("required", None)
        if keys := model.get("properties"):
            model["properties"] = {key: _or_null(value) for key, value in keys.items()}
    changeable = {key: _pointer(f"properties/{key}") for key in Settings.model_fields}
    variant = {"type": ["object", "null"], "properties": changeable, "additionalProperties": False}
    scenario["properties"]["variants"]["anyOf"][0]["additionalProperties"] = variant
    return {"$schema": _Generator.schema_dialect, **scenario, "$defs": models}


def schema_text() -> str:
    return json.dumps(file_schema(), indent=1)


def method_names(model: Schema) -> list[str]:
    name = model["properties"]["name"]
    return list(name.get("enum") or [name["const"]])


def pointed_at(pointer: Schema, models: dict[str, Schema]) -> Schema:
    return models[pointer["$ref"].rpartition("/")[2]]


def _allow_shorthands(scenario: Schema, models: dict[str, Schema]) -> None:
    for owner in (scenario, models["CityOptions"]):
        choices = owner["properties"]["method"]["anyOf"]
        names = [name for choice in choices for name in method_names(pointed_at(choice, models))]
        for model in (pointed_at(choice, models) for choice in choices):
            if parts := model["properties"].get("of"):
                parts["items"]["anyOf"].insert(0, {"enum": [name for name in names if name != "mean"]})
        choices.insert(0, {"enum": names})

    area_method, city_method = _pointer("properties/method"), _pointer("$defs/CityOptions/properties/method")
    override = models["Override"]["properties"]
    override["method"]["anyOf"] = [area_method, city_method]
    override["cities"]["additionalProperties"] = city_method

    source = {"anyOf": [{"type": "string"}, _pointer("$defs/Source")]}
    sources = models["Sources"]["properties"]
    for kind, joined in sources.items():
        sources[kind] = _either(joined, *source["anyOf"], {"type": "array", "items": source})

    levels, level = models["Uncertainty"]["properties"]["levels"], {"type": ["number", "string"]}
    models["Uncertainty"]["properties"]["levels"] = _either(levels, level, {"type": "array", "items": level})

    named = {"a": {"type": "number"}, "b": {"type": "number"}}
    line: list[Schema] = [
        {"type": "array", "items": {"type": "number"}},
        {"type": "object", "properties": named, "additionalProperties": False},
    ]
    by_size = models["Norm"]
    by_size["properties"] = {size: _either(each, *line) for size, each in by_size["properties"].items()}
    models["Norm"] = _either(by_size, *line, {key: by_size[key] for key in by_size if key != "required"})


def _pointer(path: str) -> Schema:
    return {"$ref": f"#/{path}"}


def _either(described: Schema, *choices: Schema) -> Schema:
    """A choice of forms that keeps a key's description and default, which editors show."""
    shown = {key: described[key] for key in ("description", "default") if described.get(key) is not None}
    return shown | {"anyOf": list(choices)}


def _or_null(value: Schema) -> Schema:
    form = {key: each for key, each in value.items() if key not in ("description", "default")}
    return _either(value, *form.get("anyOf", [form]), {"type": "null"})
