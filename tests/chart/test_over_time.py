import re
from xml.etree import ElementTree

import pytest

import urbpipe

HOSTILE = "</text><script>x</script> & 'q' + datum"
SCENARIO = {
    "name": "land",
    "years": {"end": 2030},
    "sources": {
        "total": {
            "values": {"Hill": {1990: 1000, 2030: 1000}, HOSTILE: {1990: 3000, 2030: 3000}},
            "citation": "Office (2020), Totals",
        },
        "urban": {
            "values": {"Hill": {1990: "20%", "2010-01-01": "30%"}, HOSTILE: {1990: "40%", 2010: "50%"}}
        },
        "regions": {"values": {"Nation": ["Hill", HOSTILE]}},
        "cities": {"values": {"Hill": {"Mill": {1990: 110, 2010: 150}}}},
    },
    "cities": {},
    "uncertainty": {},
}


@pytest.fixture(scope="module")
def land(tmp_path_factory):
    variants = {"ours": {}, "un": {"method": "wup2018"}}
    return urbpipe.run(
        SCENARIO | {"variants": variants}, out=tmp_path_factory.mktemp("outputs"), revision="new"
    )


def given(picture, name):
    return next(each["values"] for each in picture.description["data"] if each["name"] == name)


def drawn(picture):
    """Its words, and the number of marks of each kind that have a shape."""
    svg = picture._repr_svg_()
    assert not re.search(r"NaN|e\+308", svg)
    root, marks = ElementTree.fromstring(svg), {}
    for group in root.iterfind(".//{*}g[@class]"):
        if "role-mark" in (kind := group.get("class")):
            marks[kind.split()[0]] = marks.get(kind.split()[0], 0) + sum(
                bool(each.get("d")) for each in group
            )
    return [" ".join(each.itertext()) for each in root.iterfind(".//{*}text")], marks


def test_a_chart_stands_alone_and_holds_the_stored_figures(land):
    picture = land.chart("Hill", measure="percent_urban", variant="ours")
    stored = land.table("areas", "ours").query("area == 'Hill'")
    assert [point["y"] for point in given(picture, "points")] == stored.percent_urban.tolist()
    assert [(round(dot["x"], 1), dot["y"]) for dot in given(picture, "observations")] == [
        (1990, 20),
        (2009.5, 30),
    ]
    words, marks = drawn(picture)
    assert {"Hill: per cent urban", "Per cent of the total population. Variant ours."} <= set(words)
    assert "Source: urbpipe, from Office (2020), Totals." in words
    assert marks["mark-area"] == 2


def test_several_variants_intervals_stand_side_by_side(land):
    words, marks = drawn(land.chart())
    assert {"Nation: urban population", "ours", "un"} <= set(words)
    assert "80% and 95% intervals in the last year, as bars, without the totals' uncertainty" in words
    assert (marks["mark-area"], marks["mark-rect"]) == (0, 1 + 2 * 2)


def test_names_stay_text_and_a_city_stands_beside_an_area(land):
    picture = land.chart([HOSTILE, "Mill"], variant="un")
    assert [line["label"] for line in given(picture, "lines")] == [HOSTILE, "Mill"]
    assert "<script" not in picture._repr_svg_()
    assert f"{HOSTILE}, Mill: urban population" in drawn(picture)[0]


def test_against_another_revision(land):
    old = urbpipe.run(SCENARIO | {"name": "earlier", "method": {"name": "logistic_table", "urgd": "0%"}})
    picture = land.chart("Hill", variant="ours", against=old)
    assert [(line["label"], line["dashed"]) for line in given(picture, "lines")] == [
        ("land", False),
        ("earlier", True),
    ]
    assert given(picture, "points")[-1] == {"line": 1, "x": 2030, "y": pytest.approx(300)}


def test_against_a_table_a_region_is_the_members_that_both_have(land, tmp_path):
    table = tmp_path / "un.csv"
    table.write_text("area,year,urban\nHill,2020,400\nHill,2030,500\nNation,2020,900\nNation,2030,990\n")
    picture = land.chart("Nation", variant="ours", against=table)
    last = {point["line"]: point["y"] for point in given(picture, "points")}
    assert last == pytest.approx(
        {0: land.table("areas", "ours").query("area == 'Hill'").urban.iloc[-1], 1: 500}
    )
    with pytest.raises(urbpipe.InputError, match="has no urban for"):
        land.chart(HOSTILE, against=table)


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ({"place": "Hil"}, "Did you mean Hill"),
        ({"measure": "percent urban"}, "Did you mean percent_urban"),
        ({"place": "Mill", "measure": "rural"}, "Mill has no measure rural"),
        ({"variant": "high"}, "no variant high"),
        ({"year": 2020}, "is for a map"),
        ({"output": "a.jpg"}, "ends in .png"),
    ],
)
def test_what_cannot_be_drawn_is_refused(land, asked, said):
    with pytest.raises(urbpipe.InputError, match=said):
        land.chart(**asked)


def test_each_format_is_written(land, tmp_path, cli):
    assert cli("chart", land.path, "--place", "Hill", "-o", "a.png").stdout == "Wrote a.png.\n"
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert land.chart().save(tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
