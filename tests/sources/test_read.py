import numpy as np
import pytest

from urbpipe.common.problems import InputError
from urbpipe.sources.published import read_published

TOTALS, SHARES = "WUP2018-F18-Total_Population_Annual.xls", "WUP2018-F21-Proportion_Urban_Annual.xls"
WORLD_BANK = "API_SP.URB.TOTL.IN.ZS_DS2_en_csv_v2.csv"
WPP2024 = {"path": "UN_PPP2024_Output_PopTot.xlsx", "sheet": "Median"}
WPP2019 = {"path": "WPP2019_TotalPopulationBySex.csv", "where": {"Variant": "Medium"}}
WPP2012 = {
    "path": "WPP2012_POP_F01_1_TOTAL_POPULATION_BOTH_SEXES.XLS",
    "sheet": ["ESTIMATES", "MEDIUM FERTILITY"],
}


@pytest.fixture
def published(reading, real_data):
    def run(**sources):
        given = {kind: {"path": each} if isinstance(each, str) else each for kind, each in sources.items()}
        return reading(data_dir=real_data / "published", **given)

    return run


@pytest.mark.parametrize(
    ("kind", "source", "field", "places", "place", "year", "value"),
    [
        ("total", TOTALS, "totals", 233, "876", 1951, 7087),
        ("urban", "WUP2018-F19-Urban_Population_Annual.xls", "urban", 233, "900", 1950, 750_902_938),
        ("urban", SHARES, "shares", 233, "900", 1950, 0.296065301),
        ("urban", "WUP2014-F21-Proportion_Urban_Annual.xls", "shares", 233, "900", 1950, 0.295545004),
        ("urban", "WUP2014-F03-Urban_Population.xls", "urban", 233, "900", 1955, 872_133_969),
        ("urban", WORLD_BANK, "shares", 217, "ABW", 1960, 0.50776),
        ("urban", "urban-and-rural-population.csv", "totals", 215, "AFG", 1960, 8_996_351),
        ("urban", "us-urban-rural-1790-2010.csv", "shares", 1, "United States", 1790, 0.051321969),
        ("cities", "WUP2018-F22-Cities_Over_300K_Annual.xlsx", "cities", 154, "20001", 1951, 83_114),
        ("cities", "WUP2014-F12-Cities_Over_300K.xls", "cities", 151, "22513", 1955, 191_549),
        ("cities", "us_1790-2010_MASTER.csv", "cities", 52, "1", 2010, 291_826),
        ("total", WPP2024, "totals", 237, "900", 2024, 8_161_972_572),
        ("total", WPP2019, "totals", 1, "826", 1950, 50_616_019),
        ("total", WPP2012, "totals", 233, "876", 1950, 7002),
    ],
)
def test_a_published_file_is_read_as_it_is(published, kind, source, field, places, place, year, value):
    found = published(**{kind: source})
    assert found.figures(field)[place][year] == pytest.approx(value, rel=1e-12)
    assert (~found.data.aggregate).sum() == places


def test_one_countrys_repeated_rows_do_not_stop_the_others(published):
    where = {"City type": "City proper"}
    data = published(cities={"path": "unsd-citypopulation-year-both_2015.csv", "where": where}).data
    austria, zimbabwe = (np.flatnonzero(data.cities.area == data.areas.find(each)) for each in ("AUT", "ZWE"))
    assert "They differ in Record Type" in data.cities.faults.problems(austria)[0].message
    assert not data.cities.faults.problems(zimbabwe)
    assert not data.log.problems


@pytest.mark.parametrize(
    ("regions", "world"), [("WUP2018-F00-LOCATIONS.xlsx", 233), ("UNSD — Methodology.csv", 231)]
)
def test_the_uns_lists_of_countries_serve_as_regions(published, regions, world):
    data = published(total=TOTALS, regions=regions).data
    sizes = {"world": world, "EASTERN AFRICA": 20, "Northern America": 5, "Micronesia": 7, "Africa": 58}
    for name, size in sizes.items():
        (row,) = data.regions.places.find(name)
        assert len(data.regions.members[row]) == size
        assert data.areas.names[data.regions.own_row[row]].lower() == name.lower()


def test_world_bank_shares_meet_un_totals_with_the_world_counted_once(published):
    data = published(total=TOTALS, urban=WORLD_BANK).data
    has_totals, has_shares = (each.series.count > 0 for each in (data.totals, data.shares))
    countries = ~data.aggregate & has_totals
    assert (countries & ~has_shares).sum() == 18
    assert data.totals.series.value[countries, 0].sum() == pytest.approx(2_536_274_721)


def test_a_dataset_is_shared_until_its_file_changes(reading):
    text = "area,2000\nKEN,500\nTZA,600\n"
    assert reading(total=text, country="KEN").data is reading(total=text, country="TZA").data
    assert reading(total=text.replace("500", "700")).figures("totals")["KEN"] == {2000: 700}


def test_each_observation_knows_its_line(reading):
    totals = reading(
        total=["area,year,population\nB,2010,600\nA,2000,500\n", "area,1990\nC,..\nB,400\n"]
    ).data.totals
    marks = [str(totals.mark(*each)) for each in [(0, 0), (0, 1), (1, 0), (2, 0)]]
    assert marks == ["total1.csv:3", "total0.csv:2", "total0.csv:3", "total1.csv:2"]


def test_a_zero_before_a_towns_first_count_is_remembered_and_is_no_count(reading):
    found = reading(cities="city,1990,2000,2010\nAlba,0,500,600\nBrill,400,0,600\n")
    assert found.figures("cities") == {"Alba": {2000: 500, 2010: 600}, "Brill": {1990: 400, 2010: 600}}
    assert list(found.data.cities.uncounted_before) == [True, False]


@pytest.mark.parametrize(
    ("source", "field", "value"),
    [
        ({"values": {"jobs": {1992: "5.8%"}}}, "growth", 0.058),
        ({"values": {"jobs": {1992: 0.058}}}, "growth", 0.058),
        ({"values": {"jobs": {1992: 5800}}}, "level", 5800),
        ("driver,year,growth (%)\njobs,1992,-5.8\n", "growth", -0.058),
        ("driver,year,level\njobs,1992,58\n", "level", 58),
        ("year,jobs,pay\n1992,5.8%,1%\n", "growth", 0.058),
    ],
)
def test_drivers(reading, source, field, value):
    assert reading(drivers=source).driver("jobs", field) == {"lone": {1992: value}}


def test_growth_without_a_sign_is_not_taken_for_a_fraction(reading):
    assert "would be 580% a year" in reading(drivers="driver,year,growth\njobs,1992,5.8\n").problems[0]


def test_a_published_table_says_its_own_measure(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("Percentage urban\nCountry,2000\nKenya,19.9\n")
    found = read_published(path)
    assert (found.measure, found.areas.find("404")) == ("percent_urban", [0])
    np.testing.assert_allclose(found.series.value[0, 0], 19.9)
    path.write_text("Country,2000\nKenya,6000\n")
    with pytest.raises(InputError, match="Nothing says what these figures are"):
        read_published(path)


def test_a_table_of_countries_with_no_large_one_may_be_in_thousands(reading, real_data):
    rows = (real_data / "tidy" / "regions.csv").read_text().splitlines()[1:80]
    text = "area,2000\n" + "".join(f"{row.split(',')[0]},50000\n" for row in rows)
    assert "no country has 10 million people" in reading(total=text).said
