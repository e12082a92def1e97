"""Names that only Windows cannot keep are refused there, and work elsewhere."""

import os

import pytest

import urbpipe
from urbpipe.common import text
from urbpipe.present.destination import write_text
from urbpipe.scenario import examples

DEVICES = ["CON", "nul", "Com1", "aux.txt", "lpt9.a.b", "prn .csv"]


@pytest.fixture
def on_windows(monkeypatch):
    monkeypatch.setattr(text, "_IS_WINDOWS", True)


@pytest.mark.parametrize("name", DEVICES)
def test_a_device_names_no_scenario_or_revision(on_windows, scenario, write, tmp_path, name):
    with pytest.raises(urbpipe.InputError, match=r"on Windows: \w+ is a device"):
        urbpipe.run(scenario() | {"name": name}, out=tmp_path)
    with pytest.raises(urbpipe.InputError, match=r"on Windows: \w+ is a device"):
        write(revision=name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", [*DEVICES, "out.", "out ", "at 12:30.csv", "why?", "con/inside"])
def test_nothing_is_written_where_windows_would_not_keep_it(on_windows, scenario, tmp_path, name):
    with pytest.raises(urbpipe.InputError, match="on Windows"):
        write_text("ours", tmp_path / name)
    with pytest.raises(urbpipe.InputError, match="on Windows"):
        urbpipe.run(scenario(), out=tmp_path / name)
    with pytest.raises(urbpipe.InputError, match="on Windows"):
        examples.copy("iran", tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["congo", "com10", "con-2026", "2026.aux"])
def test_a_name_that_only_resembles_a_device_is_kept(on_windows, scenario, tmp_path, name):
    run = urbpipe.run(scenario() | {"name": name}, out=tmp_path / ".." / tmp_path.name, revision=name)
    assert run.revision == name


@pytest.mark.skipif(os.name == "nt", reason="Windows refuses these names")
@pytest.mark.parametrize("name", DEVICES)
def test_other_systems_keep_such_names(scenario, tmp_path, name):
    urbpipe.run(scenario() | {"name": name}, out=tmp_path / "out.", revision=name)
    assert urbpipe.load(tmp_path / "out." / name).revision == name
    write_text("ours", tmp_path / name)
    assert (tmp_path / name).read_text() == "ours\n"
