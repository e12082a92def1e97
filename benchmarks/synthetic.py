"""Writes a made-up scenario of many areas: `synthetic.py FOLDER AREAS SEED`."""

import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

SCENARIO = """\
years: {start: 1950, end: 2050}
sources: {total: totals.csv, urban: observations.csv}
method: wup2018
variants:
  published: {}
  documented: {method: {convention: documented}}
"""
TREE = """\
years: {start: 1950, end: 2050}
sources: {total: totals.csv, urban: observations.csv, regions: regions.csv}
method: wup2018
"""
CONTROLLED = """\
extends: tree.yaml
sources: {total: [{path: totals.csv, until: 2010}, parents.csv], urban: [observations.csv, parents.csv]}
control: all
"""


def write(folder: Path, areas: int, seed: int) -> None:
    random = np.random.default_rng(seed)
    codes = np.array([f"A{area:06d}" for area in range(areas)])

    def save(name: str, column: str, years: np.ndarray, values: np.ndarray) -> None:
        rows = {"area": codes.repeat(len(years)), "year": np.tile(years, areas), column: values.ravel()}
        pd.DataFrame(rows).to_csv(folder / name, index=False)

    folder.mkdir()
    years, censuses = np.arange(1950, 2051, 5), np.arange(1950, 2011, 10)
    logs = random.normal(11, 1.5, (areas, 1)) + random.normal(0.06, 0.03, (areas, len(years))).cumsum(axis=1)
    save("totals.csv", "population", years, np.exp(logs).round().astype(int))
    logits = random.normal(-1.5, 0.8, (areas, 1)) + random.normal(0.2, 0.08, (areas, len(censuses))).cumsum(
        axis=1
    )
    save("observations.csv", "percent_urban", censuses, (100 / (1 + np.exp(-logits))).round(3))
    (folder / "areas.yaml").write_text(SCENARIO)
    total = pd.DataFrame(np.exp(logs).round(), codes, years)
    write_tree(folder, total, total[censuses] / (1 + np.exp(-logits)))


def write_tree(folder: Path, total: pd.DataFrame, urban: pd.DataFrame) -> None:
    """Districts of 20 areas, provinces of 50 districts, and a nation, which alone has a projection."""
    number = np.arange(len(total))
    levels = [total.index, [f"D{n}" for n in number // 20], [f"P{n}" for n in number // 1000]]
    levels.append(["Nation"] * len(total))
    links = [pd.DataFrame({"area": inner, "region": outer}) for inner, outer in pairwise(levels)]
    pd.concat(links).drop_duplicates().to_csv(folder / "regions.csv", index=False)
    counted = pd.DataFrame({"total": total.stack(), "urban": urban.stack().round()})
    year = counted.index.get_level_values(1)
    sums = [
        counted.groupby([np.repeat(level, total.shape[1]), year]).sum(min_count=1) for level in levels[1:]
    ]
    parents = pd.concat(sums).rename_axis(["area", "year"]).query("year <= 2010 or area == 'Nation'")
    parents.to_csv(folder / "parents.csv")
    (folder / "tree.yaml").write_text(TREE)
    (folder / "controlled.yaml").write_text(CONTROLLED)


if __name__ == "__main__":
    write(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
