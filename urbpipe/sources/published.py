"""Reading someone else's figures, to set beside a run's."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from urbpipe.common.problems import InputError, Log, listing, refuse
from urbpipe.common.text import words
from urbpipe.numerics.series import Ints, Series
from urbpipe.scenario.layout_keys import persons_in
from urbpipe.scenario.source import Source
from urbpipe.sources.cells.vocabulary import place_of
from urbpipe.sources.dataset import Places
from urbpipe.sources.decode.formats import Sheets
from urbpipe.sources.guess.header_rows import header_span, labels_of
from urbpipe.sources.guess.sheets import named_or_largest, proposals
from urbpipe.sources.header import NoTableError
from urbpipe.sources.join.matching import Register, places
from urbpipe.sources.kinds import CITIES, PUBLISHED, UNSAID, Kind, Way
from urbpipe.sources.locate import Origin, file_origin
from urbpipe.sources.read import obeyed, open_sheets
from urbpipe.sources.reading import Reading
from urbpipe.sources.table import Table

_COUNTS = ("urban", "rural", "total")
_SHARE = "percent_urban"


@dataclass(frozen=True)
class Published:
    areas: Places
    """A table of one area that does not name it has the id ``."""
    cities: Places | None
    """If it has any, they are the places of the figures."""
    area_of: Ints
    """Each place's area."""
    measure: str
    """urban, percent_urban, total or rural; for cities, population."""
    series: Series
    """In the units of a run's tables: persons, or per cent from 0 to 100."""
    log: Log
    """Notes and warnings."""


def read_published(
    path: Path,
    sheet: str | None = None,
    unit: str | None = None,
    measure: str | None = None,
    prefer_cities: bool = False,
) -> Published:
    """A table of one measure by place and year. Raises InputError.

    Places headed as towns may be a run's areas, so without `prefer_cities` they must lie within countries.
    """
    if measure not in (None, *_COUNTS, _SHARE):
        raise refuse(None, f"{measure} is not a measure. Use one of: {listing([*_COUNTS, _SHARE])}.")
    origin = file_origin(PUBLISHED.name, Source.of_file(path, sheet, unit), path)
    sheets, said = open_sheets(origin), None
    if not measure and (towns := _of_cities(sheets, origin, prefer_cities)):
        reading = towns
    else:
        reading, said = _of_areas(sheets, origin, measure)
    Log(reading.problems).stop_if_failed()
    ((measure, figures),) = reading.figures.items()
    register = Register()
    register.add(reading.areas)
    series = figures.series(len(reading.items or reading.areas))
    if measure == _SHARE:
        series = series.with_values(100 * (1 - series.value if said == "rural" else series.value))
    cities = places(reading.items.ids, reading.items.names) if reading.items else None
    return Published(register.places(), cities, reading.area_of, measure, series, reading.log)


def _read(sheets: Sheets, origin: Origin, kind: Kind) -> Reading:
    ((grid, proposal),) = proposals(sheets, kind, origin.source, origin.mark)
    reading = obeyed(grid, proposal, kind, origin.source)
    assert isinstance(reading, Reading)
    return reading


def _of_cities(sheets: Sheets, origin: Origin, are_preferred: bool) -> Reading | None:
    grid = sheets[named_or_largest(sheets, origin.source, origin.mark)[0]].read()
    try:
        labels = labels_of(Table.of(grid, header_span(grid, origin.source), [(1, None)]).header, ())
        if not any((place := place_of(label)) and place.level == "city" for label in labels):
            return None
        reading = _read(sheets, origin, CITIES)
    except NoTableError:
        return None
    except InputError:
        if are_preferred:
            raise
        return None
    is_of_residence = any(words(label) in ("urban", "rural", "percent urban") for label in labels)
    return reading if not is_of_residence and (are_preferred or reading.areas.countries) else None


def _of_areas(sheets: Sheets, origin: Origin, measure: str | None) -> tuple[Reading, str | None]:
    """And the measure that the sheet is named for."""
    source, by_name = origin.source, [name for name in sheets if words(name) in _COUNTS]
    if len(by_name) > 1 and not source.sheet:
        raise refuse(origin.mark, f"This has the sheets {listing(by_name)}. Choose with --sheet.")
    name = words(source.sheet[0] if source.sheet else next(iter(sheets)) if len(sheets) == 1 else "")
    said = name if name in _COUNTS else None
    if said and measure and measure != said and (measure != _SHARE or said == "total"):
        raise refuse(origin.mark, f"The sheet {said} does not hold {measure}. Change --sheet or --measure.")
    if not measure:
        try:
            reading = _read(sheets, origin, PUBLISHED)
            if not said or reading.figures.keys() & {said, _SHARE}:
                return reading, said
        except NoTableError:
            if not said:
                raise
    measure = measure or str(said)
    reading = _read(sheets, origin, _holding(measure, UNSAID if said or measure == "total" else ("value",)))
    if measure == _SHARE and _SHARE not in reading.figures:
        urban, total = (reading.figures[each].in_order() for each in ("urban", "total"))
        return replace(reading, figures={_SHARE: urban.with_values(urban.value / total.at(urban))}), None
    if measure != _SHARE and not source.unit:
        unit = persons_in(next(iter(reading.layout.unit.values())))
        if np.max(reading.figures[measure].value, initial=0) <= 100 * unit:
            remedy = "Give --unit percent, or the unit of the counts"
            raise refuse(origin.mark, f"No figure is above 100, so these may be per cent. {remedy}.")
    return reading, said


def _holding(measure: str, unsaid: tuple[str, ...]) -> Kind:
    """`unsaid` are the headers that may stand for it, though they do not name it."""
    counts = [Way({"urban": ("urban",), "total": ("total",)})] if measure == _SHARE else []
    ways = Way({measure: (measure,)}), *counts, Way({measure: unsaid})
    return replace(PUBLISHED, ways=ways, as_proportion={}, titles=(measure,), checks_title=True)
