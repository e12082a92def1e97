import json

import pandas as pd
import pytest

import urbpipe
from urbpipe.diff.named import compare_paths
from urbpipe.diff.rendering import as_html


def wup(real_data, year):
    tidy = real_data / "tidy"
    files = {
        "total": f"wup{year}-totals.csv",
        "urban": f"wup{year}-observations.csv",
        "regions": "regions.csv",
    }
    sources = {source: str(tidy / name) for source, name in files.items()}
    return {"name": "wup", "years": {"start": 1950, "end": 2050}, "sources": sources, "method": f"wup{year}"}


@pytest.fixture(scope="module")
def revisions(real_data, tmp_path_factory):
    out = tmp_path_factory.mktemp("outputs")
    return [urbpipe.run(wup(real_data, year), out=out, revision=str(year)) for year in (2014, 2018)]


@pytest.fixture
def iran(scenarios, tmp_path):
    return urbpipe.run(scenarios / "iran.yaml", out=tmp_path / "outputs")


def test_wup_2014_against_2018_fits_a_screen_and_says_why(cli, revisions):
    lines = cli("diff", revisions[1].path.parent, status=1).stdout.splitlines()
    assert len(lines) <= 46
    assert max(map(len, lines)) <= 100

    old, new = (run.areas.query("year == 2050").set_index("area") for run in revisions)
    change = new["urban"] - old["urban"]
    from_totals = (new["total"] - old["total"]) * (new["percent_urban"] + old["percent_urban"]) / 200
    first = lines.index("Largest movers: urban population in 2050") + 2
    for line, area in zip(lines[first:], change.abs().nlargest(5).index, strict=False):
        assert new["name"][area] in line
        assert f"{from_totals[area]:+,.0f}" in line
    world = next(line for line in lines if line.startswith("  World"))
    parts = change.sum(), from_totals.sum(), change.sum() - from_totals.sum()
    assert world.split()[-3:] == [f"{part:+,.0f}" for part in parts]


def test_members_account_for_every_region_in_every_year(revisions):
    found = compare_paths(*revisions)
    moved = found.changes("regions").query("column == 'urban'").set_index(["region", "year"])["change"]
    summed = found.contributions.groupby(["region", "year"])["change"].sum()
    assert len(moved) > 2000
    assert list(summed[moved.index]) == pytest.approx(list(moved), abs=1e-3)
    assert max(abs(trace.unexplained) for trace in found.traces) < 1e-3


def test_an_area_is_found_by_any_of_its_codes(revisions):
    for text in ("KEN", "404", "kenya"):
        assert set(compare_paths(*revisions, area=text).attribution["name"]) == {"Kenya"}


def test_a_run_against_the_uns_workbook(real_data, revisions):
    workbook = real_data / "published" / "WUP2018-F19-Urban_Population_Annual.xls"
    found = compare_paths(workbook, revisions[0])
    india = found.movers[0].by_people[0]
    assert (india.name, india.key["year"], india.old) == ("India", 2050, pytest.approx(876_613_025))
    assert found.columns[0].compared == 233 * 101
    assert [change.table for change in found.columns] == ["areas", "regions"]
    assert "India" in as_html(found)
    assert not compare_paths(revisions[1], workbook, rtol=0.01, atol=1000).differs


def test_a_published_table_counts_only_where_both_have_figures(iran, tmp_path):
    urban = iran.table("areas", "medium").set_index("year")["urban"]
    rows = [
        ("Iran", 1970, urban[1970]),
        ("Iran", 1980, urban[1980] + 500),
        ("Iran", 1990, 1),
        ("Iraq", 1970, 1),
    ]
    pd.DataFrame(rows, columns=["country", "year", "urban"]).to_csv(table := tmp_path / "t.csv", index=False)
    found = compare_paths(iran, table, variant="medium")
    assert (found.columns[0].compared, found.presence) == (2, [])
    assert found.changes()[["year", "change"]].to_numpy().tolist() == [[1980, pytest.approx(500)]]
    assert not compare_paths(iran, table, variant="medium", year=1970).differs


@pytest.mark.parametrize(
    ("row", "cause"), [("Iraq,1970,5000", "none of the areas"), ("Iran,1990,5000", "nothing to")]
)
def test_a_table_with_nothing_in_common_is_refused(iran, tmp_path, row, cause):
    (tmp_path / "t.csv").write_text(f"country,year,urban\n{row}\n")
    with pytest.raises(urbpipe.InputError, match=cause):
        compare_paths(iran, tmp_path / "t.csv")


def test_two_variants_as_json_and_as_a_page(cli, iran, tmp_path):
    variants = ("--variant", "low", "--variant", "high")
    document = json.loads(cli("diff", "outputs/iran", *variants, "--format", "json", status=1).stdout)
    assert [(each["key"], each["old"], each["new"]) for each in document["causes"]] == [
        ("method.urgd", 0.02, 0.04)
    ]
    cli("diff", "outputs/iran", *variants, "--rtol", "200%", "--format", "html", "-o", "diff.html")
    page = (tmp_path / "diff.html").read_text("utf-8")
    assert "No difference in results" in page
    assert "http" not in page.replace("http-equiv", "")


def test_what_cannot_be_compared_is_refused(iran, scenarios):
    for arguments, cause in [
        ((iran.path,), "no earlier revision"),
        ((iran.path, "absent"), "No such folder"),
        ((scenarios / "iran.yaml",), "This is a scenario"),
        ((iran.path, scenarios / "iran.yaml"), "This is a scenario"),
    ]:
        with pytest.raises(urbpipe.InputError, match=cause):
            compare_paths(*arguments)


def test_a_damaged_table_is_refused_even_when_the_manifests_agree(iran, scenarios):
    again = urbpipe.run(scenarios / "iran.yaml", out=iran.path.parent.parent, force=True)
    assert not compare_paths(again.path).differs
    (iran.path / "areas.parquet").write_bytes(b"")
    with pytest.raises(urbpipe.InputError, match=r"areas\.parquet: Damaged"):
        compare_paths(again.path)


def town(name, counts, **keys):
    sources = {"cities": {"values": {"Mill": counts}}}
    scenario = {"name": name, "years": {"start": 1990, "end": 2030}, "sources": sources}
    return urbpipe.run(scenario | {"cities": {"method": "arithmetic"}} | keys)


def test_a_lone_variant_meets_each_of_many_whatever_the_scenarios_are_called():
    counts = {2000: 1000, 2010: 2000}
    variants = {"line": {}, "curve": {"cities": {"method": "geometric"}}}
    found = compare_paths(town("one", counts), town("two", counts, variants=variants))
    ((move,),) = (movers.by_people for movers in found.movers)
    assert (move.variant, move.old, move.new) == ("default → curve", pytest.approx(4000), pytest.approx(8000))


def test_observations_are_counted_as_causes_and_not_as_results():
    old = town("mill", {"1991-03-01": 900, 2000: 1000, "2011-03-01": 2000})
    new = town("mill", {2000: 1000, "2011-03-01": 2100, 2015: 2300, "2021-03-01": 2500})
    found = compare_paths(old, new)
    assert [(each.added, each.removed, each.revised) for each in found.observations] == [(2, 1, 1)]
    for shown in (str(found), as_html(found)):
        assert "2 added, 1 removed, 1 revised" in shown
        assert "diagnostics" not in shown
