import gc
import zipfile

import openpyxl
import pytest

from urbpipe import InputError
from urbpipe.present import seal
from urbpipe.present.destination import claim, replacing

WRITERS = {
    "a.csv": lambda run, path, **options: run.export(path, **options),
    "rounded.csv": lambda run, path, **options: run.export(path, round=True, **options),
    "iamc.csv": lambda run, path, **options: run.export(path, format="iamc", **options),
    "a.xlsx": lambda run, path, **options: run.export(path, **options),
    "a.html": lambda run, path, **options: run.report(path, **options),
}
PICTURES = [b"<svg></svg>", b"%PDF-1.7\nstartxref\n9\n%%EOF", b"\x89PNG\r\n\x1a\n\0\0\0\0IEND\xaeB`\x82"]


@pytest.mark.parametrize("name", WRITERS)
def test_an_edited_output_is_replaced_only_by_force(nation, tmp_path, name):
    path = WRITERS[name](nation, tmp_path / name)
    claim(path, force=False)
    if name == "a.xlsx":
        openpyxl.load_workbook(path).save(path)
    else:
        path.write_bytes(path.read_bytes() + b"mine\n")
    with pytest.raises(InputError, match="changed since"):
        WRITERS[name](nation, path)
    claim(WRITERS[name](nation, path, force=True), force=False)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("content", PICTURES)
def test_a_picture_needs_no_cache(tmp_path, monkeypatch, content):
    with replacing(path := tmp_path / "picture") as scratch:
        scratch.write_bytes(content)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "empty"))
    claim(path, force=False)
    path.write_bytes(path.read_bytes() + b" ")
    with pytest.raises(InputError, match="changed since"):
        claim(path, force=False)


def test_a_workbook_from_before_seals_is_replaced(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as book:
        book.writestr("docProps/core.xml", "<dc:description>Written by urbpipe</dc:description>")
    claim(tmp_path / "a.xlsx", force=False)


def test_one_edited_table_stops_the_whole_folder(nation, tmp_path):
    nation.export(tmp_path)
    (tmp_path / "areas.csv").unlink()
    with (tmp_path / "regions.csv").open("a") as file:
        file.write("mine\n")
    with pytest.raises(InputError, match=r"regions\.csv"):
        nation.export(tmp_path)
    assert not (tmp_path / "areas.csv").exists()


def test_records_are_bounded_and_may_fail(nation, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(seal, "MOST_RECORDS", 2)
    for name in "abc":
        nation.export(tmp_path / f"{name}.csv")
    assert len(list((tmp_path / "urbpipe" / "written").iterdir())) == 2
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "a.csv"))
    nation.export(tmp_path / "d.csv")


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize(("name", "room"), [*((name, 200) for name in WRITERS), ("a.xlsx", -1)])
def test_a_full_disk_leaves_the_earlier_file(nation, tmp_path, name, room):
    resource = pytest.importorskip("resource")
    path = WRITERS[name](nation, tmp_path / name)
    before, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room if room > 0 else len(before) - 500, limits[1]))
    try:
        with pytest.raises(InputError, match="free space"):
            WRITERS[name](nation, path)
        if name == "a.xlsx":
            gc.collect()  # a file left open would complain now
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)
