"""`list`."""

from urbpipe.cli import options, terminal
from urbpipe.common.columns import aligned
from urbpipe.common.problems import file_size, short_path


def list_revisions(folder: options.Folder = None, out: options.OtherOut = None) -> None:
    """List stored revisions, oldest first."""
    from urbpipe.store import housekeeping, revisions

    folder, rows = options.folder_meant(folder, out), []
    for scenario in housekeeping.scenario_folders(folder):
        terminal.warn(map(str, housekeeping.unreadable(scenario)))
        terminal.warn(map(str, filter(None, [revisions.broken_latest(scenario)])))
        newest, held = revisions.latest(scenario), revisions.held(scenario)
        for run in housekeeping.listed(scenario):
            marks = {"latest": run.path == newest, "labelled": run.manifest.get("labelled")}
            marks["accepted"], marks["held"] = (
                "accepted" in run.manifest,
                bool(held and run.path == held.path),
            )
            marks["never published"] = not (marks["held"] or revisions.was_published(run))
            rows.append(
                [
                    scenario.resolve().name,
                    run.folder.name,
                    run.manifest["created"][:19].replace("T", " "),
                    ", ".join(mark for mark, applies in marks.items() if applies),
                    f"{len(run.variants):,}",
                    file_size(housekeeping.size(run)),
                ]
            )
    header = ["scenario", "revision", "created (UTC)", "", "variants", "size"]
    terminal.say(
        "\n".join(aligned([header, *rows], left=4)) if rows else f"{short_path(folder)} holds no run."
    )
