"""The layouts of the UN's 2025 downloads, on invented figures, read as the manual's page says."""

import re
from pathlib import Path

import pandas as pd
import pytest
import yaml

import urbpipe

PAGE = (Path(__file__).parents[2] / "docs/outlook.md").read_text("utf-8")
PLACES = [(900, "World", None, 1), (404, "Kenya", "KEN", 4), (800, "Uganda", "UGA", 4)]
YEARS = range(2015, 2051)


def total(code, year):
    return (80_000 if code == 900 else code * 50) + 300.125 * (year - 2015)


def share(code, year):
    return 0.2 + code / 10_000 + 0.004 * (year - 2015)


def long_table(parts):
    return pd.DataFrame(
        {"LocID": code, "Location": name, "Notes": None, "ISO3_Code": iso3, "LocType": kind}
        | {"LocTypeName": "Country/Area" if iso3 else "World", "Category": category, "Year": year}
        | {"Pop": round(part * total(code, year), 3), "percPop": 100 * part, "Pop_rate": 1.5}
        for code, name, iso3, kind in PLACES
        for year in YEARS
        for category, part in parts(share(code, year)).items()
    )


@pytest.fixture
def downloads(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    national = long_table(lambda urban: {"Urban": urban, "Rural": 1 - urban, "Total": 1})
    national.to_csv("WUP2025-DB-National-Definitions-Population-Data.csv.gz", index=False)
    long_table(
        lambda urban: (
            {"Cities": urban / 4, "Towns": urban * 0.75, "Cities and Towns": urban}
            | {"Rural": 1 - urban, "Total": 1}
        )
    ).to_csv("WUP2025-DB-DEGURBA-Level1-Population-Surface-Data.csv.gz", index=False)
    pd.DataFrame(
        {"LocID": 404, "Location": "Kenya", "ISO3_Code": "KEN", "ISO2_Code": "KE", "City_Code": code}
        | {"City_Name": name, "Capital": 0, "Year": year, "TimeMid": year + 0.5}
        | {"Pop": 100.5 + year - 2015, "Pop_plausibility": "High", "AREA_km2": 40}
        for code, name, first in [(1, "Port", 2015), (2, "Mill", 2020), (3, "Later", 2030)]
        for year in range(first, 2051)
    ).to_csv("WUP2025-DB-DEGURBA-Cities-Population-Surface-Data.csv.gz", index=False)
    labels = ["Index", "Location", "Notes", "LocID", "ISO3_Code", "ISO2_Code", "SDMX_Code", "LocType"]
    national = national.assign(
        Index=1, Notes="", ISO2_Code="", SDMX_Code=national.LocID, ParentID=900
    ).fillna("")
    for name, column in (("F14", "Pop"), ("F15", "percPop")):
        with pd.ExcelWriter(f"WUP2025-{name}.xlsx") as book:
            for sheet in ("Urban", "Rural"):
                own = national[national.Category == sheet]
                wide = own.pivot(index=[*labels, "LocTypeName", "ParentID"], columns="Year", values=column)
                wide.reset_index().to_excel(book, sheet_name=sheet, index=False)


def block(name):
    return yaml.safe_load(re.search(rf'```yaml title="{name}.yaml"\n(.*?)```', PAGE, re.DOTALL)[1])


def kenya(run, year):
    return run.areas.query("name == 'Kenya' and year == @year").iloc[0]


def test_as_sources(downloads):
    run = urbpipe.run(block("wup2025"))
    assert set(run.areas.name) == {"Kenya", "Uganda"}
    assert (kenya(run, 2025).percent_urban, kenya(run, 2050).total) == pytest.approx((28.04, 30_704_375))
    assert (kenya(run, 2025).status, kenya(run, 2026).status) == ("observed", "projected")
    assert run.cities.query("year == 2025").population.tolist() == [110_500, 110_500]


def test_as_a_reference(downloads):
    given = block("wup2025")
    follow = block("follow-un")
    run = urbpipe.run(given | {"method": follow["method"], "sources": given["sources"] | follow["sources"]})
    assert kenya(run, 2050).percent_urban == pytest.approx(38.04)


@pytest.mark.parametrize("source", re.findall(r"^\| .* \| `(\{path: WUP2025.*)` \|$", PAGE, re.MULTILINE))
def test_the_other_files_as_urban(downloads, source):
    given = block("wup2025")
    given["sources"]["urban"] = yaml.safe_load(source)
    assert kenya(urbpipe.run(given), 2025).percent_urban == pytest.approx(28.04)
