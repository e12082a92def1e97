"""What a table's titles say that its figures are, and whether that suits the source it was given as."""

import re
from collections.abc import Collection, Sequence

from urbpipe.common.problems import refuse
from urbpipe.common.text import words
from urbpipe.sources.cells.numbers import smaller_reading
from urbpipe.sources.cells.vocabulary import is_other_measure, measure_of
from urbpipe.sources.guess.clues import Candidate, Clues

_SHARE = "percent|percentage|per cent|proportion|share|%"
_PERCENT_URBAN = re.compile(
    rf"({_SHARE}).{{0,60}} urban|urban.{{0,30}}({_SHARE})|totl in zs"
    r"|(level|rate|degree) of urbani[sz]ation|urbani[sz]ation (rate|level)"
)
_SOMETHING_ELSE = re.compile(
    r"(?<!and )(?<!and annual )(?<!and average annual )\b(rate of change of|growth annual)"
    r"|\b(?<!and )(fe)?male population(?!.* (fe)?male)"
)


def constants(clues: Clues, taken: Collection[int]) -> list[str]:
    """What columns say in every row alike. It describes the figures as a title does."""
    few = (at for at in range(len(clues.labels)) if len(clues.table.glimpse(at).distinct) == 1)
    columns = (clues.table.cells(at) for at in few if at not in taken)
    alike = (each for each in columns if len(each.distinct) == 1 and 2 * each.filled.sum() > len(each))
    return [each.distinct[0] for each in alike if not each.distinct[0].isdigit()]


def titled_measure(clues: Clues, found: Sequence[Candidate], captions: Sequence[str]) -> str | None:
    """The measure that the captions name, if they name one and the figures could be it."""
    said = [words(text) for text in (*captions, *dict.fromkeys(each.label for each in found))]
    if any(_PERCENT_URBAN.search(text) or text in ("%", "percent") for text in said):
        texts = [text for each in found[-3:] for text in clues.table.sample(each.column)]
        too_large = sum(smaller_reading(text) > 100 for text in texts)
        return "percent_urban" if 10 * too_large <= len(texts) else None
    whole = " | ".join(said)
    roles = [role for role in ("urban", "rural", "total") if re.search(rf"\b{role}\b", whole)]
    if len(roles) == 1 and re.search(f"{roles[0]} population|population {roles[0]}", whole):
        return roles[0]
    return None


def check_title(clues: Clues, found: Sequence[Candidate], captions: Sequence[str]) -> None:
    """For figures whose own header does not say whose they are."""
    kind = clues.kind
    if not kind.checks_title or any(each.is_declared or each.meaning.role == "total" for each in found):
        return
    columns = (clues.table.cells(at).distinct for at in clues.with_role("indicator"))
    series = [texts[0] for texts in columns if len(texts) == 1]
    others = [text for text in series if is_other_measure(text) and not measure_of(text)]
    others += [title for title in clues.titles if _SOMETHING_ELSE.search(words(title))]
    titled = titled_measure(clues, found, captions)
    if others:
        what = f'"{others[0]}"'
    elif titled and kind.titles and titled not in kind.titles:
        what = "the share urban" if titled == "percent_urban" else f"the {titled} population"
    else:
        meanings = {name: meaning for name in series if (meaning := measure_of(name))}
        if all(meaning.strange_words > 1 for meaning in meanings.values()):
            clues.warn(f"check that this series is the one meant for sources.{kind.name}", meanings)
        return
    cause = f"The title says that this is {what}, but it is sources.{kind.name}"
    is_picked = not others and clues.source.where and titled_measure(clues, found, clues.titles) != titled
    if all(each.meaning.role == "value" for each in found) and not is_picked:
        remedy = "Use the right file, or name its figures under `columns`"
        raise refuse(clues.table.header.mark, f"{cause}. {remedy}.")
    clues.warn(f"{cause.replace('The title', 'the series that `where` picks') if is_picked else cause}.")
