"""Writes a made-up scenario of many places: `synthetic.py areas|shares|cities FOLDER PLACES SEED`."""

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
SHARES = """\
years: {start: 1950, end: 2050}
sources: {total: totals.csv, urban: observations.csv}
method: wup2014
variants:
  wup2014: {}
  logistic_table: {method: logistic_table}
"""
CITIES = """\
years: {start: 1975, end: 2050}
sources:
  cities: {path: cities.csv.gz, unit: thousands}
cities: {method: calibrated}
"""
DECLARED = """\
extends: guessed.yaml
sources:
  cities: {columns: {area: ISO3_Code, city: City_Code, name: City_Name, year: Year, population: Pop}}
"""


def write_areas(folder: Path, areas: int, seed: int) -> None:
    total, logits = write_sources(folder, areas, seed, np.arange(1950, 2011, 10))
    (folder / "areas.yaml").write_text(SCENARIO)
    write_tree(folder, total, total[logits.columns] / (1 + np.exp(-logits)))


def write_shares(folder: Path, areas: int, seed: int) -> None:
    write_sources(folder, areas, seed, np.array([1990, 2000, 2010]))
    (folder / "areas.yaml").write_text(SHARES)


def write_sources(
    folder: Path, areas: int, seed: int, censuses: np.ndarray
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Five-yearly totals, and a share urban at each census. Returns the totals and the shares' logits."""
    random = np.random.default_rng(seed)
    codes = np.array([f"A{area:06d}" for area in range(areas)])

    def save(name: str, column: str, years: np.ndarray, values: np.ndarray) -> None:
        rows = {"area": codes.repeat(len(years)), "year": np.tile(years, areas), column: values.ravel()}
        pd.DataFrame(rows).to_csv(folder / name, index=False)

    folder.mkdir()
    years = np.arange(1950, 2051, 5)
    logs = random.normal(11, 1.5, (areas, 1)) + random.normal(0.06, 0.03, (areas, len(years))).cumsum(axis=1)
    save("totals.csv", "population", years, np.exp(logs).round().astype(int))
    logits = random.normal(-1.5, 0.8, (areas, 1)) + random.normal(0.2, 0.08, (areas, len(censuses))).cumsum(
        axis=1
    )
    save("observations.csv", "percent_urban", censuses, (100 / (1 + np.exp(-logits))).round(3))
    return pd.DataFrame(np.exp(logs).round(), codes, years), pd.DataFrame(logits, codes, censuses)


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


def write_cities(folder: Path, cities: int, seed: int) -> None:
    """In the layout of WUP 2025's file. The columns after AREA_km2 stand for those that it also has."""
    random, years = np.random.default_rng(seed), np.arange(1975, 2026)
    names = ["India", "China", "Nigeria", "Brazil", "Korea, Republic of", "Côte d'Ivoire", "Namibia"]
    countries = pd.DataFrame(
        {
            "LocID": [356, 156, 566, 76, 410, 384, 516],
            "Location": names,
            "ISO3_Code": ["IND", "CHN", "NGA", "BRA", "KOR", "CIV", "NAM"],
            "ISO2_Code": ["IN", "CN", "NG", "BR", "KR", "CI", "NA"],
        }
    )
    places = countries.iloc[np.sort(random.integers(len(countries), size=cities))].reset_index(drop=True)
    syllables = random.choice(["ka", "lo", "mi", "san", "bé", "tu", "ra", "nor", "pur", "den"], (cities, 5))
    places["City_Code"] = np.arange(1, cities + 1)
    places["City_Name"] = ["".join(each).title() for each in syllables]
    places["Capital"] = (~places.LocID.duplicated()).astype(int)
    rows = places.loc[places.index.repeat(len(years))]
    year = np.tile(years, cities)
    growth = random.normal(0.02, 0.012, (cities, 1)) + random.normal(0, 0.004, (cities, len(years)))
    thousands = (50 * np.exp(random.exponential(0.8, (cities, 1)) + growth.cumsum(axis=1))).ravel()
    land = thousands / random.uniform(3, 12, cities).repeat(len(years))
    built = land * random.uniform(0.1, 0.3, len(rows))
    rows = rows.assign(
        Year=year,
        TimeMid=year + 0.5,
        Pop=thousands.round(3),
        Pop_plausibility=random.choice(["High", "Moderate", "Low"], cities).repeat(len(years)),
        AREA_km2=land.round(),
        BU_km2=built.round(3),
        BU_m2_per_capita=(1000 * built / thousands).round(3),
        Density=(1000 * thousands / land).round(3),
        Pop_rate=(100 * growth.ravel()).round(3),
        AREA_rate=random.normal(1, 1, len(rows)).round(3),
        BU_rate=random.normal(2, 1, len(rows)).round(3),
        PWCent_Longitude=random.uniform(-180, 180, cities).round(5).repeat(len(years)),
        PWCent_Latitude=random.uniform(-60, 70, cities).round(5).repeat(len(years)),
        Admin_Capital=0,
        Notes="",
    )
    first = np.where(random.random(cities) < 0.05, random.integers(1976, 2016, cities), 1975)
    folder.mkdir()
    rows[year >= first.repeat(len(years))].to_csv(
        folder / "cities.csv.gz", index=False, compression={"method": "gzip", "compresslevel": 3}
    )
    (folder / "guessed.yaml").write_text(CITIES)
    (folder / "declared.yaml").write_text(DECLARED)


if __name__ == "__main__":
    write = {"areas": write_areas, "shares": write_shares, "cities": write_cities}[sys.argv[1]]
    write(Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
