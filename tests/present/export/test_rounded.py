import csv
from pathlib import Path

import pandas as pd
from python_calamine import CalamineWorkbook

import urbpipe

FORMAT_1 = Path(__file__).parents[2] / "store" / "format-1"
PERSONS = ["total", "urban", "rural"]


def steady(column, **by_area):
    rows = [(area, year, value) for area, value in by_area.items() for year in (2000, 2010, 2020)]
    return {"values": [dict(zip(("area", "year", column), row, strict=True)) for row in rows]}


def in_year(path, year, *columns):
    with path.open() as file:
        return [[row[name] for name in columns] for row in csv.DictReader(file) if row["year"] == str(year)]


def test_a_nation_and_overlapping_regions_add_up_in_every_format(cli, tmp_path):
    scenario = {
        "years": {"start": 2000, "end": 2020},
        "sources": {
            "total": steady("population", A=1000.4, B=2000.4, C=3000.3, Nation=6001.1),
            "urban": steady("urban", A=1000.4, B=500.4, C=600.3, Nation=2101.1),
            "regions": {"values": {"Nation": ["North", "C"], "North": ["A", "B"], "Poor": ["B", "C"]}},
        },
        "control": ["Nation"],
    }
    run = urbpipe.run(scenario, out=tmp_path / "outputs").path
    cli("export", run, "--format", "csv", "--round", "-o", "tables")
    assert in_year(tmp_path / "tables/areas.csv", 2010, "area", *PERSONS) == [
        ["A", "1001", "1001", "0"],
        ["B", "2000", "500", "1500"],
        ["C", "3000", "600", "2400"],
        ["Nation", "6001", "2101", "3900"],
    ]
    assert in_year(tmp_path / "tables/regions.csv", 2010, "region", *PERSONS) == [
        ["Nation", "6001", "2101", "3900"],
        ["North", "3001", "1501", "1500"],
        ["Poor", "5000", "1100", "3900"],
    ]
    cli("export", run, "--format", "iamc", "--round", "-o", "iamc.csv")
    assert '"A","Population|Urban","million",0.001001,' in (tmp_path / "iamc.csv").read_text()
    cli("export", run, "--format", "xlsx", "--round", "-o", "book.xlsx")
    rows = CalamineWorkbook.from_path(tmp_path / "book.xlsx").get_sheet_by_name("Total").to_python()
    assert [row[3] for row in rows[4:]] == [1001, 2000, 3000, 6001]


def test_a_run_of_format_1_with_cities_and_intervals(cli, tmp_path):
    cli("export", FORMAT_1, "--format", "csv", "--round", "-o", "tables")
    exact = urbpipe.load(FORMAT_1)
    areas, regions, cities, classes, bounds = (
        pd.read_csv(tmp_path / f"tables/{name}.csv", engine="pyarrow")
        for name in ("areas", "regions", "cities", "size_classes", "intervals")
    )
    assert (
        areas.groupby(["variant", "year"])[PERSONS].sum().values.tolist() == regions[PERSONS].values.tolist()
    )
    assert regions.urban.tolist() == exact.regions.urban.round().tolist()
    assert areas.percent_urban.tolist() == exact.areas.percent_urban.tolist()
    key = ["variant", "area", "year"]
    summed = classes.groupby(key).population.sum()
    assert summed.tolist() == areas.set_index(key).urban[summed.index].tolist()
    listed = classes[classes.size_class != "residual"].groupby(key).population.sum()
    assert listed[listed > 0].tolist() == cities.groupby(key).population.sum().tolist()
    for rounded, stored in ((cities, exact.cities), (classes, exact.size_classes)):
        assert rounded.population.dtype == int
        assert ((rounded.population - stored.population).abs() < 1).all()
    lower = exact.intervals.lower
    assert bounds.lower.tolist() == lower.where(bounds.measure == "percent_urban", lower.round()).tolist()
