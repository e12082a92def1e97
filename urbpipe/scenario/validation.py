"""Checking a document against a model, and saying what is wrong in the user's terms."""

from collections.abc import Iterator
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from urbpipe.common import fields
from urbpipe.common.problems import Log, Mark, did_you_mean, nearest
from urbpipe.scenario.document import Block, Items, follow
from urbpipe.scenario.model import CityOptions, ConflictError, Heading, Settings

M = TypeVar("M", bound=BaseModel)
_EXPECTED = {
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "float_parsing": "a number",
    "float_type": "a number",
    "finite_number": "a number",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "string_type": "a single value",
    "tuple_type": "a list, such as [a, b]",
    "list_type": "a list, such as [a, b]",
    "dict_type": "a map, such as {key: value}",
    "model_type": "a map, such as {key: value}",
    "model_attributes_type": "a map, such as {key: value}",
}
_EXAMPLES = {
    "years": "{start: 2000, end: 2040}",
    "sources": "{total: totals.csv, urban: census.csv}",
    "variants": "{low: {method: {urgd: 2%}}, medium: {}}",
    "cities": "{method: calibrated}",
    "uncertainty": "{levels: [80, 95]}",
}
_ELSEWHERE = {"intervals": "uncertainty", "water": "cities.water", "base_period": "interpolate.base_period"}
_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


def validate(
    model: type[M], document: Block, origin: Mark, log: Log, prefix: str = ""
) -> tuple[M | None, set[str]]:
    """The model, and the top-level keys that had to be cut down to get it.

    After reporting its faults, it reads misspelt keys as meant and drops bad ones, so that the data can
    be checked in the same go.
    """
    document, damaged, reported = _without_nulls(document), set[str](), set[tuple[str | int, ...]]()
    for _ in range(8):
        try:
            return model.model_validate(document), damaged
        except ValidationError as failure:
            errors = failure.errors(include_url=False)
        found = [(error, *follow(document, error["loc"], origin)) for error in errors]
        meant = [_meant(model, error) for error in errors]
        for (error, keys, _, mark), spelling in zip(found, meant, strict=True):
            if error["type"] == "missing" and (error["loc"][-1] in meant or damaged):
                continue
            if tuple(keys) not in reported or error["type"] == "missing":
                if keys or not damaged:
                    if isinstance(cause := error.get("ctx", {}).get("error"), ConflictError):
                        mark = follow(document, cause.keys, origin)[2]
                    log.error(mark, prefix + _explain(model, error, keys, spelling))
                reported.add(tuple(keys))
        for (error, keys, _, _), spelling in zip(found, meant, strict=True):
            if error["type"] == "missing" and error["loc"][-1] in meant:
                continue
            if not keys:
                return None, damaged
            if not _mend(document, keys, spelling):
                damaged.add(str(keys[0]))
    return None, damaged


def _without_nulls(node: Any, key: str = "") -> Any:
    if isinstance(node, Block) and key not in ("values", "variants", "sweep"):
        block = Block()
        for name, value in node.items():
            # In {1965: 9,172} YAML sees an empty key 172, which must not pass as unset.
            if value is not None or (name.isdecimal() and key != "overrides"):
                block.put(name, _without_nulls(value, name), node.marks[name])
        return block
    if isinstance(node, Items) and key not in ("values", "sweep"):
        items = Items()
        for value, mark in zip(node, node.marks, strict=True):
            items.add(_without_nulls(value), mark)
        return items
    return node


