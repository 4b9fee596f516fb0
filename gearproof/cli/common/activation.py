"""What a command says once it has changed the active pack."""

from typing import Any

import typer


def announce_activation(activated: dict[str, Any]) -> None:
    typer.echo(f"Pack {activated['pack'][:12]} is active.")
    if activated["run"]:
        typer.echo(
            f"Run {activated['run']} has started, and each stored report is stale until the run reaches it. "
            "The service works through it; `gearproof revalidate` does so without one, and shows what changed.",
            err=True,
        )
