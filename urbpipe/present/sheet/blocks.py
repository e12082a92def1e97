"""The sheet's workings: each method once, and the water, each checked against the stored run."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from urbpipe.methods.interface import UnusableError
from urbpipe.methods.water.parameters import Water
from urbpipe.methods.working import RESULT, Working
from urbpipe.present.sheet.calculator import DIGITS, Key, Row, Worked, rounded, work
from urbpipe.present.sheet.town import TownVariant

_NO_FORMULA = "This method has no formula to show here. Its figures are in the table of results."
_ADJUSTED = (
    "The run's figures, in the table of results, differ from these: they were scaled to a control or kept "
    "within the area's urban population, or the run was made by a release that worked otherwise."
)


@dataclass(frozen=True)
class Block:
    title: str
    variants: list[str]
    rows: list[Row]
    remark: str = ""


def method_blocks(variants: Sequence[TownVariant], years: Sequence[int]) -> list[Block]:
    """With one number of digits throughout, so that a figure reads the same wherever it stands."""
    workings = [(variant, _working(variant, years)) for variant in variants]
    digits = next(each for each in DIGITS if all(_is_precise(working, each) for _, working in workings))
    blocks: list[tuple[Working, Block]] = []
    for variant, working in workings:
        for part, done in _with_parts(working, digits):
            is_whole = part is working
            missed = is_whole and not done.meets(_stored(variant, years))
            remark = _NO_FORMULA if not done.rows else _ADJUSTED * missed
            block = next(
                (
                    block
                    for other, block in blocks
                    if other == part and (block.remark == remark or not is_whole)
                ),
                None,
            )
            if block is None:
                blocks.append((part, block := Block(part.title, [], done.rows, remark)))
            block.variants.extend([variant.name] * is_whole)
    return _without_repeats([block for _, block in blocks])


def water_block(variant: TownVariant, water: Water, years: Sequence[int]) -> Block:
    people = [variant.stored("population", year) for year in years]
    working = water.working(people, years)
    stored = {
        (step.measure, step.year): variant.stored(step.measure, step.year or 0)
        for step in working.steps
        if step.measure
    }
    # Whole persons, if they give the same cubic metres.
    for digits in DIGITS:
        given = {(RESULT, year): rounded(value, digits) for year, value in zip(years, people, strict=True)}
        if (done := work(working, digits, dict(given.items()))).meets(dict(stored.items())):
            return Block(working.title, [variant.name], done.rows)
    return Block(working.title, [variant.name], done.rows, _ADJUSTED)


def _working(variant: TownVariant, years: Sequence[int]) -> Working:
    try:
        working = (
            variant.method.working(variant.town, years) if variant.method else Working(variant.name, years)
        )
        list(_with_parts(working, DIGITS[-1]))
    except (UnusableError, ArithmeticError, ValueError):  # such as a town held at its count under a control
        return Working(variant.name, years)
    return working


def _stored(variant: TownVariant, years: Sequence[int]) -> dict[Key, float]:
    return {("population", year): variant.stored("population", year) for year in years}


def _is_precise(working: Working, digits: int) -> bool:
    """Whether it and its parts give the same whole persons as with all the digits."""
    pairs = zip(_with_parts(working, digits), _with_parts(working, DIGITS[-1]), strict=True)
    return all(done.meets(exact.outcomes) for (_, done), (_, exact) in pairs)


def _with_parts(working: Working, digits: int) -> Iterator[tuple[Working, Worked]]:
    """Its parts first, and itself last."""
    given: dict[Key, float] = {}
    for symbol, part in working.parts.items():
        yield part, (done := work(part, digits, {}))
        given |= {(symbol, year): max(done.values.get((RESULT, year), np.nan), 0) for year in working.years}
    is_known = all(part.steps for part in working.parts.values())
    done = work(working, digits, given) if is_known else Worked()
    yield working, done


def _without_repeats(blocks: list[Block]) -> list[Block]:
    """A symbol keeps its meaning until it is given another."""
    latest: dict[Key, Row] = {}

    def is_new(row: Row) -> bool:
        key = row.step.symbol, row.step.year
        earlier, latest[key] = latest.get(key), row
        return row != earlier or row.step.symbol == RESULT

    return [replace(block, rows=list(filter(is_new, block.rows))) for block in blocks]
