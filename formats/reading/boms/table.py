"""A table's rows as BOM entries: consecutive rows of one position become one entry."""

from collections import Counter
from functools import cache
from itertools import pairwise, zip_longest
from operator import itemgetter

from formats.reading import limits
from formats.reading.boms.entries import Cell, CellRow, Entry, add_entry, check_line_count, settle_decimals
from formats.reading.boms.grid import Grid
from formats.reading.boms.header import Table, is_header, second_table
from formats.reading.boms.strays import search_rows
from formats.reading.cells.column_names import TOTAL_WORDS
from formats.reading.cells.numerals import bare_numbers
from formats.reading.cells.spelling import column_letter, squeezed
from formats.reading.cells.values import is_blank
from formats.reading.files.delimited import Row
from formats.reading.files.upload import refusal
from formats.reading.meaning.columns import Column, Context

_NO_DIGITS = str.maketrans("123456789", "0" * 9)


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
    grid = Grid(table, columns, position, rows)
    for column in columns:
        field = column.field
        figures = field and field.role == "load" and field.kind in ("number", "integer")
        if field and figures and column.unit == field.unit and column.name not in context.mapping.values:
            column.figures = bare_numbers(grid.distinct[column])
    entries = grid.entries(context)
    unnamed = _add_surplus(table, rows, entries, context)
    settle_decimals(grid.distinct, context.mapping.decimal, "." if table.separator == "," else None)
    named = [column for column in columns if grid.distinct[column] or column.header != f"column {column.letter}"]
    context.report(table.name, named + unnamed)
    search_rows(table.name, table.titles, "is not below the header, and was not read", context, titles=True)
    return _joined(entries, context)


def _joined(rows: list[Entry], context: Context) -> list[Entry]:
    entries: list[Entry] = []
    last = ""
    for entry in rows:
        if entry.position != last if entry.position else entry.plain and entry.part:
            entries.append(entry)
            last = entry.position
        elif entries and entry.level in (None, entries[-1].level) and (segment := entry.segment_rows()):
            entries[-1].rows += segment
            entries[-1].plain = False
        elif entry.position or entry.names or entry.rows or entry.problems or entry.asides or entry.level is not None:
            add_entry(entries, entry, context)
            last = entries[-1].position
    if entries:
        check_line_count(entries[-1].place, len(entries))
    return entries


def _add_surplus(table: Table, rows: list[Row], entries: list[Entry], context: Context) -> list[Column]:
    """The cells to the right of the header's last. Returns their columns."""
    width, unnamed = len(table.columns), {}
    widths = Counter(map(len, map(itemgetter(1), rows)))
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
