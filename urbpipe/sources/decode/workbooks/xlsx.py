"""Excel's zipped workbooks. An xlsx sheet's XML is scanned by patterns, as parsing it is far slower."""

import re
from functools import cache
from io import BytesIO
from shutil import copyfileobj
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from python_calamine import load_workbook

from urbpipe.common.problems import Mark
from urbpipe.sources.decode.grid import Grid
from urbpipe.sources.decode.workbooks.excel import Places, percent_styles, rows_of, worksheets
from urbpipe.sources.decode.workbooks.filled_rows import Readers, check_span, grid_of

# The addresses in each of these boxes are within SHEET_CELLS.
_BOXES = (rb"[A-Z]{1,2}[0-9]{1,4}", rb"[A-F]?[A-Z][0-9]{1,5}", rb"[A-S][0-9]{1,6}")
_FILLED_OUTSIDE_BOX = rb'<c(?! r="%b")(?! r="\w+"[^>]*/>)[\s/>]'
_PREFIXED_TAG = rb":[cf][\s/>]"
_FORMULA_WITH_NO_VALUE_OR_0 = rb"f(?<=<f)(?![^>]*(?:/>|>[^<]*</f>)<v>(?!0?<))[\s/>]"
_CELL_IN_STYLE = rb"""<c r="([A-Z]+)(\d+)"[^>]*?\ss\s*=\s*["']0*(?:%b)["'][^>]*(?<!/)>"""
_ROW_OR_CELL = rb"""(?x) <(?:[\w.-]+:)? (?:(?P<is_row>row)|c) (?=[\s/>])
    (?:\s+ (?: r\s*=\s*["'](?P<letters>[A-Za-z]*)(?P<number>\d+)["'] | s\s*=\s*["'](?P<style>\d+)["']
        | t\s*=\s*["'](?P<is_text>str|inlineStr)["'] | [^\s=<>]+\s*=\s*(?:"[^"]*"|'[^']*') ))*
    \s* (?: >\s* (?=(?P<is_filled><)[^/])
        (?P<formula><(?:[\w.-]+:)?f\b[^>]*?(?:/>|>[^<]*</[^>]*>)\s*)?
        (?:<(?:[\w.-]+:)?(?:v|is)\b[^>]*>\s*(?P<value>[^<]*))? )?"""


def xlsx_readers(content: bytes, archive: ZipFile) -> Readers:
    def read(name: str, mark: Mark, percent: Places = (), unsaved: Places = ()) -> Grid:
        sheet = book.get_sheet_by_name(name)
        return grid_of(mark, rows_of(sheet, mark, percent, unsaved), sheet.merged_cell_ranges or [])

    def scan_and_read(name: str, mark: Mark) -> Grid:
        link = next(link for key, link in sheets[name].items() if key.endswith("}id"))
        return read(name, mark, *_scan(member(links[link]["Target"]), mark, styles, is_uncalculated))

    def member(path: str) -> bytes:
        name = path[1:] if path.startswith("/") else "xl/" + path.removeprefix("xl/")
        copyfileobj(archive.open(members[name.lower()]), whole := BytesIO())  # read() would hold it twice
        return whole.getvalue().lstrip()

    book = load_workbook(BytesIO(content))
    if "xl/workbook.xml" not in archive.namelist():  # xlsb, which has no XML to scan
        return worksheets(book, read)
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    about = fromstring(member("workbook.xml"))
    sheets = {each.get("name"): each for each in about.iterfind("{*}sheets/*")}
    links = {each.get("Id"): each.attrib for each in fromstring(member("_rels/workbook.xml.rels"))}
    is_uncalculated = any(each.get("fullCalcOnLoad") in ("1", "true") for each in about)
    find = fromstring(member("styles.xml") if "xl/styles.xml" in members else "<none/>").iterfind
    formats = {int(each.get("numFmtId", 0)): each.get("formatCode", "") for each in find("{*}numFmts/*")}
    styles = percent_styles(formats, (int(each.get("numFmtId", 0)) for each in find("{*}cellXfs/{*}xf")))
    return worksheets(book, scan_and_read)


def _scan(xml: bytes, mark: Mark, styles: set[int], is_uncalculated: bool) -> tuple[Places, Places]:
    """Checks the span of the filled cells, and gives those in these styles and the unsaved formulas."""
    position = cache(_position)
    if 0 not in styles and _is_ordinary(xml):  # style 0 need not be written
        pattern = _CELL_IN_STYLE % "|".join(map(str, styles)).encode()
        cells = re.finditer(pattern, xml) if styles else ()
        return [(int(cell[2]) - 1, position(cell[1])) for cell in cells], []
    styled, unsaved = [], []
    row = column = last_row = last_column = -1
    for tag in re.finditer(_ROW_OR_CELL, xml):
        is_row, letters, number, style, is_text, is_filled, formula, value = tag.groups()
        if is_row:  # a row or cell with no address follows the one before
            row = int(number) - 1 if number else row + 1
            column = -1
            continue
        row = int(number) - 1 if number else row
        column = position(letters) if letters else column + 1
        if is_filled:
            last_row = row if row > last_row else last_row  # max() is slower
            last_column = column if column > last_column else last_column
            if formula and (value is None or not (value or is_text) or (is_uncalculated and value == b"0")):
                unsaved.append((row, column))
            elif styles and int(style or 0) in styles:
                styled.append((row, column))
    check_span(mark, (last_row + 1) * (last_column + 1))
    return styled, unsaved


def _is_ordinary(xml: bytes) -> bool:
    """Whether a quick look shows that it is spelt as Excel spells it, calculated and within the limit."""
    if re.search(_PREFIXED_TAG, xml) or re.search(_FORMULA_WITH_NO_VALUE_OR_0, xml):
        return False
    return any(not re.search(_FILLED_OUTSIDE_BOX % box, xml) for box in _BOXES)


def _position(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number - 1
