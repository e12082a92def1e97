"""The commands, gathered, and what happens when one fails."""

import sys
from typing import Annotated

import typer

from urbpipe.cli import (
    accept,
    backtest,
    batch,
    chart,
    diff,
    export,
    init,
    inspect,
    prune,
    recover,
    report,
    run,
    schema,
    terminal,
    validate,
    verify,
)
from urbpipe.cli.list import list_revisions
from urbpipe.common.problems import InputError, located_fault
from urbpipe.common.process import tune_process
from urbpipe.version import __version__

app = typer.Typer(
    help="Estimate and project urban, rural and city populations.",
    epilog="Start with: urbpipe init iran && urbpipe run iran.yaml",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Rich's import alone would double the time that --help takes
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _example(*commands: str) -> str:
    return "\b\nExample:\n" + "\n".join(f"  urbpipe {command}" for command in commands)


app.command(cls=run.RunCommand, epilog=_example("run iran.yaml --revision 2026.1"))(run.run)
app.command(epilog=_example("validate iran.yaml kenya.yaml"))(validate.validate)
app.command(epilog=_example("batch scenarios/regions --fail-on-change 1% --hold"))(batch.batch)
app.command(epilog=_example("diff outputs/iran", "diff outputs/iran --variant low --variant high"))(diff.diff)
app.command(epilog=_example("accept outputs/iran --reason 'the new census'"))(accept.accept)
app.command(epilog=_example("verify outputs"))(verify.verify)
app.command("list", epilog=_example("list outputs/iran"))(list_revisions)
app.command(epilog=_example("prune --keep 30 --dry-run"))(prune.prune)
app.command(epilog=_example("report outputs/iran -o iran.html"))(report.report)
app.command(epilog=_example("chart outputs/iran --measure percent_urban -o iran.png"))(chart.chart)
app.command(epilog=_example("export outputs/iran --format xlsx -o iran.xlsx"))(export.export)
app.command(epilog=_example("backtest kenya.yaml --since 1990"))(backtest.backtest)
app.command(epilog=_example("init", "init iran", "init town my-town"))(init.init)
app.command(epilog=_example("inspect census.xlsx"))(inspect.inspect)
app.command(epilog=_example("recover percent-urban.xls -o observations.csv"))(recover.recover)
app.command(epilog=_example("schema > scenario.schema.json"))(schema.schema)


def _show_version(asked: bool) -> None:
    if asked:
        terminal.say(f"urbpipe {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    pass


def main() -> None:
    terminal.prepare()
    tune_process()
    try:
        app(prog_name="urbpipe")
    except InputError as error:
        terminal.report(error.problems)
        sys.exit(terminal.BAD_INPUT)
    except MemoryError:
        terminal.tell("There is not enough memory for this. Use a smaller file, or fewer areas or years.")
        sys.exit(terminal.BAD_INPUT)
    except OSError as error:
        terminal.tell(located_fault(error))
        sys.exit(terminal.BAD_INPUT)
