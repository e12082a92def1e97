"""The IAMC time-series format, which pyam and the IPCC's scenario databases read."""

from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from urbpipe.common.progress import Progress
from urbpipe.numerics.series import Floats, Ints
from urbpipe.present.destination import replacing
from urbpipe.present.export.csv_files import add_columns, add_header, inert
from urbpipe.present.export.tally import Tally
from urbpipe.present.export.worksheets import workbook
from urbpipe.present.panel import has_measure, read_panel, year_span
from urbpipe.sources.cells.countries import country, identify
from urbpipe.store.stored_run import Run, read_arrow, row_count

_HEADER = ("model", "scenario", "region", "variable", "unit")
# By pandas, and so by pyam.
_READ_AS_MISSING = {"NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", "<NA>", "#N/A", "#NA"}
_PLACES_AT_ONCE = 1_000
_AREA_VARIABLES = {"total": "Population", "rural": "Population|Rural", "urban": "Population|Urban"}
_VARIABLES = {"regions": _AREA_VARIABLES, "areas": _AREA_VARIABLES, "cities": {"population": "Population"}}
_IDENTIFIERS = {"regions": ["region"], "areas": ["area"], "cities": ["area", "city"]}

_Place = tuple[str, ...]
_Part = tuple[str, str]
"""A variant, and one of its tables."""


class _Block(NamedTuple):
    labels: list[tuple[str, ...]]
    """Each row's cells under `_HEADER`."""
    millions: Floats
    """Row × year."""


def write_iamc(run: Run, path: Path, progress: Progress | None = None) -> None:
    """Regions and areas, or a variant's towns if it has neither. A name ending in .xlsx gives a workbook."""
    parts = [(variant, table) for variant in run.variants for table in _tables(run, variant)]
    tables = list(dict.fromkeys(table for _, table in parts))
    years = year_span(run, *tables)
    blocks = _blocks(run, parts, years, Tally(progress, row_count(run, *tables)))
    if path.suffix.lower() == ".xlsx":
        with workbook(path, sum(row_count(run, table) * len(_VARIABLES[table]) for table in tables)) as book:
            sheet = book.sheet("data", [14, 24, 30, 18])
            sheet.add_header(_HEADER, years.tolist(), frozen=len(_HEADER))
            for block in blocks:
                for labels, millions in zip(block.labels, block.millions.tolist(), strict=True):
                    sheet.add([*labels, *millions])
    else:
        with replacing(path) as scratch, scratch.open("wb") as file:
            add_header(file, [*_HEADER, *years.tolist()])
            for block in blocks:
                texts = [pa.array(map(inert, column)) for column in zip(*block.labels, strict=True)]
                add_columns(file, texts + [pa.array(year, mask=np.isnan(year)) for year in block.millions.T])


def _tables(run: Run, variant: str) -> list[str]:
    held = [table for table in ("regions", "areas") if read_arrow(run, table, variant, ["year"]).num_rows]
    return held or ["cities"]


def _blocks(run: Run, parts: list[_Part], years: Ints, tally: Tally) -> Iterator[_Block]:
    model, regions = f"urbpipe {run.manifest['versions']['urbpipe']}", _region_names(run, parts)
    for variant, table in parts:
        scenario = run.name if run.variants == ["default"] else f"{run.name}/{variant}"
        scenario += " (scenario)" if scenario in _READ_AS_MISSING else ""
        variables = {key: name for key, name in _VARIABLES[table].items() if has_measure(run, variant, key)}
        panel = read_panel(run, table, variant, years, list(variables))
        for start in range(0, len(panel.keys), _PLACES_AT_ONCE):
            part = panel.take(range(start, min(start + _PLACES_AT_ONCE, len(panel.keys))))
            labels: list[tuple[str, ...]] = [
                (model, scenario, regions[table, *key], variable, "million")
                for key, variable in product(part.keys, variables.values())
            ]
            people = np.stack(list(part.values.values()), axis=1)  # place × variable × year
            yield _Block(labels, people.reshape(-1, len(years)) / 1e6)
            tally.add(np.isfinite(people[:, 0]).sum())


def _region_names(run: Run, parts: list[_Part]) -> dict[_Place, str]:
    """The format knows a place by its name alone, so names that repeat gain their identifiers."""
    names: dict[_Place, str] = {}
    for variant, table in parts:
        columns = [*_IDENTIFIERS[table], "name"]
        distinct = read_arrow(run, table, variant, columns).group_by(columns).aggregate([])
        for *key, name in zip(*distinct.to_pydict().values(), strict=True):
            names.setdefault((table, *key), name or key[-1])
    if lost := [place for place, name in names.items() if name in _READ_AS_MISSING]:
        areas = [place for place in names if place[0] == "areas"]
        codes = identify([place[1] for place in areas], [None] * len(areas)) or ()
        for place in lost:
            known = country(names[place]) if codes and all(codes) and place in areas else None
            names[place] = known.name if known else f"{names[place]} ({_IDENTIFIERS[place[0]][-1]})"
    uses = Counter(names.values())
    return {
        place: name if uses[name] == 1 else f"{name} ({_spelled(place)})" for place, name in names.items()
    }


def _spelled(place: _Place) -> str:
    table, *key = place
    return ("region " if table == "regions" else "") + ", ".join(filter(None, key))
