import openpyxl
import pytest

from urbpipe import InputError
from urbpipe.present.export import worksheets as sheets
from urbpipe.present.export.workbook import write_workbook


@pytest.fixture(scope="module")
def book(federation, tmp_path_factory):
    path = tmp_path_factory.mktemp("workbook") / "federation.xlsx"
    for _ in range(2):  # the second replaces the first
        write_workbook(federation, path)
    return openpyxl.load_workbook(path)


def records(sheet):
    header, *rows = sheet.iter_rows(min_row=4, values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize(
    ("title", "column"),
    [("Per cent urban", "percent_urban"), ("Urban", "urban"), ("Rural", "rural"), ("Total", "total")],
)
def test_every_figure_is_under_its_year(book, federation, title, column):
    found = {
        (row["Variant"], row["Area"], year): row[year]
        for row in records(book[title])
        for year in range(1990, 2031)
    }
    stored = federation.areas.set_index(["variant", "area", "year"])[column].to_dict()
    assert found == pytest.approx(stored, rel=1e-15)


def test_regions_have_a_row_for_each_measure(book):
    north = {row["Measure"]: row[1990] for row in records(book["Regions"])[:5]}
    expected = {"percent_urban": 100 / 3, "urban": 2e6, "rural": 4e6, "total": 6e6, "urgd": None}
    assert north == pytest.approx(expected)


def test_names_stay_text(book):
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {"=1+1", "008", "<r>Port</r>", "@SUM(A1)"} <= {cell.value for cell in cells}


def test_it_is_formatted_for_reading(book):
    sheet = book["Urban"]
    assert sheet.freeze_panes == "D5"
    assert sheet["D5"].number_format == "#,##0"
    assert (sheet["D5"].font.b, sheet["E5"].font.b) == (True, False)  # 1990 is a census


def test_sources_are_credited(book, federation):
    total = records(book["Sources"])[0]
    assert (total["Licence"], total["SHA-256"]) == ("CC0", federation.manifest["inputs"][0]["sha256"])


def test_towns_alone_have_their_diagnostics(town, tmp_path):
    write_workbook(town, tmp_path / "town.xlsx")
    book = openpyxl.load_workbook(tmp_path / "town.xlsx")
    assert book.sheetnames[0] == "Cities"
    single = {row["Measure"]: row["Single value"] for row in records(book["Diagnostics"])}
    assert single["saturation"] == pytest.approx(
        town.diagnostics.query("measure == 'saturation'")["value"].item()
    )


@pytest.mark.parametrize("limit", ["MOST_ROWS", "MOST_CELLS"])
def test_a_run_too_large_for_excel_is_refused_and_not_cut_short(federation, tmp_path, monkeypatch, limit):
    monkeypatch.setattr(sheets, limit, 8)
    with pytest.raises(InputError, match="Export it as CSV"):
        write_workbook(federation, tmp_path / "large.xlsx")
    assert not list(tmp_path.iterdir())
