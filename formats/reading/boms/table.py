"""A table's rows as BOM entries: consecutive rows of one position become one entry."""

import re
from collections import Counter
from itertools import pairwise
from operator import itemgetter

from formats.reading.boms.entries import (
    OUTLINE,
    PART_NUMBERS,
    Cell,
    CellRow,
    Entry,
    add_entry,
    read_level,
    settle_decimals,
)
from formats.reading.boms.header import Table, is_header, second_table
from formats.reading.cells.column_names import TOTAL_WORDS
from formats.reading.cells.numerals import Numeral
from formats.reading.cells.spelling import column_letter, plain, squeezed, tidy
from formats.reading.cells.values import Damaged, is_blank
from formats.reading.meaning.columns import Column, Context

_ARROWS = re.compile(r"(?:> ?)+")


def table_entries(table: Table, context: Context, key: str = "") -> list[Entry]:
    """`key` is the header by which a loads sheet names positions; a column of that name here holds them."""
    columns = list(table.columns)
    ids = [column for column in columns if column.name == "id"]
    position = min(ids, key=lambda column: (squeezed(column.header) != squeezed(key), column.rank), default=None)
    spare = {column: Column(column.header, letter=column.letter, nature="position") for column in ids}
    columns = [column if column is position else spare.get(column, column) for column in columns]
    outline = position is None and _levels_are_positions(table)
    header_words = {column.header for column in columns if column.field}
    widths = Counter(len(cells) for _, cells in table.rows)
    entries: list[Entry] = []
    used: set[Column] = set()
    for number, texts in table.rows:
        place = f"{table.name} row {number}"
        if len(texts) > len(columns):
            columns += (_unnamed(index, table, context) for index in range(len(columns), len(texts)))
        cells = [
            Cell(column, text) for column, text in zip(columns, texts, strict=False) if text and not is_blank(text)
        ]
        if not cells or _is_no_data(cells, texts, number, table, header_words, context):
            continue
        used.update(map(itemgetter(0), cells))
        entry = _entry(place, cells, position, outline=outline)
        if len(texts) > len(table.columns) and _is_shifted(texts, table, widths):
            entry.complain(
                "", f"the row has more cells than the header: is there an unquoted {table.separator!r} in one?"
            )
        add_entry(entries, entry, context)
    settle_decimals(entries, context.mapping.decimal, "." if table.separator == "," else None)
    named = [column for column in columns if column in used or column.header != f"column {column.letter}"]
    context.report(table.name, named)
    for number, texts in table.titles:
        if any((identity := context.pack.catalog.identify(text)) and identity.family for text in texts):
            context.notices.append(
                f"{table.name} row {number} names a reducer, but is above the header. It was not read."
            )
    return entries


def _unnamed(index: int, table: Table, context: Context) -> Column:
    column = context.column(f"column {column_letter(index)}", column_letter(index))
    column.beside_loads = table.has_loads
    return column


def _levels_are_positions(table: Table) -> bool:
    """Whether the level column counts 1, 1.1, 1.2, as some systems do."""
    indices = [index for index, column in enumerate(table.columns) if column.name == "level"]
    return any(OUTLINE.fullmatch(texts[i].strip()) for i in indices for _, texts in table.rows if i < len(texts))


def _is_no_data(
    cells: list[Cell], texts: list[str], number: int, table: Table, header_words: set[str], context: Context
) -> bool:
    """Whether the row is a repeated header, a comment or a sum."""
    first = cells[0].raw.strip()
    if first in header_words or (not first[:1].isdigit() and len(first) < 30 and context.heading(first)):
        if all(squeezed(column.header).startswith(squeezed(text)) for column, text in cells):
            return True
        if is_header(texts, context):
            raise second_table(table.name, table.rows[0][0] - 1, number)
    if first.startswith("# ") and len(cells) == 1:
        return True
    if TOTAL_WORDS.fullmatch(first) and number == table.rows[-1][0]:
        if any(context.pack.catalog.identify(text) for _, text in cells):
            return False
        context.notices.append(f"{table.name} row {number} is a total, and was not read.")
        return True
    return False


def _entry(place: str, cells: list[Cell], position: Column | None, *, outline: bool) -> Entry:
    entry, rest = Entry(place), []
    for cell in cells:
        column, text = cell
        if column.role != "name":
            rest.append(cell)
        elif isinstance(text, Damaged):
            if column is position or column.name in PART_NUMBERS:
                entry.complain(column.name, f"the cell holds {text}", f"{place}, column {column.letter}")
        elif column is position or (outline and column.name == "level"):
            entry.position, entry.numeric_position = plain(text), isinstance(text, Numeral)
        elif column.name == "level":
            entry.level = read_level(text)
        else:
            text = tidy(text)
            if arrows := _ARROWS.match(text):
                entry.level, text = arrows[0].count(">"), text[arrows.end() :]
            entry.names.append(Cell(column, text))
    if rest:
        entry.rows.append(CellRow(place, rest))
    return entry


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
