"""Cells that were copied from a spreadsheet, as rows of the duty table."""

import io
import re
from collections.abc import Sequence
from itertools import pairwise

from api.console.workbench.controls import SEGMENT
from api.console.workbench.texts import MAX_ROWS, Texts
from formats.reading.cells.fields import Vocabulary, split_unit
from formats.reading.cells.numerals import Decimals, read_number, unit_after_number
from formats.reading.cells.spelling import quoted
from formats.reading.files.delimited import delimited_rows
from rules.columns.duty import REQUIRED_FIELDS
from rules.errors import InputError
from rules.language.pack import Pack

_NAMES_A_ROW = re.compile(r"segment|phase|step|name|no\.?|nr\.?|#|comment|remarks?|notes?|description|", re.IGNORECASE)


def with_pasted(pack: Pack, texts: Texts, pasted: str, columns: Sequence[str], at: str = "") -> Texts:
    """Whole segments with a header, or rows with no cell `at`, replace the table. Raises ValueError with the cause."""
    rows = _rows(pasted)
    start = SEGMENT.fullmatch(at)
    if not any(unit_after_number(cell) is not None for cell in rows[0]):
        meanings, rows = _header(pack, rows[0], rows[1:], columns), rows[1:]
        start = None if dict(meanings).keys() >= set(REQUIRED_FIELDS) else start
    else:
        skipped = columns.index(start[2]) if start and start[2] in columns else 0
        meanings = [(column, "") for column in columns[skipped:]]
    first = int(start[1]) if start else 1
    if not rows or first + len(rows) - 1 > MAX_ROWS:
        raise ValueError(f"The table takes 1 to {MAX_ROWS} segments. Give a longer one as a servo log")
    if any(cell for row in rows for cell in row[len(meanings) :]):
        raise ValueError("A row has more cells than the table has columns from there")
    cells = {
        f"duty.{number}.{column}": f"{cell} {unit}".strip() if unit_after_number(cell) == "" else cell
        for number, row in enumerate(rows, first)
        for (column, unit), cell in zip(meanings, row, strict=False)
        if column
    }
    _refuse_a_clock([text for name, text in cells.items() if name.endswith(".time_s")])
    return {name: text for name, text in texts.items() if start or not SEGMENT.fullmatch(name)} | cells


def _rows(pasted: str) -> list[list[str]]:
    separator = next((mark for mark in "\t;" if mark in pasted), None)
    # In a lone column, a comma is a decimal mark.
    separator = separator or ("," if pasted.strip().partition("\n")[0].count(",") > 1 else "\t")
    try:
        rows = delimited_rows("The pasted text", io.StringIO(pasted, newline=""), separator)
        return [[cell.strip() for cell in cells] for _, cells in rows] or [[]]
    except InputError as error:
        raise ValueError(str(error)) from error


def _header(pack: Pack, headers: list[str], rows: list[list[str]], columns: Sequence[str]) -> list[tuple[str, str]]:
    """For each column its field, if it holds loads, and its unit, if that is not the table's."""
    vocabulary = Vocabulary(pack)
    meanings: list[tuple[str, str]] = []
    for index, header in enumerate(headers):
        heading = vocabulary.heading(header)
        figures = any(unit_after_number(cell) is not None for row in rows for cell in row[index : index + 1])
        if heading and heading.field.name in columns:
            if heading.field.name in dict(meanings):
                raise ValueError(f"{quoted(header)} and an earlier column mean the same")
            same = heading.unit.casefold() == heading.field.unit.casefold()
            meanings.append((heading.field.name, "" if same else split_unit(header)[1] or heading.unit))
        elif figures and not (_NAMES_A_ROW.fullmatch(header) and (header or not index)):
            raise ValueError(f"The column {quoted(header)} is none of the table's. Rename it or leave it out")
        else:
            meanings.append(("", ""))
    return meanings


def _refuse_a_clock(times: list[str]) -> None:
    """Read as durations, a clock's readings would weight the last segments most."""
    try:
        values = [read_number(text, Decimals(usual="."))[0] for text in times]
    except ValueError:
        return
    if len(values) > (2 if values[:1] == [0] else 5) and all(a < b for a, b in pairwise(values)):
        raise ValueError("The times only rise, as a clock's do. Give each segment's duration, or use a servo log")
