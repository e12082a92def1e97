import os
import re

from urbpipe.store.revisions import pointed_to

FAULTY = {
    "bad.yaml": """\
years: {start: 2000, end: 2020}
sources:
  total: total.csv
  urban: urban.csv
  regions: regions.csv
methd: wup2018
""",
    "total.csv": """\
area,year,population
Over,2000,1000
Over,2020,2000
Minus,2000,-1000
Minus,2020,2000
Twice,2000,1000
Twice,2000,1100
Twice,2020,2000
Short,2000,1000
Short,2010,2000
Once,2000,1000
Once,2020,2000
""",
    "urban.csv": """\
area,year,urban
Over,2000,1200
Over,2010,900
Minus,2000,300
Minus,2010,400
Twice,2000,300
Twice,2010,400
Short,2000,300
Short,2010,400
Once,2000,300
Lost,2000,300
Lost,2010,400
""",
    "regions.csv": "area,region\nOver,East\nEast,West\nWest,East\n",
}


def test_run_prints_the_manuals_table_and_then_has_nothing_to_do(cli, scenarios, tmp_path):
    printed = cli("run", scenarios / "iran.yaml").stdout
    assert re.search(r"high +9,172 .* 25,4\d\d\n +medium .* 23,2\d\d\n +low .* 21,0\d\d\n", printed)
    assert "Results are in outputs/iran/".replace("/", os.sep) in printed
    assert (pointed_to(tmp_path / "outputs/iran/latest") / "areas.parquet").is_file()
    again = cli("run", scenarios / "iran.yaml", "--revision", "final")
    assert "Unchanged" in again.stdout
    assert "No revision final was made" in again.stderr


def test_every_problem_is_reported_in_one_go_and_nothing_is_written(cli, tmp_path):
    for name, text in FAULTY.items():
        (tmp_path / name).write_text(text)
    errors = cli("run", "bad.yaml", status=2).stderr
    for expected in (
        r"bad.yaml:6: methd: Unknown key. Did you mean method\?",
        r"urban.csv:2: Over has 1,200 urban in 2000, above its total of 1,000",
        r"total.csv:4: .*negative",
        r"total.csv:7: Twice has two .* 2000",
        r"total.csv:10: Short has totals from 2000 to 2010",
        r"urban.csv:10: Once has one observation",
        r"urban.csv:11: Lost has no totals",
        r"regions.csv:\d: .*East",
    ):
        assert re.search(expected, errors), errors
    assert cli("validate", "bad.yaml", status=2).stderr == errors
    assert {path.name for path in tmp_path.iterdir()} == set(FAULTY)


def test_validate_goes_on_after_a_missing_file(cli, scenarios, tmp_path):
    (tmp_path / "lost.yaml").write_text("years: {end: 2020}\nsources:\n  urban: nowhere.csv\n")
    done = cli("validate", "lost.yaml", scenarios / "iran.yaml", status=2)
    assert done.stderr.count("lost.yaml:3: ") == 1
    assert "iran.yaml is valid: 3 variants" in done.stdout


def test_names_stay_text_in_the_terminal(cli, tmp_path):
    counts = '{"[red]A\\e[2J": {2000: 5000, 2010: 6000}}'
    (tmp_path / "t.yaml").write_text(
        f"years: {{end: 2020}}\nsources: {{cities: {{values: {counts}}}}}\ncities: {{method: arithmetic}}"
    )
    printed = cli("run", "t.yaml").stdout
    assert "[red]A" in printed
    assert "\x1b" not in printed


def test_a_run_loads_neither_pandas_nor_scipy(cli, scenarios):
    imported = cli("run", scenarios / "iran.yaml", PYTHONPROFILEIMPORTTIME="1").stderr
    assert not re.search(r"\| +(pandas|scipy)$", imported, re.MULTILINE)
    assert "numpy" not in cli("--help", PYTHONPROFILEIMPORTTIME="1").stderr
