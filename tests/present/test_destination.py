import pytest

from urbpipe import InputError
from urbpipe.present.destination import claim, file_for, replacing, write_text


def write(path):
    write_text("ours 2", path)


@pytest.mark.parametrize(
    ("given", "meant"), [("a.csv", "a.csv"), ("a", "a"), ("new/", "new/land.csv"), (".", "land.csv")]
)
def test_a_folder_takes_a_file_named_for_the_run(given, meant):
    assert file_for(given, "land", ".csv", ".xlsx").as_posix() == meant


def test_a_name_that_promises_another_kind_of_file_is_refused():
    with pytest.raises(InputError, match=r"ends in \.xlsx"):
        file_for("land.xls", "land", ".xlsx")


def test_another_file_is_replaced_only_by_force(tmp_path):
    (tmp_path / "out").touch()
    claim(tmp_path / "out", force=False)
    (tmp_path / "out").write_text("area,year,population\n")
    claim(tmp_path / "out", force=True)
    with pytest.raises(InputError, match="--force"):
        claim(tmp_path / "out", force=False)


def test_a_failure_leaves_the_earlier_file_and_nothing_else(tmp_path):
    (tmp_path / "out").write_text("ours 1")
    with pytest.raises(InputError, match="No space"), replacing(tmp_path / "out") as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["ours 1"]


@pytest.mark.parametrize("inside", ["first/out", "latest/out", "latest/deeper/out"])
def test_never_writes_into_a_revision(federation, request, inside):
    if inside.startswith("latest"):
        request.getfixturevalue("links")
    before = sorted(federation.path.iterdir())
    with pytest.raises(InputError, match="inside a stored revision"):
        write(federation.path.parent / inside)
    assert sorted(federation.path.iterdir()) == before


def test_another_programs_manifest_is_no_revision(tmp_path):
    (tmp_path / "manifest.json").write_text('{"name": "a web site"}')
    write(tmp_path / "new" / "out")
    assert (tmp_path / "new" / "out").read_text() == "ours 2\n"


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="not a file"):
        write(tmp_path)
