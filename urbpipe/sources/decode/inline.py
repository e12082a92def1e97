"""Values written in a scenario, laid out as a grid so that they are read like any file."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from urbpipe.common.problems import Mark, refuse
from urbpipe.scenario.document import Block, Items
from urbpipe.sources.cells.times import time_in_header
from urbpipe.sources.decode.grid import Grid
from urbpipe.sources.kinds import Kind

Row = tuple[dict[str, str], Mark]


def inline_grid(kind: Kind, values: Any, mark: Mark) -> Grid:
    if isinstance(values, Items):
        rows = [(_flat(row, at), at) for row, at in zip(values, values.marks, strict=True)]
    else:
        rows = list(_nested(values, kind.levels, ()) if kind.ways else _memberships(values))
    if not rows:
        raise refuse(mark, f"sources.{kind.name}.values is empty. Give values, or remove the source.")
    headers = dict.fromkeys(header for row, _ in rows for header in row)
    columns = [[header, *(row.get(header, "") for row, _ in rows)] for header in headers]
    grid = Grid.of_sheet(mark, range(1, len(rows) + 2), dict(enumerate(columns)))
    lines = np.array([at.line or 0 for at in (mark, *(at for _, at in rows))])
    return replace(grid, lines=lines, inline_name=f"sources.{kind.name}")


def _nested(block: Block, levels: tuple[str, ...], places: tuple[str, ...]) -> Iterator[Row]:
    """`levels` are what the keys above the years stand for. The outer one may be left out."""
    for key, value in block.items():
        mark = block.marks[key]
        named = dict(zip(levels[len(levels) - len(places) :], places, strict=True))
        if not isinstance(value, Block):
            yield named | {"year": key, "value": _scalar(key, value, mark)}, mark
        elif time_in_header(key) and not any(map(time_in_header, value)):
            yield named | {"year": key} | _flat(value, mark), mark
        elif len(places) < len(levels):
            yield from _nested(value, levels, (*places, key))
        else:
            shape = "".join(f"{{{level}: " for level in levels) + "{year: value}" + "}" * len(levels)
            raise refuse(mark, f"{key} is nested too deep, or is not a year. Write {shape}.")


def _memberships(block: Block) -> Iterator[Row]:
    """`{region: [members]}`, or `{member: region}`."""
    for key, value in block.items():
        if isinstance(value, Items):
            for member, mark in zip(value, value.marks, strict=True):
                yield {"area": _scalar(key, member, mark), "region": key}, mark
        else:
            yield {"area": key, "region": _scalar(key, value, block.marks[key])}, block.marks[key]


def _flat(row: Block, mark: Mark) -> dict[str, str]:
    """A null is a missing value, unless it is the tail of a number that a comma has split."""
    return {
        key: "" if value is None and not key.isdigit() else _scalar(key, value, mark)
        for key, value in row.items()
    }


def _scalar(key: str, value: Any, mark: Mark) -> str:
    if value is None:
        hint = "A comma splits a number such as 9,172 in two: write 9172, or quote it"
        raise refuse(mark, f"{key} has no value. {hint}.")
    if not isinstance(value, str):
        raise refuse(mark, f"{key} has a list or a map where one value belongs. Give one value.")
    return value
