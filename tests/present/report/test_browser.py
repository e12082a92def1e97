"""The page at work in headless Chromium. Each visit starts a browser, so a few serve all the tests."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

import urbpipe
from urbpipe.diff.rendering import as_html
from urbpipe.present.report.whole import report

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --virtual-time-budget=20000 --dump-dom"""

# Ends the page's own script, takes each step as a reader would, and notes what is then shown.
READER = """
{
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
const drawn = (figure) => {
  const { view } = pictures.get(figure.querySelector(".picture")).drawn;
  const rowsOf = (name, ...keys) => view.data(name).map((row) => keys.map((key) => row[key]));
  const isLines = pictures.get(figure.querySelector(".picture")).kind === "lines";
  return {
    words: texts("svg text", figure),
    paths: all("svg .role-mark path", figure).filter((path) => path.getBBox().width > 5).length,
    rows: all("tr", figure).map((row) => texts("th, td", row)),
    points: isLines && rowsOf("points", "line", "y"),
    dots: isLines && rowsOf("observations", "x", "y"),
    bands: isLines && rowsOf("bands", "x", "lower", "upper"),
  };
};
const settled = async () => {
  while (!document.body.classList.contains("drawn")) await new Promise((later) => setTimeout(later, 20));
};
const shown = () => ({
  title: document.title,
  headings: all("#place h2").map((heading) => heading.firstChild.textContent),
  tiles: texts(".tiles strong"),
  links: texts("#place td a"),
  tables: all("#place table:not(figure *)").map((one) => all("tr", one).map((row) => texts("th, td", row))),
  figures: Object.fromEntries(all("figure").map((each) => [texts("strong", each)[0], drawn(each)]).reverse()),
  foreign: all("img, b, r").length + performance.getEntriesByType("resource").length,
});
await settled();
const seen = [shown()];
for (const step of STEPS) {
  await new Promise((changed) => (addEventListener("hashchange", changed, { once: true }), step()));
  await settled();
  seen.push(shown());
}
document.body.replaceChildren(JSON.stringify({ seen, errors }));
}
"""
LISTENER = """<script>
const errors = [];
console.warn = console.error = (...said) => errors.push(said.join(" "));
for (const kind of ["error", "unhandledrejection", "securitypolicyviolation"])
  addEventListener(kind, (event) => errors.push(`${kind} ${event.message ?? event.reason}`));
</script>"""


@pytest.fixture(scope="module")
def visit(tmp_path_factory):
    browser = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not browser:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium or Chrome is installed")

    def shown(page, *steps):
        folder = tmp_path_factory.mktemp("browser")
        reader = READER.replace("STEPS", "[" + ", ".join(f"() => {step}" for step in steps) + "]")
        start, _, end = page.replace("</head>", LISTENER + "</head>", 1).rpartition("</script>")
        page = f"{start}{reader}</script>{end}"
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
        zip(
            ["home", "found", "high", "markup", "city", "back"],
            visit(report(federation).html, *steps),
            strict=True,
        )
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
        assert figure["paths"] >= 2
        assert [y for line, y in figure["points"] if line == 1] == pytest.approx(
            stored.loc["high", column].tolist(), abs=0.5 / 10**digits
        )
        assert figure["rows"][1:] == [
            [
                str(year),
                *(f"{stored.loc[(variant, year), column]:,.{digits}f}" for variant in federation.variants),
            ]
            for year in range(1990, 2031)
        ]


def test_censuses_are_marked(tour):
    assert tour["found"]["figures"]["Per cent urban"]["dots"] == [[1990, 10], [2010, 25]]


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
    return visit(report(town).html)[0]


def test_intervals_are_bands_with_their_bounds_in_the_table(page, town):
    figure, stored = (
        page["figures"]["Population"],
        town.table("intervals", "arithmetic").query("year == 2041"),
    )
    bounds = stored.sort_values("level", ascending=False)[["lower", "upper"]].to_numpy().ravel()
    assert "80% and 95% intervals" in figure["words"]
    assert [bound for year, *both in figure["bands"] if year == 2041 for bound in both] == pytest.approx(
        bounds, abs=0.5
    )
    assert figure["rows"][-1][3:7] == [f"{bound:,.0f}" for bound in bounds]


def test_a_towns_methods_are_side_by_side_with_counts_at_their_own_dates(page, town):
    assert {"arithmetic", "logistic", "Observed"} <= set(page["figures"]["Population"]["words"])
    assert page["figures"]["Population"]["dots"][-1] == [pytest.approx(2011 - 122 / 365, abs=0.003), 38_000]
    demand = town.table("cities", "arithmetic")["population"].iloc[-1] / 10
    assert page["figures"]["Water demand"]["rows"][-1][:2] == ["2041", f"{demand:,.1f}"]


def test_totals_alone_are_drawn_and_tables_show_the_years_chosen(visit, nation):
    totals, split = visit(report(nation).html, "choose('split')")
    assert totals["tiles"] == ["6,000"]
    assert set(totals["figures"]) == {"Total population", "Growth rate", "The largest areas"}
    by_variant, by_year, areas = totals["tables"]
    assert by_variant[:2] == [["Variant", "2015", "2030"], ["totals", "4,500", "6,000"]]
    assert [row[:2] for row in by_year[1:]] == [["2015", "4,500"], ["2030", "6,000"]]
    assert areas[1] == ["Lake", "3,375", "4,500", "1.92%"]
    assert "Per cent urban" in split["figures"]


def test_the_diff_page_draws_old_against_new(visit, federation):
    (page,) = visit(as_html(urbpipe.compare(federation, variant=("medium", "high"))))
    figure = page["figures"]["North: urban population"]
    stored = federation.regions.query("region == 'North' and year == 2030").set_index("variant").urban
    assert list(dict(figure["points"]).values()) == pytest.approx([stored["high"], stored["medium"]])
    assert {"Old", "New"} <= set(figure["words"])
    assert page["foreign"] == 0


def test_the_map_follows_the_variant_and_opens_an_area(visit, federation, tmp_path):
    features = [
        {
            "id": code,
            "geometry": {"type": "Polygon", "coordinates": [[[x, 0], [x + 1, 0], [x + 1, 1], [x, 1]]]},
        }
        for x, code in enumerate(["STP", "NO", "008"])
    ]
    (tmp_path / "shapes.json").write_text(json.dumps({"features": features}))
    page = federation.report(tmp_path / "map.html", map=tmp_path / "shapes.json").read_text("utf-8")
    click = "all('.mark-shape path')[0].dispatchEvent(new MouseEvent('click', { bubbles: true }))"
    medium, high, opened = visit(page, "choose('high')", click)
    assert "São Tomé33.0%" in medium["figures"]["Per cent urban, 2030"]["words"]
    assert "São Tomé42.1%" in high["figures"]["Per cent urban, 2030"]["words"]
    assert (opened["headings"][0], medium["foreign"]) == ("São Tomé", 0)
    assert "layerRows" not in report(federation).html


def test_with_no_method_adopted_a_town_opens_with_the_range_and_each_ones_water(page):
    assert page["tiles"][0] == "46,334 to 65,301"
    rows = [[*row[:2], row[-1]] for table in page["tables"] for row in table]
    assert ["arithmetic", "Water demand", "6.530"] in rows
