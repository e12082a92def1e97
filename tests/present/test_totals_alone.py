"""Runs in which some variants, or all, have no urban figures."""

from python_calamine import CalamineWorkbook

import urbpipe
from urbpipe.present.export.iamc import write_iamc
from urbpipe.present.export.workbook import write_workbook
from urbpipe.present.summary import summary


def test_the_summary_names_the_nation_and_gives_its_total(nation):
    lines = [line.split() for line in summary(nation.manifest).splitlines()]
    assert ["Nation", "2015", "2030"] in lines
    assert ["total", "totals", "4,500", "6,000"] in lines
    assert [line[1] for line in lines if line[:1] == ["urban"]] == ["split"] * 3


def test_exports_leave_out_what_a_variant_lacks(cli, nation, tmp_path):
    cli("export", nation.path, "--format", "csv", "--round", "-o", "tables")
    assert '"totals","Hill",2012,"Hill",1050,,,,,"projected"' in (tmp_path / "tables/areas.csv").read_text()
    write_iamc(nation, tmp_path / "iamc.csv")
    rows = [line.split(",") for line in (tmp_path / "iamc.csv").read_text().splitlines()]
    assert {row[3] for row in rows if row[1] == '"nation/totals"'} == {'"Population"'}
    write_workbook(nation, tmp_path / "book.xlsx")
    urban = CalamineWorkbook.from_path(tmp_path / "book.xlsx").get_sheet_by_name("Urban").to_python()
    assert {row[0] for row in urban[4:]} == {"split"}


def test_a_diff_ranks_totals_even_against_a_run_with_urban_figures(nation, nation_scenario, tmp_path):
    scenario = nation_scenario | {"variants": None, "apportion": {"method": "constant_share", "gap": "step"}}
    scenario["sources"] = scenario["sources"] | {"total": {"values": {
        "Hill": {2000: 1000, 2010: 2000}, "Lake": {2000: 2000, 2010: 2000},
        "Nation": {2000: 3000, 2010: 4000, 2030: 6000},
    }}}  # fmt: skip
    revised = urbpipe.run(scenario)
    write_workbook(revised, tmp_path / "book.xlsx")
    sheets = CalamineWorkbook.from_path(tmp_path / "book.xlsx").sheet_names
    assert sheets[:3] == ["Total", "Regions", "Sources"]
    for variant in nation.variants:
        found = urbpipe.compare(nation, revised, variant=(variant, "default"))
        assert "Largest movers: total population in 2030" in str(found)
        assert {move.place: round(move.change) for move in found.movers[0].by_people} == {
            "Hill": 1500,
            "Lake": -1500,
        }
        assert not found.traces and found.contributions.empty
    assert urbpipe.compare(nation, revised, variant=("totals", "default")).largest_move.column == "total"


def test_observed_totals_are_not_counted_as_urban_observations(nation):
    (found,) = urbpipe.compare(nation, nation, variant=("totals", "split")).observations
    assert (found.added, found.removed, found.revised) == (4, 0, 0)
