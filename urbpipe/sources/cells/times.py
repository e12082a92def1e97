"""Years and dates as people write them."""

import datetime
import re
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from urbpipe.common import limits
from urbpipe.common.text import trim, words
from urbpipe.numerics.calendar import time_of
from urbpipe.numerics.series import Floats
from urbpipe.sources.cells.column import Cells
from urbpipe.sources.cells.numbers import FOOTNOTE, is_missing
from urbpipe.sources.cells.vocabulary import is_other_measure, is_recognised, role_of

# In English, French, Spanish, Portuguese, German and Italian. Any three letters or more stand for a name.
_MONTHS = (
    "january janvier enero janeiro januar gennaio",
    "february fevrier febrero fevereiro februar febbraio",
    "march mars marzo marco marz mrz",
    "april avril abril aprile",
    "may mai mayo maio maggio",
    "june juin junio junho juni giugno",
    "july juillet julio julho juli luglio",
    "august aout agosto",
    "september septembre septiembre setembro settembre",
    "october octobre octubre outubro oktober ottobre",
    "november novembre noviembre novembro",
    "december decembre diciembre dezembro dezember dicembre",
)
YEAR = re.compile(
    r"(?:mid[- ]?(?:year )?|census |yr ?|[yx]|c\. ?|'|[*†#@$+!&^][*†#@$+!&^~, ]*)?(\d{4}|\d[, .]\d{3})"
    r"(?:[.,]0+|\.| \[yr\d{4}\]| ?(?:年度?|년|г\.?|год|р\.)|\d\))?"
    rf"(?: ?[a-z]| \d| ?\([^\d()]*\)| (?:census|est\.?|estimates?|proj\.?|projection))?"
    rf"(?: ?{FOOTNOTE}| ?[$@+])*",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"[T ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(Z|UTC|[+-]\d\d:?\d\d)?$", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年 ] ?(\d\d?) ?[-/.月 ] ?(\d\d?)[.日]?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?) ?([-/. ]) ?(\d\d?) ?[-/. ] ?(\d{4})\.?")
_YEAR_MONTH = re.compile(r"(\d{4})[-/M](\d\d)|(\d\d?)[-/.](\d{4})")
_IN_HEADER = re.compile(
    r"(?<!\d)(\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}"
    r"|\d\d? [^\W\d]{3,9} \d{4}|[^\W\d]{3,9} \d\d?, \d{4}|\d{4})(?!\d)"
)
_AFTER_WORDS = re.compile(r"([^\W\d]+\.?(?: [^\W\d]+)?) ([12]\d{3})")
_ANCIENT = re.compile(r"-\d+|0|[1-9]00")  # as in long-run estimates
PERIOD = re.compile(r"\d{4} ?[-–/] ?(\d\d|\d{4})")
_PERIOD_OR_DECIMAL = re.compile(r"\d{4} ?[-–/] ?\d\d(?![-\d])|\d[.,]\d{4}(?![./])")
QUARTER = re.compile(r"\bQ[1-4][- ]?\d{4}\b|\b\d{4}[- ]?[QK][1-4]\b")
_NOT_A_MONTH = re.compile(r"\d+|st|nd|rd|th|er|de|of|\w+day|mon|tue|wed|thu|fri|sat|sun")
_SERIALS, _SERIAL_ZERO = range(limits.LAST_YEAR + 1, 80_000), datetime.date(1899, 12, 30)


def on_day(time: Floats, day: str) -> Floats:
    """With bare years moved to a day such as 1 January."""
    bare = time == np.floor(time)
    years, which = np.unique(time[bare], return_inverse=True)
    moved = time.copy()
    moved[bare] = np.array([parse_time(f"{day} {year:.0f}", None) for year in years])[which]
    return moved


def read_times(cells: Cells, order: str | None, serials: bool = False) -> tuple[Floats, dict[str, str]]:
    """Each row's time or NaN, and why each text that is no time is none."""
    cells, causes = cells.as_text(), {}
    parsed = np.full(len(cells.texts), np.nan)
    for index, text in enumerate(cells.texts):
        try:
            parsed[index] = np.nan if is_missing(text) else parse_time(text, order, serials)
        except ValueError as error:
            parsed[index] = year_among_words(text)
            if np.isnan(parsed[index]):
                causes[text] = str(error)
    return parsed[cells.code], causes


def year_among_words(text: str) -> float:
    """As in Anul 2012 or Provisional 2020; else NaN. Urban 2012 and Change 2012 are no mere years."""
    found = _AFTER_WORDS.fullmatch(text)
    is_plain = found and not (_worded_date(text) or is_recognised(found[1]) or is_other_measure(found[1]))
    return float(found[2]) if found and (is_plain or role_of(found[1]) == "year") else np.nan


def date_order_of(texts: Iterable[str]) -> str | None:
    """What a column's own dates show of their order."""
    bare = [_bare(text) for text in texts if len(text) > 6]
    dates = [found for text in bare if (found := _YEAR_LAST.fullmatch(text))]
    if not dates and any(_YEAR_MONTH.fullmatch(text) and _numeric_date(text, None) for text in bare):
        return "year_month"  # beside 2000-04, 2000-01 is a month and not a period
    if any(int(date[1]) > 12 for date in dates):
        return "day_first"
    return "month_first" if any(int(date[3]) > 12 for date in dates) else None


