"""Which place each shape of a map is, from the properties that hold codes and names."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from urbpipe.common.text import comparable
from urbpipe.sources.cells.countries import country, identify
from urbpipe.sources.join.matching import Index

_CODE_KEY = re.compile(r"(?i)^(feature |geo)?id$|[_ ]id$|^(id|cd)_|cod|iso|m49|fips|nr$")
_NO_CODE = re.compile(r"-\d+|0?|nan")
_SURE_DIGITS = 5  # a shorter number may be a rank or a row's number


@dataclass(frozen=True)
class Match:
    rows: dict[int, int]
    """The place of each shape that has one."""
    code_key: str | None = None
    name_key: str | None = None
    is_doubtful: bool = False
    """It rests on short numbers, which no names confirm."""

    @property
    def count(self) -> int:
        return len(set(self.rows.values()))


def match_shapes(
    properties: dict[str, list[str]], ids: Sequence[str], names: Sequence[str | None], may_be_countries: bool
) -> Match:
    """Codes decide, and names check them and fill their gaps. A match that looks like chance is none."""
    countries = identify(ids, names) if may_be_countries else None
    index = Index(ids, names, countries or ())
    words = [name if name and not name.isdecimal() else None for name in names]

    def as_country(text: str) -> Sequence[int]:
        return index.by_country.get(known.iso3, ()) if countries and (known := country(text)) else ()

    @cache
    def by_name(text: str) -> Sequence[int]:
        rows = [row for row in index.by_name.get(comparable(text), ()) if words[row]]
        return rows or (as_country(text) if len(text) > 3 and not text[0].isdigit() else ())

    @cache
    def by_code(text: str) -> Sequence[int]:
        rows = [row for row in index.by_code.get(comparable(text), ()) if words[row] != ids[row]]
        return rows or (as_country(text) if len(text) <= 3 or text[0].isdigit() else ())

    named = _best([Match(_found(texts, by_name), name_key=key) for key, texts in properties.items()])
    codes = {key: _found(texts, by_code) for key, texts in properties.items()}
    if countries:
        codes = _of_the_countries_named(codes, properties, countries)
    coded = [
        _checked(Match(codes[key], key), named, properties[key], bool(countries))
        for key in sorted(codes, key=lambda key: -len(codes[key]))
        if codes[key]
    ]
    best = _best(coded)
    if best.is_doubtful and any(each.count == best.count and each.rows != best.rows for each in coded):
        return Match({})
    best = best if best.rows and 2 * best.count >= named.count else named
    # Small countries often have no shape. Of other places, a few matches among many are namesakes.
    shapes = len(next(iter(properties.values()), ()))
    is_sure = best.name_key and (countries or best.code_key)
    return best if is_sure or 2 * best.count >= min(len(ids), shapes) else Match({})


def _of_the_countries_named(
    codes: dict[str, dict[int, int]], properties: dict[str, list[str]], countries: Sequence[str | None]
) -> dict[str, dict[int, int]]:
    """Other schemes reuse ISO's codes: MG is Mongolia to FIPS. The shapes' names show it."""
    iso3 = cache(
        lambda text: (
            known.iso3 if len(text) > 3 and not text[0].isdigit() and (known := country(text)) else None
        )
    )
    named = max(
        ([iso3(text) for text in texts] for texts in properties.values()),
        key=lambda each: len(set(each)),
        default=[],
    )
    return {
        key: {
            shape: row
            for shape, row in rows.items()
            if countries[row] is None or named[shape] in (None, countries[row])
        }
        for key, rows in codes.items()
    }


def _found(texts: Sequence[str], find: Callable[[str], Sequence[int]]) -> dict[int, int]:
    """A code or name that several places share matches none."""
    return {shape: rows[0] for shape, text in enumerate(texts) if text and len(rows := find(text)) == 1}


def _best(matches: Sequence[Match]) -> Match:
    """The most places, on the fewest shapes: Denmark is not all that has Denmark as its sovereign."""
    return max([Match({}), *matches], key=lambda each: (each.count, not each.is_doubtful, -len(each.rows)))


def _checked(coded: Match, named: Match, texts: Sequence[str], of_countries: bool) -> Match:
    """Without the shapes whose names say otherwise, and with those that have only a name."""
    with_name, with_code = set(named.rows.values()), set(coded.rows.values())
    agrees = Counter(
        named.rows.get(shape) == row
        for shape, row in coded.rows.items()
        if shape in named.rows or row in with_name
    )
    with_both = {row for shape, row in coded.rows.items() if named.rows.get(shape) == row}
    if agrees[False] >= max(agrees[True], 1):
        return Match({})
    if not agrees[True]:
        codes = [comparable(texts[shape]) for shape in coded.rows]
        is_short = all(len(code) < (_SURE_DIGITS if code.isdecimal() else 3) for code in codes)
        if is_short and not _CODE_KEY.search(coded.code_key or ""):
            return Match({})
        return replace(coded, is_doubtful=is_short)
    rows = {
        shape: row
        for shape, row in coded.rows.items()
        if named.rows.get(shape) == row or (shape not in named.rows and row not in with_name - with_both)
    }
    for shape, row in named.rows.items():
        # Under one scheme of codes, another code is another place, whatever its name.
        has_no_code = of_countries or _NO_CODE.fullmatch(texts[shape])
        if shape not in coded.rows and row not in with_code and has_no_code:
            rows[shape] = row
    return Match(rows, coded.code_key, named.name_key)
