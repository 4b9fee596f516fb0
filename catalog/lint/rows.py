"""What the formulas of a table check can read: a row, other rows, and other tables."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from statistics import median
from typing import Any

from catalog.designations.listed import words_of
from catalog.edition import Edition
from catalog.errors import PackError
from catalog.formula import CELL, DEFER, Formula
from catalog.spelling import did_you_mean
from catalog.table import ANY, NO_CELL, Cell, Figure, Table, as_number, key_text

# The column that the check is at, so that one formula serves several.
VALUE = "value"
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "min": min,
    "max": max,
    "abs": abs,
    "number": lambda text: float("".join(sign for sign in text if sign in "0123456789.") or "nan"),
    "spells": lambda text, figure: figure in map(as_number, words_of(key_text(text))),
}
# Each takes a formula, and then what the rows that it is worked out for have in common with this one.
_OVER_ROWS = ("median_of", "least_of", "most_of", "nearest_of")
_ABOUT_CELL = ("listed", "explained")


class NoFigure(Exception):
    """A formula met a cell that is absent or doubtful. Such a cell is marked already, so the check passes over it."""


def row_formula(text: str, place: str, edition: Edition, table: Table) -> Formula:
    names = {*table.keys, *table.kinds, VALUE, "pi", CELL}
    formula = Formula(text, place, names, _FUNCTIONS, _OVER_ROWS + _ABOUT_CELL)
    for name, column, given in formula.cells:
        if name not in edition:
            raise PackError(place, f"{edition.name} has no table {name}{did_you_mean(name, edition.specs)}")
        other = edition[name]
        if column != VALUE and column not in other.kinds:
            raise PackError(place, f"{name} has no column {column}{did_you_mean(column, other.kinds)}")
        if wrong := (set(given) - set(other.keys)) or (set(other.keys) - set(given) - names):
            raise PackError(place, f"{name} is looked up by {', '.join(other.keys)}: see to {', '.join(sorted(wrong))}")
    return formula


class Rows:
    """The rows of a table, once for each key that they answer to, with `column` as `value`."""

    def __init__(self, edition: Edition, table: Table, column: str) -> None:
        self.edition, self.table, self.column = edition, table, column
        self._groups: dict[Formula, dict[tuple[Any, ...], list[tuple[int, float]]]] = {}

    def __iter__(self) -> Iterator["RowNames"]:
        return (RowNames(self, key, number) for key, number in self.table.index.items())

    def grouped(self, subject: Formula, shared: list[Formula]) -> dict[tuple[Any, ...], list[tuple[int, float]]]:
        if subject not in self._groups:
            groups = self._groups[subject] = defaultdict(list)
            for row in self:
                if (found := row.attempt(subject, *shared)) is not None:
                    groups[tuple(found[1:])].append((row.number, found[0]))
        return self._groups[subject]


class RowNames(dict[str, Any]):
    def __init__(self, rows: Rows, key: tuple[str, ...], number: int) -> None:
        self.rows, self.number = rows, number
        self.key = dict(zip(rows.table.keys, key, strict=True))
        self._running: list[Formula] = []
        super().__init__({CELL: self._look_up, DEFER: self._deferred, "pi": math.pi})

    def attempt(self, *formulas: Formula) -> list[Any] | None:
        """The formulas' values, or None if one of them has none for this row."""
        try:
            return [self._run(formula) for formula in formulas]
        except (NoFigure, ArithmeticError):
            return None

    def cell(self, column: str) -> Cell:
        try:
            return self.rows.table.cell(self.number, self.rows.column if column == VALUE else column)
        except PackError:
            # A cell that cannot be read is named as a fault of its file, and need not hide the other rows' defects.
            return NO_CELL

    def __missing__(self, name: str) -> Figure:
        if name.startswith("_"):
            raise KeyError(name)
        if name not in self.key:
            return _usable(self.cell(name))
        if self.key[name] == ANY:
            raise NoFigure
        number = as_number(self.key[name])
        return self.key[name] if number is None else number

    def _run(self, formula: Formula) -> Any:
        self._running.append(formula)
        try:
            return formula(self)
        finally:
            self._running.pop()

    def _look_up(self, name: str, column: str, given: dict[str, Figure]) -> Figure:
        table = self.rows.edition[name]
        key = [given[each] if each in given else self.key.get(each) or self[each] for each in table.keys]
        return _usable(table.get(self.rows.column if column == VALUE else column, *key))

    def _deferred(self, function: str, start: int, stop: int) -> Any:
        if start == stop:
            raise TypeError(f"{function} needs something to work on")
        subject, *shared = self._running[-1].arguments[start:stop]
        if function == "listed":
            return self.attempt(subject) is not None
        if function == "explained":
            cell = self.cell(subject.text) if subject.text.isidentifier() else NO_CELL
            return bool(cell.evidence) or cell.site
        group = self.rows.grouped(subject, shared)[tuple(map(self._run, shared))]
        figures = [figure for row, figure in group if function != "nearest_of" or row != self.number]
        if not figures:
            raise NoFigure
        if function == "nearest_of":
            own = self._run(subject)
            return min(figures, key=lambda figure: abs(figure - own))
        return median(figures) if function == "median_of" else min(figures) if function == "least_of" else max(figures)


def _usable(cell: Cell) -> Figure:
    if cell.value is None or not cell.usable:
        raise NoFigure
    return cell.value
