"""A run's exports as files, for the command and for `Run` alike."""

from __future__ import annotations

from contextlib import nullcontext
from functools import partial
from pathlib import Path

from urbpipe.common.problems import Log, listing, refuse, short_path
from urbpipe.common.progress import Progress
from urbpipe.present import destination
from urbpipe.store.revisions import unpublished
from urbpipe.store.stored_run import Run


def write_export(
    run: Run,
    output: str,
    format: str,
    log: Log,
    *,
    force: bool = False,
    whole_persons: bool = False,
    readers: bool = False,
    progress: Progress | None = None,
) -> list[Path]:
    from urbpipe.present.export import csv_files, iamc, workbook
    from urbpipe.present.export.rounded import rounded

    if readers and format != "xlsx":
        raise refuse(None, "--readers is for workbooks. Use --format xlsx, or leave it out.")
    for warning in unpublished(run):
        log.warn(warning)
    if format == "csv":
        files = csv_files.csv_files(run, output)
        paths, write = list(files.values()), partial(csv_files.write_csv, files=files)
        for path in csv_files.left_over(run, Path(output)):
            log.warn(f"{short_path(path)} is not of this run.")
        if len(files) < len(run.tables):
            log.notes.append(f"A file holds one table. Give a folder to get all: {listing(run.tables)}.")
    elif format == "xlsx":
        paths = [destination.file_for(output, run.name, ".xlsx")]
        write = partial(workbook.write_workbook, path=paths[0], readers=readers, is_rounded=whole_persons)
    elif format == "iamc":
        paths = [destination.file_for(output, f"{run.name}-iamc", ".csv", ".xlsx")]
        write = partial(iamc.write_iamc, path=paths[0])
    else:
        raise refuse(None, f"There is no format {format}. Use csv, xlsx or iamc.")
    for path in paths:
        destination.claim(path, force=force)
    with rounded(run) if whole_persons else nullcontext(run) as source:
        write(source, progress=progress)
    return paths
