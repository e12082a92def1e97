"""`backtest`."""

from typing import Annotated

import typer

from urbpipe.cli import options, terminal
from urbpipe.common.problems import short_path


def backtest(
    scenario: options.Scenario,
    out: options.Out = options.DEFAULT_OUT,
    data_dir: options.DataDir = None,
    since: Annotated[
        int | None, typer.Option("--since", metavar="YEAR", help="Score only launches from this year on.")
    ] = None,
) -> None:
    """Score each variant's forecasts of past observations."""
    from urbpipe.evaluate import files
    from urbpipe.evaluate.backtesting import backtest as evaluate
    from urbpipe.evaluate.score_text import summary

    with terminal.progress() as progress:
        result = evaluate(scenario, data_dir, since, progress)
    scores, cases = files.write(result, out / result.scenario.name)
    terminal.warn(result.warnings, result.notes)
    terminal.say(summary(result.scenario.title, result.scores))
    terminal.say(f"\nResults are in {short_path(scores)}, with every case in {cases.name}.")
