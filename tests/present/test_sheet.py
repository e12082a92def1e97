"""The calculation sheet, read as a checking engineer would: each line is done again from its own numbers."""

import html
import math
import re

import pytest

import urbpipe
from urbpipe.scenario.examples import examples

TUMKUR = {1961: 47277, 1971: 70476, 1981: 108670, 1991: 179877, 2001: 248929, 2011: 302143}
UNEVEN = {
    "1951-03-01": 9000,
    "1971-04-01": 21000,
    "1981-03-01": 29500,
    "1991-03-01": 37000,
    "2011-02-09": 47000,
}
YEARS = [2026, 2041, 2056]
METHODS = {
    "arithmetic": "arithmetic",
    "geometric": "geometric",
    "plain": {"name": "geometric", "mean": "arithmetic"},
    "assumed": {"name": "geometric", "rate_per_decade": "-3%"},
    "incremental": "incremental",
    "decreasing": "decreasing_rate",
    "logistic": "logistic",
    "parabola": "graphical",
    "exponential": {"name": "graphical", "trend": "exponential"},
    "calibrated": "calibrated",
    "ratio": {"name": "ratio", "parent": {1991: 2100000, 2001: 2600000, 2011: 3000000, 2056: 4400000}},
    "trend": {"name": "ratio", "share": "trend"},
    "comparative": {"name": "comparative", "like": {"Other": {1900: 5000, 2020: 900000}}},
    "plan": {
        "name": "master_plan",
        "plan_year": 2045,
        "zones": {"<b>": {"hectares": 2000.5, "density": 250}},
    },
    "mean": {"name": "mean", "of": ["arithmetic", {"name": "graphical", "trend": "line"}], "weights": [2, 1]},
}


def by_calculator(numbers):
    text = re.sub(r"(?<=\d),(?=\d{3})", "", html.unescape(numbers))
    for sign, operator in {"−": "-", "×": "*", "÷": "/", "^": "**"}.items():
        text = text.replace(sign, operator)
    return eval(text, {"ln": math.log, "exp": math.exp, "sqrt": math.sqrt})


def redone(page):
    """Checks every line, and gives the results by variant, measure and year."""
    results = {}
    for variants, block in re.findall(r'data-variants="([^"]*)">(.*?)</section>', page, re.DOTALL):
        row = r'data-measure="(\w*)">.*?"year">(\d*)<.*?"numbers">([^<]*)<.*?"result">([^<]*)<'
        for measure, year, numbers, shown in re.findall(row, block, re.DOTALL):
            half_a_digit = 0.5001 / 10 ** len(shown.partition(".")[2])
            assert by_calculator(numbers or shown) == pytest.approx(by_calculator(shown), abs=half_a_digit)
            results |= {(name, measure, int(year)): shown for name in variants.split() if measure}
    return results


def stored(run, city=None):
    people = run.cities.assign(measure="population", value=run.cities.population)
    return {
        (row.variant, row.measure, row.year): f"{row.value:,.0f}"
        for table in (people, run.diagnostics)
        for row in table.itertuples()
        if row.year in YEARS and city in (None, row.city)
    }


def design(counts, **keys):
    return {"years": {"end": 2056, "show": YEARS}, "sources": {"cities": {"values": counts}}} | keys


@pytest.mark.parametrize("counts", [TUMKUR, UNEVEN])
def test_every_method_can_be_followed_to_the_stored_result(counts, tmp_path):
    given = design(
        {"Town": counts}, variants={name: {"cities": {"method": each}} for name, each in METHODS.items()}
    )
    given["variants"]["trend"]["sources"] = {"total": {"values": {1950: 1e6, 2000: 2e6, 2060: 3e6}}}
    run = urbpipe.run(given)
    page = run.report(tmp_path, working=True).read_text("utf-8")
    assert redone(page) == {key: value for key, value in stored(run).items() if key[1] == "population"}
    assert len(redone(page)) == len(METHODS) * len(YEARS)
    assert "<script" not in page and "&lt;b&gt;: hectares" in page and "differ from these" not in page


def test_tumkurs_sheet_from_the_example(tmp_path):
    given = {"extends": str(examples()["design"]), "sources": {"cities": {"values": {"Tumkur": TUMKUR}}}}
    run = urbpipe.run(given)
    page = run.report(tmp_path, working=True).read_text("utf-8")
    found = redone(page)
    assert found.items() <= stored(run).items()
    last = [found[name, "population", 2056] for name in ("arithmetic", "geometric", "incremental")]
    assert last == ["531,522", "1,499,623", "624,381"]
    assert {"water_demand", "water_fire", "water_peak", "wastewater_peak"} <= {key[1] for key in found}
    assert page.index("mean (adopted)") < page.index(">arithmetic<")
    assert all(words in page for words in ("Prepared by", "Checked by", "second-hand", "<svg"))


def test_one_of_many_towns_by_its_own_method(tmp_path):
    keys = {"cities": {"method": "arithmetic"}, "overrides": {"Mill": {"method": "incremental"}}}
    run = urbpipe.run(design({"Mill": TUMKUR, "Port": UNEVEN}, **keys))
    with pytest.raises(urbpipe.InputError, match="Choose it with --place"):
        run.report(tmp_path, working=True)
    page = run.report(tmp_path, working=True, place="Mill").read_text("utf-8")
    assert redone(page)["default", "population", 2056] == "624,381"


def test_a_control_is_not_passed_off_as_the_formulas_result(tmp_path):
    run = urbpipe.run(design({"Mill": TUMKUR}, cities={"method": "arithmetic", "control": {2056: 600000}}))
    page = run.report(tmp_path, working=True).read_text("utf-8")
    assert "scaled to a control" in page and ">600,000<" in page
