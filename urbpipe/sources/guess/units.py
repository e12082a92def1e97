"""The unit and the decimal mark of each column of figures."""

import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from urbpipe.common.problems import refuse
from urbpipe.scenario.layout_keys import NONE, SHARE_UNITS, Unit, persons_in
from urbpipe.sources.cells.numbers import Numbers
from urbpipe.sources.cells.scales import DOUBTFUL, units_in
from urbpipe.sources.cells.vocabulary import place_of, role_of
from urbpipe.sources.guess.choice import Chosen
from urbpipe.sources.guess.clues import Clues
from urbpipe.sources.kinds import PROPORTIONS
from urbpipe.sources.layout import DECLARED, Slot
from urbpipe.sources.table import Table

Found = tuple[Unit, str | None]
"""A unit, and where it was found. None if it is only assumed."""
_NOTE_OF_UNIT = re.compile(r"(\b(in|en) |^\W*)\W?(thousand|million|mil|000)|^(units?|单位|単位|단위) ?[:：]")
# The UN Population Division's tables are in thousands, and as CSV they do not say so.
_UN_HEADERS = (
    {"LocID", "Variant", "Time"},
    {"LocID", "ISO3_Code"},
    {"Country or Area", "Year(s)", "Variant"},
)
_GROUPED_TWICE = re.compile(r"\d[.,]\d{3}[.,]\d{3}")


def with_unit_column(clues: Clues) -> Clues:
    """Where a column gives each row its own unit, or its power of ten as in SDMX."""
    found: dict[str, int | None] = {"unit": None, "unit_power": None}
    for at in [] if clues.source.unit or found.keys() & clues.declared.keys() else clues.with_role("unit"):
        texts = clues.table.cells(at).as_text().distinct
        is_power = "mult" in clues.labels[at].lower() and all(re.fullmatch(r"\d", text) for text in texts)
        if (is_power and set(texts) != {"0"}) or (len(texts) > 1 and units_in(texts)):
            clues.say("each row was read in the unit that it gives.")
            found["unit_power" if is_power else "unit"] = at
            break
    return clues.with_roles(**found)


def units_of(clues: Clues, chosen: Chosen, captions: Sequence[str]) -> dict[Slot, Found]:
    by_row = clues.layout.positions("unit", "unit_power")
    found: dict[Slot, Found] = {}
    by_words: dict[tuple[str, str, Unit | None], Found] = {}
    for measure, candidates in chosen.items():
        for each in candidates:
            parts = (part for part in clues.table.header.parts[each.column] if part != each.across)
            said, given = "\n".join([*parts, each.label]), clues.setting("unit", measure, each.column)
            if (key := (measure, said, given)) not in by_words:
                is_own = by_row and measure not in PROPORTIONS
                by_words[key] = (given or "persons", "a column") if is_own else _unit(clues, *key, captions)
            found[measure, each.column] = by_words[key]
    _lend(clues, found)
    shares = [slot for slot in found if slot[0] == "percent_urban" and not found[slot][1]]
    if shares and _are_fractions(clues, chosen):
        found |= dict.fromkeys(shares, ("fraction", "the counts"))
    for unit, reason in dict.fromkeys(found.values()):
        if reason not in (None, DECLARED, "a column") and unit not in SHARE_UNITS:
            clues.say(f"read in {unit_name(unit)}, as {reason} says.")
    return found


def unit_name(unit: Unit) -> str:
    return unit.replace("_", " ") if isinstance(unit, str) else f"units of {unit:,.10g}"


def _unit(clues: Clues, measure: str, label: str, given: Unit | None, captions: Sequence[str]) -> Found:
    if measure in PROPORTIONS:
        if given in SHARE_UNITS:
            return str(given), DECLARED
        if measure != "growth":
            return "percent", None
        is_percent = re.search("%|per ?cent", " ".join([label, *captions]).lower())
        return ("percent", "the header") if is_percent else ("fraction", None)
    if given and given not in SHARE_UNITS:
        said = units_in([label]) or units_in(captions)
        if said and persons_in(given) not in map(persons_in, said) and measure != "level":
            cause = f"it speaks of {unit_name(said[0])}, but `unit` is {unit_name(given)}"
            clues.warn(f"{cause}, which was used.")
        return given, DECLARED
    notes = [note for note in clues.notes if _NOTE_OF_UNIT.search(note.lower().strip())]
    for reason, texts in {"the header": [label], "the title": captions, "a note": notes}.items():
        said = [] if measure == "level" else units_in(texts)
        if len(said) > 1 or any(map(DOUBTFUL.search, texts)):
            cause = f"{reason.capitalize()} speaks of {' and '.join(map(unit_name, said)) or 'mil'}"
            remedy = "Set `unit` to the one that these figures are in"
            raise refuse(clues.table.header.mark, f"{cause}. {remedy}.")
        if said:
            return said[0], reason
    is_the_uns = any(labels <= set(clues.labels) for labels in _UN_HEADERS)
    return ("thousands", "the UN's layout") if is_the_uns else ("persons", None)


