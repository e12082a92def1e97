"""Sets the 80 per cent intervals of regions' totals, summed from their members, beside the UN's own.

python benchmarks/accuracy/totals.py --data-dir ../shared/data
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

from urbpipe.numerics import sampling
from urbpipe.pipeline.select import select
from urbpipe.pipeline.variant import open_log, through_stages
from urbpipe.scenario.load import load
from urbpipe.sources.read import read
from urbpipe.uncertainty.regions import region_bounds
from urbpipe.uncertainty.totals import total_spreads

WORLD = Path(__file__).resolve().parents[2] / "scenarios" / "world-2100.yaml"
TRIED = [(0, 0), (0.01, 0), (0.02, 0), (0.03, 0), (0.05, 0), (0.02, 0.01), (0.1, 0.05), (1, 1)]
YEARS = np.array([2050, 2100])


def compare(data_dir: Path) -> None:
    # Totals alone, so that no country is left out for want of a share urban.
    variant = load({"extends": str(WORLD), "sources": {"urban": None}, "uncertainty": None}).variants[0]
    data = read(variant, data_dir / "published", "totals")[0]
    log = open_log(variant, data)
    results = through_stages(variant, data, select(variant, data, log), log, {})
    areas, regions = results.areas, results.regions
    spreads, columns = total_spreads(areas, regions, areas.rows[:0], 80, log), YEARS - areas.years[0]
    known = np.flatnonzero(spreads.regions.any(axis=(0, 2)))
    theirs = sampling.total_factors(spreads.regions, [80])[:, 0, known][..., columns]
    summed = replace(spreads, regions=np.zeros_like(spreads.regions))

    def ours() -> np.ndarray:
        bounds = region_bounds(areas, regions, None, summed, [80], 0, log)["total"] / regions.total
        return bounds[:, 0, known][..., columns]

    print(f"Per cent from the total in {YEARS}: summed, then the UN's")
    for row, *both in zip(regions.rows[known], ours().T.swapaxes(0, 1), theirs.T.swapaxes(0, 1), strict=True):
        print(data.regions.places.label(row), *(np.round(100 * (each - 1), 1).tolist() for each in both))
    print(f"Width over the UN's, in {len(known)} regions")
    for sampling.TOTAL_CORRELATION in TRIED:
        ratio = np.diff(ours(), axis=0)[0] / np.diff(theirs, axis=0)[0]
        miss = np.sqrt((np.log(ratio) ** 2).mean())
        print(
            f"{sampling.TOTAL_CORRELATION}: median {np.median(ratio, axis=0).round(2)}, rms of ln {miss:.3f}"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-dir", type=Path, required=True, help="holds tidy/ and published/")
    compare(parser.parse_args().data_dir)
