"""A report in the forms that people and programs read. Each form's libraries load only when it is asked for."""

from collections.abc import Iterable
from importlib import import_module
from io import BytesIO
from typing import Any, Literal, NamedTuple

from formats.reports.handouts import write_handout
from formats.reports.outline import Fixes, Outline, Record
from rules.findings.report import Report
from rules.intake.request import Request

ReportFormat = Literal["text", "json", "html", "pdf", "xlsx", "csv", "junit"]


class FileType(NamedTuple):
    suffix: str
    media_type: str
    module: str


FILE_TYPES: dict[str, FileType] = {
    "text": FileType("txt", "text/plain; charset=utf-8", "terminal"),
    "json": FileType("json", "application/json", "strict_json"),
    "html": FileType("html", "text/html; charset=utf-8", "page"),
    "pdf": FileType("pdf", "application/pdf", "pdf"),
    "xlsx": FileType("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "workbook"),
    "csv": FileType("csv", "text/csv; charset=utf-8", "flat_csv"),
    "junit": FileType("xml", "application/xml", "junit"),
}


def render(format: str, report: Report, request: Request, **options: Any) -> bytes:
    """What `render_in_pieces` gives, joined."""
    whole = BytesIO()
    whole.writelines(render_in_pieces(format, report, request, **options))
    return whole.getvalue()


def render_in_pieces(
    format: str,
    report: Report,
    request: Request,
    *,
    record: Record | None = None,
    fixes: Fixes | None = None,
    verbose: bool = True,
    handout: str | None = None,
) -> Iterable[bytes]:
    """`record` describes a stored report: who submitted it, when, and its decisions. `fixes` are keyed by line id.

    With `handout`, the result is the `brief` or the `assembly` sheet in place of the full report.
    """
    if format not in FILE_TYPES:
        raise ValueError(f"{format} is not a report format; choose from {', '.join(FILE_TYPES)}")
    outline = Outline(report, request, record, fixes)
    if handout:
        return [write_handout(handout, format, outline)]
    write = import_module(f"{__name__}.{FILE_TYPES[format].module}").write
    content: bytes | Iterable[bytes] = write(outline, verbose) if format == "text" else write(outline)
    return [content] if isinstance(content, bytes) else content
