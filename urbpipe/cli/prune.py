"""`prune`."""

from typing import Annotated

import typer

from urbpipe.cli import options, terminal
from urbpipe.common.problems import counted, file_size, short_path


def prune(
    keep: Annotated[
        int, typer.Option("--keep", metavar="N", min=0, help="Keep each scenario's N newest revisions.")
    ],
    folder: options.Folder = None,
    out: options.OtherOut = None,
    distinct: Annotated[
        bool, typer.Option("--distinct", help="First remove those whose results equal the next one's.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would go, and remove nothing.")
    ] = False,
) -> None:
    """Remove old revisions, never the latest, a held or a labelled one."""
    from urbpipe.batch import nights
    from urbpipe.store import housekeeping

    folder = options.folder_meant(folder, out)
    verb, sizes = "Would remove" if dry_run else "Removed", []
    for scenario in housekeeping.scenario_folders(folder):
        if scenario != folder and scenario.is_symlink():
            terminal.warn([f"{short_path(scenario)}: Not pruned, because it is a link. Name it to prune it."])
            continue
        measured_from = nights.unreported(scenario.absolute().parent).get(scenario.absolute().name)
        pruning = housekeeping.prune(scenario, keep, dry_run=dry_run, distinct=distinct, spare=measured_from)
        terminal.warn(map(str, pruning.spared))
        for run in pruning.removed:
            terminal.say(f"{verb} {short_path(run.folder)}")
            sizes.append(housekeeping.size(run))
    if records := nights.prune(folder, keep, dry_run=dry_run):
        terminal.say(f"{verb} {counted(records, 'record')} of old batches.")
    terminal.say(
        f"{verb} {counted(len(sizes), 'revision')}, {file_size(sum(sizes))}."
        if sizes
        else "No revision to remove."
        if records
        else "Nothing to remove."
    )
