import pytest

TOTALS = "area,2000\n1,500\n2,600\n3,700\n"


def test_nested_regions_count_each_area_once_and_name_the_absent(reading):
    found = reading(total=TOTALS, regions="area,region\n1,East\n2,East\n9,East\nEast,All\n2,All\n3,All\n")
    assert found.members() == {"East": ["1", "2"], "All": ["1", "2", "3"]}
    assert found.data.regions.absent == [["9"], ["9"]]


@pytest.mark.parametrize(
    "values", [{"East": [1, 2]}, {1: "East", 2: "East"}, [{"area": n, "region": "East"} for n in (1, 2)]]
)
def test_inline_regions(reading, values):
    assert reading(total=TOTALS, regions={"values": values}).members() == {"East": ["1", "2"]}


def test_a_cycle_is_reported_at_the_line_that_closes_it(reading):
    (problem,) = reading(total=TOTALS, regions="area,region\n1,East\nEast,All\nAll,East\n").problems
    assert problem.startswith("regions.csv:4: The regions form a cycle:")


def test_districts_and_provinces_may_each_be_numbered_from_one(reading):
    found = reading(
        total=TOTALS, regions="District code,Province code,Province\n1,1,Hill\n2,1,Hill\n3,2,Lake\n"
    )
    assert found.members() == {"1": ["1", "2"], "2": ["3"]}
    assert (found.aggregates, found.data.regions.places.find("LAKE")) == ([], [1])


def test_a_regions_own_row_is_an_aggregate(reading):
    found = reading(total=TOTALS + "East,1100\n", regions="area,region\n1,East\n2,East\n")
    assert (found.aggregates, found.data.regions.own_row) == (["East"], [3])


def test_a_standards_number_in_the_header_and_the_first_row_is_no_second_header(reading):
    regions = "alpha-3,iso_3166-2,region\nKEN,ISO 3166-2:KE,East\nTZA,ISO 3166-2:TZ,East\n"
    found = reading(total="area,2000\nKEN,500\nTZA,600\n", regions=regions, country="KEN")
    assert found.members() == {"East": ["KEN", "TZA"]}
