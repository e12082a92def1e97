"""Where a table says when: a column, its header or its title; and the day and the order of its dates."""

import re
from collections.abc import Sequence

from urbpipe.common.problems import listing, refuse
from urbpipe.common.text import words
from urbpipe.numerics.calendar import date_of
from urbpipe.sources.cells import times
from urbpipe.sources.cells.vocabulary import header_words, is_filler, measure_of, place_of
from urbpipe.sources.guess.clues import Clues
from urbpipe.sources.header import no_table
from urbpipe.sources.layout import MEASURES, Column

MID_YEAR = "1 July"
_DAYS = {
    "1 January": r"0?1(st|er)?( de| of)? (jan|januar[iy]?|janvier|enero|gennaio)|jan(uary?)? 1(st)?"
    r"|(beginning|start) of (the |each )?year"
    r"|demo (r )?pjan\w*|tps00001|^jan$",  # Eurostat's codes
    "31 December": r"31(st)?( de| of)? (de[cz]|de[cz]ember|decembre|diciembre)|dec(ember)? 31(st)?"
    r"|31 12|year end|end of (the )?year",
}
_HINTS = {
    "1 January": r"\b1 (st of jan|января|січня|janeiro|stycznia|ledna|januara)"
    r"|(?<!\d )(?<!table )\b0?1 0?1\b(?! \d\d?\b)|年初|1月1日",
    "31 December": r"\b31 (декабря|грудня|de dezembro|dicembre|grudnia|xii|aralık)"
    r"|年末|年底|12月31日|на конец",
}
# Other notes may be about one place alone.
_DATES_THE_TABLE = re.compile(
    r"(notes? )?(all )?(populations?|figures|data|estimates|totals)( are| is)? (as|on|at|refers?) "
)
_LIKELY_YEARS = range(1500, 2301)


def with_time_columns(clues: Clues) -> Clues:
    """There are none where years run across the header, or the table is of one time."""
    header, source, date, year = clues.table.header, clues.source, None, None
    stems = [timed[1] for label in clues.labels if (timed := times.time_in_header(label))]
    named = [each for role in MEASURES for each in clues.declared.get(role, ())]
    named = [each for each in named if each.label or header.time(each.position)]
    is_wide = max(sum(map(is_filler, stems)), len(named)) > 1 and not source.column_per_place
    if not (is_wide or clues.declared.get("date") or "year" in clues.declared):
        years = sorted(clues.with_role("year"), key=lambda at: not _holds_times(clues, at))
        date = next(iter(clues.with_role("date")), None)
        is_headed = len(stems) > 1 or any(is_filler(each) or measure_of(each) for each in stems)
        if not (years or date is not None or is_headed or source.year or source.date):
            unknown = (at for at, label in clues.free() if not (place_of(label) or measure_of(label)))
            years = [at for at in unknown if _holds_times(clues, at, _LIKELY_YEARS)]
        year = next(iter(years), None)
    clues = clues.with_roles(date=date, year=year)
    return clues.laid_out(date_order=_date_order(clues, _times_written(clues)))


def _times_written(clues: Clues) -> list[str]:
    """In the columns of times, or across the header."""
    layout = clues.layout
    if layout.times or layout.column_per_place:
        return [text for at in layout.times for text in clues.table.cells(at).as_text().distinct]
    return [each.label for role in layout.measures for each in layout.columns[role] if each.label]


def _holds_times(clues: Clues, column: int, years: range | None = None) -> bool:
    texts = clues.table.sample(column)
    found = [text for text in texts if (timed := times.time_in_header(text)) and not timed[1]]
    if years and any(text.isdigit() and len(text) == 4 and int(text) not in years for text in found):
        return False
    return 2 * len(found) > len(texts)


