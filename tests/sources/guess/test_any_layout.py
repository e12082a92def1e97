"""One tidy table, written in many layouts. None may be misread."""

import csv
import io
from dataclasses import fields

import pytest
import xlsxwriter
import yaml
from hypothesis import HealthCheck, given, note, settings
from hypothesis import strategies as st

from urbpipe.present.inspection_text import block
from urbpipe.scenario.source import Source
from urbpipe.sources.header import letter
from urbpipe.sources.inspection import inspect
from urbpipe.sources.layout import Layout

NAMES = ["Hill", "Côte Nord", "Lake, Upper", "São Tomé", "Moor End", "Vale"]
WORDS = [
    {"area": "District", "year": "Year", "total": "Total", "urban": "Urban", "indicator": "Residence"},
    {"area": "Powiat", "year": "Rok", "total": "Ogółem", "urban": "Miasta", "indicator": "Teren"},
    {"area": "Eneo", "year": "Mwaka", "total": "Wote", "urban": "Mjini", "indicator": "Makazi"},
]
UNITS = {1: None, 1000: "(thousands)", 10_000: "(10,000 persons)", 100_000: "(in lakhs)"}

styles = st.fixed_dictionaries(
    {
        "shape": st.sampled_from(
            ["long", "indicator", "years above", "years below", "stems", "rows", "nested"]
        ),
        "words": st.sampled_from(WORDS),
        "merged": st.booleans(),
        "stub repeated": st.booleans(),
        "unit": st.sampled_from(list(UNITS)),
        "unit in a note": st.booleans(),
        "marks": st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ",")]),
        "separator": st.sampled_from([",", ";", "\t", "|", None]),
        "margin": st.integers(0, 2),
        "titles": st.lists(st.sampled_from(["", "Table 4", "Census office"]), max_size=3),
        "notes": st.lists(st.sampled_from(["", "Source: census, 2011", "1) Provisional"]), max_size=2),
    }
)
years = st.lists(st.integers(1950, 2025), min_size=1, max_size=3, unique=True).map(sorted)
# Totals and urban counts, in thousandths of the unit. Some look like years.
censuses = st.tuples(st.integers(1900, 2100) | st.integers(1000, 900_000), st.integers(200, 900))


def laid_out(table, style, written):
    """The header's rows, the rows of data, and the keys that declare their columns."""
    words, shape, at = style["words"], style["shape"], lambda index: letter(style["margin"] + index)
    years, measures = list(next(iter(table.values()))), ["total", "urban"]

    def cell(name, year, measure):
        return written(table[name][year][measures.index(measure)])

    def stub(name, is_first):
        return name if is_first or not style["merged"] else ""

    indicators = {"indicators": {each: words[each] for each in measures}}
    if shape == "long":
        header = [[words[each] for each in ("area", "year", *measures)]]
        rows = [
            [stub(name, year == years[0]), year, *(cell(name, year, each) for each in measures)]
            for name in table
            for year in years
        ]
        return header, rows, {"columns": {"area": at(0), "year": at(1), "total": at(2), "urban": at(3)}}
    if shape == "indicator":
        header = [[words["area"], words["year"], words["indicator"], "Value"]]
        rows = [
            [
                stub(name, (year, each) == (years[0], "total")),
                stub(year, each == "total"),
                words[each],
                cell(name, year, each),
            ]
            for name in table
            for year in years
            for each in measures
        ]
        columns = {"area": at(0), "year": at(1), "indicator": at(2), "total": at(3), "urban": at(3)}
        return header, rows, {"columns": columns, **indicators}
    if shape == "rows":
        rows = [
            [stub(name, each == "total"), words[each], *(cell(name, year, each) for year in years)]
            for name in table
            for each in measures
        ]
        columns = {"area": at(0), "indicator": at(1), "total": f"{at(2)}-", "urban": f"{at(2)}-"}
        return [[words["area"], words["indicator"], *years]], rows, {"columns": columns, **indicators}
    if shape == "nested":
        rows = [
            [label, *(cell(name, year, each) for year in years)]
            for name in table
            for label, each in ((name, "total"), (words["urban"], "urban"))
        ]
        columns = {"area": at(0), "indicator": at(0), "total": f"{at(1)}-", "urban": f"{at(1)}-"}
        return [[words["area"], *years]], rows, {"columns": columns, "indicators": {"urban": words["urban"]}}
    pairs = [(year, each) for year in years for each in measures]
    pairs.sort(key=lambda pair: pair[shape == "years below"])
    levels = [[year for year, _ in pairs], [words[each] for _, each in pairs]]
    upper, lower = levels[::-1] if shape == "years below" else levels
    upper = [stub(label, index == 0 or upper[index - 1] != label) for index, label in enumerate(upper)]
    header = [[words["area"], *upper], [words["area"] * style["stub repeated"], *lower]]
    if shape == "stems":
        header = [[words["area"], *(f"{words[each]} {year}" for year, each in pairs)]]
    columns = {
        each: [at(1 + index) for index, pair in enumerate(pairs) if pair[1] == each] for each in measures
    }
    rows = [[name, *(cell(name, *pair) for pair in pairs)] for name in table]
    return header, rows, {"columns": {"area": at(0), **columns}}


