"""The page at work in headless Chromium. Each visit starts a browser, so a few serve all the tests."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from urbpipe.present.report.whole import report

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --virtual-time-budget=20000 --dump-dom"""

# Runs after the page's own script, takes each step as a reader would, and notes what is then shown.
READER = """
<script type="module">
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const texts = (selector, root) => all(selector, root).map((each) => each.textContent);
const search = (text) => {
  const box = document.getElementById("search");
  box.value = text;
  box.dispatchEvent(new Event("input"));
  box.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
};
const choose = (variant) => {
  document.getElementById("variant").value = variant;
  document.getElementById("variant").dispatchEvent(new Event("change"));
};
const drawn = (figure) => ({
  legend: texts(".legend span", figure),
  rows: all("tr", figure).map((row) => texts("th, td", row)),
  lines: Chart.getChart(figure.querySelector("canvas")).data.datasets.map((line) => line.data),
});
const shown = () => ({
  title: document.title,
  headings: all("#place h2").map((heading) => heading.firstChild.textContent),
  tiles: texts(".tiles strong"),
  links: texts("#place td a"),
  tables: all("#place table:not(figure *)").map((one) => all("tr", one).map((row) => texts("th, td", row))),
  figures: Object.fromEntries(all("figure").map((each) => [texts("strong", each)[0], drawn(each)]).reverse()),
  foreign: all("img, b, r").length + performance.getEntriesByType("resource").length,
});
const seen = [shown()];
for (const step of STEPS) {
  await new Promise((changed) => (addEventListener("hashchange", changed, { once: true }), step()));
  seen.push(shown());
}
document.body.replaceChildren(JSON.stringify({ seen, errors }));
</script>
"""
LISTENER = (
    "<script>const errors = []; addEventListener('error', (event) => errors.push(event.message))</script>"
)


@pytest.fixture(scope="module")
def visit(tmp_path_factory):
    browser = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not browser:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium or Chrome is installed")

    def shown(run, *steps):
        folder = tmp_path_factory.mktemp("browser")
        reader = READER.replace("STEPS", "[" + ", ".join(f"() => {step}" for step in steps) + "]")
        page = (
            report(run).html.replace("</head>", LISTENER + "</head>").replace("</body>", reader + "</body>")
        )
        (folder / "page.html").write_text(page, "utf-8")
        as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        command = [browser, *FLAGS.split(), *as_root, f"--user-data-dir={folder / 'profile'}"]
        done = subprocess.run(
            [*command, (folder / "page.html").as_uri()],
            capture_output=True,
            encoding="utf-8",
            timeout=120,
            check=True,
        )
        found = re.search(r"<body[^>]*>(\{.*\})", done.stdout)
        assert found, done.stderr
        result = json.loads(html.unescape(found[1]))
        assert result["errors"] == []
        return result["seen"]

    return shown


@pytest.fixture(scope="module")
def tour(visit, federation):
    steps = "search('sao')", "choose('high')", "search('onerror')", "search('port')", "history.back()"
    return dict(
        zip(["home", "found", "high", "markup", "city", "back"], visit(federation, *steps), strict=True)
    )


def test_the_overview_leads_to_every_place(tour):
    assert tour["home"]["headings"] == ["All areas", "Regions", "Areas", "Cities", "Size classes"]
    assert {"North", "=1+1", "São Tomé", "<r>Port</r>"} <= set(tour["home"]["links"])


def test_search_ignores_accents_and_back_returns(tour):
    assert tour["found"]["headings"] == ["São Tomé"]
    assert tour["city"]["headings"] == ["<r>Port</r>"]
    assert tour["back"] == tour["markup"]


def test_charts_and_their_tables_hold_the_stored_figures(tour, federation):
    stored = federation.areas.query("area == 'STP'").set_index(["variant", "year"])
    for title, column, digits in (("Per cent urban", "percent_urban", 2), ("Rural population", "rural", 0)):
        figure = tour["found"]["figures"][title]
        assert figure["lines"][1] == pytest.approx(stored.loc["high", column].tolist(), abs=0.5 / 10**digits)
        assert figure["rows"][1:] == [
            [
                str(year),
                *(f"{stored.loc[(variant, year), column]:,.{digits}f}" for variant in federation.variants),
            ]
            for year in range(1990, 2031)
        ]


def test_censuses_are_marked(tour):
    dots = tour["found"]["figures"]["Per cent urban"]["lines"][-1]
    assert [dot for dot in dots if dot["y"] is not None] == [{"x": 1990, "y": 10}, {"x": 2010, "y": 25}]


def test_the_chosen_variant_sets_the_headline(tour, federation):
    last = federation.areas.query("area == 'STP' and year == 2030").set_index("variant")["percent_urban"]
    assert [tour[step]["tiles"][0] for step in ("found", "high")] == [
        f"{last[name]:.1f}%" for name in ("medium", "high")
    ]


def test_names_stay_text_and_nothing_is_fetched(tour):
    assert tour["markup"]["headings"][0] == "</script><img src=x onerror=document.title=1>"
    assert {(page["title"], page["foreign"]) for page in tour.values()} == {("<b>Federation</b> [red]", 0)}


@pytest.fixture(scope="module")
def page(visit, town):
    return visit(town)[0]


def test_intervals_are_bands_with_their_bounds_in_the_table(page, town):
    figure, stored = (
        page["figures"]["Population"],
        town.table("intervals", "arithmetic").query("year == 2041"),
    )
    bounds = stored.sort_values("level", ascending=False)[["lower", "upper"]].to_numpy().ravel()
    assert figure["legend"][-1] == "80% and 95% intervals"
    assert [line[-1] for line in figure["lines"][2:6]] == pytest.approx(bounds, abs=0.5)
    assert figure["rows"][-1][3:7] == [f"{bound:,.0f}" for bound in bounds]


def test_a_towns_methods_are_side_by_side_with_counts_at_their_own_dates(page, town):
    assert page["figures"]["Population"]["legend"][:3] == ["arithmetic", "logistic", "Observed"]
    dots = [dot for dot in page["figures"]["Population"]["lines"][-1] if dot["y"]]
    assert dots[-1] == {"x": pytest.approx(2011 - 122 / 365, abs=0.003), "y": 38_000}
    demand = town.table("cities", "arithmetic")["population"].iloc[-1] / 10
    assert page["figures"]["Water demand"]["rows"][-1][:2] == ["2041", f"{demand:,.1f}"]


def test_totals_alone_are_drawn_and_tables_show_the_years_chosen(visit, nation):
    totals, split = visit(nation, "choose('split')")
    assert totals["tiles"] == ["6,000"]
    assert set(totals["figures"]) == {"Total population", "Growth rate", "The largest areas"}
    by_variant, by_year, areas = totals["tables"]
    assert by_variant[:2] == [["Variant", "2015", "2030"], ["totals", "4,500", "6,000"]]
    assert [row[:2] for row in by_year[1:]] == [["2015", "4,500"], ["2030", "6,000"]]
    assert areas[1] == ["Lake", "3,375", "4,500", "1.92%"]
    assert "Per cent urban" in split["figures"]