def _are_fractions(clues: Clues, chosen: Chosen) -> bool:
    """Whether the shares are the urban counts over the totals, and not a hundred times that."""
    last = [
        chosen[measure][-1].column for measure in ("percent_urban", "urban", "total") if measure in chosen
    ]
    if len(set(last)) < 3:
        return False
    share, urban, total = (clues.table.numbers(at).either() for at in last)
    is_known = share * urban * total > 0
    return bool(is_known.any() and np.allclose((share * total)[is_known], urban[is_known], rtol=0.1))


def _lend(clues: Clues, found: dict[Slot, Found]) -> None:
    """Where one column's header gives a unit, others of the same size are in it too."""
    stated = [slot for slot in found if found[slot][1] == "the header" and slot[0] not in PROPORTIONS]
    if len({found[slot] for slot in stated}) != 1:
        return
    largest = {slot: np.nanmax(clues.table.numbers(slot[1]).either(), initial=0) for slot in found}
    for slot in found:
        if found[slot] == ("persons", None) and largest[slot] <= 3 * max(largest[each] for each in stated):
            found[slot] = found[stated[0]]


def decimals_of(clues: Clues, whole: Table, units: Mapping[Slot, Found]) -> dict[int, str]:
    """`whole` has the rows that `where` leaves out too, since they are evidence as well."""
    columns = {column: (measure, *units[measure, column]) for measure, column in units}
    numbers = {column: clues.table.numbers(column) for column in columns}
    marks = {}
    for column, (measure, unit, reason) in columns.items():
        own, given = numbers[column], clues.setting("decimal", measure, column)
        if given or not (own.doubtful or own.evidence):
            marks[column] = given
        elif not own.doubtful or clues.table.grid.inline_name:
            marks[column] = "comma" if own.evidence < 0 and not own.doubtful else "point"
        else:
            beside = own.evidence or sum(each.evidence for each in numbers.values())
            elsewhere = 0 if beside else _elsewhere(clues, whole, columns)
            marks[column] = _of_doubtful(clues, own, (unit, reason), beside, elsewhere)
    counts = [numbers[at] for at, (_, unit, _) in columns.items() if unit == "persons"]
    if not clues.source.decimal and _were_split(counts):
        cause = "counts such as 18.456 were read as whole numbers, since others have two marks of thousands"
        clues.warn(f"{cause}. Check any that the spreadsheet has cut short: it makes 18 of 18.000.")
        marks |= {at: NONE for at, (_, unit, _) in columns.items() if unit == "persons"}
    usual = next(filter(None, marks.values()), "point")
    return {column: mark or ("point" if usual == NONE else usual) for column, mark in marks.items()}


def _were_split(counts: Collection[Numbers]) -> bool:
    """Whether a spreadsheet has taken 18.456 for a number, and left 1.204.118 as text."""
    typed = np.concatenate([[], *(each.cells.typed for each in counts if each.cells.typed is not None)])
    texts = (text for each in counts for text in each.cells.texts)
    return bool(
        (typed % 1 > 0).any() and not (typed >= 1000).any() and any(map(_GROUPED_TWICE.search, texts))
    )


def _elsewhere(clues: Clues, whole: Table, used: Collection[int]) -> int:
    """What the rest of the file shows. Columns of codes, such as 1.2, are no evidence."""
    unnamed = (at for at, label in clues.free(used) if not (role_of(label) or place_of(label)))
    sampled = (Numbers.of(whole.glimpse(at).take(slice(1000))) for at in unnamed if at > clues.last_label)
    return sum(whole.numbers(at).evidence for at in used) or sum(each.evidence for each in sampled)


def _of_doubtful(clues: Clues, own: Numbers, found: Found, beside: int, elsewhere: int) -> str:
    """For a column with texts such as 1.234, given the evidence of the columns read and of the others."""
    (unit, reason), doubtful = found, own.doubtful
    dotted = "." in doubtful[0]
    as_decimal, as_grouping = ("point", "comma") if dotted else ("comma", "point")
    shown = "point" if (beside or elsewhere) > 0 else "comma"
    is_alike = not own.evidence and all(("." in text) == dotted for text in doubtful)
    # One slip, such as 12,34 among counts like 1,234, must not turn them all into fractions.
    is_a_slip = unit == "persons" and shown == as_decimal and 0 < abs(own.evidence) < len(doubtful)
    if is_alike and unit in SHARE_UNITS:
        return as_decimal
    if beside and not is_a_slip:
        return shown
    if is_alike and unit == "persons":
        is_plain = (elsewhere and shown == as_grouping) or (own.either() >= 1000).any()
        if not is_plain and ((dotted and not reason) or elsewhere):
            clues.warn(f"{doubtful[0]} was read as a whole number. If it is not, set `unit` and `decimal`.")
        return as_grouping
    if elsewhere:
        return shown
    if clues.table.grid.separator == "," and not is_a_slip:
        how = "with a decimal point" if dotted else "as a whole number"
        clues.say(f"{doubtful[0]} was read {how}. If that is wrong, set `decimal: comma`.")
        return "point"
    cause = f"{doubtful[0]} could be {re.sub('[.,]', '', doubtful[0])} or a number with three decimals"
    row = int(np.argmax(own.cells.test(doubtful[0].__eq__)))
    raise refuse(clues.table.mark(row), f"{cause}. Set `decimal` to point or comma.")
