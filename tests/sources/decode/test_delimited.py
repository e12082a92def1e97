import csv
import datetime
import io

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from urbpipe.common import limits

NAMES = ["Côte Nord", "NA", "008", "Korea, Rep.", 'The "Lake"', "São Tomé; Sul", "O'Brien", "A|B"]
DATES = ["%Y-%m-%d", "%d %B %Y", "%b %d, %Y", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%Y%m%d", "%d-%b-%Y"]
SETTLED_BY = ("`decimal`", "`date_order`")

dialects = st.fixed_dictionaries(
    {
        "separator": st.sampled_from(",;\t|"),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "marks": st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")]),
        "missing": st.sampled_from(["", "..", "...", "…", "-", "n/a"]),
        "footnote": st.sampled_from(["", "*", " (1)", "[a]"]),
        "case": st.sampled_from([str.lower, str.upper, str.title]),
        "date": st.none() | st.sampled_from(DATES),
        "wide": st.booleans(),
        "decimals": st.integers(0, 3),
        "titles": st.lists(
            st.sampled_from([[], ["Table 4, revised 2019"], ["Office", "of the census"]]), max_size=3
        ),
        "notes": st.lists(st.sampled_from([[], ["Source: census, 2011"], ["1", "Provisional."]]), max_size=3),
    }
)
days = st.lists(
    st.dates(datetime.date(1900, 1, 1), datetime.date(2030, 1, 1)),
    min_size=2,
    max_size=4,
    unique_by=lambda day: day.year,
)


def written(value, dialect):
    if value is None:
        return dialect["missing"]
    marks = dict(zip(map(ord, ",."), dialect["marks"], strict=True))
    return f"{value:,.{dialect['decimals']}f}".translate(marks) + dialect["footnote"]


def saved(table, dates, dialect):
    times = [day.strftime(dialect["date"] or "%Y") for day in dates]
    cells = {name: [written(value, dialect) for value in values] for name, values in table.items()}
    if dialect["wide"]:
        rows = [[dialect["case"]("area"), *times], *([name, *row] for name, row in cells.items())]
    else:
        rows = [list(map(dialect["case"], ["area", "date" if dialect["date"] else "year", "population"]))]
        rows += [[name, *each] for name, row in cells.items() for each in zip(times, row, strict=True)]
    text = io.StringIO()
    writer = csv.writer(
        text, delimiter=dialect["separator"], lineterminator=dialect["line_end"], quoting=dialect["quoting"]
    )
    writer.writerows([*dialect["titles"], *rows, [], *dialect["notes"]])
    return text.getvalue().encode(dialect["encoding"])


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(dialects, days.map(sorted), st.data())
def test_a_table_in_any_dialect_reads_back_equal_or_names_the_key_that_settles_it(
    reading, dialect, dates, data
):
    number = st.integers(1000, 10**9).map(lambda whole: round(whole / 1000, dialect["decimals"]))
    row = st.tuples(number, *[st.none() | number] * (len(dates) - 1))
    table = data.draw(st.dictionaries(st.sampled_from(NAMES), row, min_size=1, max_size=4))
    source = {"text": saved(table, dates, dialect), "unit": "thousands"}
    found = reading(total=source)
    # In a file separated by commas, a lone point is taken to be a decimal point.
    if found.problems or (dialect["separator"] == "," and dialect["marks"][1] == ","):
        assert all(any(key in problem for key in SETTLED_BY) for problem in found.problems)
        source["decimal"] = "point" if dialect["marks"][1] == "." else "comma"
        source["date_order"] = "month_first" if dialect["date"] == "%m/%d/%Y" else "day_first"
        found = reading(total=source)
    times = [str(day) if dialect["date"] and (day.month, day.day) != (7, 1) else day.year for day in dates]
    assert found.figures("totals") == {
        name: pytest.approx({time: 1000 * value for time, value in zip(times, row, strict=True) if value})
        for name, row in table.items()
    }


def large_file(change=""):
    rows = [f"{area:05},{year},{area + year}.5" for area in range(4000) for year in range(1950, 2000, 10)]
    rows[10_000] = change or rows[10_000]
    return "\n".join(["Totals", "area,year,population", *rows, "", "Source: made up"])


def test_a_large_file_keeps_its_codes_and_figures(reading):
    totals = reading(total=large_file("02000,1950,..")).figures("totals")
    assert len(totals) == 4000
    assert totals["00000"][1950] == 1950.5
    assert totals["02000"] == {year: year + 2000.5 for year in range(1960, 2000, 10)}
    assert totals["03999"][1990] == 5989.5


@pytest.mark.parametrize(
    ("change", "cause"),
    [("02000,1950,many", "many under population"), ("02000,1950,3,950", "This row has more cells")],
)
def test_a_fault_deep_in_a_large_file_has_its_line(reading, change, cause):
    (problem,) = reading(total=large_file(change)).problems
    assert problem.startswith(f"total.csv:10003: {cause}")


def test_a_legacy_encoding_is_announced_and_can_be_set(reading):
    text = "area,year,population\nŁódź,2011,728892\n".encode("cp1250")
    assert "set `encoding`" in reading(total=text).said
    assert list(reading(total={"text": text, "encoding": "cp1250"}).figures("totals")) == ["Łódź"]


def test_a_row_in_another_encoding_does_not_garble_the_names(reading):
    text = "area,year,population\nSão Tomé,2001,500\n".encode() + "São Tomé,2011,600\n".encode("cp1252")
    assert reading(total=text).figures("totals") == {"São Tomé": {2001: 500, 2011: 600}}


def test_too_many_columns_or_rows_are_refused(reading, monkeypatch):
    assert "limit of 20,000 columns" in reading(total="a," * 30_000).problems[0]
    monkeypatch.setattr(limits, "SOURCE_ROWS", 10)
    assert "limit of 10 rows" in reading(total="a,b\n" * 11).problems[0]
