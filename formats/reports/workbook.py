"""An XLSX workbook. Figures are numbers and everything else is text: it holds no formula and no link."""

import io
import math
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from formats.reports.outline import Line, Outline, describe_fix
from formats.reports.rows import FINDING_COLUMNS, LIMIT_COLUMNS, Value, finding_rows, kind_of_limit
from formats.reports.stated import stated_inputs
from formats.reports.wording import label, shown

# Excel's own limits.
_SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767

_LINE_COLUMNS = (
    *("line", "part", "verdict", "limiting_check", "value", "limit", "unit", "utilisation", "description"),
    *LIMIT_COLUMNS,
)
_WIDTHS = {"line": 14, "part": 24, "rule": 26, "title": 36, "limiting_check": 36, "description": 40, "field": 32}
_WIDTHS |= dict.fromkeys(("message", "remedy", "working", "assumed", "source", "fix"), 60) | {"place": 28, "item": 20}
_TONES = {"fail": "#B42318", "incomplete": "#7A35A8", "missing": "#7A35A8", "review": "#8A5A00", "pass": "#17703F"}


class _Book:
    def __init__(self, file: io.BytesIO) -> None:
        self.workbook = xlsxwriter.Workbook(file, {"constant_memory": True})
        style = self.workbook.add_format
        self.heading = style({"bold": True, "font_color": "#FFFFFF", "bg_color": "#1B2430"})
        self.bold = style({"bold": True})
        self.percent = style({"num_format": "0.0%"})
        self.tones = {word: style({"bold": word != "pass", "font_color": tone}) for word, tone in _TONES.items()}


class _Table:
    """A sheet that is made on its first row, and continues on another when Excel can take no more."""

    def __init__(self, book: _Book, name: str, columns: Sequence[str]) -> None:
        self._book, self._name, self._columns = book, name, columns
        self._sheet: Any = None
        self._sheets = self._row = 0

    def add(self, cells: Sequence[Value]) -> None:
        if self._sheet is None or self._row + 1 == _SHEET_ROWS:
            self.finish()
            self._start()
        self._row += 1
        for number, (column, value) in enumerate(zip(self._columns, cells, strict=True)):
            style = self._book.tones.get(str(value)) if column in ("verdict", "status") else None
            _put(self._sheet, self._row, number, value, self._book.percent if column == "utilisation" else style)

    def finish(self) -> None:
        if self._sheet is None:
            return
        self._sheet.autofilter(0, 0, self._row, len(self._columns) - 1)
        if "utilisation" in self._columns:
            column = self._columns.index("utilisation")
            scale = {"min_type": "num", "min_value": 0, "max_type": "num", "max_value": 1}
            bar = {"type": "data_bar", "bar_color": "#A9C4E4", "bar_solid": True, **scale}
            self._sheet.conditional_format(1, column, self._row, column, bar)

    def _start(self) -> None:
        self._sheets, self._row = self._sheets + 1, 0
        self._sheet = self._book.workbook.add_worksheet(self._name + (f" {self._sheets}" if self._sheets > 1 else ""))
        self._sheet.freeze_panes(1, 1)
        self._sheet.set_landscape()
        self._sheet.repeat_rows(0)
        for number, column in enumerate(self._columns):
            self._sheet.set_column(number, number, _WIDTHS.get(column, 14))
            _put(self._sheet, 0, number, label(column), self._book.heading)


def write(outline: Outline) -> bytes:
    file = io.BytesIO()
    book = _Book(file)
    _cover(book, outline)
    tables = lines, findings, inputs, fixes, skipped = (
        _Table(book, "Lines", _LINE_COLUMNS),
        _Table(book, "Findings", (*FINDING_COLUMNS, *LIMIT_COLUMNS)),
        _Table(book, "Inputs", ("line", "field", "value")),
        _Table(book, "Fixes", ("line", "part", "fix")),
        _Table(book, "Skipped", ("line", "part", "item", "description", "place")),
    )
    for line in outline.lines():
        lines.add(_line_row(line))
        for row in finding_rows(line):
            findings.add(row)
        for field, value in stated_inputs(line):
            inputs.add([line.id, field, value])
        for fix in line.fixes:
            fixes.add([line.id, line.part, describe_fix(fix)])
    for summary, stated in zip(outline.report.summaries, outline.request.lines, strict=True):
        if summary.verdict == "skipped":
            skipped.add([shown(stated.get(key)) for key in ("id", "part", "item", "description", "place")])
    for table in tables:
        table.finish()
    book.workbook.close()
    # The workbook is full of cycles, and would keep the file until a full collection.
    with file:
        return file.getvalue()


def _cover(book: _Book, outline: Outline) -> None:
    sheet = book.workbook.add_worksheet("Report")
    sheet.set_column(0, 0, 16)
    sheet.set_column(1, 1, 90)
    facts = [
        ("Machine", outline.request.machine),
        ("Revision", outline.request.revision),
        ("Verdict", outline.verdict),
        ("", f"{outline.tally} {outline.meaning}"),
        *outline.provenance,
        *(("Notice", notice) for notice in outline.notices),
    ]
    for row, (name, value) in enumerate(facts):
        _put(sheet, row, 0, name, book.bold)
        _put(sheet, row, 1, value, book.tones.get(value) if name == "Verdict" else None)


def _line_row(line: Line) -> list[Value]:
    measure = [(line.limiting or {}).get(key) for key in ("title", "value", "limit", "unit", "utilisation")]
    return [line.id, line.part, line.verdict, *measure, line.description, *kind_of_limit(line.limiting or {})]


def _put(sheet: Any, row: int, column: int, value: Value, style: Any = None) -> None:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        sheet.write_number(row, column, value, style)
    elif text := shown(value):
        if len(text) >= _CELL_CHARACTERS:
            text = f"{text[: _CELL_CHARACTERS - 50]} [cut here; {len(text):,} characters in all]"
        # XlsxWriter takes a text between these tags for its own rich text, and copies it into the XML unescaped.
        sheet.write_string(row, column, f"{text} " if text.startswith("<r>") else text, style)
