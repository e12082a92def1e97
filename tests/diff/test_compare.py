import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import urbpipe
from urbpipe.common.problems import InputError
from urbpipe.diff.compare import compare
from urbpipe.diff.rendering import as_html, as_json
from urbpipe.store.specs import TABLES

VALUE_COLUMNS = [(table, column) for table in TABLES.values() for column in table.values]


def area(code, total, urban, year=2050, **more):
    return {"area": code, "year": year, "total": total, "urban": urban, **more}


def region(code, urban, year=2050):
    return {"region": code, "year": year, "total": 10 * urban, "urban": urban}


def presence(found):
    return {(each.change, each.kind, each.within, each.names) for each in found.presence}


def full_row(table):
    return {each.name: "x" if each.kind == "string" else 2000 for each in table.columns[1:]}


@pytest.mark.parametrize(("table", "column"), VALUE_COLUMNS, ids=lambda each: each.name)
def test_every_column_is_compared_and_a_missing_value_differs(made, table, column):
    row = full_row(table)
    old = made(**{table.name: [row]})
    for value in (None, "y" if column.kind == "string" else 2001):
        new = made(**{table.name: [row | {column.name: value}]})
        for found in (compare(old, new), compare(new, old)):
            assert [(each.table, each.column, each.changed) for each in found.columns] == [
                (table.name, column.name, 1)
            ]
            assert column.name in str(found)
            assert json.loads(as_json(found))["differs"] is True
        assert column.name in as_html(found)


@pytest.mark.parametrize(
    ("new", "tolerance", "differs"),
    [
        (1009, {"rtol": 0.01}, False),
        (1011, {"rtol": 0.01}, True),
        (989, {"rtol": 0.01}, True),
        (1005, {"atol": 5}, False),
        (1015, {"rtol": 0.01, "atol": 5}, False),
        (1000 + 1e-10, {}, False),
        (1000 + 1e-10, {"rtol": 0, "atol": 0}, True),
        (None, {"rtol": 9, "atol": 9999}, True),
        (math.inf, {"rtol": 9}, True),
    ],
)
def test_tolerance(made, new, tolerance, differs):
    runs = (made(diagnostics=[{"area": "A", "measure": "C", "year": 2000, "value": x}]) for x in (1000, new))
    assert compare(*runs, **tolerance).differs is differs


@pytest.mark.parametrize("bad", [-1, math.nan, math.inf])
def test_a_tolerance_that_would_hide_everything_is_refused(made, bad):
    with pytest.raises(InputError, match="atol cannot be"):
        compare(made(), made(), atol=bad)


cells = st.dictionaries(
    st.tuples(st.sampled_from([None, "R"]), st.sampled_from([None, "A", "B", "é"]), st.integers(2000, 2002)),
    st.sampled_from([None, 0.0, 1.0, 2.0]),
    min_size=1,
)


@settings(max_examples=25)
@given(cells, cells)
def test_rows_are_matched_as_dictionaries_would_match_them(made, old, new):
    def run(values):
        keys = ("region", "area", "year")
        return made(
            diagnostics=[dict(zip(keys, k, strict=True), measure="C", value=v) for k, v in values.items()]
        )

    found = compare(run(old), run(new))
    changed = sum(old[key] != new[key] for key in old.keys() & new.keys())
    assert sum(each.changed for each in found.columns) == len(found.changes("diagnostics")) == changed
    assert any(each.change == "added" for each in found.presence) == bool(new.keys() - old.keys())
    assert any(each.change == "removed" for each in found.presence) == bool(old.keys() - new.keys())
    assert found.differs == (old != new)


def test_keys_too_many_for_one_integer_are_still_told_apart(made):
    keys = ("region", "area", "city", "measure")
    rows = [{**dict.fromkeys(keys, str(n)), "level": n, "year": n, "lower": n} for n in range(2048 - 1)]
    found = compare(made(intervals=rows), made(intervals=[*rows[1:-1], rows[-1] | {"lower": 0}]))
    assert [(each.compared, each.changed) for each in found.columns] == [(2046, 1)]
    assert presence(found) == {("removed", "region", "intervals", ("0",))}


def test_what_was_added_or_removed_is_named_by_its_cause(made):
    old = made(areas=[area(a, 9, 3, y) for a in "ABC" for y in (2000, 2001)])
    rows = [area(a, 9, 3, y) for a in "ABD" for y in (2000, 2001, 2002, 2003) if (a, y) != ("B", 2000)]
    found = compare(old, made(areas=rows, regions=[region("R", 3)]))
    assert presence(found) == {
        ("added", "area", "areas", ("D",)),
        ("added", "year", "areas", ("2002", "2003")),
        ("added", "table", "", ("regions",)),
        ("removed", "area", "areas", ("C",)),
        ("removed", "row", "areas", ("B 2000",)),
    }
    assert "Added 2 years in areas: 2002-2003" in str(found)
    assert not found.columns


def test_a_change_is_split_into_totals_and_share(made):
    found = compare(made(areas=[area("A", 1000, 400)]), made(areas=[area("A", 1200, 600)]))
    (move,) = found.movers[0].by_people
    assert (move.change, move.relative) == (200, 0.5)
    assert (move.from_totals, move.from_share) == pytest.approx((200 * 0.45, 0.1 * 1100))
    assert found.attribution[["from_totals", "from_share"]].to_numpy() == pytest.approx(np.array([[90, 110]]))


places = st.lists(st.tuples(st.floats(1, 1e9), st.floats(0, 1)), min_size=3, max_size=3)


