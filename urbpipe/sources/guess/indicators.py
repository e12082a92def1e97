"""A column that says what each row counts: Total, Urban or Rural, or the name of a series."""

import itertools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from urbpipe.common.problems import refuse
from urbpipe.common.text import words
from urbpipe.sources.cells.vocabulary import Meaning, measure_of, role_of
from urbpipe.sources.guess.clues import Candidate, Clues
from urbpipe.sources.kinds import ANYONES

_MOST_SERIES, _MOST_RESIDENCES = 2000, 12
_TOTAL = Meaning("total", 0)


def indicator_column(clues: Clues, taken: Collection[int]) -> int | None:
    given = {words(text) for texts in (clues.source.indicators or {}).values() for text in texts}
    for at, label in () if "indicator" in clues.declared else clues.free(taken):
        is_named = role_of(label) == "indicator"
        if given and clues.holds_words(at) and given & set(map(words, clues.table.cells(at).distinct)):
            return at
        if given or role_of(label) in ("aside", "unit"):
            continue
        opening = () if clues.kind.item else clues.table.glimpse(at).distinct[:_MOST_RESIDENCES]
        if not is_named and not any(map(_surely, opening)):
            continue
        texts = clues.table.cells(at).distinct
        is_few = words(label) != "name" and len(texts) <= (_MOST_SERIES if is_named else _MOST_RESIDENCES)
        sure = list(filter(None, map(_surely, texts))) if is_few and clues.kind.item != "driver" else []
        is_of_residences = set(sure) - set(ANYONES) and 2 * len(sure) > len(texts)
        if (is_named and sure) or is_of_residences or names_places_too(clues, at):
            return at
    if given and not clues.declared.get("indicator"):
        remedy = "Name it as columns.indicator"
        raise refuse(clues.table.header.mark, f"indicators: No column has these words. {remedy}.")
    return None


def names_places_too(clues: Clues, column: int) -> bool:
    """Whether Urban and Rural stand below each place's name, in the same column."""
    cells = clues.table.cells(column)
    if clues.kind.item or not set(map(_surely, cells.distinct)) & {"urban", "rural"}:
        return False
    is_measure = cells.test(_surely)
    names = np.flatnonzero(cells.filled[:-1] & ~is_measure[:-1])
    is_series = role_of(clues.labels[column]) == "indicator" or len(set(cells.code[names])) < 2
    return bool(not is_series and not is_measure[0] and is_measure[names + 1].mean() > 0.7)


def _surely(text: str) -> str | None:
    return found.role if len(text) < 150 and (found := measure_of(text)) and not found.strange_words else None


def parted(clues: Clues, found: Sequence[Candidate]) -> list[Candidate]:
    """Each column's rows, parted by what they measure."""
    if "indicator" not in clues.layout.columns:
        return list(found)
    named = [each for each in found if each.is_declared]
    plain = named or [each for each in found if each.meaning.role in ANYONES]
    is_shared, parts = bool(clues.layout.places_shared_with("indicator")), []
    for role, texts in (clues.source.indicators or {}).items():
        # A measure that has words but no columns of its own takes those that are anyone's.
        columns = [each for each in named if each.meaning.role == role] or plain
        for each, text in itertools.product(columns, texts):
            parts.append(_rows_of(each, text, Meaning(role, 0), is_declared=True))
    series = [] if parts else clues.table.as_written(clues.layout.positions("indicator")[0]).distinct
    for text in series if len(series) > 1 or not named else ():
        # Among many series, "Labor force, total" is nobody's total.
        own = measure_of(text)
        if not own or own.strange_words > (0 if own.role in ANYONES or is_shared else 2):
            continue
        for each in plain:
            if meaning := measure_of(f"{text} %" if "%" in each.label else text):
                meaning = Meaning(meaning.role, meaning.strange_words + each.meaning.strange_words)
                parts.append(_rows_of(each, text, meaning))
    # A place's own row is its total.
    if is_shared and not any(each.meaning.role in ANYONES for each in parts):
        parts += [replace(each, meaning=_TOTAL) for each in plain if each.meaning.role in ANYONES]
    return parts or list(found)


def _rows_of(whole: Candidate, text: str, meaning: Meaning, is_declared: bool = False) -> Candidate:
    return Candidate(whole.column, f"{text} {whole.label}".strip(), meaning, whole.across, text, is_declared)


def words_of(
    clues: Clues, chosen: Mapping[str, Sequence[Candidate]], found: Sequence[Candidate]
) -> dict[str, list[str]]:
    """The layout's `indicators`. Where places share the column, it has the words that are not read too."""
    pairs = [(measure, each.indicator) for measure, candidates in chosen.items() for each in candidates]
    if clues.layout.places_shared_with("indicator"):
        read = {text for _, text in pairs}
        pairs += [(each.meaning.role, each.indicator) for each in found if each.indicator not in read]
    by_measure: dict[str, list[str]] = {}
    for measure, text in dict.fromkeys(pairs):
        if text:
            by_measure.setdefault(measure.replace("percent_rural", "rural"), []).append(text)
    return by_measure
