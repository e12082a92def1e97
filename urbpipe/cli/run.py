"""`run`."""

import urbpipe
from urbpipe.cli import options, terminal
from urbpipe.common.problems import short_path


def run(
    scenario: options.Scenario,
    out: options.Out = options.DEFAULT_OUT,
    revision: options.Revision = None,
    data_dir: options.DataDir = None,
    force: options.Force = False,
) -> None:
    """Run a scenario and write a revision."""
    from urbpipe.present.summary import summary

    with terminal.progress() as progress:
        result = urbpipe.run(
            scenario, out=out, revision=revision, data_dir=data_dir, force=force, progress=progress
        )
    terminal.warn(result.warnings, () if result.unchanged else result.manifest["notes"])
    terminal.say(summary(result.manifest))
    if revision and revision != result.revision:
        terminal.warn([f"No revision {revision} was made, because nothing has changed. Add --force for one."])
    where = short_path(result.path or out)
    if result.unchanged:
        terminal.say(f"Unchanged since {where}, so nothing was written. --force writes a new revision.")
    else:
        terminal.say(f"Results are in {where} ({', '.join(result.tables)}).")
