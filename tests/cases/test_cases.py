"""Each folder here is a small input that invites a wrong result, with the right one in `expected.yaml`."""

import re
import shutil
from pathlib import Path

import pytest
import yaml

import urbpipe
from urbpipe.present.inspection_text import block
from urbpipe.sources.inspection import inspect

CASES = sorted(path.parent for path in Path(__file__).parent.glob("*/expected.yaml"))
IDS = {"areas": ["area"], "regions": ["region"], "cities": ["area", "city"]}


def pasted(scenario):
    """With the block that `inspect` prints, if the scenario asks for it."""
    text = scenario.read_text("utf-8")
    if asked := re.search(r"^# paste: inspect (.+)$", text, re.MULTILINE):
        settings = yaml.safe_load(text)
        settings["sources"] |= yaml.safe_load(block(inspect(Path(asked[1]), None, None)))["sources"]
        scenario.write_text(yaml.safe_dump(settings), "utf-8")
    return scenario


def values(run, figure):
    rows = getattr(run, figure["table"])
    for key, wanted in figure["where"].items():
        columns = [key, "name"] if key == IDS.get(figure["table"], [None])[-1] else [key]
        rows = rows[rows[columns].astype(str).eq(str(wanted)).any(axis=1)]
    return rows[figure["column"]].tolist()


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(case, tmp_path / "case"))
    expected = yaml.safe_load(Path("expected.yaml").read_text("utf-8"))
    try:
        run = urbpipe.run(pasted(Path("scenario.yaml")))
        said = "\n".join([*(f"warning: {each}" for each in run.warnings), *run.manifest["notes"]])
    except urbpipe.InputError as error:
        assert expected.get("may_refuse"), error
        run, said = None, str(error)
    assert [text for text in expected.get("warns", []) if str(text) not in said] == []
    if run is None:
        return
    for figure in expected.get("figures", []):
        within = 0.001 if figure["column"] == "percent_urban" else 0.5
        low, high = figure.get("between") or (figure["value"] - within, figure["value"] + within)
        assert any(low <= value <= high for value in values(run, figure)), (figure, values(run, figure))
    for table, count in expected.get("rows", {}).items():
        assert len(getattr(run, table)[IDS[table]].drop_duplicates()) == count
    for text in expected.get("absent", {}).values():
        assert text not in str(run.manifest)
