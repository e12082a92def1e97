import json
import re

import pytest

import urbpipe
from urbpipe.chart.drawing import draw
from urbpipe.chart.request import Request
from urbpipe.common.problems import InputError, Log
from urbpipe.sources.cells.countries import country
from urbpipe.sources.join.shape_matching import match_shapes
from urbpipe.sources.shapes import read_shapes


def square(x, y=0, side=1):
    """Anticlockwise, as RFC 7946 has it."""
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def feature(*rings, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": "Polygon", "coordinates": rings},
    }


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


@pytest.fixture
def file(tmp_path):
    def written(text):
        (tmp_path / "shapes.json").write_text(text, "utf-8")
        return str(tmp_path / "shapes.json")

    return written


@pytest.fixture(scope="module")
def towns():
    counts = {"Alba": {2000: 100, 2010: 200}, "<b>Bree": {2000: 500, 2010: 400}, "Cork": {2000: 9, 2010: 9}}
    cities = {"method": "arithmetic"}
    scenario = {"name": "towns", "years": {"end": 2020}, "cities": cities}
    return urbpipe.run(scenario | {"sources": {"cities": {"values": counts}}})


@pytest.fixture
def tiles(file):
    names = ["Alba", "<b>Bree", "Dale"]
    return file(collection(*(feature(square(x), name=name) for x, name in enumerate(names))))


@pytest.mark.parametrize("way", [1, -1])
def test_outlines_come_out_clockwise_and_holes_anticlockwise(file, way):
    text = "\ufeff" + collection(feature(square(0, 0, 4)[::way], square(1, 1)[::way]), {"geometry": None})
    [[[outline, hole]]] = read_shapes(file(text), None, Log()).polygons
    assert outline.tolist() == [[0, 0], [0, 4], [4, 4], [4, 0], [0, 0]]
    assert hole.tolist() == [[1, 1], [2, 1], [2, 2], [1, 2], [1, 1]]


def test_a_ring_across_180_degrees_keeps_its_small_side(file):
    ring = [[179, 0], [179, 1], [-179, 1], [-179, 0], [179, 0]]
    assert read_shapes(file(collection(feature(ring))), None, Log()).polygons[0][0][0].tolist() == ring


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('{"type": "Topology"}', "This is TopoJSON"),
        ("\0\0\x27\x0a", "This is a shapefile"),
        ("{", "not valid JSON"),
        pytest.param("[" * 100_000, "not a collection", id="deep"),
        (collection(), "no polygons"),
        (collection(7), "Feature 1 is not valid"),
        (collection(feature(square(float("nan")))), "Feature 1 is not valid"),
    ],
)
def test_bad_files_are_refused(file, text, said):
    with pytest.raises(InputError, match=said):
        read_shapes(file(text), None, Log())


@pytest.mark.parametrize(
    ("properties", "rows"),
    [
        ({"OBJECTID": ["1", "2"], "name": ["West", "East"]}, {0: 1, 1: 0}),  # names overrule
        ({"rank": ["1", "2"]}, {}),
        ({"code": ["02", "01", "02"]}, {0: 1, 1: 0, 2: 1}),
        ({"code": ["1", "2"], "id": ["2", "1"]}, {}),
        ({"code": ["1", "2", "9"], "name": ["East", "West", "West"]}, {0: 0, 1: 1}),  # a namesake
        ({"code": ["1", "-99"], "name": ["East", "West"]}, {0: 0, 1: 1}),
    ],
)
def test_matching(properties, rows):
    assert match_shapes(properties, ["1", "2"], ["East", "West"], True).rows == rows


def test_a_name_that_two_places_share_matches_neither():
    match = match_shapes({"name": ["Mill", "Port"]}, ["a1", "a2", "a3"], ["Mill", "Mill", "Port"], False)
    assert match.rows == {1: 2}


@pytest.mark.parametrize("ids", [["NOR", "FRA", "DNK", "AUS"], ["578", "250", "208", "36"]])
def test_countries_are_on_their_own_shapes(real_data, ids):
    shapes = read_shapes("world", real_data / "shapes", Log())
    rows = match_shapes(shapes.properties, ids, [None] * 4, True).rows
    found = {shapes.properties["ADMIN"][shape]: row for shape, row in rows.items()}
    assert found == {"Norway": 0, "France": 1, "Denmark": 2, "Australia": 3}


def test_a_map_of_towns(towns, tiles):
    svg = draw(towns, Request(map=tiles), log := Log())._repr_svg_()
    texts = re.findall(r">([^<>]+)</t", svg)
    assert {"Population, 2020", "&lt;b&gt;Bree", "300", "No figure"} <= set(texts)
    assert "no shape matches 1 city: Cork" in str(log.cautions[0])
    assert "no city matches 1 shape: Dale" in log.notes[-1]


def test_projected_shapes_in_classes(towns, file):
    features = [feature(square(x, 4e6, 1e4), n=name) for x, name in ((5e5, "Alba"), (5.1e5, "Cork"))]
    svg = draw(towns, Request(map=file(collection(*features)), year=2010), Log())._repr_svg_()
    assert {"Under 20", "20 to 50", "50 to 100", "100 or more", "200"} <= set(
        re.findall(r">([^<>]+)</t", svg)
    )
    assert "NaN" not in svg


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ({"year": 1800}, "from 2000 to 2020"),
        ({"against": "x"}, "one run"),
        ({"places": ["Cork"]}, "No shape"),
    ],
)
def test_bad_requests_are_refused(towns, tiles, asked, said):
    with pytest.raises(InputError, match=said):
        draw(towns, Request(map=tiles, **asked), Log())


def test_no_match_shows_both_sides(towns, file):
    with pytest.raises(InputError, match=r"The run has .*Alba.*The shapes have n \(Zed\)"):
        draw(towns, Request(map=file(collection(feature(square(0), n="Zed")))), Log())


def test_a_parent_is_not_painted_among_its_members(file):
    totals = {"Whole": {2000: 30, 2010: 30}, "East": {2000: 10, 2010: 10}, "West": {2000: 20, 2010: 20}}
    sources = {
        "total": {"values": totals, "unit": "persons"},
        "urban": {"values": {area: {2000: 4, 2010: 5} for area in totals}, "unit": "percent"},
        "regions": {"values": {"Whole": ["East", "West"]}},
    }
    run = urbpipe.run({"name": "tree", "years": {"end": 2010}, "sources": sources, "control": "all"})
    shapes = file(collection(*(feature(square(x), name=name) for x, name in enumerate(totals))))
    picture = draw(run, Request(["Whole"], "total", map=shapes), Log())
    data = {each["name"]: each.get("values") for each in picture.description["data"]}
    assert [shape["place"] for shape in data["shapes"]] == [-1, 0, 1]
    assert [(row["label"], row["value"]) for row in data["figures"]] == [("East", 10), ("West", 20)]


@pytest.mark.parametrize(
    "ids", [["MDG", "KEN", "MUS", "SYC"], ["450", "404", "480", "690"], ["MDG", "MUS"], ["MUS"]]
)
def test_another_scheme_of_codes_is_not_taken_for_isos(ids):
    properties = {
        "FIPS": ["MA", "KE", "MG", "MU", "SC"],
        "NAME": ["Madagascar", "Kenya", "Mongolia", "Oman", "Saint Kitts and Nevis"],
    }
    names = [country(code).name for code in ids]
    painted = {
        properties["NAME"][shape]: names[row]
        for shape, row in match_shapes(properties, ids, names, True).rows.items()
    }
    assert painted == {name: name for name in names if name in properties["NAME"]}
