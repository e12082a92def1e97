"""One town in each variant of a stored run: its counts, its method and its results."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from urbpipe.common.problems import refuse
from urbpipe.methods.base import CityMethod
from urbpipe.methods.interface import Cities, Record, Surroundings
from urbpipe.methods.registry import AnyCityMethod
from urbpipe.numerics.series import Floats, Ints, Series
from urbpipe.numerics.totals import interpolate as totals_on
from urbpipe.present.panel import read_panel
from urbpipe.present.report.views import Key, View
from urbpipe.store import given
from urbpipe.store.stored_run import Run


@dataclass(frozen=True)
class TownVariant:
    name: str
    settings: dict[str, Any]
    method: CityMethod | None
    """None if it is not one that this release knows."""
    town: Cities
    """The inputs given to the method."""
    view: View
    years: Ints
    """Those of the view's series."""

    def stored(self, measure: str, year: int) -> float:
        values = self.view.series.get(measure)
        return np.nan if values is None else float(values[np.searchsorted(self.years, year)])


def town_variant(run: Run, name: str, key: Key, view: View, years: Ints) -> TownVariant:
    record, settings = run.manifest["variants"][name], run.manifest["scenario"]["variants"][name]
    if "city_methods" not in record or "given" not in run.manifest or given.damage(run):
        cause = "This revision does not hold the counts and methods that a calculation sheet shows"
        raise refuse(run.path, f"{cause}. Run the scenario again with --force.")
    own = [each for each in record["city_methods"] if [key.area, key.id] in (each["cities"] or ())]
    written = (own or [each for each in record["city_methods"] if each["cities"] is None])[0]["method"]
    try:
        method = TypeAdapter(AnyCityMethod).validate_python(written)
    except ValidationError:
        method = None
    counts = _given(run, name, "cities", key.area, "population", key.id)
    grid = np.arange(
        int(min(years[0], counts.first_time.item())), years[np.isfinite(view.series["population"])][-1] + 1
    )
    around = _around(run, name, key.area, years, grid) if "areas" in run.tables else None
    return TownVariant(name, settings, method, Cities(grid, counts, np.zeros(1, int), around), view, years)


def _given(run: Run, variant: str, source: str, area: str, measure: str, city: str | None = None) -> Series:
    labels, numbers = given.read(run, variant, source)

    def is_one_of(column: str, *texts: str) -> Any:
        return np.isin(
            labels[column].codes, [at for at, text in enumerate(labels[column].texts) if text in texts]
        )

    own = is_one_of("area", area) & is_one_of("measure", measure, f"restated_{measure}")
    own &= is_one_of("city", city) if city is not None else True
    return Series.from_records(np.zeros(own.sum(), int), numbers["time"][own], numbers["value"][own], 1)


def _around(run: Run, variant: str, area: str, years: Ints, grid: Ints) -> Surroundings | None:
    panel = read_panel(run, "areas", variant, years, ["total", "urban"])
    if (area,) not in panel.keys:
        return None
    stored = {
        name: Series.of_years(years, values[[panel.keys.index((area,))]])
        for name, values in panel.values.items()
    }
    settings = run.manifest["scenario"]["variants"][variant]
    totals = _given(run, variant, "total" if settings["sources"]["total"] else "urban", area, "total")
    rules = settings["interpolate"]
    shown = Record(stored["urban"], totals, rules["totals"], rules["extend_totals"], {})

    def on_grid(name: str, otherwise: Floats) -> Floats:
        return stored[name].restore(otherwise, grid)

    total = totals_on(totals, grid, shown.rule, shown.extend_totals)
    return Surroundings(shown, on_grid("total", total), on_grid("urban", np.full_like(total, np.nan)))
