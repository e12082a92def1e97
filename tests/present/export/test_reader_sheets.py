from pathlib import Path

import openpyxl
import pytest

import urbpipe
from urbpipe.present.export import workbook
from urbpipe.present.export.place_order import outline
from urbpipe.present.export.reader_tables import shown_years


def exported(run, folder, **options):
    return openpyxl.load_workbook(run.export(folder / "book.xlsx", **options))


def table(sheet):
    return list(sheet.iter_rows(min_row=int(sheet.freeze_panes[1:]) - 1, values_only=True))


def test_the_whole_comes_first_in_the_years_chosen(nation, tmp_path):
    book = exported(nation, tmp_path, readers=True, round=True)
    assert book.sheetnames == [
        "Contents", "1 Total population", "2 Urban population", "3 Rural population", "4 Per cent urban",
        "Method and sources",
    ]  # fmt: skip
    sheet = book["1 Total population"]
    assert table(sheet)[:4] == [
        ("Variant", "Place", 2015, 2030),
        ("totals", "Nation", 4500, 6000),
        ("totals", "Hill", 1125, 1500),
        ("totals", "Lake", 3375, 4500),
    ]
    assert {row[0] for row in table(book["2 Urban population"])[1:]} == {"split"}
    assert (sheet.page_setup.paperSize, sheet.page_setup.fitToHeight, sheet.print_title_rows) == (
        9,
        0,
        "$1:$4",
    )


def test_they_follow_the_data_and_open_at_the_contents(federation, tmp_path):
    book = exported(federation, tmp_path)
    assert (book.sheetnames[0], book.active.title) == ("Per cent urban", "Contents")
    links = {cell.hyperlink.location for (cell,) in book.active.iter_rows() if cell.hyperlink}
    assert links == {f"'{name}'!A1" for name in book.sheetnames if name != "Contents"}
    assert "keep their fractions" in book["1 Total population"]["A3"].value
    rows = table(book["1 Total population"])
    assert [row[2] for row in rows[:7]] == [1990, 7e6, 6e6, 4e6, 2e6, 1e6, 1e6]
    assert [row[1] for row in rows[1:4]] == ["All areas", "North", "=1+1"]


def test_one_town_has_no_size_classes_and_named_intervals(town, tmp_path):
    book = exported(town, tmp_path, readers=True)
    assert book.sheetnames[1:-1] == [
        "1 Population",
        "2 Water demand",
        "3 Wastewater flow",
        "4 Water by part",
        "5 Water in million litres",
        "6 Population intervals",
    ]
    header, first, *_ = table(book["6 Population intervals"])
    assert (header[:3], header[-2:]) == (("Variant", "Place", "Level"), ("2041 lower", "2041 upper"))
    assert first[:3] == ("arithmetic", "Mill", "80%")
    assert first[-2] < 65_300 < first[-1]


def test_too_many_places_are_listed_only_on_request(federation, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_PLACES_REPEATED", 2)
    book = exported(federation, tmp_path)
    assert [row[1] for row in table(book["1 Total population"])[1:5]] == [
        "All areas",
        "North",
        "South",
        "All areas",
    ]
    assert len(table(book["5 City population"])) == 5
    assert len(table(exported(federation, tmp_path, readers=True)["5 City population"])) == 7


def test_round_years_are_closer_in_the_projection(federation):
    assert shown_years(federation, "areas").tolist() == list(range(1990, 2031, 5))


def test_an_early_revision_has_them_too(tmp_path):
    book = exported(urbpipe.load(Path(__file__).parents[2] / "store" / "format-1"), tmp_path, readers=True)
    assert table(book["1 Total population"])[1][:3] == ("central", "Island", 1_500_000)


@pytest.mark.parametrize(
    ("members", "expected"),
    [
        ({"N": "abc", "R": "bc", "S": "c"}, "N0 R1 S2 c3 b2 a1"),
        ({"N": "abc", "R": "ab", "S": "bc"}, "N0 R1 S1 a1 b1 c1"),
        ({}, "0 a1 b1 c1"),
    ],
)
def test_regions_are_nested_only_if_they_form_a_tree(members, expected):
    found = outline({code: code for code in "abc"}, {code: code for code in members}, members)
    assert " ".join(f"{each.code}{each.depth}" for each in found) == expected


def test_readers_is_for_workbooks(town, tmp_path):
    with pytest.raises(urbpipe.InputError, match="--format xlsx"):
        town.export(tmp_path / "a.csv", readers=True)