def doubtful_dates(texts: Iterable[str]) -> list[str]:
    """Those such as 01.02.1991, whose day could be the month."""
    dates = filter(None, (_YEAR_LAST.fullmatch(_bare(text)) for text in texts if len(text) > 6))
    return [date[0] for date in dates if int(date[1]) != int(date[3])]


@lru_cache(maxsize=4096)
def parse_time(text: str, order: str | None, serials: bool = False) -> float:
    """Raises ValueError with the cause and remedy."""
    if year := YEAR.fullmatch(text):
        return float(_in_range(int(re.sub(r"\D", "", year[1])), text))
    bare = _bare(text)
    is_serial = serials and re.fullmatch(r"\d{4,5}([.,]0+)?", bare)
    if is_serial and (days := int(bare[:5].rstrip(".,"))) in _SERIALS:
        return time_of(_SERIAL_ZERO + datetime.timedelta(days))
    year_, month, day = _numeric_date(bare, order) or _worded_date(bare) or _not_a_time(bare or text)
    _in_range(year_, text)
    try:
        return time_of(datetime.date(year_, month, day))
    except ValueError:
        raise ValueError(f"{text} is not a day in the calendar. Correct it.") from None


@lru_cache(maxsize=4096)
def time_in_header(header: str) -> tuple[str, str] | None:
    """The one year or date in a header, and the words around it."""
    if len(header) > 120 or not re.search(r"\d{4}", header) or QUARTER.search(header):
        return None
    # Words in brackets may say what is counted, and a lone M or F whose count it is.
    if _could_be_time(header) and not re.search(r"\([^)]*([^\W\d]{3}|%)|\d ?[MFTUR]$", header):
        return header, ""
    found = [each for each in _IN_HEADER.finditer(header) if each[0] != "1000"]
    if len(found) != 1 or _PERIOD_OR_DECIMAL.search(header.replace(found[0][0], "0000")):
        return None
    written = found[0][0] if _could_be_time(found[0][0]) else found[0][0][-4:]
    stem = trim(header.replace(written, " ")).strip(" _-.,")
    return (written, stem) if _could_be_time(written) and re.search(r"[^\W\d]|%|000", stem) else None


def times_in(title: str) -> list[str]:
    return [text for text in _IN_HEADER.findall(title) if text != "1000" and _could_be_time(text)]


def _could_be_time(text: str) -> bool:
    if re.match(r"\d[, .]\d{3}", text):  # a year only where a header says so
        return False
    for order in ("day_first", "month_first"):
        try:
            return bool(parse_time(text, order))
        except ValueError:
            continue
    return False


def _bare(text: str) -> str:
    return _CLOCK.sub("", re.sub(rf"(?: ?{FOOTNOTE})+$", "", text))


def _in_range(year: int, text: str) -> int:
    if not limits.FIRST_YEAR <= year <= limits.LAST_YEAR:
        years = f"{limits.FIRST_YEAR} to {limits.LAST_YEAR}"
        raise ValueError(f"{text} is outside the years {years}. Correct it.")
    return year


def _numeric_date(text: str, order: str | None) -> tuple[int, int, int] | None:
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in found.groups() if part)
        return year, month, day
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = int(found[1]), int(found[3]), int(found[4])
        if order not in ("day_first", "month_first") and first != second:
            remedy = "Set `date_order` to day_first or month_first"
            raise ValueError(f"{text} could have its day or its month first. {remedy}.")
        return (year, first, second) if order == "month_first" else (year, second, first)
    if found := _YEAR_MONTH.fullmatch(text):
        year, month = int(found[1] or found[4]), int(found[2] or found[3])
        is_period = found[1] and "M" not in text and order != "year_month" and month == (year + 1) % 100
        return (year, month, 15) if 1 <= month <= 12 and not is_period else None
    return None


def _worded_date(text: str) -> tuple[int, int, int] | None:
    parts = re.findall(r"\d+|[^\W\d]+", words(text))
    years = [int(part) for part in parts if part.isdecimal() and len(part) == 4]
    days = [int(part) for part in parts if part.isdecimal() and len(part) != 4]
    names = [part for part in parts if not _NOT_A_MONTH.fullmatch(part)]
    if len(years) != 1 or len(days) > 1 or len(names) != 1 or len(names[0]) < 3:
        return None
    months = [number for number, known in enumerate(_MONTHS, 1) if f" {names[0]}" in f" {known}"]
    return (years[0], months[0], days[0] if days else 15) if len(months) == 1 else None


def rough_year(text: str) -> float:
    """The year that a text which is no time seems to be about, such as 1990-91 or -5000; else NaN."""
    found = _ANCIENT.fullmatch(text) or re.search(r"(?<!\d)\d{4}(?!\d)", text)
    return float(found[0]) if found else np.nan


def _not_a_time(text: str) -> tuple[int, int, int]:
    if _ANCIENT.fullmatch(text):
        raise ValueError(f"{text} is before the year {limits.FIRST_YEAR}. Leave such years out with `since`.")
    if PERIOD.fullmatch(text) or QUARTER.fullmatch(text):
        raise ValueError(f"{text} is a period. Give the year or the date to which the figure refers.")
    if re.fullmatch(r"(\d\d?[-/. ]\w+[-/. ]|[^\W\d]+[- ])?\d\d", text):
        raise ValueError(f"{text} has no century. Write the year with four digits.")
    raise ValueError(f"{text} is not a year or a date. Write it like 1991 or 1991-08-21.")