def with_time_of_table(clues: Clues) -> Clues:
    """`year` and `date` are for a table that gives no time, or they sharpen the one that it gives."""
    layout, source, own = clues.layout, clues.source, _times_written(clues)
    if not (year := source.date.year if source.date else source.year):
        if layout.times:
            return clues
        return clues.laid_out(date_order=_date_order(clues, own)) if own else _with_time_of_title(clues)
    is_one_period = len(own) == 1 and times.PERIOD.fullmatch(own[0])
    if not is_one_period and (others := sorted({text for text in own if str(year) not in text})):
        cause = f"{'year' if source.year else 'date'}: This table has times of its own: {listing(others, 4)}"
        remedy = "Remove the key, or choose with `where` or `columns`"
        raise refuse(clues.table.header.mark, f"{cause}. {remedy}.")
    columns = {role: each for role, each in layout.columns.items() if role not in ("year", "date")}
    if not layout.column_per_place:
        columns |= {role: [*map(Column, layout.positions(role))] for role in layout.measures}
    return clues.laid_out(columns=columns, year=source.year, date=source.date)


def _with_time_of_title(clues: Clues) -> Clues:
    header = clues.table.header
    found = sorted({time for title in clues.titles for time in times.times_in(title)})
    if quarters := times.QUARTER.findall(" ".join([*clues.titles, *clues.labels])):
        raise no_table(header.mark, f"{quarters[0]}: a period is not a year. Set `date`.")
    if len(found) != 1 or (not (order := _date_order(clues, found)) and times.doubtful_dates(found)):
        cause = f"Found no years, in a column or across the header, among {header.listed()}"
        remedy = "Set `year` or `date`, or name their column under `columns`"
        raise no_table(header.mark, f"{cause}. {remedy}: {{year: $B}}, or {{population: {{1991: $B}}}}.")
    clues.warn(f"it has no column of years: took {found[0]} from the title. If wrong, set `year` or `date`.")
    time = times.parse_time(found[0], order)
    return clues.laid_out(year=int(time)) if time % 1 == 0 else clues.laid_out(date=date_of(time))


def _date_order(clues: Clues, texts: Sequence[str]) -> str | None:
    if order := clues.source.date_order or times.date_order_of(texts):
        return order
    doubtful = times.doubtful_dates(texts)
    if not doubtful or not all("." in text for text in doubtful):
        return None
    clues.warn(f"{doubtful[0]} was read with its day first. If it is not, set `date_order: month_first`.")
    return "day_first"


def day_of(clues: Clues, captions: Sequence[str]) -> str | None:
    """The day that bare years refer to."""
    if clues.source.day or clues.layout.date:
        return clues.source.day
    has_bare_years = clues.layout.year or any(map(times.YEAR.fullmatch, _times_written(clues)))
    if clues.kind.item == "driver" or not has_bare_years:
        return MID_YEAR
    said = [*map(header_words, captions), *filter(_DATES_THE_TABLE.match, map(words, clues.notes))]
    if any(re.search(r"\b(1 jul|july 1|mid ?year)", text) for text in said):
        return MID_YEAR
    for day, pattern in _DAYS.items():
        # "Boundaries as of 1 January 2020" and "updated 1 January 2020" date something else.
        if any(re.search(rf"\b({pattern})\b(?! \d{{4}}\b(?! (to |and )?\d{{4}}))", text) for text in said):
            clues.say(f"its years are dated {day}, as it says, and not mid-year.")
            return day
    if {"freq", "geo"} <= set(clues.labels):
        cause = "Eurostat's counts are mostly of 1 January, not mid-year"
        clues.warn(f"{cause}. If these are, set `day: 1 January`.")
    for day, pattern in _HINTS.items():
        if found := re.search(pattern, " | ".join(map(words, captions))):
            cause = f"its years were taken as mid-year, but it says {found[0]}"
            remedy = f"If the counts are of that day, set `day: {day}`; if not, `day: {MID_YEAR}`"
            clues.warn(f"{cause}. {remedy}.")
    return MID_YEAR
