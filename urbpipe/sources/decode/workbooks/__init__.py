"""The sheets of workbooks. In this package, rows and columns are counted from 0."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar
from zipfile import ZipFile

from urbpipe.common.problems import InputError, Mark
from urbpipe.sources.decode.grid import Sheet, damaged

_T = TypeVar("_T")


def workbook_sheets(content: bytes, mark: Mark, archive: ZipFile | None = None) -> dict[str, Sheet]:
    # Imported here, so that only the format at hand loads its libraries.
    if archive is None:
        from urbpipe.sources.decode.workbooks.xls import xls_readers

        readers = _guarded(mark, xls_readers, content)
    elif {"xl/workbook.xml", "xl/workbook.bin"} & set(archive.namelist()):
        from urbpipe.sources.decode.workbooks.xlsx import xlsx_readers

        readers = _guarded(mark, xlsx_readers, content, archive)
    else:
        from urbpipe.sources.decode.workbooks.ods import ods_readers

        readers = _guarded(mark, ods_readers, archive)
    sheets = {}
    for name, (read, is_hidden) in readers.items():
        here = Mark(mark.file, sheet=name if len(readers) > 1 else None)
        sheets[name] = Sheet(partial(_guarded, mark, read, here), is_hidden)
    return sheets


def _guarded(mark: Mark, call: Callable[..., _T], *arguments: Any) -> _T:
    try:
        return call(*arguments)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # calamine's panics are not Exceptions
        raise damaged(mark, "workbook") from None
