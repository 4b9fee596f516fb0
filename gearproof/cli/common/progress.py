"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import typer
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

LINE_EVERY_S = 5.0


@contextmanager
def progress(verb: str, things: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with how many are done, and of how many."""
    if sys.stderr.isatty():
        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        # Output for the terminal is printed above the bar. Output for a file must stay out of standard error.
        with Progress(
            *columns, console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
        ) as bar:
            task = bar.add_task(f"{verb} {things}", total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    last_time, last_done = time.monotonic(), 0

    def write_line(done: int, total: int) -> None:
        nonlocal last_time, last_done
        if done > last_done and (done == total or time.monotonic() - last_time > LINE_EVERY_S):
            last_time, last_done = time.monotonic(), done
            typer.echo(f"{verb} {done:,} of {total:,} {things}", err=True)

    yield write_line
