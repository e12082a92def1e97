"""Which of a table's figures a source wants, and what they measure where their header does not say."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from urbpipe.common.problems import listing, refuse
from urbpipe.numerics.series import Mask
from urbpipe.scenario.layout_keys import SHARE_UNITS
from urbpipe.sources.cells.vocabulary import header_words, is_translated, outside_brackets
from urbpipe.sources.guess.clues import Candidate, Clues
from urbpipe.sources.guess.titles import check_title, titled_measure
from urbpipe.sources.header import letter, no_table
from urbpipe.sources.kinds import ANYONES, PROPORTIONS, Way

Chosen = dict[str, list[Candidate]]


def choose(clues: Clues, found: Sequence[Candidate], captions: Sequence[str]) -> Chosen:
    """By measure, in the first of the kind's ways that the table offers."""
    kind, mark = clues.kind, clues.table.header.mark
    unwanted = {role for role in clues.source.columns if not clues.declared[role]}
    found = [each for each in found if each.meaning.role not in unwanted]
    offered = [way for way in kind.ways if _is_offered(way, found)]
    if not offered:
        held = listing(list(dict.fromkeys(each.label or "figures" for each in found)), 6) or "nothing else"
        remedy = "Use another file, or name the right column under `columns`, or rows under `indicators`"
        raise refuse(mark, f"This has {held}, but no figures for sources.{kind.name}. {remedy}.")
    named = [each for each in found if each.is_declared]
    # A declared `population` beside a column headed Urban is the whole, not the urban part.
    is_the_whole = {each.meaning.role for each in named} <= {*offered[0].extras.get("total", ())}
    way = next((way for way in offered if _is_offered(way, named)), offered[0])
    way = offered[0] if is_the_whole and offered[0] == kind.ways[0] else way
    chosen = {measure: _best(clues, found, roles, is_needed=True) for measure, roles in way.needs.items()}
    lead, leading = next(iter(chosen.items()))
    for measure, roles in way.extras.items():
        others = [each for each in found if each not in leading and _may_join(each, measure, lead, leading)]
        chosen[measure] = _best(clues, others, roles, is_needed=False)
    if len(way.needs) > 1 and "population" in kind.ways[0].needs:
        clues.say(f"took the totals as {' plus '.join(way.needs)}.")
    if all(each.meaning.role in ANYONES for each in leading) and len(way.needs) == 1:
        check_title(clues, leading, captions)
    has_both = chosen.get(kind.as_proportion.get(lead, ""))
    measure = lead if has_both else _measure(clues, lead, leading, captions)
    if measure != lead:
        sure = [each for each in chosen.get("total", ()) if not each.meaning.strange_words]
        chosen = {measure: leading} | ({"total": sure} if sure else {})
    return {measure: candidates for measure, candidates in chosen.items() if candidates}


def _is_offered(way: Way, found: Sequence[Candidate]) -> bool:
    return all(any(each.meaning.role in roles for each in found) for roles in way.needs.values())


def _may_join(other: Candidate, measure: str, lead: str, leading: Sequence[Candidate]) -> bool:
    """Whether a column that nobody named is sure enough to be read beside the one that matters."""
    if other.is_declared:
        return True
    if lead in PROPORTIONS and other.meaning.strange_words:
        return False  # a share needs no total, so a doubtful one is better left
    if not leading[0].is_declared or other.indicator:
        return True
    is_its_like = outside_brackets(other.label) == outside_brackets(leading[0].label)
    return measure in ("total", "rural") and not is_its_like and not is_translated(other.label)


