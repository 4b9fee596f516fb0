"""One edition's cells as arrays that a batch can index."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from catalog.edition import Edition
from catalog.table import ANY, NO_CELL, Cell, Kind
from rules.columns.values import DISPUTED, DOUBTFUL, FROM_SITE, NO_FIGURE, UNSURE, Column, Indices, Mask, decode, encode

# A doubtful cell as it stands, or at one end of its plausible range.
Reading = Literal["stated", "low", "high"]
NO_ROW = -1
_MAX_KEYS = 50_000
_UNREAD = 0xFF


def _read(cell: Cell, reading: Reading) -> tuple[float, int]:
    if cell.usable:
        return encode(cell.value), FROM_SITE if cell.site else 0
    if cell.low is None and cell.high is None:
        return (math.nan, NO_FIGURE) if cell.value is None or reading != "stated" else (encode(cell.value), DOUBTFUL)
    if reading == "stated":
        return encode(cell.value), DOUBTFUL
    return (cell.low or 0.0) if reading == "low" else math.inf if cell.high is None else cell.high, 0


class Figures:
    """`rivals` are the family's other editions: a cell that one of them prints otherwise is flagged.

    Packs with the same tables share one, so it must keep nothing that depends on their rules.
    """

    def __init__(self, edition: Edition, rivals: Sequence[Edition] = ()) -> None:
        self.edition = edition
        self.rivals = rivals
        self._columns: dict[tuple[str, str, Reading], Column] = {}
        self._rows: dict[str, dict[tuple[float, ...], int]] = {}

    def rows(self, table: str, keys: Sequence[tuple[float, ...]], kinds: Sequence[Kind]) -> list[int]:
        """The row for each key, or NO_ROW, which indexes the absent cell that ends every column."""
        if table not in self.edition:
            return [NO_ROW] * len(keys)
        known = self._rows.setdefault(f"{table}{kinds}", {})
        found = []
        for key in keys:
            row = known.get(key)
            if row is None:
                figures = [figure for figure in map(decode, key, kinds) if figure is not None]
                hit = self.edition[table].find(*figures) if len(figures) == len(key) else None
                row = NO_ROW if hit is None else hit
                # A key can come from a request, so there is no end to them; one with a NaN would never be met again.
                if len(figures) == len(key) and len(known) < _MAX_KEYS:
                    known[key] = row
            found.append(row)
        return found

    def cell(self, table: str, row: int, column: str) -> Cell:
        return NO_CELL if row == NO_ROW else self.edition[table].cell(row, column)

    def cells(self, table: str, rows: Indices, column: str, reading: Reading) -> Column:
        """One cell of each row. A cell is read from its text the first time that a line needs it."""
        known = self._columns.get((table, column, reading))
        if known is None:
            size = 1 + (len(self.edition[table].rows) if table in self.edition else 0)
            known = self._columns[table, column, reading] = Column(np.empty(size), np.full(size, _UNREAD, np.uint8))
        flags = known.flags[rows]
        if flags.max() == _UNREAD:
            for row in set(rows[flags == _UNREAD].tolist()):
                known.values[row], own = _read(self.cell(table, row, column), reading)
                known.flags[row] = own | DISPUTED * (row != NO_ROW and self._disputed(table, row, column))
            flags = known.flags[rows]
        return Column(known.values[rows], flags)

    def usable(self, table: str, rows: Indices, column: str) -> Mask:
        usable: Mask = self.cells(table, rows, column, "stated").flags & UNSURE == 0
        return usable

    def _disputed(self, table: str, row: int, column: str) -> bool:
        ours = self.edition[table]
        value = ours.cell(row, column).value
        for theirs in (rival[table] for rival in self.rivals if table in rival):
            keys = list(ours.keys_of(ours.rows[row]))
            if any(ANY in key for key in keys):
                keys += [key for other in theirs.rows for key in theirs.keys_of(other) if ours.find(*key) == row]
            if any((cell := theirs.get(column, *key)).usable and cell.value != value for key in keys):
                return True
        return False
