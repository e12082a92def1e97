import datetime
import io
import re
import struct
import zipfile
from functools import cache
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import quoteattr

import openpyxl
import pytest
import xlsxwriter
import xlwt
from openpyxl.utils import get_column_letter
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from urbpipe.common.problems import InputError, Mark
from urbpipe.sources.cells.column import UNSAVED
from urbpipe.sources.decode.workbooks import workbook_sheets

SHEET = "xl/worksheets/sheet1.xml"
xls_style = cache(xlwt.easyxf)


def xlsx(*sheets, merges=(), states=()):
    """Each sheet maps an address to a value, or to a value and its format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, cells in enumerate(sheets):
        sheet = book.create_sheet(f"S{number}")
        sheet.sheet_state = dict(enumerate(states)).get(number, "visible")
        for address, cell in cells.items():
            sheet[address] = cell[0] if isinstance(cell, tuple) else cell
            if isinstance(cell, tuple):
                sheet[address].number_format = cell[1]
    book.save(file := io.BytesIO())
    merged = "".join(f'<mergeCell ref="{each}"/>' for each in merges)
    return edited(file.getvalue(), "</sheetData>", rf"\g<0><mergeCells>{merged}</mergeCells>")


def xls(*sheets, merges=(), states=()):
    book = xlwt.Workbook()
    for number, cells in enumerate(sheets):
        sheet = book.add_sheet(f"S{number}")
        sheet.visibility = ["visible", "hidden", "veryHidden"].index(states[number]) if states else 0
        for address, cell in cells.items():
            value, code = cell if isinstance(cell, tuple) else (cell, "General")
            row, column = coordinate_to_tuple(address)
            value = xlwt.Formula(value[1:]) if str(value).startswith("=") else value
            sheet.write(row - 1, column - 1, value, xls_style(num_format_str=code))
        for left, top, right, bottom in map(range_boundaries, merges):
            sheet.merged_ranges.append((top - 1, bottom - 1, left - 1, right - 1))
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(*sheets, merges=(), states=()):
    spans = {(top, left): bottom - top + 1 for left, top, _, bottom in map(range_boundaries, merges)}
    tables = []
    for cells in sheets:
        placed, rows, above = {coordinate_to_tuple(at): cell for at, cell in cells.items()}, "", 0
        for row, places in groupby(sorted(placed), key=lambda place: place[0]):
            line, before = "", 0
            for _, column in places:
                span = f'table:number-rows-spanned="{spans.get((row, column), 1)}"'
                line += ods_cell(repeats=column - before - 1) + ods_cell(
                    f"{span} {typed(placed[row, column])}"
                )
                before = column
            rows += ods_row(ods_cell(), row - above - 1) + ods_row(line)
            above = row
        tables.append(rows + ods_row(ods_cell(repeats=16384), 1_048_576 - above))
    return ods_of(*tables, states=states)


def typed(cell):
    value, code = cell if isinstance(cell, tuple) else (cell, "")
    if isinstance(value, str):
        kind = "table:formula" if value.startswith("=") else 'office:value-type="string" office:string-value'
        return f"{kind}={quoteattr(value)}"
    return f'office:value-type="{"percentage" if code.endswith("%") else "float"}" office:value="{value}"'


def ods_cell(attributes="", inside="", repeats=1):
    tag = f'table:table-cell table:number-columns-repeated="{repeats}" {attributes}'
    return f"<{tag}>{inside}</table:table-cell>" if repeats else ""


def ods_row(cells, repeats=1):
    tag = f'table:table-row table:number-rows-repeated="{repeats}"'
    return f"<{tag}>{cells}</table:table-row>" if repeats else ""


def ods_of(*tables, states=()):
    names = ("office", "table", "text", "style")
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in names)
    styles = "".join(
        f'<style:style style:name="ta{number}" style:family="table">'
        f'<style:table-properties table:display="{str(state == "visible").lower()}"/></style:style>'
        for number, state in enumerate(states)
    )
    body = "".join(
        f'<table:table table:name="S{number}" table:style-name="ta{number}">{rows}</table:table>'
        for number, rows in enumerate(tables)
    )
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>{styles}</office:automatic-styles>"
        f"<office:body><office:spreadsheet>{body}</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped({"content.xml": content})


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def unzipped(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name).decode() for name in archive.namelist()}


def edited(content, pattern, replacement):
    members = unzipped(content)
    return zipped(members | {SHEET: re.sub(pattern, replacement, members[SHEET])})


def moved(content):
    members = {name: text.replace(SHEET, "xl/data/Far.bin") for name, text in unzipped(content).items()}
    members["xl/data/far.bin"] = members.pop(SHEET)
    return zipped(members)


def sheets_of(content):
    archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
    return workbook_sheets(content, Mark(Path("book")), archive)


def shown(content, name="S0"):
    grid = sheets_of(content)[name].read()
    return {
        f"{get_column_letter(position + 1)}{grid.rows[row]}": cells[row]
        for position, cells in enumerate(grid.opening)
        for row in cells.filled.nonzero()[0]
    }


every_format = pytest.mark.parametrize("write", [xlsx, xls, ods])
excel_formats = pytest.mark.parametrize("write", [xlsx, xls])
every_spelling = pytest.mark.parametrize(
    "respell",
    [
        lambda content: content,
        lambda content: edited(edited(content, r"<(/?)(?=\w)", r"<\1x:"), "xmlns=", "xmlns:x="),
        lambda content: edited(content, '"', "'"),
        lambda content: edited(content, r'<c (r="\w+")([^>]*?)(/?)>', r"<c\n\2 \1\3>"),
        lambda content: edited(content, r"><(?!/)", ">\n <"),
        lambda content: edited(content, r'dimension ref="[^"]*', 'dimension ref="A1:B2'),
        lambda content: edited(content, r'dimension ref="[^"]*', 'dimension ref="A1:XFD1048576'),
        moved,
    ],
    ids=[
        "plain",
        "prefixed",
        "single quotes",
        "reordered",
        "indented",
        "claims less",
        "claims more",
        "moved",
    ],
)


@every_format
def test_cells_keep_their_rows_and_letters_and_blank_rows_are_left_out(write):
    content = write({"C3": "town", "D3": 1950, "E3": 1960, "F3": 0.123456789, "H3": 7, "C6": 0})
    assert shown(content) == {
        "C3": "town",
        "D3": "1950",
        "E3": "1960",
        "F3": "0.123456789",
        "H3": "7",
        "C6": "0",
    }
    assert sheets_of(content)["S0"].read().rows.tolist() == [3, 6]


@every_format
def test_a_sheet_is_named_only_among_several_and_may_be_empty(write):
    assert sheets_of(write({"A1": 1}))["S0"].read().mark == Mark(Path("book"))
    empty = sheets_of(write({"A1": 1}, {}))["S1"].read()
    assert (empty.mark.sheet, len(empty.rows), len(empty.opening)) == ("S1", 0, 0)


@every_format
def test_hidden_sheets_are_marked_and_can_be_read(write):
    content = write({"A1": 1}, {"A1": 2}, {"A1": 3}, states=["visible", "hidden", "veryHidden"])
    assert [sheet.is_hidden for sheet in sheets_of(content).values()] == [False, True, True]
    assert shown(content, "S2") == {"A1": "3"}


@every_format
def test_percentages_are_told_cell_by_cell(write):
    content = write({"B2": 42, "C2": (0.42, "0%"), "D2": 0.42, "B3": ("none", "0%")}, {"C2": 0.42})
    assert shown(content) == {"B2": "42", "C2": "42%", "D2": "0.42", "B3": "none"}
    assert shown(content, "S1") == {"C2": "0.42"}


@excel_formats
@pytest.mark.parametrize(
    ("code", "text"),
    [
        *((code, "50%") for code in ("0.00%", "0.0 %", "[Red]0.0%;-0.0%", '"доля "0.0%')),
        *((code, "0.5") for code in ('0.0"%"', r"0\%", "0.0_%", '0.0" % of all"', "0.0 ─")),
    ],
)
def test_only_a_sign_that_multiplies_makes_a_percentage(write, code, text):
    assert shown(write({"A1": (0.5, code)})) == {"A1": text}


@excel_formats
def test_dates_and_truths_are_kept(write):
    content = write({"A1": (datetime.date(2011, 3, 1), "yyyy-mm-dd"), "B1": (True, "0%")})
    assert shown(content) == {"A1": "2011-03-01", "B1": "True"}


@every_format
def test_formulas_that_were_never_calculated_are_marked_wherever_they_lie(write):
    content = write({"A1": "=1+1", "B2": 5, "C2": "=B2*2", "E7": ("=B2/9", "0%")})
    assert shown(content) == {"A1": UNSAVED, "B2": "5", "C2": UNSAVED, "E7": UNSAVED}
    assert shown(write({"B2": "=1+1"})) == {"B2": UNSAVED}


def test_a_zero_is_a_placeholder_only_in_a_workbook_that_asks_to_be_calculated():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet("S0")
        sheet.write_row("A1", [0, "=1+1"])
        sheet.write_formula("C1", "=1/4", None, 0.25)
    assert shown(file.getvalue()) == {"A1": "0", "B1": UNSAVED, "C1": "0.25"}
    members = {
        name: text.replace('fullCalcOnLoad="1"', "") for name, text in unzipped(file.getvalue()).items()
    }
    assert shown(zipped(members)) == {"A1": "0", "B1": "0", "C1": "0.25"}


def test_a_saved_empty_text_or_error_is_blank():
    cells = (
        '<c t="str"><f>""</f><v></v></c><c t="e"><f>1/0</f><v>#DIV/0!</v></c><c><f t="shared" si="0"/></c>'
    )
    assert shown(edited(xlsx({"A1": 1}), "</row>", cells + "</row>")) == {"A1": "1", "D1": UNSAVED}
    assert shown(xls({"A1": 1, "B1": "=A2"}).replace(b"None ", b"Excel")) == {"A1": "1"}
    error = ods_cell(typed("=1/0") + " " + typed(""), "<text:p>#DIV/0!</text:p>")
    assert shown(ods_of(ods_row(ods_cell(typed(1)) + ods_cell(typed("=A2"), "<text:p/>") + error))) == {
        "A1": "1"
    }


@every_format
def test_merged_words_are_copied_down_the_rows_that_hold_something(write):
    cells = {"A1": "North", "C1": 9, "D1": "2011", "E1": "=C1", "F2": 1, "F4": 2, "F5": 3}
    content = write(cells, merges=["A1:B4", "C1:C4", "D1:D4", "E1:E4", "G1:G4"])
    expected = {address: str(value) for address, value in cells.items()} | {"E1": UNSAVED}
    assert shown(content) == expected | {"A2": "North", "A4": "North"}


@every_format
def test_a_merge_of_a_whole_column_adds_no_rows(write):
    content = write({"A1": "Север", "B2": 1}, merges=["A1:A65536" if write is xls else "A1:A1048576"])
    assert shown(content) == {"A1": "Север", "A2": "Север", "B2": "1"}


@every_spelling
def test_an_xlsx_reads_alike_however_it_is_spelt(respell):
    content = respell(xlsx({"A1": "town", "B1": (0.5, "0%"), "C3": "=B1", "D4": 4, "XFD9999": (None, "0.0")}))
    assert shown(content) == {"A1": "town", "B1": "50%", "C3": UNSAVED, "D4": "4"}


@every_spelling
@pytest.mark.parametrize("far", ["XFD1048576", "U999999", "ZZ99999"])
def test_a_far_cell_in_an_xlsx_refuses_only_its_own_sheet(respell, far):
    content = respell(xlsx({"A1": 1, far: 2}, {"A1": 3}))
    with pytest.raises(InputError, match=r"book \(sheet S0\): .*20,000,000 cells\. Clear any stray"):
        shown(content)
    assert shown(content, "S1") == {"A1": "3"}


def test_xlsx_cells_without_addresses_follow_those_before():
    content = xlsx({"A1": 1, "B1": (0.5, "0%"), "A2": 2, "C2": 3, "D2": "=A1"})
    bare = edited(content, r' r="(\d|[ABD]\d)"', "")
    assert shown(bare) == {"A1": "1", "B1": "50%", "A2": "2", "C2": "3", "D2": UNSAVED}
    far = '<row r="1048576">' + "<c/>" * 100 + "<c><v>1</v></c></row></sheetData>"
    with pytest.raises(InputError, match="stray"):
        shown(edited(bare, "</sheetData>", far))


@pytest.mark.parametrize(("write", "far"), [(xls, "IV65536"), (ods, "AMJ1048575")])
def test_a_far_cell_is_read_where_it_lies(write, far):
    content = write({"A1": 1, far: 2}, {"B2": 3}, *[{"A1": 1, far: 2}] * 50)
    assert shown(content) == {"A1": "1", far: "2"}
    assert shown(content, "S1") == {"B2": "3"}


def test_an_xls_is_not_believed_about_its_size():
    content, header = xls({"A1": 1, "B2": 2}), struct.pack("<HH", 0x200, 14)
    at = content.index(header) + len(header)
    false = content[:at] + struct.pack("<IIHH", 0, 2**32 - 1, 0, 2**16 - 1) + content[at + 12 :]
    assert shown(false) == {"A1": "1", "B2": "2"}


@pytest.mark.parametrize("write", [xls, ods])
def test_cells_scattered_over_a_whole_sheet_are_refused(write):
    cells = {f"{get_column_letter(row % 256 + 1)}{row}": 1 for row in range(1, 20_000)}
    with pytest.raises(InputError, match="limit of 5,000,000 cells"):
        shown(write(cells))


def test_an_xlsb_is_read():
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128]) + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    listing = record(0x9C, bytes(8) + text("r1") + text("S0")) + record(0x90) + record(0x9D) + record(0x84)
    cells = record(0, struct.pack("<I13x", 2)) + record(5, struct.pack("<IId", 1, 0, 0.5))
    members = {
        "_rels/.rels": unzipped(xlsx({}))["_rels/.rels"].replace("workbook.xml", "workbook.bin"),
        "xl/workbook.bin": listing,
        "xl/_rels/workbook.bin.rels": '<Relationships><Relationship Id="r1" Target="worksheets/sheet1.bin" '
        'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"/></Relationships>',
        "xl/worksheets/sheet1.bin": record(0x94, bytes(16)) + record(0x91) + cells + record(0x92),
    }
    assert shown(zipped(members)) == {"B3": "0.5"}


def test_ods_repeats_are_spelt_out():
    content = ods_of(ods_row(ods_cell() + ods_cell(typed(7), repeats=2), 2) + ods_row(ods_cell(typed("end"))))
    assert shown(content) == {"B1": "7", "C1": "7", "B2": "7", "C2": "7", "A3": "end"}


@pytest.mark.parametrize(("rows", "columns"), [(10**6, 1024), (10**12, 1), (1, 10**12), (10**7, 1)])
def test_ods_repeats_beyond_the_limits_refuse_only_their_own_sheet(rows, columns):
    content = ods_of(ods_row(ods_cell(typed(1), repeats=columns), rows), ods_row(ods_cell(typed(2))))
    with pytest.raises(InputError, match="the limit of"):
        shown(content)
    assert shown(content, "S1") == {"A1": "2"}


def test_ods_text_is_read_without_its_comment():
    comment = "<office:annotation><text:p>Check</text:p></office:annotation>"
    lines = "<text:p>San<text:s/><text:span>Jos</text:span>é</text:p><text:p>Norte</text:p>"
    date = 'office:value-type="date" office:date-value="2011-03-01T00:00:00"'
    time = 'office:value-type="time" office:time-value="PT12H30M00S"'
    cells = ods_cell('office:value-type="string"', comment + lines) + ods_cell(date) + ods_cell(time)
    assert shown(ods_of(ods_row(cells))) == {"A1": "San José Norte", "B1": "2011-03-01", "C1": "12:30:00"}


@pytest.mark.parametrize(
    "content",
    [
        xls({"A1": 1})[:600],
        xls({"A1": 1}, merges=["A1:A2"]).replace(b"\xe5\0\x0a\0\1\0", b"\xe5\0\x0a\0\7\0"),
        zipped({"xl/workbook.xml": "<workbook"}),
        zipped({"xl/workbook.bin": "not a workbook"}),
        zipped({"content.xml": "<office"}),
    ],
    ids=["cut xls", "xls that calamine panics on", "xlsx", "xlsb", "ods"],
)
def test_a_damaged_workbook_is_refused_and_nothing_is_printed(content, capfd):
    with pytest.raises(InputError, match="book: This workbook is damaged"):
        shown(content)
    assert capfd.readouterr().err == ""
