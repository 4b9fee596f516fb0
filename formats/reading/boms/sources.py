"""Opens a BOM or loads file of any format, and picks the worksheets of a workbook."""

import io
import re
from itertools import islice
from typing import Any, NamedTuple

from catalog.spelling import did_you_mean
from formats.reading import limits
from formats.reading.boms.entries import PART_NUMBERS, Entry
from formats.reading.boms.example_rows import doubt_examples, without_examples
from formats.reading.boms.header import Table, find_table, recognised
from formats.reading.boms.onshape import is_onshape, onshape_table
from formats.reading.boms.records import read_records
from formats.reading.boms.strays import search_rows
from formats.reading.boms.table import table_entries
from formats.reading.cells.spelling import plain, quoted, squeezed
from formats.reading.files.delimited import HEAD_CHARACTERS, Row, delimited_rows, find_separator, framed_rows
from formats.reading.files.documents import parse_json, parse_yaml
from formats.reading.files.encoding import decode
from formats.reading.files.upload import Upload, check_size, is_workbook, refusal
from formats.reading.meaning.columns import Context

# The template's sheet of explanations, which is no data.
GUIDE_SHEET = "Fields"
_NAMES = (*PART_NUMBERS, "description")
_YAML = re.compile(r"^(?:lines:|---(?!-)|- )", re.MULTILINE)
# A printed list, as SAP's: a rule of dashes, and a row between bars.
_FRAMED = re.compile(r"-{3}[-|+ ]*[\r\n]+ *\|.*\|")


class Source(NamedTuple):
    bom: list[Entry]
    loads: list[Entry]
    envelope: dict[str, Any]
    # The header of the column by which the loads name their positions.
    key: str = ""


def read_source(upload: Upload, context: Context, *, loads: bool = False, key: str = "") -> Source:
    check_size(upload.name, len(upload.data), limits.FILE_BYTES)
    if is_workbook(upload):
        boms, sheets = _worksheets(upload, context, loads=loads)
    else:
        declared = None
        if upload.data.startswith(b"<?xml"):
            from formats.reading.files.markup import declared_encoding

            declared = declared_encoding(upload.data)
        text = decode(upload, context.mapping.encoding or declared, context.notices)
        if (syntax := _syntax(upload, text)) == "xml":
            return _plmxml(upload.name, text, context, loads=loads)
        if syntax != "table":
            document = (parse_json if syntax == "json" else parse_yaml)(upload.name, text)
            if is_onshape(document):
                entries = table_entries(onshape_table(upload.name, document, context), context)
                return Source([], entries, {}) if loads else Source(entries, [], {})
            entries, envelope = read_records(upload.name, document, context, loads=loads)
            return Source([], entries, envelope) if loads else Source(entries, [], envelope)
        table = _delimited(upload.name, text, context, loads=loads)
        boms, sheets = ([], [table]) if loads else ([table], [])
    keys = (column.header for table in sheets for column in table.columns if column.name == "id")
    key = key or next(keys, "")
    bom, given = ([entry for each in side for entry in table_entries(each, context, key)] for side in (boms, sheets))
    doubt_examples(entry for entry in bom + given if not entry.plain)
    return Source(bom, given, {}, key)


def _plmxml(name: str, text: str, context: Context, *, loads: bool) -> Source:
    from formats.reading.boms.plmxml import plmxml_table
    from formats.reading.files.markup import parse_xml

    if loads:
        raise refusal(name, "loads are not read from XML: give them as CSV, XLSX, JSON or YAML")
    if re.search("<html|<table", text[:2000], re.IGNORECASE) and "<PLMXML" not in text[:2000]:
        raise refusal(name, "web pages and other HTML are not read: export the BOM as CSV, XLSX, JSON or YAML")
    table, envelope = plmxml_table(name, parse_xml(name, text), context)
    return Source(table_entries(table, context), [], envelope)


def _syntax(upload: Upload, text: str) -> str:
    start = text[:2000].lstrip()
    if start.startswith("<") and not start.startswith("<<"):
        return "xml"
    if upload.suffix in (".json", ".yaml", ".yml"):
        return "json" if upload.suffix == ".json" else "yaml"
    if upload.suffix in (".csv", ".tsv", ".tab"):
        return "table"
    if start.startswith(("{", "[")):
        return "json"
    return "yaml" if _YAML.search(start) and not _FRAMED.search(start) else "table"


def _delimited(name: str, text: str, context: Context, *, loads: bool) -> Table:
    separator = find_separator(text[:HEAD_CHARACTERS], lambda cells: recognised(cells, context))
    framed = separator == "|" and _FRAMED.search(text[:HEAD_CHARACTERS])
    if text.count(separator) > limits.CELLS:
        raise refusal(name, f"more than the limit of {limits.CELLS:,} cells")
    lines = io.StringIO(text, newline="")
    rows = list(islice(framed_rows(name, lines) if framed else delimited_rows(name, lines, separator), limits.ROWS + 1))
    if len(rows) > limits.ROWS:
        raise refusal(name, f"more than the limit of {limits.ROWS:,} rows")
    table = find_table(name, rows, context, separator)
    if table is None or not _is_usable(table, loads=loads):
        raise _no_header(name, rows, loads=loads)
    table = without_examples(table, context)
    if not table.rows:
        raise refusal(name, "there are no rows below the header")
    return table


def _is_usable(table: Table, *, loads: bool) -> bool:
    if loads:
        return table.has("id", *PART_NUMBERS) and len(table.columns) > 1
    return table.has(*_NAMES) or (table.has("family", "ratio", "min_ratio", "max_ratio") and table.has_loads)


