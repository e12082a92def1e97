"""The report as a whole, held within its size."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

from urbpipe.common.problems import counted, listing
from urbpipe.present import page, provenance
from urbpipe.present.emphasis import adopted, has_one_town, in_order, marked, put_forward
from urbpipe.present.explanation import explanation, ranked_warnings, water_caveat
from urbpipe.present.interval_note import interval_note
from urbpipe.present.measure_names import describe, order
from urbpipe.present.panel import has_measure
from urbpipe.present.report.atlas import Atlas
from urbpipe.present.report.finding import finding
from urbpipe.present.report.payload import payload
from urbpipe.store.stored_run import Run, row_count

MOST_BYTES = 4_900_000
_FEWEST_VARIANTS, _MOST_VARIANTS = 3, 100
_ROWS_THAT_FIT = 1_200_000  # roughly, once years are thinned
_MOST_ROWS, _LEADING_WARNINGS = 400, 4
_ROOM_FOR_NOTES = 5_000

Row = TypeVar("Row")


class Report(NamedTuple):
    html: str
    omissions: list[str]
    """What the page leaves out, as it also says itself."""


def report(run: Run, most_bytes: int = MOST_BYTES, map: dict[str, Any] | None = None) -> Report:
    """A map's shapes come on top of `most_bytes`, so that they cost no place its figures."""
    atlas = Atlas(run, variants_drawn(run))
    omissions: list[str] = []
    if len(atlas.variants) < len(run.variants):
        omissions.append(f"Only the first {len(atlas.variants)} of {len(run.variants):,} variants are drawn.")
    context = _context(run, atlas, omissions)
    frame = page.render("report/report.html", **context, data={}, omissions=omissions)
    figures = payload(atlas, most_bytes - len(frame.encode()) - _ROOM_FOR_NOTES)
    omissions += figures.omissions
    numbers = {name: number for number, name in enumerate(atlas.variants)}
    forward = put_forward(run.manifest)
    figures.data |= {
        "adopted": numbers.get(adopted(run.manifest) or ""),
        "putForward": None if forward is None else numbers.get(forward, 0),
        "waterCaveat": water_caveat(run.manifest),
    }
    if map:
        context |= page.pictures("lines", "bars", "map") | {"map": map}
    return Report(
        page.render("report/report.html", **context, data=figures.data, omissions=omissions), omissions
    )


def variants_drawn(run: Run) -> list[str]:
    """Readers would rather lose the later variants than their own area."""
    fitting = _ROWS_THAT_FIT * len(run.variants) // row_count(run, *run.tables)
    return in_order(run.manifest)[: min(max(fitting, _FEWEST_VARIANTS), _MOST_VARIANTS)]


def _context(run: Run, atlas: Atlas, omissions: list[str]) -> dict[str, Any]:
    def first(rows: Sequence[Row], what: str) -> Sequence[Row]:
        if len(rows) > _MOST_ROWS:
            omissions.append(f"Only the first {_MOST_ROWS} of {len(rows):,} {what} are listed.")
        return rows[:_MOST_ROWS]

    manifest, counts = run.manifest, atlas.counts
    extent = [counted(counts[kind], kind) for kind in ("area", "region", "city") if counts[kind]]
    extent += [f"{atlas.years[0]}–{atlas.years[-1]}"]
    extent += [counted(len(run.variants), "variant")] * (len(run.variants) > 1)
    headlines = [
        (marked(manifest, name), line)
        for name in in_order(manifest)
        for line in manifest["variants"][name]["headlines"]
    ]
    headlines.sort(key=lambda each: (each[1]["subject"], each[1]["years"], order(each[1]["measure"])))
    leading, ranked = atlas.leading, ranked_warnings(manifest)
    idle = "cities.size_classes" if has_one_town(manifest) else None
    assumptions = [row for row in provenance.assumptions(manifest) if row.key != idle]
    is_titled = manifest["title"] != run.name or leading.key.kind == "all"
    return page.pictures("lines", "bars") | {
        "run": run,
        "title": manifest["title"] if is_titled else leading.name,
        "finding": finding(leading, atlas.years, adopted(manifest), atlas.shown[0]),
        "extent": extent,
        "has_urban": any(has_measure(run, variant, "urban") for variant in run.variants),
        "all_variants_drawn": len(atlas.variants) == len(run.variants),
        "interval_note": interval_note(manifest),
        "headlines": first(headlines, "rows of the summary"),
        "assumptions": first(assumptions, "assumptions"),
        "explained": explanation(manifest),
        "leading_warnings": [each.text for each in ranked[:_LEADING_WARNINGS] if each.bears_on_figures],
        "warnings": first([each.text for each in ranked], "warnings"),
        "notes": first(manifest["notes"], "notes"),
        "sources": first(provenance.sources(manifest), "sources"),
        "listing": listing,
        "describe": describe,
    }
