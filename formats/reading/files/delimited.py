"""CSV and TSV: finds the separator and yields numbered rows."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, compress, islice

from formats.reading import limits
from formats.reading.files.upload import refusal

Row = tuple[int, list[str]]

_SEPARATORS = ",;\t|"
_STATED = re.compile(r'"?sep=([^\r\n"])"?[\r\n]', re.IGNORECASE)
_BLOCK_LINES = 500
HEAD_CHARACTERS = 200_000


def find_separator(head: str, recognised: Callable[[list[str]], int]) -> str:
    """The separator under which one of the first rows holds the most known column names."""
    if stated := _STATED.match(head):
        return stated[1]
    lines = list(islice(io.StringIO(head, newline=""), limits.TITLE_ROWS + 1))

    def score(separator: str) -> tuple[int, int]:
        rows = [_split(line, separator)[: limits.COLUMNS] for line in lines if separator in line]
        return max(map(recognised, rows), default=0), sum(map(len, rows))

    return max(_SEPARATORS, key=score)


def _split(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def delimited_rows(name: str, lines: Iterable[str], separator: str) -> Iterator[Row]:
    """Each row that has content, with the number that a spreadsheet shows for it."""
    lines, done = iter(lines), 0
    while block := list(islice(lines, _BLOCK_LINES)):
        rows = _plain_rows(block, separator)
        if rows is None:
            yield from _watched_rows(name, chain(block, lines), separator, done)
            return
        yield from compress(enumerate(rows, done + 1), map(any, rows))
        done += len(rows)


def framed_rows(name: str, lines: Iterable[str]) -> Iterator[Row]:
    """The rows of a list that is printed between bars, where a quotation mark is text, without its rules of dashes."""
    for number, line in enumerate(lines, 1):
        if len(line) > limits.ROW_CHARACTERS or line.count("|") > limits.COLUMNS:
            raise refusal(f"{name} row {number}", f"past the limit of {limits.COLUMNS:,} columns, or too long")
        text = line.strip()
        if text.strip("-|+=: "):
            yield number, [cell.strip() for cell in text.removeprefix("|").removesuffix("|").split("|")]


def _plain_rows(lines: list[str], separator: str) -> list[list[str]] | None:
    """The quick way, where each line is a whole row within the limits. None if any needs a closer look."""
    if max(map(len, lines)) > limits.ROW_CHARACTERS:
        return None
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return None
    return rows if len(rows) == len(lines) and max(map(len, rows)) <= limits.COLUMNS else None


def _watched_rows(name: str, lines: Iterable[str], separator: str, done: int) -> Iterator[Row]:
    taken: list[str] = []

    def remembered() -> Iterator[str]:
        for line in lines:
            if len(line) > limits.ROW_CHARACTERS:
                raise refusal(
                    f"{name} row {number + 1}", f"longer than the limit of {limits.ROW_CHARACTERS:,} characters"
                )
            taken.append(line)
            yield line

    number = done
    try:
        for number, cells in enumerate(csv.reader(remembered(), delimiter=separator, skipinitialspace=True), done + 1):
            if len(taken) > 1 and _swallowed_rows(taken, cells, separator):
                raise refusal(
                    f"{name} row {number}", "a quotation mark is not closed, so the rows below are lost in it"
                )
            taken.clear()
            if len(cells) > limits.COLUMNS and any(cells[limits.COLUMNS :]):
                raise refusal(f"{name} row {number}", f"more than the limit of {limits.COLUMNS:,} columns")
            if any(cells):
                yield number, cells[: limits.COLUMNS]
    except csv.Error as error:
        raise refusal(
            f"{name} row {number + 1}", f"a cell is too long, or its quotes are not closed ({error})"
        ) from error


def _swallowed_rows(lines: list[str], cells: list[str], separator: str) -> bool:
    """Whether a row that spans lines comes from a stray quotation mark, not from a line break in a cell."""
    try:
        list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    # Two stray marks, as in ditto marks or inch sizes, pair up. The cell then holds a whole row's separators.
    return len(cells) > 2 and any(
        cell.count(separator) >= len(cells) - 1 and not re.search(rf"{re.escape(separator)} \w", cell)
        for cell in cells
        if "\n" in cell or "\r" in cell
    )
