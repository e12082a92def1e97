"""A run as the tables that people read: one a measure, with places by name, in a few years."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from urbpipe.common.text import words
from urbpipe.methods.water.parameters import MEASURES, TOTALS
from urbpipe.numerics.series import Floats, Ints, Mask
from urbpipe.present.emphasis import in_order, marked
from urbpipe.present.explanation import water_caveat
from urbpipe.present.export.place_order import outline
from urbpipe.present.interval_note import interval_note
from urbpipe.present.measure_names import Unit, describe, order
from urbpipe.present.panel import PROJECTED, Panel, has_measure, read_panel, year_span
from urbpipe.store.stored_run import Run, read_labels, read_numbers

_MOST_YEARS, _MOST_AHEAD = 12, 7
_STEPS = (1, 5, 10, 20, 25, 50, 100, 250, 500, 1000, 5000)
_OF_AREAS = ("total", "urban", "rural", "percent_urban")
_WATER_TABLES: tuple[tuple[str, Unit, int], ...] = (
    ("Water by part", "flow", 1),
    ("Water in million litres", "megalitres", 1000),
)
_FOR_ALL = "The sheets of data have every one, and so has an export with --readers."

_Key = tuple[str | None, str | None, str | None]
"""Region, area and city, as in the tables of intervals and diagnostics."""


class Row(NamedTuple):
    labels: dict[str, str]
    """By heading."""
    figures: Floats
    projected: Mask
    depth: int = 0
    is_sum: bool = False


@dataclass
class Table:
    title: str
    unit: Unit
    columns: Sequence[int | str]
    rows: list[Row] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)


def reader_tables(run: Run, most_places: int | None) -> list[Table]:
    """A variant with more than `most_places` areas gives only their sums; with more cities, the largest."""
    tables = _Tables(run, most_places)
    for variant in in_order(run.manifest):
        tables.add(variant)
    found = [tables.found[key] for key in sorted(tables.found)]
    for table in found:
        table.rows = [
            row._replace(labels=row.labels | {"Variant": marked(run.manifest, row.labels["Variant"])})
            for row in table.rows
        ]
    return [table for table in map(_without_blank_years, found) if table.columns]


def shown_years(run: Run, table: str) -> Ints:
    """Those of `years.show`; else round years, which are closer together in the projection."""
    span = year_span(run, table)
    chosen = [
        year
        for settings in run.manifest["scenario"]["variants"].values()
        for year in settings["years"].get("show") or ()
    ]
    if len(shown := span[np.isin(span, chosen)]) or not len(span):
        return shown
    launch = span[0]
    for variant in run.variants:
        known = ~read_labels(run, table, variant, "status").among({"projected"})
        launch = read_numbers(run, table, variant, "year")[known].max(initial=launch)
    if launch == span[-1]:
        return _round_years(span, _MOST_YEARS, span[-1])[0]
    ahead, step = _round_years(span[span >= launch], _MOST_AHEAD, span[-1])
    past, _ = _round_years(span[span < ahead[0]], _MOST_YEARS - len(ahead), span[0], step)
    return np.concatenate([past, ahead])


def _round_years(years: Ints, most: int, kept: int, least_step: int = 1) -> tuple[Ints, int]:
    choices = ((years[(years % step == 0) | (years == kept)], step) for step in _STEPS if step >= least_step)
    return next(choice for choice in choices if len(choice[0]) <= most)


def _without_blank_years(table: Table) -> Table:
    filled = np.asarray(np.isfinite([row.figures for row in table.rows]).any(axis=0))
    if not filled.all():
        table.columns = list(compress(table.columns, filled))
        table.rows = [
            row._replace(figures=row.figures[filled], projected=row.projected[filled]) for row in table.rows
        ]
    return table


class _Tables:
    def __init__(self, run: Run, most_places: int | None) -> None:
        self.found: dict[tuple[int, int], Table] = {}
        """By their order in the workbook."""
        self._run, self._most = run, most_places or np.inf
        self._span = year_span(run, "areas", "cities")
        self._years = {table: shown_years(run, table) for table in ("areas", "cities")}

    def add(self, variant: str) -> None:
        areas = self._read("areas", variant, "areas", *_OF_AREAS, "status")
        places = self._areas(variant, areas) | self._cities(variant, _names(areas))
        self._water(variant, places)
        self._intervals(variant, places)

    def _read(self, table: str, variant: str, years_of: str, *measures: str) -> Panel:
        panel, years = read_panel(self._run, table, variant, self._span, measures), self._years[years_of]
        values = {name: cells[:, self._span.searchsorted(years)] for name, cells in panel.values.items()}
        return Panel(panel.keys, panel.names, years, values, panel.undated)

    def _enter(self, part: int, measure: str, years: Ints, rows: list[Row], *notes: str) -> None:
        if rows:
            title, unit = describe(measure)
            title = "City population" if measure == "population" and "areas" in self._run.tables else title
            table = self.found.setdefault((part, order(measure)), Table(title, unit, years.tolist()))
            table.rows += rows
            table.notes |= dict.fromkeys(notes)

    def _areas(self, variant: str, areas: Panel) -> dict[_Key, Row]:
        record, regions = self._run.manifest["variants"][variant], self._read("regions", variant, "areas")
        names, region_names, parents = _names(areas), _names(regions), set(record["parents"])
        area_at, region_at = ({code: row for row, code in enumerate(each)} for each in (names, region_names))
        summed = {code: name for code, name in names.items() if code not in parents}
        lacking = record.get("other_members") or record["incomplete_regions"]
        projected = areas.values["status"] == PROJECTED
        own, of_regions = (
            np.stack([each.values[name] for name in _OF_AREAS], 1) for each in (areas, regions)
        )
        places: dict[_Key, Row] = {}
        notes = []
        if is_cut := len(summed) > self._most:
            notes.append(f"The areas are too many to list here. {_FOR_ALL}")
        for kind, code, name, depth in outline(summed, region_names, record["members"]):
            labels = {"Variant": variant, "Place": name, "Code": code}
            if kind == "area":
                if not is_cut:
                    places[None, code, None] = Row(
                        labels, own[area_at[code]], projected[area_at[code]], depth
                    )
                continue
            members = summed if kind == "whole" else record["members"].get(code, ())
            rows = [area_at[area] for area in members if area in area_at]
            figures = _sum(own[rows]) if kind == "whole" else of_regions[region_at[code]]
            if code in lacking:
                labels["Place"] += " (part)"
                notes.append("A region marked (part) is the sum of only those members that were projected.")
            places[code, None, None] = Row(labels, figures, projected[rows].any(axis=0), depth, True)
        for code in sorted(parents & names.keys()):
            figures, as_sum = own[area_at[code]], places.get((code, None, None))
            if as_sum is None or not np.allclose(figures, as_sum.figures, rtol=1e-12, equal_nan=True):
                labels = {"Variant": variant, "Place": f"{names[code]} (own figures)", "Code": code}
                places[None, code, None] = Row(labels, figures, projected[area_at[code]])
                notes.append("A place's own figures, beside those of its members, are in no sum.")
        for index, measure in enumerate(_OF_AREAS):
            if has_measure(self._run, variant, measure):
                found = [row._replace(figures=row.figures[index]) for row in places.values()]
                self._enter(0, measure, areas.years, found, *notes)
        return places

    def _cities(self, variant: str, area_names: dict[str, str]) -> dict[_Key, Row]:
        cities = self._read("cities", variant, "cities", "population", "status")
        people, projected = cities.values["population"], cities.values["status"] == PROJECTED
        kept, notes = list(range(len(people))), []
        if len(kept) > self._most:
            kept = np.argsort(-np.fmax.reduce(people, axis=1), kind="stable")[: int(self._most)].tolist()
            notes.append(f"These are the largest {len(kept):,}. {_FOR_ALL}")
        places: dict[_Key, Row] = {}
        for row in kept:
            area, city = cities.keys[row]
            name, within = cities.names[row] or city, area_names.get(area, area or "")
            labels = {"Variant": variant, "Area": within, "Place": name, "Code": city}
            places[None, area, city] = Row(labels, people[row], projected[row])
        places = dict(
            sorted(places.items(), key=lambda pair: [words(pair[1].labels[key]) for key in ("Area", "Place")])
        )
        self._enter(1, "population", cities.years, list(places.values()), *notes)
        if len(people) > 1:
            self._size_classes(variant, projected.any(axis=0))
        return places

    def _size_classes(self, variant: str, projected: Mask) -> None:
        """Of all areas together, from the largest class down."""
        classes = self._read("size_classes", variant, "cities")
        names = np.array([name for _, name in classes.keys])
        sums = {
            name: [_known_sum(classes.values[column][names == name]) for column in ("cities", "population")]
            for name in dict.fromkeys(names.tolist())
        }
        sizes = {
            name: np.nansum(people) / count
            for name, (cities, people) in sums.items()
            if (count := np.nansum(cities))
        }
        for index, measure in enumerate(("class_cities", "class_population")):
            rows = [
                Row({"Variant": variant, "Size class": name}, sums[name][index], projected)
                for name in sorted(sizes, key=lambda name: -sizes[name])
            ]
            self._enter(1, measure, classes.years, rows, "Of all the towns and cities in this run.")

    def _water(self, variant: str, places: dict[_Key, Row]) -> None:
        if (self._run.manifest["scenario"]["variants"][variant].get("cities") or {}).get("water"):
            found = self._read("diagnostics", variant, "cities")
            figures = dict(zip(found.keys, found.values["value"], strict=True))
            caveat = water_caveat(self._run.manifest)
            for measure in TOTALS:
                rows = [
                    row._replace(figures=figures[*key, measure])
                    for key, row in places.items()
                    if (*key, measure) in figures
                ]
                self._enter(1, measure, found.years, rows, caveat)
            parts = [
                row._replace(labels=row.labels | {"Part": describe(measure).title}, figures=flow)
                for key, row in places.items()
                for measure in MEASURES
                if (flow := figures.get((*key, measure))) is not None
                and (measure in TOTALS or (flow > 0).any())
            ]
            for index, (title, unit, size) in enumerate(_WATER_TABLES if parts else ()):
                table = Table(title, unit, found.years.tolist(), notes={caveat: None})
                table = self.found.setdefault((2, index), table)
                table.rows += [row._replace(figures=row.figures / size) for row in parts]

    def _intervals(self, variant: str, places: dict[_Key, Row]) -> None:
        for years_of, years in self._years.items():
            wanted = {key: row for key, row in places.items() if (key[2] is None) == (years_of == "areas")}
            if not wanted or "intervals" not in self._run.tables:
                continue
            for measure, row in _bounds(self._read("intervals", variant, years_of), wanted):
                if (key := (3, order(measure))) not in self.found:
                    title, unit = describe(measure)
                    columns = [f"{year} {bound}" for year in years for bound in ("lower", "upper")]
                    notes = [
                        interval_note(self._run.manifest) * (years_of == "areas"),
                        "Bounds do not add up.",
                    ]
                    self.found[key] = Table(f"{title}: intervals", unit, columns, [], dict.fromkeys(notes))
                self.found[key].rows.append(row)


def _bounds(intervals: Panel, places: dict[_Key, Row]) -> Iterator[tuple[str, Row]]:
    """By measure, a row for each place and level, with each year's two bounds side by side."""
    rows: dict[_Key, list[int]] = {}
    for index, key in enumerate(intervals.keys):
        rows.setdefault(key[:3], []).append(index)
    bounds = np.stack([intervals.values["lower"], intervals.values["upper"]], axis=2)
    for key, place in places.items():
        for index in rows.get(key, ()):
            measure, level = intervals.keys[index][3:]
            figures, labels = bounds[index].ravel(), place.labels | {"Level": f"{level:g}%"}
            yield (
                measure,
                place._replace(labels=labels, figures=figures, projected=np.zeros(len(figures), bool)),
            )


def _names(panel: Panel) -> dict[str, str]:
    return {code: name or code for (code,), name in zip(panel.keys, panel.names, strict=True)}


def _sum(areas: Floats) -> Floats:
    """From area × measure × year. A year that any area lacks has no sum."""
    total, urban, rural, _ = areas.sum(axis=0)
    with np.errstate(invalid="ignore"):
        return np.array([total, urban, rural, 100 * urban / total])


def _known_sum(rows: Floats) -> Floats:
    return np.where(np.isfinite(rows).any(axis=0), np.nansum(rows, axis=0), np.nan)
