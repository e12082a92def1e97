"""`schema`."""

from urbpipe.cli import terminal


def schema() -> None:
    """Print the JSON Schema of a scenario, for editors."""
    from urbpipe.scenario.json_schema import schema_text

    terminal.say(schema_text())
