"""A BOM line as its file states it, before its values are read. Tables and nested files both come to this."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import filterfalse, islice
from typing import Any, NamedTuple

from catalog.library import Identity
from formats.reading.cells.numerals import Decimals, marks_shown
from formats.reading.cells.spelling import plain, squeezed
from formats.reading.cells.values import read_value
from formats.reading.files.upload import refusal
from formats.reading.meaning.columns import Column, Context
from rules.errors import Problem
from rules.intake.request import MAX_LINES

MAX_TEXT = 2000
PART_NUMBERS = ("part", "mpn", "item")
# A data frame writes level 2 as 2.0, which is no outline number.
OUTLINE = re.compile(r"(?![0-9]+\.0$)[0-9]+(?:\.[0-9]+)+")
_WITHIN_TABLE = re.compile(r" (?:(?:row|line) [0-9]+|\S*[0-9]\])$")
_DEPTH = re.compile(r"[^0-9]*([0-9]{1,3})(?:[.,]0)?")


class Cell(NamedTuple):
    column: Column
    raw: Any


class CellRow(NamedTuple):
    """Cells that stand together. `form` tells a request's `duty` from cells that may be a segment's or the line's."""

    place: str
    cells: list[Cell]
    form: str = "row"

    def place_of(self, cell: Cell) -> str:
        return f"{self.place}, column {cell.column.letter}" if cell.column.letter else self.place


@dataclass(eq=False)
class Entry:
    place: str
    position: str = ""
    level: int | None = None
    # Part numbers and descriptions, as text, in `name_order`.
    names: list[Cell] = field(default_factory=list)
    rows: list[CellRow] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # From a request's `lines`, where the fields are exact and an unknown one is an error.
    exact: bool = False
    # A spreadsheet holds the position as a number, so a trailing zero may be lost.
    numeric_position: bool = False
    from_loads: bool = False
    # It has no load, no problem and no text that may name a reducer, so its names are all there is to read.
    plain: bool = False
    # Its file has found loads on it, or a problem.
    loaded: bool = False
    troubled: bool = False
    # Cells other than names that may name a reducer, each with the place of its row.
    asides: tuple[tuple[str, Cell], ...] = ()
    # A stray separator has pushed cells out of their columns.
    overflows: bool = False
    # In a layout whose ids are always paths, what they are made of: `position` or `part`.
    steps: str = ""

    parent: "Entry | None" = None
    path: str = ""
    id: str = ""
    part: str = ""
    identity: Identity | None = None
    # The line asks `select` for a part. Beside a part number, a size or ratio merely describes it.
    search: bool = False

    def plain_line(self) -> dict[str, Any] | None:
        """The whole line, if the file has a quick way to it."""
        return None

    def segment_rows(self) -> list[CellRow]:
        """The rows, if the file can tell at once that they have loads and nothing else of note."""
        return []

    def cells(self) -> Iterator[Cell]:
        return (cell for row in self.rows for cell in row.cells)

    def named(self, *fields: str) -> list[str]:
        """The texts under these fields, the surest first."""
        found = [cell for cell in self.names if cell.column.name in fields]
        if len(found) > 1:
            found.sort(key=lambda cell: (fields.index(cell.column.name), cell.column.rank))
        return [cell.raw for cell in found]

    @property
    def has_loads(self) -> bool:
        if self.loaded or self.plain:
            return self.loaded
        for row in self.rows:
            for cell in row.cells:
                if cell.column.role == "load" or row.form != "row":
                    return True
        return False

    def complain(self, name: str, cause: str, place: str = "") -> None:
        self.problems.append(Problem(place or self.place, name, cause))
        self.plain, self.troubled = False, True


def read_quantity(column: Column, raw: Any) -> float | None:
    """No check depends on it, so "as required" or "2 m" is no fault."""
    try:
        quantity: float = read_value(raw, column.field, "", column.decimals, {}) if column.field else -1
    except ValueError:
        return None
    return quantity if 0 <= quantity < 1e9 else None


def name_order(column: Column) -> tuple[int, int]:
    """The surest name of a part comes first."""
    return (*PART_NUMBERS, "description").index(column.name), column.rank


def settle_decimals(typed: Mapping[Column, Iterable[str]], stated: str | None, usual: str | None) -> None:
    """Tell each column of figures which decimal marks it and its file show."""
    # Quantities and sizes come from other systems than the loads, and a bolt grade is 12.9 in every language.
    shown = {
        column: marks_shown(_telling(column, texts))
        if column.role == "load" and not column.name.endswith(".grade")
        else frozenset()
        for column, texts in typed.items()
        if column.field and column.field.kind in ("number", "integer")
    }
    in_file: frozenset[str] = frozenset().union(*shown.values())
    for column, marks in shown.items():
        column.decimals = Decimals(stated, marks, in_file, usual)


def _telling(column: Column, texts: Iterable[str]) -> Iterable[str]:
    """Bare numbers all show the same mark, so one of them speaks for the rest."""
    if not column.figures:
        return texts
    pointed = (text for text in column.figures if "." in text and type(text) is str)
    return [*islice(pointed, 1), *filterfalse(column.figures.__contains__, texts)]


def table_of(place: str) -> str:
    """The file, and the worksheet if any, in a place such as `bom.xlsx sheet Loads row 4`."""
    return _WITHIN_TABLE.sub("", place)


@lru_cache(maxsize=256)
def read_level(text: str) -> int:
    """The depth that `2`, `..2`, `1.4` or `> >` stands for."""
    text = plain(text)
    if OUTLINE.fullmatch(text):
        return text.count(".") + 1
    depth = _DEPTH.fullmatch(text)
    return int(depth[1]) if depth else len(text.replace(" ", ""))


def check_line_count(place: str, count: int) -> None:
    if count > MAX_LINES:
        raise refusal(place, f"more than the limit of {MAX_LINES:,} lines")


def add_entry(entries: list[Entry], entry: Entry, context: Context) -> None:
    if not entries or not _continues(entries[-1], entry, context):
        entries.append(entry)
        check_line_count(entry.place, len(entries))
        return
    last = entries[-1]
    # Descriptions of segments ("accelerate") are dropped, so that a long duty does not pile up names.
    for cell in entry.names:
        if cell not in last.names and (cell.column.name in PART_NUMBERS or context.pack.catalog.identify(cell.raw)):
            last.names = sorted([*last.names, cell], key=lambda cell: name_order(cell.column))
    last.plain, last.overflows = False, last.overflows or entry.overflows
    if entry.asides:
        last.asides += entry.asides
    last.rows += entry.rows
    if entry.problems:
        last.problems += entry.problems


def _continues(last: Entry, entry: Entry, context: Context) -> bool:
    """Whether a row adds segments or loads to the line above it."""
    if not entry.rows or entry.level not in (None, last.level) or entry.position not in ("", last.position):
        return False
    if entry.rows[-1].form != "row" or not (
        entry.has_loads or any(not column.field and context.might_be_load(column, raw) for column, raw in entry.cells())
    ):
        return False
    if entry.position and (not entry.names or entry.names == last.names):
        return True
    numbers = [cell for cell in entry.names if cell.column.name in PART_NUMBERS]
    for column, text in numbers:
        if any(other is column and squeezed(known) != squeezed(text) for other, known in last.names):
            return False
    if entry.position:
        return True
    stated = {column.name for column, _ in entry.cells()}
    if numbers:
        return bool(last.position) and "time_s" in stated and all(cell in last.names for cell in numbers)
    if "family" in stated or any(context.pack.catalog.identify(text) for _, text in entry.names):
        return False
    return not entry.names or "time_s" in stated
