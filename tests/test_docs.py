"""The manual's commands are run as a reader would run them, page by page."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
NEEDS_REAL_DATA = re.compile(
    r"shared/data|world(-2100)?\.yaml|wup2018\.yaml|kenya\.yaml|regions/?\s|africa\.yaml|WUP20"
)


def commands(body):
    return [line for line in body.replace("\\\n", " ").splitlines() if line.startswith("urbpipe ")]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```sh" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_commands_work(page, cli, tmp_path, request):
    blocks, work, environment = BLOCK.findall(page.read_text("utf-8")), tmp_path / "work", {}
    for folder in ("scenarios", "data", "benchmarks"):
        shutil.copytree(ROOT / folder, work / folder)
    if any(NEEDS_REAL_DATA.search(body) for language, name, body in blocks if name or language == "sh"):
        (tmp_path / "shared").mkdir()
        (tmp_path / "shared/data").symlink_to(request.getfixturevalue("real_data"))
        for file in (tmp_path / "shared/data/published").glob("WUP2018-F19*"):  # as a reader downloads it
            (work / file.name).symlink_to(file)
        environment["URBPIPE_DATA_DIR"] = str(tmp_path / "shared/data/published")
    printed = []
    for language, name, body in blocks:
        if name:
            (work / name).parent.mkdir(parents=True, exist_ok=True)
            (work / name).write_text(body, "utf-8")
        for line in commands(body) if language == "sh" else ():
            arguments = shlex.split(line, comments=True)[1:]
            printed.append(
                cli(*arguments, status=int(line.endswith("# exits 1")), cwd=work, **environment).stdout
            )
    assert any(printed)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", each).lower().replace(" ", "-") for each in headings]
