import json
import shutil

import pyarrow.parquet as pq
import pytest

import urbpipe
from urbpipe.store.specs import TABLES

SCENARIO = """\
years: {start: 2000, end: 2020}
sources: {total: total.csv, urban: {values: {2000: 30000, 2010: 45000}}}
method: logistic_table
variants: {slow: {method: {urgd: 1%}}, fast: {method: {urgd: 4%}}}
"""


@pytest.fixture
def place(tmp_path):
    (tmp_path / "total.csv").write_text("year,population\n2000,100000\n2020,140000\n")
    (tmp_path / "place.yaml").write_text(SCENARIO)
    return tmp_path / "place.yaml"


def files(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def test_without_out_nothing_is_written(place, monkeypatch):
    monkeypatch.chdir(place.parent)
    before = files(place.parent)
    result = urbpipe.run(place)
    assert (result.path, result.variants, set(result.areas.area)) == (None, ["slow", "fast"], {"place"})
    assert files(place.parent) == before


def test_an_unchanged_scenario_writes_nothing_unless_forced(place, tmp_path):
    out = tmp_path / "out"
    first = urbpipe.run(place, out=out)
    before = files(out)
    again = urbpipe.run(place, out=out)
    assert (first.unchanged, again.unchanged, again.revision) == (False, True, first.revision)
    assert files(out) == before
    assert urbpipe.run(place, out=out, force=True).revision != first.revision


def test_the_fingerprint_follows_content_and_not_place(place, tmp_path):
    def fingerprint(path):
        return urbpipe.run(path).manifest["fingerprint"]

    original = fingerprint(place)
    moved = shutil.copytree(tmp_path, tmp_path / "moved") / "place.yaml"
    moved.write_text("# A comment\n" + SCENARIO.replace("1%", "0.01"))
    assert fingerprint(moved) == original
    (moved.parent / "total.csv").write_text("year,population\n2000,100000\n2020,140001\n")
    assert fingerprint(moved) != original
    place.write_text(SCENARIO.replace("1%", "2%"))
    assert fingerprint(place) != original


def test_a_damaged_latest_revision_is_not_taken_as_up_to_date(place, tmp_path):
    first = urbpipe.run(place, out=tmp_path / "out")
    (first.path / "areas.parquet").write_bytes(b"")
    assert not urbpipe.run(place, out=tmp_path / "out").unchanged


@pytest.mark.parametrize("label", ["../up", "a/b", "..", "latest", ""])
def test_a_label_cannot_lead_elsewhere(place, tmp_path, label):
    with pytest.raises(urbpipe.InputError, match="--revision"):
        urbpipe.run(place, out=tmp_path / "out", revision=label)
    assert not (tmp_path / "out").exists()


def test_a_label_is_never_overwritten(place, tmp_path):
    urbpipe.run(place, out=tmp_path / "out", revision="2026.10")
    with pytest.raises(urbpipe.InputError, match="never overwritten"):
        urbpipe.run(place, out=tmp_path / "out", revision="2026.10", force=True)


def test_a_fault_in_the_last_variant_writes_nothing(place, tmp_path):
    place.write_text(SCENARIO.replace("slow: {", "slow: {years: {end: 2050}, "))
    with pytest.raises(urbpipe.InputError, match="totals from 2000 to 2020"):
        urbpipe.run(place, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_manifest_names_no_folder(place, tmp_path):
    place.write_text(SCENARIO.replace("total.csv", f"'{tmp_path}/total.csv'"))
    text = (urbpipe.run(place, out=tmp_path / "out").path / "manifest.json").read_text()
    assert str(tmp_path) not in text
    assert {"read", "interpolate", "project", "aggregate", "cities"} <= json.loads(text)["timings"].keys()


def test_tables_are_in_key_order_and_describe_their_columns(scenarios, tmp_path):
    result = urbpipe.run(scenarios / "botswana.yaml", out=tmp_path)
    assert result.tables == ["areas", "cities", "size_classes", "diagnostics"]
    for name in result.tables:
        table, key = result.table(name), [column.name for column in TABLES[name].key]
        assert table.equals(table.sort_values(key).reset_index(drop=True))
        assert not table.duplicated(key).any()
        for field in pq.read_schema(result.path / f"{name}.parquet"):
            assert field.metadata[b"unit"] and field.metadata[b"description"]


@pytest.mark.parametrize("key", ["title", "citation"])
def test_a_corrected_title_or_citation_writes_a_new_revision(tmp_path, key):
    def given(text):
        words = {"title": "Towns", "citation": "Census"} | {key: text}
        cities = {"values": {2000: 500, 2010: 600}, "citation": words["citation"]}
        return {"title": words["title"], "years": {"end": 2020}, "sources": {"cities": cities}, "cities": {}}

    runs = [urbpipe.run(given(text), out=tmp_path) for text in ("Cenus", "Cenus", "Corrected")]
    assert [run.unchanged for run in runs] == [False, True, False]


@pytest.mark.parametrize("command", ["run", "batch"])
@pytest.mark.parametrize("label", ["latest", "manifest.json", "a/b"])
def test_a_bad_label_is_refused_before_any_work(cli, tmp_path, scenarios, command, label):
    assert "--revision" in cli(command, scenarios / "iran.yaml", "--revision", label, status=2).stderr
    assert not (tmp_path / "outputs").exists()
