"""YAML read as plain text values in maps and lists that remember where each entry was written."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from urbpipe.common import limits
from urbpipe.common.problems import InputError, Log, Mark, refuse
from urbpipe.common.text import decode
from urbpipe.scenario.dataframes import frame_of, is_frame

_NULLS = {"", "~", "null", "Null", "NULL"}
_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class Block(dict[str, Any]):
    """A map whose values are text, None, blocks or items."""

    def __init__(self) -> None:
        super().__init__()
        self.marks: dict[str, Mark] = {}

    @classmethod
    def of(cls, key: str, value: Any, mark: Mark) -> Block:
        block = cls()
        block.put(key, value, mark)
        return block

    def put(self, key: str, value: Any, mark: Mark) -> None:
        self[key], self.marks[key] = value, mark

    def without(self, *keys: str) -> Block:
        block = Block()
        for key, value in self.items():
            if key not in keys:
                block.put(key, value, self.marks[key])
        return block


class Items(list[Any]):
    """A list of the same."""

    def __init__(self) -> None:
        super().__init__()
        self.marks: list[Mark] = []

    def add(self, value: Any, mark: Mark) -> None:
        self.append(value)
        self.marks.append(mark)


def follow(node: Any, keys: Iterable[str | int], mark: Mark) -> tuple[list[str | int], Any, Mark]:
    """Go down those of the `keys` that exist: the ones followed, what is there, and where it was written."""
    followed: list[str | int] = []
    for key in keys:
        if isinstance(node, Block) and str(key) in node:
            key, mark = str(key), node.marks[str(key)]
        elif isinstance(node, Items) and isinstance(key, int) and key < len(node):
            mark = node.marks[key]
        else:
            continue
        followed.append(key)
        node = node[key]
    return followed, node, mark


def marks_in(node: Any) -> list[Mark]:
    """Where everything within a block or a list was written."""
    if isinstance(node, Block):
        return [*node.marks.values(), *(mark for each in node.values() for mark in marks_in(each))]
    return (
        [*node.marks, *(mark for each in node for mark in marks_in(each))] if isinstance(node, Items) else []
    )


def from_mapping(value: Any, depth: int = 0) -> Any:
    """The document that a Python dict stands for."""
    if depth > limits.SCENARIO_DEPTH:
        raise refuse(None, f"The scenario is nested more than {limits.SCENARIO_DEPTH} deep. Flatten it.")
    if is_frame(value):
        return frame_of(value)
    if isinstance(value, Mapping):
        block = Block()
        for key, entry in value.items():
            is_a_table = key == "values" and is_frame(entry)
            block.put("path" if is_a_table else str(key), from_mapping(entry, depth + 1), Mark())
        return block
    if isinstance(value, list | tuple):
        items = Items()
        for entry in value:
            items.add(from_mapping(entry, depth + 1), Mark())
        return items
    return None if value is None else os.fspath(value) if isinstance(value, Path) else str(value)


def read(path: Path, log: Log, named_at: Mark | None = None) -> Block:
    """Read a scenario file. Repeated keys go to the `log`; what stops the reading is raised."""
    try:
        with path.open("rb") as file:
            content = file.read(limits.SCENARIO_BYTES + 1)
    except OSError as error:
        what = f"extends: cannot read {path.name}" if named_at else "Cannot read this scenario"
        raise refuse(named_at or path, f"{what} ({error.strerror}). Check the path.") from None
    if len(content) > limits.SCENARIO_BYTES:
        size = limits.SCENARIO_BYTES // limits.MEGABYTE
        raise refuse(path, f"Larger than the limit of {size} MB for a scenario. Move data to a source file.")
    try:
        text, guessed = decode(content)
        document = _Builder(path, log).build(yaml.parse(text.replace("\u00a0", " ").rstrip("\x1a"), _Loader))
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(path, text, error) from None
    except (yaml.YAMLError, UnicodeError):
        raise refuse(path, "This is not a YAML text file. Give the scenario, not its data.") from None
    if guessed:
        log.warn(
            f"{path.name} is not UTF-8 and was read as {guessed}. If names look wrong, save it as UTF-8."
        )
    if not isinstance(document, Block):
        raise refuse(Mark(path, 1), "A scenario is a map of keys. `urbpipe init` gives examples.")
    return document


def _syntax_error(path: Path, text: str, error: yaml.MarkedYAMLError) -> InputError:
    line = error.problem_mark.line + 1 if error.problem_mark else 1
    written = "".join(text.splitlines()[line - 1 : line])
    remedy = (
        "Indent with spaces, not tabs" if "\t" in written else "Check the indentation, brackets and quotes"
    )
    return refuse(Mark(path, line), f"Not valid YAML: {error.problem}. {remedy}.")


class _Builder:
    """Builds from parser events, so that nothing is taken for a number or a yes, and limits bite early."""

    def __init__(self, path: Path, log: Log) -> None:
        self.path, self.log = path, log
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        self.values = self.deepest = 0

    def build(self, events: Iterator[Any]) -> Any:
        self.events = events
        document = None
        for event in events:
            if isinstance(event, yaml.NodeEvent):
                node = self.node(event, 0)
                if node is not None and document is not None:
                    raise refuse(self.mark(event), "A second YAML document starts here. Keep one to a file.")
                document = document if node is None else node
        return document

    def mark(self, event: Any) -> Mark:
        return Mark(self.path, event.start_mark.line + 1)

    def node(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise refuse(
                    self.mark(event), f"*{event.anchor} is not defined above. Quote it if it is text."
                )
            node, size, height = self.anchors[event.anchor]
            self.count(event, size, depth + height)
            return node
        values_before, deepest_before, self.deepest = self.values, self.deepest, 0
        self.count(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            node = None if not event.style and event.value in _NULLS else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Items()
            while not isinstance(entry := next(self.events), yaml.SequenceEndEvent):
                node.add(self.node(entry, depth + 1), self.mark(entry))
        else:
            node = self.block(depth)
        if event.anchor:
            self.anchors[event.anchor] = (node, self.values - values_before, self.deepest - depth)
        self.deepest = max(self.deepest, deepest_before)
        return node

    def count(self, event: Any, values: int, depth: int) -> None:
        self.values += values
        self.deepest = max(self.deepest, depth)
        if depth > limits.SCENARIO_DEPTH:
            raise refuse(
                self.mark(event), f"Nested deeper than the limit of {limits.SCENARIO_DEPTH}. Flatten it."
            )
        if self.values > limits.SCENARIO_VALUES:
            cause = f"More than the limit of {limits.SCENARIO_VALUES:,} values, with aliases expanded"
            raise refuse(self.mark(event), f"{cause}. Move data to a source file.")

    def block(self, depth: int) -> Block:
        block, inherited = Block(), []
        while not isinstance(entry := next(self.events), yaml.MappingEndEvent):
            key, mark = self.node(entry, depth + 1), self.mark(entry)
            value = self.node(next(self.events), depth + 1)
            if not isinstance(key, str):
                raise refuse(mark, "A key must be a word or a number. Check the colons and brackets.")
            if key == "<<":
                inherited += value if isinstance(value, Items) else [value]
            elif key in block:
                self.log.error(mark, f"{key} is repeated (first on line {block.marks[key].line}). Keep one.")
            else:
                block.put(key, value, mark)
        for parent in inherited:
            if not isinstance(parent, Block):
                raise refuse(self.mark(entry), "<< takes a map or an alias of one. Remove it.")
            for key in parent.without(*block):
                block.put(key, parent[key], parent.marks[key])
        return block
