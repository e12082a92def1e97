import datetime
import gzip
import io
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from urbpipe.common import limits
from urbpipe.sources.decode import arrow

TEXT = b"area,year,population\n004,1991,500\n"
READ = {"004": {1991: 500}}


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(f"{name}.csv", text)
    return content.getvalue()


def workbook(sheets, number_format=None, stray=None):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows, 2):
                sheet.write_row(index, 1, row)
            if number_format:
                sheet.set_column(2, 2, None, book.add_format({"num_format": number_format}))
            if stray:
                sheet.write(stray, "x")
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [gzip.compress(TEXT), zipped(data=TEXT), zipped(data=TEXT, metadata=b"Code,Notes\n004,None\n")],
    ids=["gzip", "zip", "zip with metadata"],  # packed bytes hold the time, so cannot name a test
)
def test_a_packed_file_is_read_whatever_its_name(reading, content):
    assert reading(total=content).figures("totals") == READ


def test_parquet_keeps_its_types_and_nulls(reading):
    content = io.BytesIO()
    days = [datetime.date(1991, 8, 21), datetime.date(2001, 8, 17)]
    pq.write_table(pa.table({"area": [4, 4], "date": days, "population": [1.234, None]}), content)
    found = reading(total={"text": content.getvalue(), "unit": "millions"})
    assert found.figures("totals") == {"4": {"1991-08-21": 1_234_000}}


def test_the_one_sheet_with_a_table_is_found_and_faults_have_its_rows(reading):
    rows = [["Area", "Date", "Population"], [4, datetime.date(1991, 8, 21), 500], [4, 37120, "1,200"]]
    sheets = {"Cover": [["Census report"]], "Data": rows}
    assert reading(total=workbook(sheets)).figures("totals") == {"4": {"1991-08-21": 500, "2001-08-17": 1200}}
    rows.append([4, 2011, -1])
    assert reading(total=workbook(sheets)).problems[0].startswith("total.csv:6 (sheet Data): 4 has -1")


def test_several_sheets_are_chosen_or_joined_but_never_picked(reading):
    content = workbook({"Past": [["Area", 2000], ["A", 500]], "Medium": [["Area", 2010], ["A", 600]]})
    assert "Several sheets have tables: Past, Medium" in reading(total=content).problems[0]
    assert "Did you mean Medium?" in reading(total={"text": content, "sheet": "Medum"}).problems[0]
    joined = reading(total={"text": content, "sheet": ["past", "MEDIUM"]})
    assert joined.figures("totals") == {"A": {2000: 500, 2010: 600}}


def test_cells_shown_as_percentages_hold_fractions(reading):
    shares = workbook({"Data": [["Year", "Per cent urban"], [1991, 0.457]]}, "0.0%")
    assert reading(urban=shares).figures("shares") == {"lone": {1991: 0.457}}


@pytest.mark.parametrize(
    "content",
    [gzip.compress(TEXT)[:-9], zipped(data=TEXT)[:40], b"PAR1\0\0", b"\xd0\xcf\x11\xe0.."],
    ids=["gzip", "zip", "parquet", "xls"],
)
def test_a_damaged_file_is_refused(reading, content):
    assert "is damaged" in reading(total=content).problems[0]


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda text: zipped(data=text)])
def test_the_size_limit_holds_on_disk_and_unpacked(reading, monkeypatch, pack):
    monkeypatch.setattr(limits, "SOURCE_BYTES", limits.MEGABYTE)
    assert "than the limit of 1 MB" in reading(total=pack(TEXT * 40_000)).problems[0]


def test_a_stray_cell_in_the_far_corner_is_refused_before_the_sheet_is_loaded(reading):
    content = workbook({"Data": [["Area", 2000], ["A", 500]]}, stray="XFD1048576")
    assert "Clear any stray cell" in reading(total=content).problems[0]


def test_a_long_file_with_no_header_is_refused_from_its_opening(reading):
    # The end is missing, so a reader that went so far would call it damaged.
    content = gzip.compress(b"lorem ipsum dolor sit amet\n" * 400_000, 1)[:-9]
    assert "Found no header row" in reading(total=content).problems[0]


def test_too_many_rows_are_refused_while_unpacking(reading, monkeypatch):
    monkeypatch.setattr(limits, "SOURCE_ROWS", 1000)
    assert "limit of 1,000 rows" in reading(total=gzip.compress(TEXT * 80_000, 1)[:-9]).problems[0]


@pytest.mark.parametrize(
    ("visible", "said"), [([["Area", 2000], ["A", 500]], "were not read: Old"), ([["Cover"]], "is hidden")]
)
def test_a_hidden_sheet_is_never_chosen_or_passed_over_in_silence(reading, visible, said):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        for name, rows in (("New", visible), ("Old", [["Area", 2000], ["A", 400]])):
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        sheet.hide()
    found = reading(total=content.getvalue())
    assert said in found.said
    assert found.figures("totals") == {"A": {2000: 500 if len(visible) > 1 else 400}}


def test_a_large_files_unused_columns_are_not_parsed(reading, monkeypatch):
    parsed, of_text = [], arrow.of_text
    monkeypatch.setattr(
        arrow, "of_text", lambda column, *how: parsed.append(column[0].as_py()) or of_text(column, *how)
    )
    rows = "".join(f"A{row},2000,{row + 500},x{row},{row}.25\n" for row in range(20_000))
    assert len(reading(total="area,year,population,remark,density\n" + rows).figures("totals")) == 20_000
    assert sorted(set(parsed)) == ["2000", "799", "A299"]
