"""The values of every name for one batch of lines and one edition, each worked out when first needed."""

from collections.abc import Callable
from functools import reduce
from operator import or_
from typing import Any

import numpy as np

from rules.columns.duty import Reduction, Spell
from rules.columns.figures import Figures, Reading
from rules.columns.lines import Lines
from rules.columns.operators import choose
from rules.columns.values import (
    NO_FIGURE,
    NO_FLAGS,
    NO_INPUT,
    UNSURE,
    Column,
    Floats,
    Indices,
    distinct_rows,
    encode,
    flag_where,
    or_none,
)
from rules.language.expression import Lookup, Values
from rules.language.namespace import Namespace

# The row of a look-up, or "parts" for an attribute, and the column.
CellKey = tuple[str, str]
_ABSENT_INPUT = Column(np.float64("nan"), np.uint8(NO_INPUT))
_UNSEEN = -2


def _input(values: Floats | None) -> Column:
    return _ABSENT_INPUT if values is None else Column(values, flag_where(np.isnan(values), NO_INPUT))


def _search(lookup: Lookup, figures: Figures, keys: list[Any], count: int) -> Indices:
    distinct, inverse = distinct_rows(keys, count)
    return np.array(figures.rows(lookup.table, distinct, [key.kind for key in lookup.keys]), np.intp)[inverse]


class Scope:
    """With a `rival` edition, its cells stand in for ours wherever it has a usable one.

    Doubtful cells are taken by the `reading`, except that those in `high` are at the top of their ranges.
    """

    def __init__(
        self,
        names: Namespace,
        figures: Figures,
        lines: Lines,
        reading: Reading = "stated",
        rival: Figures | None = None,
        high: frozenset[CellKey] = frozenset(),
    ) -> None:
        self._high = high
        self.rival = rival
        self.names = names
        self.figures = figures
        self.lines = lines
        self.reading = reading
        self.count = len(lines.parts)
        part_rows = figures.edition.parts
        self._part_rows = np.fromiter(map(part_rows.__getitem__, lines.parts), np.intp, self.count)
        self._known: dict[Any, Column] = {
            "family": Column(np.float64(encode(names.family))),
            "edition": Column(np.float64(encode(figures.edition.name))),
            "catalog_maker": Column(np.float64(encode(figures.edition.maker))),
        }

    def get(self, name: str) -> Column:
        column = self._known.get(name)
        if column is None:
            if name in self.names.derived:
                column = self.names.derived[name].evaluate(self)
            elif name in self.names.attributes:
                column = self._attribute(name)
            else:
                column = _input(self.lines.columns.get(name))
            self._known[name] = column
        return column

    def mean(self, reduction: Reduction) -> Column:
        if reduction not in self._known:
            self._known[reduction] = _input(self.lines.reduced(reduction))
        return self._known[reduction]

    def spell(self, spell: Spell, *bounds: Column) -> Column:
        if spell not in self._known:
            seconds = self.lines.spell(spell, *(bound.values for bound in bounds))
            flags = reduce(or_, (bound.flags for bound in bounds), self.get("duty").flags)
            self._known[spell] = Column(_ABSENT_INPUT.values if seconds is None else seconds, flags)
        return self._known[spell]

    def once(self, evaluate: Callable[[Values], Column]) -> Column:
        if evaluate not in self._known:
            self._known[evaluate] = evaluate(self)
        return self._known[evaluate]

    def narrowed(self, rows: Indices, reading: Reading, high: frozenset[CellKey] = frozenset()) -> "Scope":
        return Scope(self.names, self.figures, self.lines.take(rows), reading, self.rival, high)

    def _reading(self, cell: CellKey) -> Reading:
        return "high" if cell in self._high else self.reading

    def rows(self, lookup: Lookup, figures: Figures) -> Column:
        """Each line's row in the table, with the flags of its keys."""
        if (lookup.row, figures) not in self._known:
            keys = [key.evaluate(self) for key in lookup.keys]
            values = [key.values for key in keys]
            if all(key.reads in self.names.attributes or key.is_constant for key in lookup.keys):
                rows = self._rows_by_part(lookup, figures, values)
            else:
                rows = _search(lookup, figures, values, self.count)
            self._known[lookup.row, figures] = Column(rows, reduce(or_, (key.flags for key in keys), NO_FLAGS))
        return self._known[lookup.row, figures]

    def _rows_by_part(self, lookup: Lookup, figures: Figures, keys: list[Any]) -> Indices:
        """Most tables go by the part alone, so a part's row is searched for once in the life of the rules."""
        name = (self.figures, lookup.row, figures)
        if (known := self.names.rows_by_part.get(name)) is None:
            known = self.names.rows_by_part[name] = np.full(len(self.figures.edition["parts"].rows), _UNSEEN, np.intp)
        unseen = np.flatnonzero(known[self._part_rows] == _UNSEEN)
        if len(unseen):
            keys = [values[unseen] if values.ndim else values for values in keys]
            known[self._part_rows[unseen]] = _search(lookup, figures, keys, len(unseen))
        return known[self._part_rows]

    def cell(self, lookup: Lookup) -> Column:
        name = (lookup.row, lookup.column)
        if name not in self._known:
            cell = self._cell(lookup, self.figures)
            if self.rival is not None:
                theirs = self._cell(lookup, self.rival)
                cell = choose(Column(theirs.flags & UNSURE == 0), theirs, cell)
            self._known[name] = cell
        return self._known[name]

    def _cell(self, lookup: Lookup, figures: Figures) -> Column:
        rows = self.rows(lookup, figures)
        cells = figures.cells(lookup.table, rows.values, lookup.column, self._reading((lookup.row, lookup.column)))
        # Without its key a cell is not known to be absent.
        return Column(cells.values, or_none(rows.flags | cells.flags * (rows.flags & NO_INPUT == 0)))

    def _attribute(self, name: str) -> Column:
        if name == "part":
            return Column(np.array([encode(part) for part in self.lines.parts]))
        values, flags = self.figures.cells("parts", self._part_rows, name, self._reading(("parts", name)))
        # A blank here means that the part number does not say, so it is the user who must add something.
        return Column(values, np.where(flags & NO_FIGURE, np.uint8(NO_INPUT), flags) if flags.any() else NO_FLAGS)
