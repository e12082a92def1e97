"""The short tables that `urbpipe run` prints: a few years, by variant."""

import html
from itertools import chain, repeat

from urbpipe.common.columns import aligned
from urbpipe.present.interval_note import interval_note
from urbpipe.store.manifest import Headline, Manifest

_VARIANTS_SHOWN = 40
_MEASURES = {
    "total": "total",
    "urban": "urban",
    "percent_urban": "per cent urban",
    "population": "population",
    "water_demand": "water, m³/day",
    "wastewater_flow": "wastewater, m³/day",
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
    return list(filter(None, [f"And {more:,} more variants." * (more > 0), interval_note(manifest)]))


def _tables(manifest: Manifest, shown: dict[str, list[Headline]] | None) -> list[list[list[str]]]:
    variants = list(manifest["variants"])
    tables: dict[tuple[str, tuple[int, ...]], Lines] = {}
    for variant in variants[:_VARIANTS_SHOWN]:
        for headline in shown[variant] if shown else manifest["variants"][variant]["headlines"]:
            tables.setdefault((headline["subject"], tuple(headline["years"])), []).append((variant, headline))
    return [_table(subject, years, lines, len(variants) > 1) for (subject, years), lines in tables.items()]


def _table(subject: str, years: tuple[int, ...], lines: Lines, name_variants: bool) -> list[list[str]]:
    rows = [[subject, "", *map(str, years)]]
    for measure, label in _MEASURES.items():
        own = [(variant, headline["values"]) for variant, headline in lines if headline["measure"] == measure]
        largest = max((value or 0 for _, values in own for value in values), default=0)
        size, unit = _unit(measure, largest)
        decimals = int(measure == "percent_urban" or largest / size < 1000)
        for index, (variant, values) in enumerate(own):
            figures = ["" if value is None else _figure(value / size, decimals) for value in values]
            rows.append(["" if index else f"  {label}{unit}", variant, *figures])
    return rows if name_variants else [[row[0], *row[2:]] for row in rows]


def _unit(measure: str, largest: float) -> tuple[float, str]:
    """Demographers read areas in thousands, and engineers want a town to the person."""
    if measure in ("total", "urban", "population") and largest >= 1e9:
        return 1e6, ", millions"
    if (measure in ("total", "urban") and largest >= 1e5) or (measure == "population" and largest >= 1e8):
        return 1e3, ", thousands"
    return 1, ""


def _figure(value: float, decimals: int) -> str:
    return f"{value:,.{decimals}f}" if value < 1e12 else f"{value:.3g}"
