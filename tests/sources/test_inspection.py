import csv

import numpy as np
import pytest
import yaml

import urbpipe
from urbpipe.present.inspection_text import describe
from urbpipe.sources.inspection import inspect


def test_the_block_that_inspect_prints_reads_the_file(cli, reading, tmp_path):
    rows = "".join(f"NO,{variant},{year},{year}\n" for variant in ("High", "Medium") for year in (2020, 2030))
    (tmp_path / "un #1.csv").write_text(f"(thousands)\narea,variant,year,population\n{rows}")
    shown = cli("inspect", "un #1.csv").stdout
    assert "population in thousands (from the title)" in shown
    assert "2020 to 2030" in shown
    block = yaml.safe_load(shown[shown.index("sources:") :])["sources"]
    assert block["total"]["where"] == {"variant": "Medium"}
    assert reading(**block).figures("totals") == {"NO": {2020: 2_020_000, 2030: 2_030_000}}


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("year,urban,total\n1991,200,1000\n", "urban"),
        ("town,1991,2001\nAlba,500,600\n", "cities"),
        ("area,region\nKEN,East\n", "regions"),
        ("driver,year,growth\njobs,1992,5%\n", "drivers"),
    ],
)
def test_inspect_tells_the_kind_of_source(tmp_path, text, kind):
    (tmp_path / "file.csv").write_text(text)
    assert f"sources:\n  {kind}:\n" in describe(inspect(tmp_path / "file.csv", None, None))


def test_inspect_shows_the_layout_of_a_file_that_it_cannot_read(cli, tmp_path):
    (tmp_path / "file.csv").write_text("area,1991\nA,0.45\n")
    done = cli("inspect", "file.csv", status=2)
    assert "years across the header" in done.stdout
    assert "Set `unit`" in done.stderr


def yearly_shares():
    years = np.arange(1960, 2001)
    percent = 100 / (1 + np.exp(-np.interp(years, [1960, 1980.25, 2000], [-2, -1.5, 0])))
    lines = (
        f"{area},{year},{each:.3f}\n"
        for area in ("=Hill", "World")
        for year, each in zip(years, percent, strict=True)
    )
    return "area,year,percent_urban\n" + "".join(lines)


def test_recover_writes_the_corners_and_never_over_the_users_files(cli, reading, tmp_path):
    (tmp_path / "yearly.csv").write_text(yearly_shares())
    cli("recover", "yearly.csv", "-o", "found.csv")
    with (tmp_path / "found.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [(row["area"], row["date"][:4]) for row in rows] == [
        ("'=Hill", year) for year in ("1960", "1980", "2000")
    ]
    assert "1980-09-27" <= rows[1]["date"] <= "1980-10-03"
    written = reading(urban={"path": "found.csv"}).figures("shares")["=Hill"]
    assert written == pytest.approx(
        reading(urban={"path": "yearly.csv", "recover": True}).figures("shares")["=Hill"]
    )
    assert "not an earlier output" in cli("recover", "found.csv", "-o", "yearly.csv", status=2).stderr


def test_recovery_refuses_a_series_that_is_not_yearly(reading):
    found = reading(urban={"text": "year,percent_urban\n1990,20\n1995,22\n2000,25\n", "recover": True})
    assert "needs a share for every year" in found.problems[0]


def test_the_manifest_records_the_layout_that_inspect_prints(cli, tmp_path):
    (tmp_path / "towns.csv").write_text("Towns (thousands)\nTown;1991;2001\nAlba;5,5;6\nSource: invented\n")
    printed = yaml.safe_load(cli("inspect", "towns.csv", "--format", "yaml").stdout)
    layout = {key: value for key, value in printed["sources"]["cities"].items() if key != "path"}
    assert (layout["rows"], layout["columns"]) == ("3-", {"city": "Town", "population": "$B-"})
    run = urbpipe.run(
        {"years": {"end": 2011}, "sources": {"cities": str(tmp_path / "towns.csv")}, "cities": {}}
    )
    assert run.manifest["inputs"][0]["layout"] == layout
