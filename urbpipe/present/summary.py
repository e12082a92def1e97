"""The short tables that `urbpipe run` prints: a few years, by variant."""

import html
from itertools import chain, repeat

from urbpipe.common.columns import aligned
from urbpipe.methods.water.parameters import TOTALS
from urbpipe.present.emphasis import adopted, in_order, marked
from urbpipe.present.explanation import water_caveat
from urbpipe.present.interval_note import interval_note
from urbpipe.store.manifest import Headline, Manifest

_VARIANTS_SHOWN = 40
_MEASURES = {
    "total": "total",
    "urban": "urban",
    "percent_urban": "per cent urban",
    "population": "population",
}
_WATER = {
    "water_domestic": "domestic",
    "water_floating": "floating",
    "water_other": "other",
    "water_losses": "losses",
    "water_fire": "fire",
    "water_demand": "water demand",
    "water_peak": "water, peak",
    "wastewater_flow": "wastewater",
    "wastewater_peak": "wastewater, peak",
}
Lines = list[tuple[str, Headline]]


def summary(manifest: Manifest, shown: dict[str, list[Headline]] | None = None) -> str:
    """`shown` has each variant's headlines, in place of the manifest's."""
    labels = _label_columns(manifest)
    tables = ["\n".join(aligned(rows, left=labels)) for rows in _tables(manifest, shown)]
    return "\n\n".join([" ".join(manifest["title"].split()), *tables, *_remarks(manifest)]) + "\n"


def summary_html(manifest: Manifest) -> str:
    """For a notebook, with the warnings that the command would print."""
    parts, labels = [f"<h4>{_text(manifest['title'])}</h4>"], _label_columns(manifest)
    for rows in _tables(manifest, None):
        parts.append("<table>")
        for tag, row in zip(chain(["th"], repeat("td")), rows, strict=False):
            sides = chain(repeat("left", labels), repeat("right"))
            cells = (f'<{tag} style="text-align: {next(sides)}">{_text(cell)}</{tag}>' for cell in row)
            parts.append(f"<tr>{''.join(cells)}</tr>")
        parts.append("</table>")
    said = [*_remarks(manifest), *(f"Warning: {warning}" for warning in manifest["warnings"])]
    parts += [f"<p>{_text(each)}</p>" for each in said]
    # The classes keep a notebook from reading dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _text(text: str) -> str:
    return html.escape(text.strip())


def _label_columns(manifest: Manifest) -> int:
    return 1 + (len(manifest["variants"]) > 1)


def _remarks(manifest: Manifest) -> list[str]:
    more = len(manifest["variants"]) - _VARIANTS_SHOWN
    said = [f"And {more:,} more variants." * (more > 0), interval_note(manifest), water_caveat(manifest)]
    return list(filter(None, said))


def _tables(manifest: Manifest, shown: dict[str, list[Headline]] | None) -> list[list[list[str]]]:
    variants, chosen = in_order(manifest), adopted(manifest)
    tables: dict[tuple[str, tuple[int, ...]], Lines] = {}
    for variant in variants[:_VARIANTS_SHOWN]:
        for headline in shown[variant] if shown else manifest["variants"][variant]["headlines"]:
            # Beside an adopted variant, the others' water is given only in total.
            if chosen in (None, variant) or headline["measure"] in (*_MEASURES, *TOTALS):
                key = headline["subject"], tuple(headline["years"])
                tables.setdefault(key, []).append((marked(manifest, variant), headline))
    found = [
        rows
        for (subject, years), lines in tables.items()
        for rows in (_table(subject, years, lines), _water_table(subject, years, lines))
        if rows
    ]
    return found if len(variants) > 1 else [[[row[0], *row[2:]] for row in rows] for rows in found]


def _water_table(subject: str, years: tuple[int, ...], lines: Lines) -> list[list[str]]:
    """Every part that there is in million litres, and then the totals in cubic metres."""
    flows = {
        measure: [(variant, line["values"]) for variant, line in lines if line["measure"] == measure]
        for measure in _WATER
    }
    if not flows["water_demand"]:
        return []
    largest = max(value or 0 for _, values in flows["water_demand"] for value in values)
    rows = []
    for heading, measures, size, decimals in (
        (f"{subject}, million litres a day", _WATER, 1000, 2 + (largest < 10_000)),
        ("In cubic metres a day", TOTALS, 1, int(largest < 1000)),
    ):
        rows.append([heading, "", *map(str, years)])
        for measure in measures:
            own = [each for each in flows[measure] if measure in TOTALS or any(each[1])]
            for index, (variant, values) in enumerate(own):
                figures = ["" if value is None else _figure(value / size, decimals) for value in values]
                rows.append(["" if index else f"  {_WATER[measure]}", variant, *figures])
    return rows


def _table(subject: str, years: tuple[int, ...], lines: Lines) -> list[list[str]]:
    rows = [[subject, "", *map(str, years)]]
    for measure, label in _MEASURES.items():
        own = [(variant, headline["values"]) for variant, headline in lines if headline["measure"] == measure]
        largest = max((value or 0 for _, values in own for value in values), default=0)
        size, unit = _unit(measure, largest)
        decimals = int(measure == "percent_urban" or largest / size < 1000)
        for index, (variant, values) in enumerate(own):
            figures = ["" if value is None else _figure(value / size, decimals) for value in values]
            rows.append(["" if index else f"  {label}{unit}", variant, *figures])
    return rows


def _unit(measure: str, largest: float) -> tuple[float, str]:
    """Demographers read areas in thousands, and engineers want a town to the person."""
    if measure in ("total", "urban", "population") and largest >= 1e9:
        return 1e6, ", millions"
    if (measure in ("total", "urban") and largest >= 1e5) or (measure == "population" and largest >= 1e8):
        return 1e3, ", thousands"
    return 1, ""


def _figure(value: float, decimals: int) -> str:
    return f"{value:,.{decimals}f}" if value < 1e12 else f"{value:.3g}"
