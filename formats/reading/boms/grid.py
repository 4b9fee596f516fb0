"""A table's rows as one entry each.

A BOM may have a hundred thousand rows, most of them screws. So texts are looked at by column and once each, and a row
is taken apart into cells only when someone asks for them.
"""

import re
from collections.abc import Callable, Iterable, KeysView, Sequence
from functools import cached_property, lru_cache, partial
from itertools import compress, count, repeat, zip_longest
from operator import not_
from typing import Any

from formats.reading.boms.entries import (
    MAX_TEXT,
    OUTLINE,
    PART_NUMBERS,
    Cell,
    CellRow,
    Entry,
    name_order,
    read_level,
    read_quantity,
)
from formats.reading.boms.header import Table
from formats.reading.cells.numerals import Numeral
from formats.reading.cells.spelling import all_tidy, plain, tidy
from formats.reading.cells.values import Damaged, is_blank
from formats.reading.files.delimited import Row
from formats.reading.meaning.columns import Column, Context

_ARROWS = re.compile(r"(?:> ?)+")
# A spreadsheet takes SAP's level `.1` for a number.
_POINT_ONE = re.compile(r"0[.,]1")


# A named tuple's own constructor is a Python function, and takes three times as long.
_cell: Callable[[tuple[Column, str]], Cell] = partial(tuple.__new__, Cell)
_cell_row: Callable[[tuple[str, list[Cell], str]], CellRow] = partial(tuple.__new__, CellRow)


class _Cells:
    """Makes the cells of a row in some columns."""

    def __init__(self, texts: dict[Column, Sequence[str]]) -> None:
        self._columns, self._texts = list(texts), list(texts.values())
        self._asked = 0
        self._rows: list[tuple[str, ...]] = []

    def of(self, index: int) -> list[Cell]:
        if self._rows:
            texts: Sequence[str] = self._rows[index]
        else:
            texts = [column[index] for column in self._texts]
            self._asked += 1
            if self._texts and self._asked > len(self._texts[0]) // 10:
                self._rows = list(zip(*self._texts, strict=True))
        return list(map(_cell, compress(zip(self._columns, texts), texts)))  # noqa: B905 (`strict` costs time here)


class _RowEntry(Entry):
    plain = True

    def __init__(self, grid: "Grid", index: int, place: str, position: str, level: int | None, part: str) -> None:
        self._grid, self._index = grid, index
        self.place, self.position, self.level, self.part = place, position, level, part

    def __getattr__(self, name: str) -> Any:
        """The lists are made on first use."""
        if name not in ("names", "rows", "problems"):
            raise AttributeError(name)
        self.names, self.rows, self.problems = self._grid.names_of(self._index), self._grid.rows_of(self._index), []
        return getattr(self, name)

    def segment_rows(self) -> list[CellRow]:
        only_loads = self.loaded and not (self.part or self.asides or self.overflows or self.troubled)
        # Without a position, a row that names a family starts a search of its own.
        return self._grid.rows_of(self._index) if only_loads and (self.position or not self._grid.has_family) else []

    def plain_line(self) -> dict[str, Any] | None:
        return self._grid.plain_lines[self._index] if self.plain else None


