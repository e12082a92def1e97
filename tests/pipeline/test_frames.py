"""The Python interface as a notebook uses it."""

import numpy as np
import pandas as pd
import pytest

import urbpipe

CENSUS = pd.DataFrame(
    {
        "area": ["NA", "NA", "KE", "KE"],
        "year": [2000, 2010, 2000, 2010],
        "total": [1800, 2100, 31000, 41000],
        "urban": [580, 870, 6200, 9700],
    }
)


def run(urban, out=None, **keys):
    return urbpipe.run({"years": {"end": 2010}, "sources": {"urban": urban}} | keys, out=out)


@pytest.mark.parametrize(
    "source",
    [
        CENSUS,
        {"values": CENSUS, "unit": "persons"},
        {"path": [CENSUS[:2], CENSUS[2:]]},
        [CENSUS[:2], {"values": CENSUS[2:]}],
        CENSUS.set_index(["area", "year"]),
        CENSUS.assign(year=pd.to_datetime(CENSUS.year.astype(str) + "-07-01")),
        CENSUS.assign(year=pd.PeriodIndex(CENSUS.year.astype(str), freq="Y"), note=[1, "a", None, np.nan]),
        CENSUS.pivot(index="area", columns="year"),
    ],
)
def test_a_dataframe_is_a_source(source):
    assert run(source).areas.query("year == 2010").urban.tolist() == pytest.approx([9700, 870])


def test_a_dataframe_is_fingerprinted_by_its_content(tmp_path):
    run(CENSUS, tmp_path)
    for kind in ("category", object, "string"):
        assert run(CENSUS.astype({"area": kind}).set_axis([7, 3, 9, 4]), tmp_path).unchanged
    assert not run(CENSUS.replace(870, 871), tmp_path).unchanged


def test_a_fault_in_a_dataframe_names_it_and_the_row():
    with pytest.raises(urbpipe.InputError, match=r"^DataFrame \w+:2: .*above"):
        run(CENSUS.replace(870, 8700))


def test_a_run_in_memory_reports_and_exports(tmp_path):
    result = run(CENSUS)
    assert result.report(tmp_path / "r.html").read_text("utf-8").startswith("<!")
    assert len(pd.read_excel(result.export(tmp_path / "r.xlsx"), None, engine="calamine")) > 1
    whole = pd.read_csv(result.export(tmp_path / "r.csv", round=True))
    assert whole.urban.dtype == "int64"
    with pytest.raises(urbpipe.InputError, match="no format ods"):
        result.export(tmp_path, format="ods")


@pytest.mark.parametrize(("other", "label"), [("KE", "Namibia"), ("EMEA", "NA (area)")])
def test_na_survives_an_iamc_export(tmp_path, other, label):
    path = run(CENSUS.replace("KE", other)).export(tmp_path / "r.csv", format="iamc")
    assert set(pd.read_csv(path).region) == {other, label}


def test_a_notebook_shows_the_summary_with_text_as_text():
    shown = run(CENSUS, title="<b>Mine</b>")._repr_html_()
    assert "&lt;b&gt;Mine" in shown
    assert ">9,700</td>" in shown
