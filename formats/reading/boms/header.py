"""Finds a table's header among title rows, and what each of its columns holds."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from formats.reading import limits
from formats.reading.cells.column_names import LOAD_WORDS, POSITION_OR_ITEM, SAP_NAMES
from formats.reading.cells.fields import fits, split_unit
from formats.reading.cells.spelling import column_letter, plain, squeezed, tidy, words
from formats.reading.cells.units import dimension_of
from formats.reading.cells.values import is_blank
from formats.reading.files.delimited import Row
from formats.reading.files.upload import refusal
from formats.reading.meaning.columns import Column, Context

_POSITION = re.compile(r"[0-9]{1,4}(?:\.[0-9]{1,4})*")
_FIGURE = re.compile(r" *-?\d[\d.,]* *")
# Over "Torque", these make it another torque than the output's.
_OTHER_SHAFT = re.compile(r"motor|input|antrieb|rated|allow|nenn|入力|输入|定格|额定")
_UNIT_LABELS = ("unit", "units", "einheit", "単位", "单位")


class Table(NamedTuple):
    name: str
    columns: list[Column]
    rows: list[Row]
    titles: list[Row]
    # Empty for a worksheet.
    separator: str
    # As in `Entry`.
    steps: str = ""
    # Of each row, in a file that is no table itself.
    places: Sequence[str] = ()

    def has(self, *fields: str) -> bool:
        return any(column.name in fields for column in self.columns)

    @property
    def has_loads(self) -> bool:
        return any(column.role == "load" for column in self.columns)


def recognised(cells: list[str], context: Context) -> int:
    """How many different fields a row names. `Gearbox | no` can also be data, so figures and parts count against it."""
    texts = [cell for cell in cells if cell and not _FIGURE.fullmatch(cell)]
    fields = {heading.field.name for cell in set(texts) if (heading := context.heading(cell))}
    if fields and any((identity := context.pack.catalog.identify(cell)) and identity.family for cell in texts):
        return 0
    return max(len(fields) - (sum(map(bool, cells)) - len(texts)), 0)


def is_header(cells: list[str], context: Context) -> bool:
    """Whether most of a row is column names. A title such as `Part number | 100-1 | Name | Arm` has just half."""
    filled = [cell for cell in cells if cell.strip()]
    return recognised(filled, context) >= 2 and 2 * sum(bool(context.heading(cell)) for cell in filled) > len(filled)


def find_table(name: str, rows: list[Row], context: Context, separator: str = "") -> Table | None:
    """None if no row near the top names a column that is known."""
    top = rows[: limits.TITLE_ROWS + 1]
    scores = [recognised(cells, context) for _, cells in top]
    if not any(scores):
        return None
    at = scores.index(max(scores))
    for index, (number, cells) in enumerate(top[: max(at - 1, 0)]):
        if is_header(cells, context) and _would_be_lost(cells, top[index + 1 : at], context):
            raise second_table(name, number, top[at][0])
    headers = [tidy(cell) for cell in rows[at][1]]
    body = rows[at + 1 :]
    if body and _is_units_row(body[0][1]):
        units = dict(enumerate(plain(cell).strip("[]()") for cell in body[0][1]))
        headers = [_with_unit(header, units.get(index, ""), context) for index, header in enumerate(headers)]
        body = body[1:]
    above = rows[at - 1][1] if at and rows[at - 1][0] == rows[at][0] - 1 else []
    columns = [
        _column(header, group, column_letter(index), context)
        for index, (header, group) in enumerate(zip(headers, _groups(above, len(headers)), strict=True))
    ]
    is_sap = any(c.name == "level" for c in columns) and any(SAP_NAMES.fullmatch(squeezed(text)) for text in headers)
    _find_positions(columns, body, context, surely=is_sap and sum(c.name == "item" for c in columns) > 1)
    # The header is searched for reducers as well, but for the names that it is known by.
    unknown = ["" if column.field else text for column, text in zip(columns, rows[at][1], strict=True)]
    titles = [*rows[:at], (rows[at][0], unknown)]
    return _settled(Table(name, columns, body, titles, separator, "position" if is_sap else ""))


def structure_table(
    name: str, titles: Mapping[str, str], rows: list[tuple[str, int, dict[str, str]]], steps: str, context: Context
) -> Table:
    """From each row's place, level and values. `titles` are the headers for the values' keys."""
    keys = list(dict.fromkeys([*titles, *(key for _, _, values in rows for key in values)]))
    if len(keys) > limits.COLUMNS or len(keys) * len(rows) > limits.CELLS:
        raise refusal(name, f"more than the limit of {limits.COLUMNS:,} columns or {limits.CELLS:,} cells")
    columns = [context.column(titles.get(key, key)) for key in keys]
    # The structure gives the level, whatever a column of that name may mean.
    columns = [Column(c.header, nature="clerical") if c.name == "level" else c for c in columns]
    columns.append(Column("level", context.vocabulary.fields["level"]))
    body = [(0, [*(values.get(key, "") for key in keys), str(level)]) for _, level, values in rows]
    return _settled(Table(name, columns, body, [], "", steps, [place for place, _, _ in rows]))


def _settled(table: Table) -> Table:
    for column in table.columns:
        column.beside_loads = table.has_loads
    return table


def _would_be_lost(headers: list[str], rows: list[Row], context: Context) -> bool:
    """Whether a table above the main one matters. Many exports open with a block about the top assembly."""
    has_loads = any((heading := context.heading(header)) and heading.field.role == "load" for header in headers)
    return has_loads or any(context.pack.catalog.identify(cell) for _, cells in rows for cell in cells)


def second_table(name: str, first: int, second: int) -> Exception:
    cause = f"a second table starts here, below the one at row {first}: give each its own file or worksheet"
    return refusal(f"{name} row {second}", cause)


def _is_units_row(cells: list[str]) -> bool:
    filled = [plain(cell).strip("[]()") for cell in cells if not is_blank(plain(cell).strip("[]()"))]
    others = [cell for cell in filled if not dimension_of(cell) and cell.casefold() not in ("1/h", "pcs", "yes/no")]
    labelled = len(others) == 1 and squeezed(others[0]) in _UNIT_LABELS
    return not filled or ((not others or labelled) and (len(filled) > 1 or not cells[0].strip()))


def _with_unit(header: str, unit: str, context: Context) -> str:
    heading = context.heading(header)
    if is_blank(unit) or squeezed(unit) in _UNIT_LABELS or split_unit(header)[1] == unit:
        return header
    return header if heading and not heading.field.unit and fits(heading.field, unit) else f"{header} [{unit}]"


def _groups(above: list[str], width: int) -> list[str]:
    """The name over each column in a two-row header, where one name spans the columns up to the next."""
    if not any(cell.strip() for cell in above[1:]):
        return [""] * width
    groups = [""]
    for index in range(width):
        groups.append((tidy(above[index]) if index < len(above) else "") or groups[-1])
    return groups[1:]


def _column(header: str, group: str, letter: str, context: Context) -> Column:
    if not header:
        return context.column(f"column {letter}", letter)
    column = context.column(header, letter)
    if not group or column.rank < 0 or column.role in ("name", "detail") or column.nature == "ignored":
        return column
    if context.heading(f"{group} {header}"):
        return context.column(f"{group} {header}", letter)
    spaced = " ".join(words(group))
    qualified = _OTHER_SHAFT.search(spaced) or re.search("shock|peak|start|stop|max", spaced)
    if column.name in ("torque_nm", "speed_rpm", "time_s") and qualified and LOAD_WORDS.search(header.lower()):
        return context.unread_column(f"{group} {header}", letter)
    return column


def _find_positions(columns: list[Column], body: list[Row], context: Context, *, surely: bool) -> None:
    """Turn an "Item No." column into the position if it holds positions and nothing else claims to."""
    if any(column.name == "id" for column in columns):
        return
    for index, column in enumerate(columns):
        if column.name == "item" and column.rank >= 0 and squeezed(column.header) in POSITION_OR_ITEM:
            sample = () if surely else body[:: len(body) // 2000 + 1]
            cells = [plain(cells[index]) for _, cells in sample if index < len(cells) and not is_blank(cells[index])]
            if 2 * sum(bool(_POSITION.fullmatch(cell)) for cell in cells) >= len(cells):
                columns[index] = Column(column.header, context.vocabulary.fields["id"], letter=column.letter)
                return
