"""Plain lines and tables on standard output. Users' text is shown as it is: no markup, and no control codes."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from formats.reports.wording import moment, percent, shown

# A pipe has no width, and a reader such as grep wants each row on one line.
_UNWRAPPED = 10_000


def _cell(value: object) -> Text:
    return Text(shown(value), overflow="fold")


def print_lines(*lines: str) -> None:
    for line in lines:
        typer.echo(shown(line))


def print_table(header: Sequence[str], rows: Iterable[Iterable[object]], title: str = "") -> None:
    table = Table(*header, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*map(_cell, row))
    console = Console(width=None if sys.stdout.isatty() else _UNWRAPPED)
    if title:
        console.print(_cell(title), style="bold")
    with console.capture() as captured:
        console.print(table)
    sys.stdout.writelines(f"{line.rstrip()}\n" for line in captured.get().splitlines())


def print_records(fields: Sequence[str], records: Iterable[Mapping[str, Any]], title: str = "") -> None:
    """A table of some of the fields that `--format json` prints, headed by their names."""
    header = [field.removesuffix("_at").capitalize() for field in fields]
    print_table(header, ([_worded(field, record[field]) for field in fields] for record in records), title)


def _worded(field: str, value: Any) -> Any:
    if field == "utilisation":
        return percent(value)
    return moment(value) if field in ("expires", "time") or field.endswith("_at") else value