def saved(table, style):
    """The file's bytes, and all the keys of its layout."""
    marks, unit = dict(zip(map(ord, ",."), style["marks"], strict=True)), style["unit"]

    def written(count):
        number = count if unit == 1 else count / 1000
        return f"{number:,}".translate(marks) if style["separator"] else number

    header, data, keys = laid_out(table, style, written)
    titles, notes = [[text] for text in style["titles"]], [[], *([text] for text in style["notes"])]
    if UNITS[unit]:
        is_noted = style["unit in a note"] and unit == 1000
        (notes if is_noted else titles).append(
            [f"Note: in {UNITS[unit][1:-1]}" if is_noted else f"People {UNITS[unit]}"]
        )
    rows = [[*[""] * style["margin"], *row] for row in (*titles, *header, *data, *notes)]
    first = len(titles) + len(header) + 1
    keys |= {
        "header": f"{len(titles) + 1}-{first - 1}",
        "rows": f"{first}-{first + len(data) - 1}",
        "fill_down": [role for role in ("area", "year") if role in keys["columns"]],
        "day": "1 July",
        "unit": unit,
        "decimal": "point" if style["marks"][1] == "." else "comma",
    }
    if style["separator"]:
        csv.writer(text := io.StringIO(), delimiter=style["separator"]).writerows(rows)
        return text.getvalue().encode(), keys | {"separator": style["separator"]}
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
    return content.getvalue(), keys


def assert_reads_back(found, table, unit):
    persons = 1 if unit == 1 else unit / 1000
    assert found.figures("totals") == {
        name: pytest.approx({year: total * persons for year, (total, _) in own.items()})
        for name, own in table.items()
    }
    assert found.figures("shares") == {
        name: pytest.approx({year: urban / total for year, (total, urban) in own.items()}, abs=1e-8)
        for name, own in table.items()
    }


@settings(max_examples=250, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(styles, years, st.data())
def test_any_layout_reads_back_when_declared_and_is_never_misread_when_guessed(
    reading, tmp_path, style, years, data
):
    names = data.draw(st.lists(st.sampled_from(NAMES), min_size=2, max_size=4, unique=True))
    size = len(names) * len(years)
    counts = data.draw(st.lists(censuses, min_size=size, max_size=size, unique_by=lambda census: census[1]))
    table = {name: {year: counts.pop() for year in years} for name in names}
    content, keys = saved(table, style)
    note(content.decode() if style["separator"] else "a workbook")

    declared = reading(urban={"text": content, **keys})
    assert_reads_back(declared, table, style["unit"])

    guessed = reading(urban=content)
    if not guessed.problems:
        assert_reads_back(guessed, table, style["unit"])
        pasted = yaml.safe_load(block(inspect(tmp_path / "urban.csv", None, None)))["sources"]
        assert_reads_back(reading(**pasted), table, style["unit"])
    else:
        is_plain = style["words"] == WORDS[0] and (style["unit"] == 1 or not style["separator"])
        assert not is_plain, guessed.problems


def test_every_field_of_a_layout_is_a_source_key():
    assert {field.name for field in fields(Layout)} <= set(Source.model_fields)
