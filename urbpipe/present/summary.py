"""The short tables that `urbpipe run` prints: a few years, by variant."""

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
    variants = list(manifest["variants"])
    tables: dict[tuple[str, tuple[int, ...]], Lines] = {}
    for variant in variants[:_VARIANTS_SHOWN]:
        for headline in shown[variant] if shown else manifest["variants"][variant]["headlines"]:
            tables.setdefault((headline["subject"], tuple(headline["years"])), []).append((variant, headline))
    blocks = [" ".join(manifest["title"].split())]
    blocks += [_table(subject, years, lines, len(variants) > 1) for (subject, years), lines in tables.items()]
    if len(variants) > _VARIANTS_SHOWN:
        blocks.append(f"And {len(variants) - _VARIANTS_SHOWN:,} more variants.")
    blocks += filter(None, [interval_note(manifest)])
    return "\n\n".join(blocks) + "\n"


def _table(subject: str, years: tuple[int, ...], lines: Lines, name_variants: bool) -> str:
    rows = [[subject, "", *map(str, years)]]
    for measure, label in _MEASURES.items():
        own = [(variant, headline["values"]) for variant, headline in lines if headline["measure"] == measure]
        largest = max((value or 0 for _, values in own for value in values), default=0)
        size, unit = _unit(measure, largest)
        decimals = int(measure == "percent_urban" or largest / size < 1000)
        for index, (variant, values) in enumerate(own):
            figures = ["" if value is None else _figure(value / size, decimals) for value in values]
            rows.append(["" if index else f"  {label}{unit}", variant, *figures])
    return "\n".join(
        aligned(rows, left=2) if name_variants else aligned([[row[0], *row[2:]] for row in rows])
    )


def _unit(measure: str, largest: float) -> tuple[float, str]:
    """Demographers read areas in thousands, and engineers want a town to the person."""
    if measure in ("total", "urban", "population") and largest >= 1e9:
        return 1e6, ", millions"
    if (measure in ("total", "urban") and largest >= 1e5) or (measure == "population" and largest >= 1e8):
        return 1e3, ", thousands"
    return 1, ""


def _figure(value: float, decimals: int) -> str:
    return f"{value:,.{decimals}f}" if value < 1e12 else f"{value:.3g}"