def _best(clues: Clues, found: Sequence[Candidate], roles: Sequence[str], is_needed: bool) -> list[Candidate]:
    """The figures that most plainly have one of these roles."""
    able = [each for each in found if each.meaning.role in roles]
    if named := [each for each in able if each.is_declared]:
        return named
    years = Counter(each.label for each in able if each.across)  # a series comes before a lone column

    def rank(each: Candidate) -> tuple[int, int, bool, bool]:
        january = " jan" in header_words(each.label)  # WPP gives it beside July
        return each.meaning.strange_words, roles.index(each.meaning.role), january, years[each.label] < 2

    chosen: list[Candidate] = []
    for time in dict.fromkeys(each.across for each in able):
        ranked = sorted((each for each in able if each.across == time), key=rank)
        rivals = [each for each in ranked if rank(each) == rank(ranked[0])]
        columns = {each.column: _written(clues, each) for each in rivals} if len(rivals) > 1 else {}
        if len(columns) > 1 and np.sum(list(columns.values()), axis=0).max() > 1:
            labels = listing([f"{clues.table.header.label(at)} ({letter(at)})" for at in columns], 6)
            cause = f"Several columns could be the {time or roles[0]}: {labels}"
            if is_needed:
                raise refuse(clues.table.header.mark, f"{cause}. Name the right one under `columns`.")
            clues.warn(f"{cause}. None was read. To use one, name it under `columns`.")
            return []
        chosen += rivals + ([] if time else _going_on(clues, rivals, ranked[len(rivals) :]))
    if any(not each.meaning.strange_words for each in chosen):
        chosen = [each for each in chosen if each.meaning.strange_words < 2 or not each.across]
    for label in dict.fromkeys(each.label for each in chosen if each.meaning.strange_words):
        clues.say(f"took {label} as {roles[0]}.")
    return chosen


def _going_on(clues: Clues, chosen: Sequence[Candidate], others: Sequence[Candidate]) -> list[Candidate]:
    """The column, if there is one, in which a projection goes on where the estimates stop."""
    others = [each for each in others if not each.indicator and each.column != chosen[0].column]
    if not others or chosen[0].indicator:
        return []
    have = np.any([_written(clues, each) for each in chosen], axis=0)
    further = [each for each in others if have[_written(clues, each)].sum() < _written(clues, each).sum() / 2]
    if not further:
        return []
    first = further[0]
    own, theirs = (clues.table.numbers(each.column).either() for each in (chosen[0], first))
    is_plainest = len(further) == 1 or first.meaning.strange_words < further[1].meaning.strange_words
    if is_plainest and first.meaning.strange_words < 2 and not (np.abs(theirs - own) > 0).any():
        clues.say(f"read {chosen[0].label} and {first.label} as one series.")
        return [first]
    cause = f"these have figures where {chosen[0].label} has none, and were not read"
    clues.warn(f"{cause}. To join one, list both under `columns`", [each.label for each in further])
    return []


def _written(clues: Clues, candidate: Candidate) -> Mask:
    return clues.table.numbers(candidate.column).written


def _measure(clues: Clues, lead: str, leading: Sequence[Candidate], captions: Sequence[str]) -> str:
    """What the figures are, once their unit, their signs and the title have had their say."""
    mark, unit = clues.table.header.mark, clues.setting("unit", lead, leading[0].column)
    proportion = clues.kind.as_proportion.get(lead)
    if not proportion:
        if unit in SHARE_UNITS and lead not in PROPORTIONS and not clues.kind.as_proportion:
            raise refuse(mark, f"sources.{clues.kind.name} holds counts, but `unit` is {unit}. Correct it.")
        return lead
    is_unsaid = leading[0].meaning.role != lead or lead == "value"
    columns = [each.column for each in leading if is_unsaid or not each.indicator]
    signs = [clues.table.numbers(at).signs > 1 for at in columns]
    if (unit in SHARE_UNITS or np.any(signs)) and (is_unsaid or proportion != "growth"):
        return proportion
    if not is_unsaid:
        return lead
    if proportion == "growth":
        return _of_drivers(clues, leading, captions) if not unit else lead
    titled = titled_measure(clues, leading, captions)
    if titled == proportion and unit and lead != "value":
        cause = f"The title says that this is the share urban, but `unit` is {unit}"
        raise refuse(mark, f"{cause}. Remove `unit`, or name the column under `columns`.")
    if lead != "value":
        return proportion if titled == proportion else lead
    if titled or any(each.meaning.role == "population" for each in leading):
        return titled or "total"
    remedy = "Add a title such as Urban population, or head the column urban, percent_urban, total or rural"
    raise no_table(mark, f"Nothing says what these figures are. {remedy}.")


def _of_drivers(clues: Clues, leading: Sequence[Candidate], captions: Sequence[str]) -> str:
    texts = (text for each in leading for text in clues.table.cells(each.column).as_text().distinct)
    if "growth" in " ".join(captions).lower() or all(re.match(r"[-−+]?0?([.,]|$)", text) for text in texts):
        return "growth"
    clues.say("took the figures as levels. Write growth with a % sign.")
    return "level"
