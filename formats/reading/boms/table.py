"""A table's rows as BOM entries: consecutive rows of one position become one entry.

A BOM may have a hundred thousand rows, so the work is done by column, and once for each distinct text.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import compress, count, pairwise, repeat, zip_longest
from typing import Any

from formats.reading import limits
from formats.reading.boms.entries import (
    OUTLINE,
    PART_NUMBERS,
    Cell,
    CellRow,
    Entry,
    add_entry,
    check_line_count,
    name_order,
    read_level,
    settle_decimals,
)
from formats.reading.boms.header import Table, is_header, second_table
from formats.reading.boms.strays import search_rows
from formats.reading.cells.column_names import TOTAL_WORDS
from formats.reading.cells.numerals import Numeral
from formats.reading.cells.spelling import all_tidy, column_letter, plain, squeezed, tidy
from formats.reading.cells.values import Damaged, is_blank
from formats.reading.files.delimited import Row
from formats.reading.files.upload import refusal
from formats.reading.meaning.columns import Column, Context

_ARROWS = re.compile(r"(?:> ?)+")
# A spreadsheet takes SAP's level `.1` for a number.
_POINT_ONE = re.compile(r"0[.,]1")
_NO_DIGITS = str.maketrans("123456789", "0" * 9)
# A named tuple's own constructor is a Python function, and takes three times as long.
_cell: Callable[[tuple[Any, ...]], Cell] = partial(tuple.__new__, Cell)
_cell_row: Callable[[tuple[Any, ...]], CellRow] = partial(tuple.__new__, CellRow)


def table_entries(table: Table, context: Context, key: str = "") -> list[Entry]:
    """`key` is the header by which a loads sheet names positions; a column of that name here holds them."""
    columns = list(table.columns)
    ids = [column for column in columns if column.name == "id"]
    position = min(ids, key=lambda column: (squeezed(column.header) != squeezed(key), column.rank), default=None)
    spare = {column: Column(column.header, letter=column.letter, nature="position") for column in ids}
    columns = [column if column is position else spare.get(column, column) for column in columns]
    rows = table.rows if table.places else _data_rows(table, columns, context)
    if len(rows) * len(columns) > limits.CELLS:
        raise refusal(table.name, f"more than the limit of {limits.CELLS:,} cells")
    grid = _Grid(table, columns, rows)
    entries = grid.entries(position)
    grid.mark(entries, position, context)
    unnamed = _add_surplus(table, rows, entries, context)
    settle_decimals(grid.distinct, context.mapping.decimal, "." if table.separator == "," else None)
    named = [column for column in columns if grid.distinct[column] or column.header != f"column {column.letter}"]
    context.report(table.name, named + unnamed)
    search_rows(table.name, table.titles, "is not below the header, and was not read", context, titles=True)
    return _joined(entries, context)


class _Grid:
    def __init__(self, table: Table, columns: list[Column], rows: list[Row]) -> None:
        self._table = table
        self._places = table.places or [f"{table.name} row {number}" for number, _ in rows]
        texts, width = [cells for _, cells in rows], len(columns)
        if max(map(len, texts), default=0) > width:
            texts = [cells[:width] for cells in texts]
        turned = zip_longest(columns, zip_longest(*texts, fillvalue=""), fillvalue=("",) * len(rows))
        self._texts: dict[Column, Sequence[str]] = dict(turned)  # type: ignore[arg-type]
        # Each column's texts without the blanks. Only in a text file are two that look alike sure to be alike.
        self._alike = bool(table.separator)
        self.distinct = {column: self._distinct(texts) for column, texts in self._texts.items()}

    def _distinct(self, texts: Sequence[str]) -> set[str]:
        distinct = set(texts) if self._alike else {t for t in texts if type(t) is str} | set(texts)
        starts = {start for start in {text[:1] for text in distinct} if not start.isalnum()}
        if starts - {""}:
            distinct -= {text for text in distinct if text[:1] in starts and is_blank(text)}
        distinct.discard("")
        return distinct

    def _converted(self, column: Column, convert: Callable[[str], Any], blank: Any = None) -> list[Any]:
        texts, distinct = self._texts[column], self.distinct[column]
        if not self._alike:
            typed = cache(lambda _, text: convert(text))
            return [typed(type(text), text) if text in distinct else blank for text in texts]
        return list(map(dict(zip(distinct, map(convert, distinct), strict=True)).get, texts, repeat(blank)))

    def _cells(self, column: Column) -> list[Cell | None]:
        texts, distinct = self._texts[column], self.distinct[column]
        if column.role != "name":
            return self._converted(column, lambda text: _cell((column, text)))
        if not (self._alike and all_tidy(distinct)) or any(text[0] == ">" for text in distinct):
            return self._converted(column, partial(_name_cell, column))
        if len(distinct) == len(texts):
            return list(map(_cell, zip(repeat(column), texts)))
        return list(map(dict(zip(distinct, map(_cell, zip(repeat(column), distinct)), strict=True)).get, texts))

    def _by_row(self, columns: Iterable[Column]) -> list[list[Cell]]:
        cells = [self._cells(column) for column in columns if self.distinct[column]]
        if not cells:
            return [[] for _ in self._places]
        rows = zip(*cells, strict=True)
        return list(map(list, rows if all(map(all, cells)) else map(filter, repeat(None), rows)))  # type: ignore[arg-type]

    def entries(self, position: Column | None) -> list[Entry]:
        """One for each row."""
        columns = list(self._texts)
        depths = [column for column in columns if column.name == "level"]
        if not (position or self._table.steps) and any(any(map(_is_outline, self.distinct[c])) for c in depths):
            # The level column counts 1, 1.1, 1.2, as some systems do.
            position, depths = depths[-1], []
        naming = sorted((c for c in columns if c.role == "name" and c.name not in ("id", "level")), key=name_order)
        levels: list[int | None] = [None] * len(self._places)
        for column, read in [*((c, self._level) for c in depths), *((c, _arrow_level) for c in naming)]:
            if read is not _arrow_level or any(text.lstrip()[:1] == ">" for text in self.distinct[column]):
                levels = [
                    old if new is None else new for old, new in zip(levels, self._converted(column, read), strict=True)
                ]
        rest = self._by_row(column for column in columns if column.role != "name")
        rows = [
            [_cell_row((place, cells, "row"))] if cells else [] for place, cells in zip(self._places, rest, strict=True)
        ]
        entries = list(map(Entry, self._places, self._positions(position), levels, self._by_row(naming), rows))
        for entry, text in zip(entries, self._texts[position] if position and not self._alike else (), strict=False):
            entry.numeric_position = isinstance(text, Numeral)
        for entry in entries:
            entry.plain, entry.steps = True, self._table.steps
        return entries

    def _level(self, text: str) -> int | None:
        if isinstance(text, Damaged):
            return None
        return 1 if self._table.steps and _POINT_ONE.fullmatch(text.strip()) else read_level(text)

    def _positions(self, column: Column | None) -> Sequence[str]:
        if column is None:
            return [""] * len(self._places)
        texts, distinct = self._texts[column], self.distinct[column]
        if self._alike and all_tidy(distinct) and all(map(distinct.__contains__, filter(None, texts))):
            return texts
        return self._converted(column, lambda text: "" if isinstance(text, Damaged) else plain(text), "")

    def mark(self, entries: list[Entry], position: Column | None, context: Context) -> None:
        """Takes `plain` from each entry whose row has a load, a damaged name, or a text that may name a reducer."""
        catalog = context.pack.catalog
        for column, distinct in self.distinct.items():
            texts = self._texts[column]
            if column.role == "load":
                for entry in compress(entries, map(distinct.__contains__, texts)):
                    entry.plain = False
            if column.nature == "ignored":
                continue
            suspects = catalog.suspects(distinct)
            if column.name == "maker":
                suspects.update(filter(catalog.names_maker, distinct))
            for index in compress(count(), map(suspects.__contains__, texts) if suspects else ()):
                entries[index].plain = False
                if column.role != "name" or column.name == "level":
                    entries[index].asides += ((self._places[index], Cell(column, texts[index])),)
            for entry, text in zip(entries, () if self._alike else texts, strict=False):
                if isinstance(text, Damaged) and (column is position or column.name in PART_NUMBERS):
                    entry.plain = False
                    entry.complain(column.name, f"the cell holds {text}", f"{entry.place}, column {column.letter}")


def _is_outline(text: str) -> bool:
    return bool(OUTLINE.fullmatch(text.strip()))


def _name_cell(column: Column, text: str) -> Cell | None:
    if isinstance(text, Damaged):
        return None
    text = tidy(text)
    return Cell(column, text[arrows.end() :] if (arrows := _ARROWS.match(text)) else text)


def _arrow_level(text: str) -> int | None:
    return arrows[0].count(">") if (arrows := _ARROWS.match(tidy(text))) else None


def _joined(rows: list[Entry], context: Context) -> list[Entry]:
    entries: list[Entry] = []
    last = ""
    for entry in rows:
        if entry.position and entry.position != last:
            entries.append(entry)
        elif entry.position or entry.names or entry.rows or entry.problems or entry.asides or entry.level is not None:
            add_entry(entries, entry, context)
        last = entries[-1].position if entries else ""
    if entries:
        check_line_count(entries[-1].place, len(entries))
    return entries


def _add_surplus(table: Table, rows: list[Row], entries: list[Entry], context: Context) -> list[Column]:
    """The cells to the right of the header's last. Returns their columns."""
    width, unnamed = len(table.columns), {}
    widths = Counter(len(cells) for _, cells in rows)
    usual = max(widths, key=widths.__getitem__, default=0)
    for (_, texts), entry in zip(rows if max(widths, default=0) > width else (), entries, strict=False):
        if len(texts) <= width:
            continue
        for index, text in enumerate(texts[width:], width):
            if not is_blank(text):
                if index not in unnamed:
                    unnamed[index] = context.column(f"column {column_letter(index)}", column_letter(index))
                    unnamed[index].beside_loads = table.has_loads
                cell = Cell(unnamed[index], text)
                entry.rows = entry.rows or [CellRow(entry.place, [])]
                entry.rows[0].cells.append(cell)
                entry.asides += ((entry.place, cell),)
                entry.plain, entry.overflows = False, bool(table.separator)
        entry.overflows |= bool(table.separator) and (len(texts) > usual or widths[width] > 0)
        if _is_shifted(texts, table, widths):
            entry.plain = False
            entry.complain(
                "", f"the row has more cells than the header: is there an unquoted {table.separator!r} in one?"
            )
    return [unnamed[index] for index in sorted(unnamed)]


