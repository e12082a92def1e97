"""Writing a file for the user: whole or not at all, never inside a stored revision or over their own work."""

import os
import re
import secrets
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from urbpipe.common.problems import check_names, refuse, system_fault
from urbpipe.present import seal
from urbpipe.store import manifest
from urbpipe.store.specs import TABLES

WORKBOOK_MARK = "Written by urbpipe, with a checksum"
"""Spreadsheet programs keep this and drop the seal. Workbooks from before seals lack its second half."""
_BYTES_SAMPLED = 16_384
_TABLE_HEADERS = "|".join(",".join(column.name for column in table.columns) for table in TABLES.values())
_RESULTS = re.compile(
    "|".join(
        [
            r'<meta name="generator" content="urbpipe ',
            r"<dc:description>Written by urbpipe",
            rf"\A(\xef\xbb\xbf)?({_TABLE_HEADERS})\r?\n",
            r'\A(\xef\xbb\xbf)?model,scenario,region,variable,unit,.*\n"?urbpipe ',
            r'\A{\s*"format": \d+,\s*"(old|overview)"',
            r"\A[\d,]+ scenarios?: \d",
            r"\n(Results differ|No difference in results) \(rtol ",
        ]
    ).encode()
)
"""How each kind of report, export and diff begins."""
_KINDS_OF_FILE = (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet", ".html", ".json", ".pdf", ".zip")


def file_for(given: str, name: str, *suffixes: str) -> Path:
    """The file that `-o` means. In a folder, that is `name` with the first of the suffixes that suit."""
    path = Path(given)
    if is_folder(given):
        return path / f"{Path(name).name}{suffixes[0]}"
    check_suffix(path, *suffixes)
    return path


def is_folder(given: str) -> bool:
    return given.endswith(("/", os.sep)) or Path(given).is_dir()


def check_suffix(path: Path, *suffixes: str) -> None:
    if (suffix := path.suffix.lower()) in _KINDS_OF_FILE and suffix not in suffixes:
        remedy = f"Give a name that ends in {' or '.join(suffixes)}, or a folder"
        raise refuse(path, f"This would not be a {suffix} file. {remedy}.")


def claim(path: Path, *, force: bool) -> None:
    """Before the work starts: an earlier output may be replaced if unedited; any other file, by force."""
    check(path)
    if force or not path.exists() or not (start := _start(path)) or (unedited := seal.is_unedited(path)):
        return
    if unedited is False or WORKBOOK_MARK.encode() in start:
        cause = "This has been changed since urbpipe wrote it"
    elif not _RESULTS.search(start):
        cause = "This exists, and is not an earlier report, export, chart or diff"
    else:
        return
    raise refuse(path, f"{cause}. Choose another name, or add --force to replace it.")


def check(path: Path, ours: re.Pattern[bytes] | None = None) -> None:
    """With `ours`, an existing file may be replaced only if it is empty or that is found at its start."""
    check_names(path)
    if any(_is_revision(folder) for folder in path.resolve().parents):
        raise refuse(path, "This is inside a stored revision, which is never changed. Write somewhere else.")
    if obstacle := next((folder for folder in path.parents if folder.is_file()), None):
        raise refuse(obstacle, "This is a file, so nothing can be written in it. Choose another name.")
    if path.exists() and not path.is_file():
        raise refuse(path, "This is not a file. Give a file's name.")
    if ours and not _is_replaceable(path, ours):
        raise refuse(
            path, "This file is not an earlier output of this kind. Choose another name, or remove it."
        )


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a scratch file to write, which is sealed and becomes `path` if the block ends well."""
    check(path)
    target = path.resolve()
    scratch = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            needs_record = not seal.seal(scratch) and _RESULTS.search(_start(scratch))
            scratch.replace(target)
            if needs_record:
                seal.record(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise refuse(path, f"Cannot write: {system_fault(error)}") from None


def write_text(text: str, path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text.removesuffix("\n") + "\n", "utf-8", "backslashreplace", newline="\n")


def _is_replaceable(path: Path, ours: re.Pattern[bytes]) -> bool:
    return not path.exists() or not (start := _start(path)) or bool(ours.search(start))


def _start(path: Path) -> bytes:
    """A file's first bytes, or a workbook's properties."""
    try:
        with zipfile.ZipFile(path) as workbook, workbook.open("docProps/core.xml") as properties:
            return properties.read(_BYTES_SAMPLED)
    except (zipfile.BadZipFile, KeyError):
        with path.open("rb") as file:
            return file.read(_BYTES_SAMPLED)


def _is_revision(folder: Path) -> bool:
    # Other programs write a manifest.json too.
    try:
        return b'"fingerprint"' in (folder / manifest.FILE_NAME).read_bytes()
    except OSError:
        return False