@settings(max_examples=10)
@given(places, places)
def test_the_parts_add_up(made, old, new):
    runs = (made(areas=[area(str(n), t, t * p) for n, (t, p) in enumerate(side)]) for side in (old, new))
    parts = compare(*runs).attribution
    assert list(parts["from_totals"] + parts["from_share"]) == pytest.approx(list(parts["change"]), abs=1e-6)


def test_a_region_is_traced_to_members_kept_added_and_removed(made):
    old = made(
        {"R": ["A", "B"], "S": ["C"]},
        areas=[area("A", 1000, 400), area("B", 100, 50), area("C", 100, 30)],
        regions=[region("R", 450), region("S", 30)],
    )
    new = made(
        {"R": ["A", "C"], "S": ["B"]},
        areas=[area("A", 1200, 600), area("B", 100, 50), area("C", 100, 30)],
        regions=[region("R", 630), region("S", 50)],
    )
    found = compare(old, new)
    trace = next(each for each in found.traces if each.region == "R")
    parts = trace.from_totals, trace.from_share, trace.from_membership, trace.unexplained
    assert parts == pytest.approx((90, 110, -20, 0))
    expected = [("A", 200, "kept"), ("B", -50, "removed"), ("C", 30, "added")]
    assert [(each.area, each.change, each.membership) for each in trace.members] == expected
    rows = found.contributions.query("region == 'R'")[["area", "change", "membership"]]
    assert list(rows.itertuples(index=False, name=None)) == expected
    assert ("added", "member", "R", ("C",)) in presence(found)
    assert "A +200; B (removed) -50; C (added) +30" in str(found)


def test_a_parent_is_not_counted_beside_its_members(made):
    old, new = (
        made(parents=["P"], areas=[area("A", 100, u), area("B", 100, u), area("P", 200, 2 * u)])
        for u in (10, 20)
    )
    assert [each.change for each in compare(old, new).traces] == [20]


@pytest.mark.parametrize(("in_2000", "year"), [(15, 2050), (50, 2000)])
def test_movers_are_for_the_last_year_unless_another_moved_much_more(made, in_2000, year):
    old = made(areas=[area("A", 1000, 100, 2000), area("A", 1000, 100)])
    new = made(areas=[area("A", 1000, 100 + in_2000, 2000), area("A", 1000, 110)])
    assert compare(old, new).movers[0].year == year


def test_movers_are_ranked_by_people_and_by_relative_change(made):
    old = made(
        areas=[area("big", 1e6, 5e5), area("none", 100, 0), area("same", 9, 3), area("small", 100, 10)]
    )
    new = made(
        areas=[area("big", 1e6, 4e5), area("none", 100, 1), area("same", 9, 3), area("small", 100, 20)]
    )
    found = compare(old, new)
    assert [move.place for move in found.movers[0].by_people] == ["big", "small", "none"]
    assert [move.place for move in found.movers[0].by_relative] == ["none", "small", "big"]
    assert json.loads(as_json(found))["movers"][0]["by_relative"][0]["relative"] is None


def test_narrowing(made):
    def run(urban):
        rows = [area("A", 99, urban, 2050, name="Côte"), area("B", 99, 5, 2050), area("B", 99, 5, 2051)]
        return made({"R": ["A"], "S": ["B"]}, areas=rows, regions=[region("R", urban), region("S", 5)])

    old, new = run(10), run(20)
    for place, tables in {"A": {"areas"}, "cote": {"areas"}, "R": {"areas", "regions"}, "S": set()}.items():
        assert {each.table for each in compare(old, new, area=place).columns} == tables
    assert compare(old, new, year=2050).differs
    assert not compare(old, new, year=2051).differs
    for narrowing, message in [
        ({"area": "Côtte"}, "Did you mean Côte"),
        ({"year": 1999}, "1999"),
        ({"variant": "low"}, "no variant low"),
        ({"area": "A", "year": 2051}, "2051"),
    ]:
        with pytest.raises(InputError, match=message):
            compare(old, new, **narrowing)


def test_names_stay_text(made):
    name = "<script>alert(1)</script>\x1b[2J"
    found = compare(*(made(areas=[area("A", 99, urban, name=name)]) for urban in (1, 2)))
    assert "<script>" not in as_html(found)
    assert "&lt;script&gt;" in as_html(found)
    assert "\x1b" not in as_html(found) + as_json(found) + str(found)


def test_areas_whose_identifiers_changed_are_still_compared(made):
    old, new = (
        made(
            {"R": ids},
            areas=[area(ids[0], 100, urban), area(ids[1], 100, 5)],
            regions=[region("R", urban + 5)],
        )
        for ids, urban in ((["008", "012"], 10), (["8", "12"], 30))
    )
    found = compare(old, new)
    assert presence(found) == {("renamed", "area", "", ("008 → 8", "012 → 12"))}
    assert [(each.from_share, each.from_membership) for each in found.traces] == [(pytest.approx(20), 0)] * 2
    assert list(compare(old, new, area="008").attribution["change"]) == [20]


def test_a_value_that_has_no_year_is_shown_without_one():
    def town(latest):
        counts = {"Mill": {1990: 30_000, 2000: 60_000, 2010: latest}}
        return urbpipe.run(
            {
                "years": {"end": 2040},
                "sources": {"cities": {"values": counts}},
                "cities": {"method": "logistic"},
            }
        )

    found = urbpipe.compare(town(80_000), town(82_000))
    assert "Mill saturation: +4,737" in str(found)
    assert "Mill saturation" in as_html(found)
