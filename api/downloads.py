"""A stored report, or a decision's attachment, as a file."""

from fastapi import Response

from api.responses import attachment, save_as
from api.service import Service
from api.streaming import piecewise
from audit.database.store import Store
from audit.quality.attachments import read_attachment
from audit.quality.decisions import get_decision
from audit.quality.standing import report_record
from audit.register.reports import load_report
from formats.reports import FILE_TYPES, ReportFormat, render_in_pieces
from rules.advice.fixes import fixes_for_report


def report_download(
    service: Service,
    validation_id: str,
    format: ReportFormat,
    fixes: bool = False,
    verbose: bool = True,
    handout: str | None = None,
) -> Response:
    with service.store.read() as db:
        validation, request, report = load_report(db, validation_id)
        record = report_record(db, validation)
    suggested = fixes_for_report(request, report) if fixes else None
    suffix, media_type, _ = FILE_TYPES[format]
    name = "-".join(
        filter(None, (validation.machine[:80], (validation.revision or "")[:40], validation.id[-8:], handout))
    )
    pieces = render_in_pieces(format, report, request, record=record, fixes=suggested, verbose=verbose, handout=handout)
    return piecewise(service, pieces, media_type, save_as(f"{name}.{suffix}"))


def attachment_download(store: Store, decision_id: str, sha256: str) -> Response:
    """A user's file is never given a type that a browser would show or run."""
    with store.read() as db:
        name, content = read_attachment(db, get_decision(db, decision_id), sha256)
    response = attachment(content, name, "application/octet-stream")
    response.headers["Content-Security-Policy"] = "default-src 'none'; sandbox"
    return response
