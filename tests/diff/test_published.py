import gzip

import pytest
import xlsxwriter

import urbpipe

# Code, name, ISO code, type, and thousands urban and rural. The region has Rwanda too.
PLACES = [
    (404, "Kenya", "KEN", "Country/Area", 150, 450),
    (800, "Uganda", "UGA", "Country/Area", 120, 280),
    (646, "Rwanda", "RWA", "Country/Area", 30, 170),
    (910, "Eastern Africa", "", "Subregion", 300, 900),
]


@pytest.fixture(scope="module")
def run():
    totals = {"Kenya": 500_000, "Uganda": 400_000, "Rwanda": 200_000, "Burundi": 100_000}
    cities = {"Kenya": {"Nairobi": {2020: 50_000, 2021: 51_000}}}
    sources = {
        "total": {"values": {area: dict.fromkeys((2020, 2021), total) for area, total in totals.items()}},
        "urban": {"values": {area: {2020: total // 5} for area, total in totals.items()}},
        "regions": {"values": [{"area": area, "region": "Eastern Africa"} for area in totals]},
        "cities": {"values": cities},
    }
    methods = {"method": {"name": "annual_urgd", "urgd": 0}, "cities": {"method": "arithmetic"}}
    return urbpipe.run({"years": {"end": 2021}, "sources": sources, "exclude": ["Rwanda"], **methods})


def figures(found, table="areas"):
    rows = found.changes(table).query("year == 2021")
    return [(pytest.approx(old), pytest.approx(new)) for old, new in zip(rows.old, rows.new, strict=True)]


@pytest.fixture
def long_table(tmp_path):
    lines = ["LocID,Location,ISO3_Code,LocTypeName,Category,Year,Pop,percPop"]
    for *labels, urban, rural in PLACES:
        for category, count in {"Urban": urban, "Rural": rural, "Total": urban + rural}.items():
            cells = ([*labels, category, year, count, 100 * count / (urban + rural)] for year in (2020, 2021))
            lines += [",".join(map(str, row)) for row in cells]
    (path := tmp_path / "long.csv.gz").write_bytes(gzip.compress("\n".join(lines).encode()))
    return path


def test_a_region_is_compared_over_the_members_that_both_have(run, long_table):
    found = urbpipe.compare(run, long_table)
    assert figures(found, "regions") == [(180_000, 270_000)]
    assert "The run lacks Rwanda. The table lacks Burundi." in str(found)
    shares = urbpipe.compare(run, long_table, measure="percent_urban")
    assert (figures(shares), figures(shares, "regions")) == ([(20, 25), (20, 30)], [])
    assert figures(urbpipe.compare(run, long_table, measure="total")) == [(500_000, 600_000)]
    with pytest.raises(urbpipe.InputError, match="--by-cause needs two runs"):
        urbpipe.compare(run, long_table, by_cause=True)


def workbook(path, in_percent):
    with xlsxwriter.Workbook(path) as book:
        for at, name in enumerate(("Urban", "Rural")):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["Index", "LocID", "Location", "ISO3_Code", "LocTypeName", 2020, 2021])
            for row, place in enumerate(PLACES, 1):
                value = place[4 + at] * (100 / sum(place[4:]) if in_percent else 1)
                sheet.write_row(row, 0, [row, *place[:4], value, value])
    return path


def test_a_sheets_name_says_what_it_holds(run, tmp_path):
    counts, shares = workbook(tmp_path / "F14.xlsx", False), workbook(tmp_path / "F15.xlsx", True)
    assert figures(urbpipe.compare(run, counts, sheet="Rural")) == [(400_000, 450_000), (320_000, 280_000)]
    for sheet in ("Urban", "Rural"):
        assert figures(urbpipe.compare(run, shares, sheet=sheet, unit="percent")) == [(20, 25), (20, 30)]
    with pytest.raises(urbpipe.InputError, match="may be per cent"):
        urbpipe.compare(run, shares, sheet="Urban")
    with pytest.raises(urbpipe.InputError, match="Choose with --sheet"):
        urbpipe.compare(run, counts)


def test_a_city_is_looked_for_in_its_own_area(run, tmp_path):
    (path := tmp_path / "cities.csv").write_text(
        "LocID,Location,ISO3_Code,City_Code,City_Name,Year,Pop\n"
        "800,Uganda,UGA,1,Nairobi,2021,7\n404,Kenya,KEN,2,Nairobi,2021,60\n404,Kenya,KEN,3,Mombasa,2021,20\n"
    )
    assert figures(urbpipe.compare(run, path), "cities") == [(51_000, 60_000)]
