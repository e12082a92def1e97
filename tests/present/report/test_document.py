import json
import re

import pytest

import urbpipe
from urbpipe.present.pictures.rendering import library
from urbpipe.present.report import whole as document
from urbpipe.present.report.whole import report


def carried(html):
    return json.loads(re.search('<script id="data" type="application/json">(.*?)</script>', html)[1])


@pytest.fixture(scope="module")
def towns():
    counts = {f"Town {size}": {2001: 1000 * size, 2013: 1300 * size + 17} for size in range(1, 201)}
    return urbpipe.run(
        {"years": {"end": 2100}, "sources": {"cities": {"values": counts}}, "cities": {"method": "geometric"}}
    )


def test_a_page_that_fits_leaves_nothing_out(towns):
    html, omissions = report(towns)
    assert omissions == [] and len(carried(html)["places"]) == 201


def test_years_are_thinned_before_places_are_cut(towns):
    most = len(report(towns).html.encode()) - 10_000
    html, omissions = report(towns, most)
    assert len(html.encode()) <= most and len(carried(html)["places"]) == 201
    assert omissions == ["Cities are shown every 5 years, and at their censuses."]
    assert carried(html)["places"][1][4] == [0, 2001, 4, 5, 3, 2, [5, 17]]


def test_the_smallest_places_are_cut_and_the_page_says_so(towns):
    html, omissions = report(towns, most := len(library()) + 120_000)
    names = [place[3] for place in carried(html)["places"][1:]]
    assert len(html.encode()) <= most
    assert 0 < len(names) < 200 and names == [f"Town {200 - rank}" for rank in range(len(names))]
    assert omissions[0] == f"Only the largest {len(names)} of 200 cities are shown."
    assert omissions[0] in html


def test_variants_that_do_not_fit_are_only_in_the_summary(federation_scenario, monkeypatch):
    monkeypatch.setattr(document, "_ROWS_THAT_FIT", 100)
    variants = {f"rate-{rate}": {"method": {"urgd": f"{rate}‰"}} for rate in range(1, 6)}
    html, omissions = report(urbpipe.run(federation_scenario | {"variants": variants}))
    assert omissions == ["Only the first 3 of 5 variants are drawn."]
    assert len(carried(html)["variants"]) == 3 and "<td>rate-5</td>" in html


def test_names_cannot_become_markup(federation):
    html = report(federation).html
    assert "<img" not in html and "<b>" not in html
    assert "</script><img src=x onerror=document.title=1>" in [place[3] for place in carried(html)["places"]]


def test_a_name_cannot_reverse_the_text_after_it(federation_scenario):
    page = report(urbpipe.run(federation_scenario | {"variants": {"a\u202eb": {}}})).html
    assert '"variants":["a\\\\u202eb"]' in page


def test_the_page_opens_with_the_place_its_finding_its_warnings_and_the_method(nation_scenario):
    given = nation_scenario | {"variants": {"split": nation_scenario["variants"]["split"]}}
    page = report(urbpipe.run(given | {"interpolate": {"extend_totals": True}, "apportion": None})).html
    opening = page[page.index("<h1>") : page.index("<nav")]
    said = [
        "<h1>Nation</h1>",
        "The urban population of Nation is projected to be",
        "from 1,800 in 2010",
        "Totals are extended",
        "How the figures were made",
    ]
    assert sorted(said, key=opening.index) == said
