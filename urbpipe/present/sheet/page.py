"""The calculation sheet as one page of plain HTML."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
from markupsafe import Markup

from urbpipe.common.problems import label_of, refuse
from urbpipe.methods.water.parameters import MEASURES, Water
from urbpipe.methods.water.standard import CAVEAT
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Series
from urbpipe.present import page, provenance
from urbpipe.present.explanation import ranked_warnings
from urbpipe.present.measure_names import describe
from urbpipe.present.pictures.description import filled
from urbpipe.present.pictures.lines import Line, line_inputs
from urbpipe.present.pictures.rendering import image
from urbpipe.present.report.atlas import Atlas
from urbpipe.present.report.views import Key
from urbpipe.present.sheet.blocks import method_blocks, water_block
from urbpipe.present.sheet.calculator import grouped, written
from urbpipe.present.sheet.town import TownVariant, town_variant
from urbpipe.store.stored_run import Run

_MOST_VARIANTS, _MOST_YEARS = 20, 6


def sheet(run: Run, key: Key) -> str:
    adopted = run.manifest["scenario"].get("adopt")
    names = sorted(run.variants, key=lambda name: name != adopted)
    if len(names) > _MOST_VARIANTS:
        raise refuse(run.path, f"A calculation sheet has room for {_MOST_VARIANTS} variants. Run fewer.")
    atlas = Atlas(run, names, only={key})
    place = atlas.places[key]
    variants = [town_variant(run, name, key, view, atlas.years) for name, view in place.views.items()]
    years = _design_years(variants, place.name)
    watered = [
        (each, Water.model_validate(given))
        for each in variants
        if (given := each.settings["cities"]["water"])
    ]
    shown = [pair for pair in watered if len(watered) == 1 or pair[0].name == adopted]
    return page.render(
        "working.html",
        run=run,
        town=place.name,
        years=years,
        adopted=adopted,
        variants=variants,
        left_out=[name for name in names if name not in place.views],
        counts=[(names, _counts(counts)) for names, counts in _distinct_counts(variants)],
        chart=_chart(variants, years),
        methods=method_blocks(variants, years),
        watered=[each for each, _ in watered],
        water=[(each, water_block(each, water, years)) for each, water in shown],
        assumed=[
            row
            for each, water in shown or watered[:1]
            for row in water.assumed([each.stored("population", year) for year in years])
        ],
        citations=dict.fromkeys(
            part.citation
            for each in variants
            if each.method
            for part in getattr(each.method, "of", [each.method])
        ),
        sources=[each for each in provenance.sources(run.manifest) if each.role != "regions"],
        warnings=[
            each.text
            for each in ranked_warnings(run.manifest)
            if each.bears_on_figures
            and (_names(each.text, label_of(key.id, place.name)) or atlas.counts["city"] == 1)
        ],
        water_titles={name: describe(name).title for name in MEASURES},
        caveat=CAVEAT * any(water.standard is not None for _, water in watered),
        grouped=grouped,
        by_symbol=lambda rows: [list(same) for _, same in groupby(rows, lambda row: row.step.symbol)],
        isfinite=np.isfinite,
    )


def _names(warning: str, label: str) -> bool:
    """Whether the place is among those that it lists, and not just part of another's name."""
    return bool(re.search(rf"(?:[:,;]| for) {re.escape(label)}(?:[,;.]| in \d| from | and \d)", warning))


def _design_years(variants: Sequence[TownVariant], name: str) -> list[int]:
    """Those of `years.show` that all project; else each tenth year from the last count, and the last year."""
    last = max(each.town.counts.last_time.item() for each in variants)
    ahead = [
        year
        for year in variants[0].years.tolist()
        if year > last and all(np.isfinite(each.stored("population", year)) for each in variants)
    ]
    if not ahead:
        raise refuse(None, f"The run has no year after {name}'s last count, {spell(last)}. Raise years.end.")
    chosen = sorted(set(variants[0].settings["years"].get("show") or ()).intersection(ahead))
    return (
        chosen
        or [year for year in ahead if (year - round(last)) % 10 == 0 or year == ahead[-1]][-_MOST_YEARS:]
    )


def _distinct_counts(variants: Sequence[TownVariant]) -> list[tuple[list[str], Series]]:
    found: dict[bytes, tuple[list[str], Series]] = {}
    for each in variants:
        counts = each.town.counts
        found.setdefault(counts.time.tobytes() + counts.value.tobytes(), ([], counts))[0].append(each.name)
    return list(found.values())


def _counts(counts: Series) -> list[tuple[str, list[str]]]:
    time, value = (each[0, : counts.count[0]] for each in (counts.time, counts.value))
    increase = np.diff(value, prepend=np.nan)
    apart = np.diff(time, prepend=np.nan)
    # Increases over unequal intervals cannot be set against one another.
    change = np.where(np.abs(np.diff(apart, prepend=np.nan)) < 1, np.diff(increase, prepend=np.nan), np.nan)
    columns, rates = (apart, value, increase, change), increase / np.roll(value, 1)
    return [
        (
            spell(time[at]),
            [
                *("" if np.isnan(column[at]) else written(round(column[at])) for column in columns),
                f"{rates[at]:.2%}".replace("-", "−") if at else "",
            ],
        )
        for at in range(len(time))
    ]


def _chart(variants: Sequence[TownVariant], years: Sequence[int]) -> Markup:
    counts = variants[0].town.counts
    observed = dict(
        zip(*(each[0, : counts.count[0]].tolist() for each in (counts.time, counts.value)), strict=True)
    )
    lines = [
        Line(
            each.name,
            each.years,
            np.where(each.years <= years[-1], each.view.series["population"], np.nan),
            look,
            False,
            {} if look else {time: count for time, count in observed.items() if time > each.years[0] - 1},
        )
        for look, each in enumerate(variants)
    ]
    inputs: dict[str, Any] = line_inputs(lines) | {
        "font": 12,
        "projectedFrom": variants[0].view.projected_from,
    }
    # The renderer escapes the labels.
    return Markup(image(filled("lines", **inputs) | {"width": 700, "height": 290}, ".svg").decode())