def _no_header(name: str, rows: list[Row], *, loads: bool) -> Exception:
    wanted = "the position (`id`) beside the loads" if loads else "the part number (`part`) or description"
    widest = max((cells for _, cells in rows[:10]), key=lambda cells: sum(map(bool, cells)), default=[])
    seen = f" Its columns seem to be {', '.join(quoted(cell) for cell in widest[:12] if cell)}." if widest else ""
    return refusal(name, f"no header row names {wanted}.{seen} Rename the column, or name it in a mapping file")


def _worksheets(upload: Upload, context: Context, *, loads: bool) -> tuple[list[Table], list[Table]]:
    """The sheets that hold the BOM, and those that hold loads for it."""
    from formats.reading.files.workbook import read_workbook

    sheets = read_workbook(upload, limits.ROWS)
    names = {squeezed(sheet.name): sheet.name for sheet in sheets}
    roles = ("loads",) if loads else ("bom", "loads") if not context.separate_loads else ("bom",)
    chosen = {squeezed(name): role for role, name in context.mapping.sheets.items() if role in roles}
    for role, name in context.mapping.sheets.items():
        if role in roles and squeezed(name) not in names:
            raise refusal(upload.name, f"there is no worksheet {quoted(name)}{did_you_mean(name, names.values())}")
    tables: list[tuple[Table, str | None]] = []
    unread: dict[str, list[Row]] = {}
    examples = 0
    for sheet in sheets:
        name, stated = f"{upload.name} sheet {plain(sheet.name)}", chosen.get(squeezed(sheet.name))
        if not stated and (not sheet.rows or (sheet.name == GUIDE_SHEET and sheet.rows[0][1][0] == "Field")):
            continue
        if not sheet.hidden:
            unread[name] = sheet.rows
        table = None if sheet.hidden and not stated else find_table(name, sheet.rows, context)
        if table and table.rows and not (table := without_examples(table, context)).rows:
            unread.pop(name, None)
            examples += 1
        elif table and (stated or _is_data(table, context)):
            tables.append((table, stated))
        elif stated:
            raise _no_header(name, sheet.rows, loads=stated == "loads")
        else:
            context.notices.append(f"{name} was not read: it {'is hidden' if sheet.hidden else 'is no BOM or loads'}.")
    if examples and not any(table.rows for table, _ in tables):
        raise refusal(upload.name, "it holds only the template's examples: add your own rows")
    boms, load_sheets = _sorted_by_role(tables, set(chosen.values()), context, loads=loads)
    if not (load_sheets if loads else boms):
        raise _no_header(upload.name, next((sheet.rows for sheet in sheets if sheet.rows), []), loads=loads)
    for table in (*boms, *load_sheets):
        if not _is_usable(table, loads=table not in boms):
            raise _no_header(table.name, [(0, [column.header for column in table.columns])], loads=table not in boms)
    read = {table.name for table in (*boms, *load_sheets)}
    for name, rows in unread.items():
        if name not in read:
            known = len(context.strays)
            search_rows(name, rows, "is on a worksheet that was not read", context)
            # The workbook of loads may hold a copy of the BOM.
            context.strays[known:] = [stray._replace(echo=loads) for stray in context.strays[known:]]
    if not any(table.rows for table in (load_sheets if loads else boms)):
        raise refusal(upload.name, "there are no rows below the header")
    return boms, load_sheets


def _is_data(table: Table, context: Context) -> bool:
    """A cover page may well say "Description", but it lists no reducer and states no load."""
    known = sum(bool(column.field) for column in table.columns)
    doubtful = any(column.nature == "load" for column in table.columns)
    return known >= 2 or table.has_loads or (doubtful and table.has("id")) or _names_reducer(table, context)


def _names_reducer(table: Table, context: Context) -> bool:
    indices = [index for index, column in enumerate(table.columns) if column.name in _NAMES]
    return any(context.pack.catalog.identify(cells[index]) for _, cells in table.rows for index in indices)


def _positions(table: Table) -> set[str]:
    indices = [index for index, column in enumerate(table.columns) if column.name == "id"]
    return {plain(cells[index]) for _, cells in table.rows for index in indices} - {""}


def _sorted_by_role(
    tables: list[tuple[Table, str | None]], settled: set[str], context: Context, *, loads: bool
) -> tuple[list[Table], list[Table]]:
    boms = [table for table, role in tables if role == "bom"]
    load_sheets = [table for table, role in tables if role == "loads"]
    # Lists without loads come first, so that a loads sheet which repeats the part numbers is not taken for the BOM.
    rest = sorted((t for t, role in tables if not role), key=lambda t: (t.has_loads, not t.has(*PART_NUMBERS)))
    for table in rest:
        states_loads = table.has_loads or (
            not table.has(*PART_NUMBERS) and any(c.nature == "load" for c in table.columns)
        )
        lists_parts = _is_usable(table, loads=False) and not loads and "bom" not in settled
        if lists_parts and boms and states_loads:
            # A second sheet of complete lines, such as one for each family, shares no position with the first.
            shared = any(_positions(table) & _positions(bom) or not bom.has_loads for bom in boms)
            lists_parts = table.has(*PART_NUMBERS) and not shared
        elif lists_parts and not table.has_loads:
            others = len(rest) > 1 and any(_names_reducer(other, context) for other in rest if other is not table)
            lists_parts = not others or _names_reducer(table, context)
        if lists_parts:
            boms.append(table)
        elif states_loads and "loads" not in settled:
            load_sheets.append(table)
        else:
            context.notices.append(f"{table.name} was not read.")
    return boms, load_sheets
