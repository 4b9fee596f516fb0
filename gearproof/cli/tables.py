"""Plain tables on standard output."""

import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

# A pipe has no width, and a reader such as grep wants each row on one line.
_UNWRAPPED = 10_000


def _cell(value: object) -> Text:
    """Users' text is shown as it is: no markup, and no control codes."""
    text = "" if value is None else str(value)
    return Text("".join(character if character.isprintable() else " " for character in text), overflow="fold")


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