def _mend(document: Block, keys: list[str | int], spelling: str | None) -> bool:
    """Rename a misspelt key, or drop the entry that holds the fault. True if nothing was lost."""
    while isinstance(keys[-1], int):
        keys = keys[:-1]
    if keys[0] == "sources" and not spelling:
        # Reading a file without its `unit` or `where` would only report false faults.
        keys = keys[:2]
    followed, parent, _ = follow(document, keys[:-1], Mark())
    key = str(keys[-1])
    if followed != keys[:-1] or not isinstance(parent, Block) or key not in parent:
        return False
    value = parent.pop(key)
    if spelling and spelling not in parent:
        parent.put(spelling, value, parent.marks[key])
        return True
    return False


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _keys_allowed(model: type[BaseModel], location: tuple[str | int, ...]) -> list[str]:
    models = [model]
    for step in location:
        keys = [each.model_fields[str(step)] for each in models if step in each.model_fields]
        named = [
            each
            for each in models
            if (name := each.model_fields.get("name")) and step in get_args(name.annotation)
        ]
        models = named or [inner for key in keys for inner in _models_in(key.annotation)] or models
    extra = list(Heading.model_fields) if models == [Settings] else []
    return [field.alias or key for each in models for key, field in each.model_fields.items()] + extra


def _meant(model: type[BaseModel], error: ErrorDetails) -> str | None:
    if error["type"] != "extra_forbidden":
        return None
    key = str(error["loc"][-1])
    return nearest(key, (allowed for allowed in _keys_allowed(model, error["loc"][:-1]) if allowed != key))


def _is_for_towns(name: str) -> bool:
    methods = _models_in(CityOptions.model_fields["method"].annotation)
    return any(name in get_args(each.model_fields["name"].annotation) for each in methods)


def _explain(model: type[BaseModel], error: ErrorDetails, keys: list[str | int], spelling: str | None) -> str:
    kind, value, context, location = error["type"], error["input"], error.get("ctx", {}), error["loc"]
    shown = fields.shown(value)
    if kind == "missing":
        keys, message = [*keys, location[-1]], "This key is required. Add it."
    elif kind == "extra_forbidden":
        allowed = _keys_allowed(model, location[:-1])
        if location[-1] in allowed:
            message = "This key belongs to the whole scenario. Move it out of the variant."
        elif meant := spelling or (len(location) == 1 and _ELSEWHERE.get(str(location[0]))):
            message = f"Unknown key. Did you mean {meant}?"
        else:
            message = f"Unknown key. The keys here are {', '.join(allowed)}."
            if allowed == list(CityOptions.model_fields):
                message += " A method's parameters go inside its method: {name: …}."
    elif kind == "union_tag_invalid" and keys == ["method"] and _is_for_towns(context["tag"]):
        message = f"{context['tag']} is for towns. Write cities: {{method: {context['tag']}}}."
    elif kind in ("union_tag_invalid", "literal_error"):
        shown = fields.shown(value["name"]) if "tag" in context else shown
        choices = (
            context.get("expected_tags", context.get("expected", "")).replace(" or ", ", ").replace("'", "")
        )
        message = (
            f"{shown} is not known. {did_you_mean(shown, choices.split(', '), f'Use one of: {choices}.')}"
        )
    elif keys[-1:] == ["method"] and isinstance(value, list):
        message = "This takes one method. To compare several, give each a variant."
    elif kind == "union_tag_not_found":
        message = "The method has no name. Add one, such as name: wup2018."
    elif kind == "value_error":
        message = str(context["error"])
    elif kind in _EXPECTED and len(keys) == 1 and keys[0] in _EXAMPLES:
        message = f"{shown} is not a map. Write one, such as {_EXAMPLES[str(keys[0])]}."
    elif kind in _EXPECTED:
        message = f"{shown} is not {_EXPECTED[kind]}. Write one."
    elif bound := next((bound for bound in _BOUNDS if bound in context), None):
        message = f"{shown} is out of range. Make it {_BOUNDS[bound]} {context[bound]:.13g}."
    elif kind == "string_too_short" or (kind == "too_short" and value == ""):
        message = "This is empty. Give a value, or remove the key."
    elif kind == "too_short":
        message = f"Too few entries. Give at least {context['min_length']}."
    elif kind == "string_pattern_mismatch":
        message = (
            f"{shown} is not {'an http or https address' if 'url' in keys else '64 hex digits'}. Correct it."
        )
    else:
        message = f"{error['msg']}. Correct it."
    return f"{'.'.join(map(str, keys))}: {message}" if keys else message
