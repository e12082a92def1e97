"""`validate`."""

from pathlib import Path
from typing import Annotated

import typer

from urbpipe.cli import options, terminal
from urbpipe.common.problems import InputError, counted, short_path


def validate(
    scenarios: Annotated[list[Path], typer.Argument(metavar="SCENARIO...", help="Scenario files.")],
    data_dir: options.DataDir = None,
) -> None:
    """Check scenarios and their data, and write nothing."""
    from urbpipe.pipeline.running import check

    failed = False
    for scenario in scenarios:
        try:
            account = check(scenario, data_dir)
        except InputError as error:
            terminal.report(error.problems)
            failed = True
        else:
            terminal.warn(account["warnings"], account["notes"])
            terminal.say(f"{short_path(scenario)} is valid: {counted(len(account['variants']), 'variant')}.")
    if failed:
        raise typer.Exit(terminal.BAD_INPUT)
