"""Errors of the town methods on census panels, with the shipped coefficients, as a Markdown table.

python benchmarks/accuracy/panels.py --data-dir ../shared/data
"""

import argparse
from pathlib import Path

import pandas as pd

import urbpipe

METHODS = ("arithmetic", "geometric", "incremental", "calibrated")
LAUNCHES_AND_TARGETS = {
    "india-towns": [(2001, 2011), (1991, 2011)],
    "africa-agglomerations": [(2010, 2015), (2000, 2015), (2000, 2010), (1990, 2010)],
    "japan-municipalities": [(2015, 2020), (2010, 2020)],
    "malaysia-districts": [(2010, 2020), (2000, 2020)],
    "former-soviet-cities": [(2002, 2010), (1989, 2010)],
    "europe-cities": [(2001, 2011), (1991, 2011)],
    "brazil-municipal-totals": [(2010, 2022)],
}


def errors(panel: pd.DataFrame, launch: int, target: int) -> pd.DataFrame:
    """Per cent by which each method missed the count, for places that all of them forecast."""
    counts = panel.pivot(index="city", columns="year", values="population")
    scored = (counts.loc[:, :launch].count(axis=1) >= 3) & (counts[launch] >= 1000) & counts[target].notna()
    known = panel[panel.city.isin(counts.index[scored]) & (panel.year <= launch)]
    run = urbpipe.run(
        {
            "years": {"start": launch, "end": target},
            "sources": {"cities": {"values": known[["area", "city", "year", "population"]]}},
            "variants": {method: {"cities": {"method": method}} for method in METHODS},
        }
    )
    cities = run.cities[run.cities.year == target]
    forecasts = cities.pivot(index="city", columns="variant", values="population")
    return 100 * (forecasts.div(counts[target], axis=0).dropna() - 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-dir", type=Path, required=True)
    folder = parser.parse_args().data_dir / "panels"
    print("| panel | launch | target | places |", " | ".join(f"`{name}`" for name in METHODS), "| bias |")
    print("|---" * (5 + len(METHODS)) + "|")
    for name, periods in LAUNCHES_AND_TARGETS.items():
        panel = pd.read_csv(folder / f"{name}.csv", dtype={"area": str, "city": str}, keep_default_na=False)
        for launch, target in periods:
            missed = errors(panel, launch, target)
            medians = missed.abs().median().round(1)[list(METHODS)]
            cells = [f"**{each}**" if each == medians.min() else each for each in medians]
            bias = f"{missed.calibrated.median():+.1f}".replace("-", "−")
            print("|", " | ".join(map(str, [name, launch, target, f"{len(missed):,}", *cells, bias])), "|")


if __name__ == "__main__":
    main()
