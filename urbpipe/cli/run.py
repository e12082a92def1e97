"""`run`."""

import re
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from urbpipe.cli import options, terminal
from urbpipe.common.problems import refuse, short_path

_MOST_YEARS = 50


class RunCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """An option takes one word, so `--years 2026 2041` is joined into one."""
        joined: list[str] = []
        for word in args:
            follows = joined[-2:-1] == ["--years"] or "".join(joined[-1:]).startswith("--years=")
            if follows and re.fullmatch(r"[0-9,]+", word):
                joined[-1] += f" {word}"
            else:
                joined.append(word)
        return super().parse_args(ctx, joined)


def run(
    scenario: options.Scenario,
    out: options.Out = options.DEFAULT_OUT,
    revision: options.Revision = None,
    data_dir: options.DataDir = None,
    force: options.Force = False,
    years: Annotated[
        list[str] | None,
        typer.Option(
            "--years", metavar="YEARS", help="Print these years, such as 2026,2041. All are stored."
        ),
    ] = None,
) -> None:
    """Run a scenario and write a revision."""
    from urbpipe.pipeline import running
    from urbpipe.present.emphasis import has_one_town
    from urbpipe.present.summary import summary
    from urbpipe.store.revisions import published_over

    with terminal.progress() as progress:
        how: dict[str, Any] = {"out": out, "revision": revision, "data_dir": data_dir, "force": force}
        if years:
            result, shown = running.run_showing(_years(years), scenario, progress=progress, **how)
        else:
            result, shown = running.run(scenario, progress=progress, **how), None
    terminal.warn(result.warnings, () if result.unchanged else result.manifest["notes"])
    terminal.warn(published_over(result))
    terminal.say(summary(result.manifest, shown))
    if revision and revision != result.revision:
        terminal.warn([f"No revision {revision} was made, because nothing has changed. Add --force for one."])
    where = short_path(result.path or out)
    if result.unchanged:
        terminal.say(f"Unchanged since {where}, so nothing was written. --force writes a new revision.")
    else:
        tables = [
            name for name in result.tables if name != "size_classes" or not has_one_town(result.manifest)
        ]
        terminal.say(f"Results are in {where} ({', '.join(tables)}).")


def _years(given: list[str]) -> list[int]:
    words = " ".join(given).replace(",", " ").split()
    wrong = [word for word in words if not re.fullmatch(r"[0-9]{1,4}", word)]
    if wrong or not words:
        cause = f"{wrong[0]} is not a year" if wrong else "No year is given"
        raise refuse(None, f"--years: {cause}. List whole years, such as 2026,2041,2056.")
    years = sorted(set(map(int, words)))
    if len(years) > _MOST_YEARS:
        raise refuse(None, f"--years: Give up to {_MOST_YEARS} years. For all of them, use urbpipe export.")
    return years