class Grid:
    def __init__(self, table: Table, columns: list[Column], position: Column | None, rows: list[Row]) -> None:
        self._table, self._position = table, position
        self._places = table.places or [f"{table.name} row {number}" for number, _ in rows]
        self._blank = ("",) * len(rows)
        # In a workbook, the number 1.450 and that text are not the same.
        self._typed = not table.separator
        by_row, width = [cells for _, cells in rows], len(columns)
        if max(map(len, by_row), default=0) > width:
            by_row = [cells[:width] for cells in by_row]
        by_column = [*zip_longest(*by_row, fillvalue=""), *repeat(self._blank, width)]
        self._texts: dict[Column, Sequence[str]] = dict(zip(columns, by_column, strict=False))
        # The columns whose texts need no tidying.
        self._tidy: set[Column] = set()
        self.distinct = {column: self._without_blanks(column) for column in columns}
        filled = [column for column in columns if self.distinct[column]]
        self._naming = sorted((c for c in filled if c.role == "name" and c.name not in ("id", "level")), key=name_order)
        self._shown = {column: self._as_shown(column) for column in self._naming}
        self.has_family = table.has("family")
        self._names = _Cells(self._shown)
        self._others = _Cells({column: self._texts[column] for column in filled if column.role != "name"})

    def _without_blanks(self, column: Column) -> KeysView[str]:
        """Empties the column's cells that only hold a dash or a space, and returns its other texts."""
        distinct = dict.fromkeys(filter(None, self._texts[column]))
        if is_tidy := all_tidy(distinct):
            self._tidy.update([] if self._typed else [column])
        if blanks := set(filter(is_blank, distinct.keys() & {"-", "--"} if is_tidy else distinct)):
            self._texts[column] = ["" if text in blanks else text for text in self._texts[column]]
            distinct = dict.fromkeys(filter(None, self._texts[column]))
        return distinct.keys()

    def _as_shown(self, column: Column) -> Sequence[str]:
        if column in self._tidy and max(map(len, self.distinct[column])) <= MAX_TEXT:
            return self._texts[column]
        return self._converted(column, lambda text: _name(text)[:MAX_TEXT], "")

    def _converted(self, column: Column, convert: Callable[[str], Any], blank: Any = None) -> list[Any]:
        return list(
            map(lru_cache(None, self._typed)(lambda text: convert(text) if text else blank), self._texts[column])
        )

    def names_of(self, index: int) -> list[Cell]:
        return self._names.of(index) if self._parts[index] else []

    def rows_of(self, index: int) -> list[CellRow]:
        return [_cell_row((self._places[index], cells, "row"))] if (cells := self._others.of(index)) else []

    def _first_name(self, *fields: str) -> Sequence[str]:
        return _first_of([texts for column, texts in self._shown.items() if column.name in fields], "") or self._blank

    @cached_property
    def _parts(self) -> Sequence[str]:
        return self._first_name(*PART_NUMBERS, "description")

    @cached_property
    def plain_lines(self) -> list[dict[str, Any]]:
        """What each row's line is, but for its id, if the row is plain."""
        counted = (column for column in self._texts if column.name == "quantity")
        quantities = _first_of([self._converted(c, partial(read_quantity, c)) for c in counted], None)
        texts = {"part": self._parts, "item": self._first_name("item"), "description": self._first_name("description")}
        lines = [
            {"id": "", "part": part, "item": item, "description": description, "place": place}
            for part, item, description, place in zip(*texts.values(), self._places, strict=True)
        ]
        for name, column in texts.items():
            for line in compress(lines, map(not_, column)):
                del line[name]
        for line, quantity in zip(lines, quantities, strict=False):
            if quantity is not None:
                line["quantity"] = quantity
        return lines

    def entries(self, context: Context) -> list[Entry]:
        position, depths = self._position, [column for column in self._texts if column.name == "level"]
        if not (position or self._table.steps) and any(any(map(_is_outline, self.distinct[c])) for c in depths):
            # The level column counts 1, 1.1, 1.2, as some systems do.
            position, depths = depths[-1], []
        levels = [self._converted(c, _arrow_level) for c in reversed(self._naming) if c not in self._tidy]
        levels += [self._converted(column, self._level) for column in reversed(depths)]
        places, positions = self._places, self._positions(position)
        stated = _first_of(levels, None) or repeat(None)
        entries: list[Entry] = list(map(_RowEntry, repeat(self), count(), places, positions, stated, self._parts))
        for entry in entries if self._table.steps else ():
            entry.steps = self._table.steps
        for entry, text in zip(entries, self._texts[position] if position and self._typed else (), strict=False):
            entry.numeric_position = isinstance(text, Numeral)
        self._mark(entries, context)
        return entries

    def _level(self, text: str) -> int | None:
        if isinstance(text, Damaged):
            return None
        return 1 if self._table.steps and _POINT_ONE.fullmatch(text.strip()) else read_level(text)

    def _positions(self, column: Column | None) -> Sequence[str]:
        if column is None:
            return self._blank
        if column in self._tidy:
            return self._texts[column]
        return self._converted(column, lambda text: "" if isinstance(text, Damaged) else plain(text), "")

    def _mark(self, entries: list[Entry], context: Context) -> None:
        """Takes `plain` from each entry whose row has a load, a damaged name, or a text that may name a reducer."""
        catalog = context.pack.catalog
        loads = [texts for column, texts in self._texts.items() if column.role == "load"]
        # The fullest column first, since one load settles a row.
        loads.sort(key=lambda texts: texts[:100].count(""))
        for entry in compress(entries, map(any, zip(*loads, strict=True))):
            entry.plain, entry.loaded = False, True
        for column, texts in self._texts.items():
            if column.nature == "ignored":
                continue
            distinct = self.distinct[column] - column.figures.keys() if column.figures else self.distinct[column]
            suspects = catalog.suspects(distinct)
            if column.name == "maker":
                suspects.update(filter(catalog.names_maker, distinct))
            for index in _where(texts, suspects):
                entries[index].plain = False
                if column.role != "name" or column.name in ("id", "level"):
                    entries[index].asides += ((self._places[index], Cell(column, texts[index])),)
            if self._typed and (column is self._position or column.name in PART_NUMBERS):
                for entry, text in zip(entries, texts, strict=True):
                    if isinstance(text, Damaged):
                        entry.complain(column.name, f"the cell holds {text}", f"{entry.place}, column {column.letter}")


def _where(texts: Sequence[str], wanted: set[str]) -> Iterable[int]:
    return compress(count(), map(wanted.__contains__, texts)) if wanted else ()


def _first_of(columns: list[Sequence[Any]] | list[list[Any]], blank: Any) -> Sequence[Any]:
    """For each row, the first of its values that is not the blank. Empty if there are no columns."""
    found: Sequence[Any] = columns[0] if columns else ()
    for column in columns[1:]:
        found = [other if value == blank else value for value, other in zip(found, column, strict=True)]
    return found


def _is_outline(text: str) -> bool:
    return bool(OUTLINE.fullmatch(text.strip()))


def _name(text: str) -> str:
    if isinstance(text, Damaged):
        return ""
    text = tidy(text)
    return text[arrows.end() :] if (arrows := _ARROWS.match(text)) else text


def _arrow_level(text: str) -> int | None:
    return arrows[0].count(">") if ">" in text and (arrows := _ARROWS.match(tidy(text))) else None
