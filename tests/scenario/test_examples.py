import os
import shutil
import subprocess
import sys

import pytest

from urbpipe.common.problems import InputError
from urbpipe.scenario.examples import copy, examples
from urbpipe.scenario.load import beside, load


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def comments(file):
    return [
        line.partition("# ")[2].replace("../", "")
        for line in file.read_text(encoding="utf-8").splitlines()[1:]
    ]


def test_every_shipped_scenario_has_a_name_of_its_own(scenarios):
    assert sorted(examples().values()) == sorted(scenarios.rglob("*.yaml"))


@pytest.mark.parametrize("name", examples())
def test_a_copy_keeps_its_comments_and_needs_nothing_outside_its_folder(name, tmp_path):
    copied = copy(name, tmp_path / "new").scenario
    assert copied == tmp_path / "new" / f"{name}.yaml"
    assert comments(copied) == comments(examples()[name])
    assert (copied.parent / copied.read_text(encoding="utf-8").splitlines()[0].partition("=")[2]).is_file()
    scenario = load(copied)
    assert not scenario.log.problems
    variant = scenario.variants[0]
    for kind, sources in variant.settings.sources.given().items():
        for path in (path for source in sources for path in source.path or ()):
            file = beside(variant.mark("sources", kind, "path"), path).resolve(strict=True)
            assert file.is_relative_to(copied.parent.resolve())


def test_examples_can_share_a_folder(tmp_path):
    copy("world", tmp_path)
    copied = copy("regions/africa.yaml", tmp_path)
    assert (copied.written, copied.kept) == ([tmp_path / "africa.yaml"], [])


def test_an_existing_scenario_stops_the_whole_copy(tmp_path):
    (tmp_path / "iran.yaml").write_text("mine")
    with pytest.raises(InputError, match="never overwrites"):
        copy("iran", tmp_path)
    assert contents(tmp_path) == {tmp_path / "iran.yaml": b"mine"}


def test_an_edited_file_is_kept_and_named(cli, tmp_path):
    (tmp_path / "world.yaml").write_text("mine")
    assert "Kept your world.yaml" in cli("init", "africa").stderr
    assert (tmp_path / "world.yaml").read_text() == "mine"


def test_an_unknown_example_gets_a_suggestion(cli, tmp_path):
    assert "Did you mean botswana?" in cli("init", "botswanna", status=2).stderr
    assert not contents(tmp_path)


def test_init_alone_lists_the_examples(cli):
    listed = cli("init").stdout
    assert all(f"\n{name} " in f"\n{listed}" for name in examples())
    assert "Iran, 1965-1985" in listed


def test_init_then_run_from_the_layout_of_a_wheel(scenarios, tmp_path):
    package, work = tmp_path / "site" / "urbpipe", tmp_path / "work"
    shutil.copytree(scenarios.parent / "urbpipe", package)
    for folder in ("scenarios", "data"):
        shutil.copytree(scenarios.parent / folder, package / "shipped" / folder)
    work.mkdir()
    for command in (["init", "iran"], ["run", "iran.yaml"]):
        environment = os.environ | {"PYTHONPATH": str(package.parent)}
        subprocess.run([sys.executable, "-m", "urbpipe", *command], cwd=work, env=environment, check=True)
    assert (work / "outputs" / "iran" / "latest").exists()
