"""One town's design: its water, the variant adopted, and methods that disagree."""

import re

import pytest

import urbpipe
from urbpipe.common.problems import InputError
from urbpipe.present.emphasis import has_one_town, put_forward
from urbpipe.present.export.reader_tables import reader_tables
from urbpipe.present.report.atlas import Atlas
from urbpipe.present.report.finding import finding
from urbpipe.present.summary import summary

COUNTS = dict(zip(range(1961, 2012, 10), (47277, 70476, 108670, 179877, 248929, 302143), strict=True))


def tumkur(counts=COUNTS, **keys):
    return {
        "years": {"end": 2060, "show": [2026, 2056]},
        "sources": {"cities": {"values": {"Tumkur": counts}}},
        "cities": {"water": {"standard": "cpheeo"}},
        "variants": {
            name: {"cities": {"method": name}} for name in ("arithmetic", "geometric", "incremental")
        },
    } | keys


@pytest.fixture(scope="module")
def design():
    return urbpipe.run(tumkur(adopt="incremental"))


def test_the_summary_puts_the_adopted_variant_first_and_gives_its_water_by_part(design):
    text = summary(design.manifest)
    assert re.search(r"population +incremental \(adopted\) +[\d,]+ +624,381\n", text)
    assert re.search(r"domestic +incremental \(adopted\) +[\d.]+ +84\.29\n", text)
    assert "second-hand" in text
    assert has_one_town(design.manifest)


def test_the_readers_sheets_do_too(design):
    row = {table.title: table for table in reader_tables(design, None)}["Water in million litres"].rows[0]
    assert (row.labels["Variant"], row.labels["Part"]) == ("incremental (adopted)", "Domestic use")
    assert row.figures[-1] == pytest.approx(84.291, abs=0.001)


def test_the_finding_is_the_adopted_figure_or_else_the_range(design):
    atlas = Atlas(design, design.variants)
    said = finding(atlas.leading, atlas.years, "incremental", [2026, 2056])
    assert "624,381 in 2056" in said
    assert "between 531,522 and 1.50 million in 2056" in finding(atlas.leading, atlas.years, None, [2056])


def test_methods_that_differ_are_set_against_the_towns_past(design):
    assert design.manifest["warning_kinds"] == ["methods_differ"]
    assert "in 2056: from 531,522 (arithmetic) to 1,499,623 (geometric)" in design.warnings[0]
    assert "incremental did best (median error in the same 6 cases" in design.warnings[0]


def test_three_counts_are_too_few_to_choose_by():
    run = urbpipe.run(tumkur({1991: 100, 2001: 200, 2011: 400}))
    assert "too few cases" in run.warnings[-1]
    assert put_forward(run.manifest) is None


def test_assumptions_may_differ_without_a_warning():
    rates = {"low": "5%", "medium": "40%"}
    variants = {
        name: {"cities": {"method": {"name": "geometric", "rate_per_decade": rate}}}
        for name, rate in rates.items()
    }
    run = urbpipe.run(tumkur(variants=variants))
    assert (run.warnings, put_forward(run.manifest)) == ([], "medium")


def test_adopting_another_variant_changes_the_fingerprint(design):
    assert urbpipe.run(tumkur(adopt="geometric")).manifest["fingerprint"] != design.manifest["fingerprint"]


def test_an_unknown_variant_cannot_be_adopted():
    with pytest.raises(InputError, match=r"adopt: There is no variant geometrik\. Did you mean geometric"):
        urbpipe.run(tumkur(adopt="geometrik"))
