"""The shipped scenarios, and copying one into a folder with all that it needs."""

import re
from dataclasses import dataclass
from pathlib import Path

from urbpipe.common.problems import check_names, did_you_mean, refuse

_PACKAGE = Path(__file__).parent.parent
# A wheel carries `scenarios/` and `data/` inside the package; a checkout has them beside it.
_ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent
# Copies are edited as text, which keeps their comments. A shipped scenario writes each path bare, after
# a key, a dash or `$schema=`.
_PATH = re.compile(r"(?:(?<=: )|(?<=- )|(?<==))(?:\.\./)*([\w./-]+\.(?:csv|json|geojson|yaml))(?=\s)")


@dataclass(frozen=True)
class Copied:
    scenario: Path
    written: list[Path]
    kept: list[Path]
    """Files that it needs, which were there already and differ from the shipped ones."""


def examples() -> dict[str, Path]:
    """By name, with those in subfolders last."""
    files = sorted((_ROOT / "scenarios").rglob("*.yaml"), key=lambda file: (len(file.parts), file.stem))
    return {file.stem: file for file in files}


def title(example: Path) -> str:
    lines = example.read_text(encoding="utf-8").splitlines()
    return next(line.removeprefix("title: ") for line in lines if line.startswith("title: "))


def copy(name: str, folder: Path) -> Copied:
    """Write the example, what it extends, its data and the schema. Nothing is overwritten."""
    shipped, stem = examples(), Path(name).stem.lower()
    if stem not in shipped:
        remedy = did_you_mean(stem, shipped, "Run urbpipe init alone to list them.")
        raise refuse(None, f"There is no example {name}. {remedy}")
    check_names(folder)
    scenario = folder / shipped[stem].name
    if scenario.exists() or scenario.is_symlink():
        raise refuse(
            scenario, "This file exists, and init never overwrites. Move it, or name another folder."
        )
    written, kept = [], []
    # The scenario comes last, so that a copy that fails midway can be tried again.
    for place, text in _files(shipped[stem], shipped[stem].name).items():
        target = folder / place
        if not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            with target.open("x", encoding="utf-8") as file:
                file.write(text)
            written.append(target)
        elif target.read_text(encoding="utf-8", errors="replace") != text:
            kept.append(target)
    return Copied(scenario, written, kept)


def _files(original: Path, place: str) -> dict[str, str]:
    """The text of a file and of all that it names, by where each goes. No path then leaves the folder."""
    text = original.read_text(encoding="utf-8")
    if original.suffix != ".yaml":
        return {place: text}
    files: dict[str, str] = {}
    for path in _PATH.finditer(text):
        files |= _files(original.parent / path[0], path[1])
    return files | {place: _PATH.sub(r"\1", text)}
