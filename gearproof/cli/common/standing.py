"""The gate's answer on a terminal, below the line that gives the state."""

from collections.abc import Mapping
from typing import Any

import typer

from gearproof.cli.common.tables import print_lines, print_records


def print_standing(standing: Mapping[str, Any]) -> None:
    print_lines(*standing["reasons"], *(f"Note: {notice}" for notice in standing["notices"]))
    dropped = [each | {"accepted": "yes" if each["accepted"] else "no"} for each in standing["dropped"]]
    decided = ("id", "kind", "line", "rule", "actor", "reference", "expires")
    for title, columns, rows in (
        ("Blocked by", ("line", "part", "rule", "status"), standing["blocking"]),
        ("Checks that failed and no longer run", ("line", "rule", "accepted", "detail"), dropped),
        ("Failures that this revision ended", ("line", "rule", "outcome", "detail"), standing["ended_failures"]),
        ("Decisions in force", decided, standing["decisions"]),
    ):
        if rows:
            typer.echo()
            print_records(columns, rows, title)
