"""Gathering a run's tables by place."""

from collections import Counter

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask
from urbpipe.present.panel import OBSERVED, PROJECTED, Panel, read_panel, year_span
from urbpipe.present.report import class_series
from urbpipe.present.report.views import EVERYWHERE, Band, Key, Kind, Place, View
from urbpipe.store.stored_run import Run

_CELLS_HELD = 3_000_000  # of one measure and kind of place: more than any page has room for
_PLACES_HELD = 10_000


class Atlas:
    """Reads a variant at a time, and of a very large run holds only the largest places."""

    def __init__(self, run: Run, variants: list[str], only: set[Key] | None = None) -> None:
        self._only = only
        self.variants, self.years = variants, year_span(run, *run.tables)
        self.places: dict[Key, Place] = {}
        settings = run.manifest["scenario"]["variants"]
        self.shown: list[list[int]] = [settings[name]["years"].get("show") or [] for name in variants]
        """By variant, the years that its tables are to show, if it chose any."""
        self._run, self._seen = run, set[Key]()
        self._held: Counter[Kind] = Counter()
        self._most = min(_PLACES_HELD, _CELLS_HELD // (len(variants) * len(self.years)))
        for variant in variants:
            self._read(variant)

    @property
    def counts(self) -> Counter[Kind]:
        """How many places of each kind the variants have, held or not."""
        return Counter(key.kind for key in self._seen)

    @property
    def leading(self) -> Place:
        """The largest place: the whole, if the run has one. A sum of towns alone means little."""
        wholes = [
            place
            for place in self.places.values()
            if any("total" in view.series for view in place.views.values())
        ]
        towns = [place for place in self.places.values() if place.key.kind == "city"]
        return max(wholes or towns, key=lambda place: (place.size, place.key.kind == "area"))

    def _read(self, variant: str) -> None:
        areas, cities, classes = (self._panel(name, variant) for name in ("areas", "cities", "size_classes"))
        views = self._add("region", self._panel("regions", variant), variant)
        views |= self._add("area", areas, variant)
        views |= self._add("city", cities, variant)
        groups = self._groups(areas, variant)
        if EVERYWHERE in groups:
            views[EVERYWHERE] = self._add_everywhere("All areas", _sum(areas, groups[EVERYWHERE]), variant)
        elif not areas.keys and len(cities.keys) > 1:
            counted = np.isfinite(cities.values["population"]).any(axis=0)
            people = np.where(counted, np.nansum(cities.values["population"], axis=0), np.nan)
            self._add_everywhere("All cities", {"population": people} | class_series.summed(classes), variant)
        _relate(views, groups, areas)
        for key, series in class_series.by_place(classes, areas, groups):
            if key in views and len(cities.keys) > 1:
                views[key].series |= series
        _add_diagnostics(views, self._panel("diagnostics", variant))
        _add_bands(views, self._panel("intervals", variant))

    def _panel(self, table: str, variant: str) -> Panel:
        return read_panel(self._run, table, variant, self.years)

    def _add(self, kind: Kind, panel: Panel, variant: str) -> dict[Key, View]:
        keys = [Key(kind, key[-1], (key[0] or "") if kind == "city" else "") for key in panel.keys]
        self._seen.update(keys)
        sizes = np.fmax.reduce(panel.values["population" if kind == "city" else "total"], axis=1, initial=0)
        views = {}
        for row in np.argsort(-sizes, kind="stable").tolist():
            key = keys[row]
            is_wanted = key in self._only if self._only else self._held[kind] < self._most
            if is_wanted and key not in self.places:
                self._held[kind] += 1
                self.places[key] = Place(key, panel.names[row] or key.id, float(sizes[row]))
            if key in self.places:
                series = {measure: cells[row].copy() for measure, cells in panel.values.items()}
                views[key] = self.places[key].views[variant] = _view(series, self.years)
        return views

    def _groups(self, areas: Panel, variant: str) -> dict[Key, list[int]]:
        """The rows of each region's areas, and of all of them if no region is that."""
        record = self._run.manifest["variants"][variant]
        row = {area: index for index, (area,) in enumerate(areas.keys)}
        groups = {
            Key("region", region): sorted(row[area] for area in members if area in row)
            for region, members in record["members"].items()
        }
        summed = sorted(row[area] for area in row.keys() - set(record["parents"]))
        if len(summed) > 1 and summed not in groups.values():
            groups[EVERYWHERE] = summed
        return groups

    def _add_everywhere(self, name: str, series: dict[str, Floats], variant: str) -> View:
        place = self.places.setdefault(EVERYWHERE, Place(EVERYWHERE, name, np.inf))
        place.views[variant] = _view(series, self.years)
        return place.views[variant]


def _sum(areas: Panel, rows: list[int]) -> dict[str, Floats]:
    """A year that any of the areas lacks has no sum."""
    total, urban, rural = (areas.values[name][rows].sum(axis=0) for name in ("total", "urban", "rural"))
    with np.errstate(invalid="ignore"):
        percent_urban = 100 * urban / total
    urgd = _growth(urban) - _growth(rural)
    return {"total": total, "urban": urban, "rural": rural, "percent_urban": percent_urban, "urgd": urgd}


def _view(series: dict[str, Floats], years: Ints) -> View:
    if "urban" in series and np.isnan(series["urban"]).all():  # totals alone
        series = {name: series[name] for name in ("total", "status") if name in series}
        series["growth"] = _growth(series["total"])
    view = View(series)
    if "urban" in series:
        series |= {"urban_growth": _growth(series["urban"]), "rural_growth": _growth(series["rural"])}
    if (status := series.pop("status", None)) is not None:
        series["observed"] = (status == OBSERVED).astype(float)
        view.projected_from = _first(status == PROJECTED, years)
    return view


def _growth(population: Floats) -> Floats:
    return np.diff(np.log(np.where(population > 0, population, np.nan)), prepend=np.nan)


def _first(wanted: Mask, years: Ints) -> int | None:
    return int(years[wanted][0]) if wanted.any() else None


def _relate(views: dict[Key, View], groups: dict[Key, list[int]], areas: Panel) -> None:
    """Say which regions hold each area and region, and when most of each region's people are projected."""
    holders: list[set[Key]] = [set() for _ in areas.keys]
    for group, rows in groups.items():
        for row in rows if group != EVERYWHERE else ():
            holders[row].add(group)
    for (area,), regions in zip(areas.keys, holders, strict=True):
        if view := views.get(Key("area", area)):
            view.within = sorted(regions)
    for group, rows in groups.items():
        if rows and (view := views.get(group)):
            view.within = sorted(set.intersection(*(holders[row] for row in rows)) - {group})
            people = np.nan_to_num(areas.values["total"][rows])
            projected = (people * (areas.values["status"][rows] == PROJECTED)).sum(axis=0)
            view.projected_from = _first(projected > people.sum(axis=0) / 2, areas.years)


def _owner(region: str | None, area: str | None, city: str | None) -> Key:
    if city is not None:
        return Key("city", city, area or "")
    return Key("area", area) if area is not None else Key("region", region or "")


def _add_diagnostics(views: dict[Key, View], diagnostics: Panel) -> None:
    for row, (*owner, measure) in enumerate(diagnostics.keys):
        if view := views.get(_owner(*owner)):
            if np.isfinite(diagnostics.undated[row]):
                view.constants[measure] = float(diagnostics.undated[row])
            if np.isfinite(yearly := diagnostics.values["value"][row]).any():
                view.series.setdefault(measure, yearly.copy())


def _add_bands(views: dict[Key, View], intervals: Panel) -> None:
    for row, (*owner, measure, level) in enumerate(intervals.keys):
        if view := views.get(_owner(*owner)):
            lower, upper = (intervals.values[bound][row].copy() for bound in ("lower", "upper"))
            view.bands.append(Band(measure, level, lower, upper))