def _data_rows(table: Table, columns: list[Column], context: Context) -> list[Row]:
    """Without repeated headers, comments and a sum."""
    header_words = {column.header for column in columns if column.field}
    is_heading = cache(lambda text: context.heading(text) is not None)
    no_digits = {} if context.mapping.columns else _NO_DIGITS

    def is_data(row: Row) -> bool:
        number, texts = row
        first = next((text.strip() for text in texts if text and not is_blank(text)), "")
        if first in header_words or (
            not first[:1].isdigit() and len(first) < 30 and is_heading(first.translate(no_digits))
        ):
            cells = [(column, text) for column, text in zip_longest(columns, texts) if text and not is_blank(text)]
            if all(column and squeezed(column.header).startswith(squeezed(text)) for column, text in cells):
                return False
            if is_header(texts, context):
                raise second_table(table.name, table.rows[0][0] - 1, number)
        if first.startswith("# ") and sum(not is_blank(text) for text in texts) == 1:
            search_rows(table.name, [row], "is a comment, and was not read", context, titles=True)
            return False
        if (
            row is table.rows[-1]
            and TOTAL_WORDS.fullmatch(first)
            and not any(map(context.pack.catalog.identify, texts))
        ):
            context.notices.append(f"{table.name} row {number} is a total, and was not read.")
            return False
        return True

    # A row with a whole number in a cell of its own is no header and no comment.
    rows = [row for row in table.rows[:-1] if any(map(str.isdigit, row[1])) or is_data(row)]
    return rows + list(filter(is_data, table.rows[-1:]))


def _is_shifted(texts: list[str], table: Table, widths: Counter[int]) -> bool:
    """Whether a separator inside a value, as in an unquoted 1,450, has pushed the cells to the right."""
    if not table.separator or not table.has_loads:
        return False
    if any(text.strip() for text in texts[len(table.columns) :]):
        return True
    # The surplus cells are empty. That is harmless if every row ends in a separator, or no number is cut in two.
    if table.separator != "," or (len(widths) == 1 and len(table.rows) > 1):
        return False
    return any(left[-1:].isdigit() and right[:1].isdigit() for left, right in pairwise(texts))
