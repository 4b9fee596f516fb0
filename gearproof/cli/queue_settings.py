"""Reading the queue's settings for a command, and setting up its logs."""

from pathlib import Path

import typer
from pydantic import ValidationError

from worker.logs import configure_logging
from worker.settings import QueueSettings


def queue_settings(data: Path | None, *, quiet: bool = False) -> QueueSettings:
    """`quiet` is for a command that prints a result: it logs only warnings, as text, unless the site says otherwise."""
    try:
        settings = QueueSettings() if data is None else QueueSettings(data_dir=data)
    except ValidationError as error:
        for problem in error.errors():
            # Never the value: it may hold a password.
            cause = problem["msg"].removeprefix("Value error, ")
            typer.echo(f"error: GEARPROOF_{str(problem['loc'][0]).upper()}: {cause}", err=True)
        raise typer.Exit(2) from None
    if quiet:
        defaults = {"log_level": "warning", "log_format": "text"}
        settings = settings.model_copy(
            update={name: value for name, value in defaults.items() if name not in settings.model_fields_set}
        )
    configure_logging(settings.log_level, settings.log_format)
    return settings
