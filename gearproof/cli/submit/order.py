"""What `gearproof submit` was asked to do, wherever the request then goes."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import typer

from formats.reports.wording import shown
from gearproof.cli.common.output import Format

NO_VERDICT = 3


@dataclass(frozen=True)
class Order:
    file: Path
    loads: Path | None
    mapping: Path | None
    machine: str | None
    revision: str | None
    reason: str
    timeout_s: float | None
    format: Format | None
    output: Path | None
    verbose: bool
    fixes: bool | None
    handout: str | None
    go_back: bool = False
    kept_loads: bool = False


def tell_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        typer.echo(shown(f"note: {notice}"), err=True)


def no_report(validation_id: str, error: str | None) -> int:
    """Say why an accepted request has no report, and return the exit code."""
    cause = f"ended without a report. {error}" if error else "is stored, but has no report yet. A worker will take it."
    typer.echo(f"error: Validation {validation_id} {cause}", err=True)
    return NO_VERDICT
