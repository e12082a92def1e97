"""The manual's commands are run as a reader would run them, page by page.

A block with a `title` is written to that file. The lines of an `output` block must be among those printed
since the last such block, in the same order.
"""

import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from urbpipe.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
NEEDS_DOWNLOADS = re.compile(r"init world|WUP2018")
VARYING = re.compile(r"\d{8}T\d{6}Z(-\d+)?|\d{4}-\d\d-\d\d \d\d:\d\d|(?<= in )[\d.]+ s\b")


def commands(language, body):
    if language == "sh":
        return re.findall(r"^urbpipe .*", body.replace("\\\n", " "), re.MULTILINE)
    return re.findall(r"&& \.venv/bin/(urbpipe .*)", body)  # the README's first command


def comparable(text):
    """Lines without revisions' names, times and the padding of columns."""
    return [" ".join(VARYING.sub("*", line).split()) for line in text.splitlines() if line.strip()]


@pytest.fixture
def typed(monkeypatch, capsys):
    """Runs a line through the real `main`, in this process, and gives what it printed."""
    monkeypatch.setattr(sys.modules[main.__module__], "tune_process", lambda: None)  # the process is pytest's

    def run(line):
        monkeypatch.setattr(sys, "argv", shlex.split(line, comments=True))
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        assert (ended.value.code or 0) == int(line.endswith("# exits 1")), f"{line}\n{err}{out}"
        return err + out

    return run


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```sh" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_commands_print_what_the_page_shows(page, typed, tmp_path, monkeypatch, request):
    blocks = BLOCK.findall(page.read_text("utf-8"))
    monkeypatch.chdir(tmp_path)
    if any("scenarios/" in body for _, _, body in blocks):
        for folder in ("scenarios", "data"):
            shutil.copytree(ROOT / folder, folder)
    if any(NEEDS_DOWNLOADS.search(body) for language, _, body in blocks if language == "sh"):
        published = request.getfixturevalue("real_data") / "published"
        monkeypatch.setenv("URBPIPE_DATA_DIR", str(published))
        for file in (*published.glob("WUP2018-F19*"), *published.glob("WUP2018-F21*")):
            shutil.copy(file, file.name)  # as a reader downloads it
    printed = ""
    for language, name, body in blocks:
        if name:
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(body, "utf-8")
        printed += "".join(map(typed, commands(language, body)))
        if language == "output":
            remaining = iter(comparable(printed))
            for line in comparable(body):
                assert line in remaining, f"{page.name} shows\n{line}\nbut the commands printed\n{printed}"
            printed = ""


def test_every_how_to_page_shows_a_figure():
    index = (ROOT / "README.md").read_text("utf-8").partition("| how to |")[2].partition("\n\n")[0]
    pages = re.findall(r"\((docs/.*?)\)", index)
    assert pages
    for page in pages:
        blocks = BLOCK.findall((ROOT / page).read_text("utf-8"))
        assert any(language == "output" and re.search(r"\d", body) for language, _, body in blocks), page


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", each).lower().replace(" ", "-") for each in headings]
