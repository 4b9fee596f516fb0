"""One row for each finding, skipped line and notice, so that the reports of many machines can be stacked."""

import csv
import io
from collections.abc import Iterator

from formats.reports.outline import Outline
from formats.reports.rows import FINDING_COLUMNS, LIMIT_COLUMNS, Value, finding_rows
from formats.reports.wording import shown

_FORMULA_SIGNS = tuple("=+-@＝＋－＠")


def inert(value: Value) -> Value:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe marks it as text."""
    if not isinstance(value, str):
        return value
    text = shown(value)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_SIGNS) else text


def write(outline: Outline) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["machine", "revision", *FINDING_COLUMNS, "report", "pack", *LIMIT_COLUMNS, "maker"])
    before = [outline.request.machine, outline.request.revision]
    after = [outline.record.get("id"), outline.report.pack.hash]
    split = len(FINDING_COLUMNS)
    writer.writerows(map(inert, [*before, *row[:split], *after, *row[split:]]) for row in _rows(outline))
    # Excel takes a CSV for UTF-8 only if it starts with the byte order mark.
    return text.getvalue().encode("utf-8-sig")


def _rows(outline: Outline) -> Iterator[list[Value]]:
    others: list[dict[str, Value]] = []
    for line in outline.lines():
        yield from ([*row, line.maker] for row in finding_rows(line))
        if line.log:
            others.append({"line": line.id, "part": line.part, "status": "notice", "message": line.log})
    others += [{"status": "notice", "message": notice} for notice in (outline.left_out, *outline.notices) if notice]
    others += [
        {"line": summary.id, "part": summary.part, "verdict": summary.verdict}
        for summary in outline.report.summaries
        if summary.verdict == "skipped"
    ]
    for cells in others:
        yield [cells.get(column) for column in (*FINDING_COLUMNS, *LIMIT_COLUMNS, "maker")]
