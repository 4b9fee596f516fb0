"""Reading the queue's settings for a command, and setting up its logs."""

from pathlib import Path

from pydantic import ValidationError

from gearproof.cli.common.output import refuse
from worker.logs import configure_logging
from worker.settings import QueueSettings


def queue_settings(data: Path | None, *, quiet: bool = False) -> QueueSettings:
    """`quiet` is for a command that prints a result: it logs only warnings, as text, unless the site says otherwise."""
    try:
        settings = QueueSettings() if data is None else QueueSettings(data_dir=data)
    except ValidationError as error:
        # Never the value: it may hold a password.
        causes = (f"GEARPROOF_{str(each['loc'][0]).upper()}: {each['msg']}" for each in error.errors())
        refuse("\n".join(causes).replace("Value error, ", ""))
    if quiet:
        defaults = {"log_level": "warning", "log_format": "text"}
        settings = settings.model_copy(
            update={name: value for name, value in defaults.items() if name not in settings.model_fields_set}
        )
    configure_logging(settings.log_level, settings.log_format)
    return settings
