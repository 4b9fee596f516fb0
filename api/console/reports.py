"""A stored report, its progress until it exists, and its downloads."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from api.console.access import Viewer
from api.console.pages import PAGE_SIZE, PageNumber, render, sliced
from api.console.workbench.controls import fields_lacked
from api.downloads import report_download
from api.responses import attachment
from api.service import ServiceDep
from audit.database.store import Store
from audit.evidence.bundle import export_bundle
from audit.packs.stored import active_pack
from audit.quality.standing import report_record
from audit.register.reports import load_report
from audit.register.validations import Validation, get_validation
from formats.reports import ReportFormat
from formats.reports.handouts import HandoutName
from formats.reports.outline import Outline
from rules.advice.fixes import suggest_fixes

router = APIRouter(prefix="/reports/{id}")

# Each line's fixes take a search of the catalogs, so further lines get theirs at a click.
_FIXED_UNASKED = 3


def _validation(store: Store, validation_id: str) -> Validation:
    with store.read() as db:
        return get_validation(db, validation_id)


@router.get("")
async def report_page(
    id: str,
    request: Request,
    service: ServiceDep,
    _: Viewer,
    page: PageNumber = 1,
    line: Annotated[int | None, Query(ge=0)] = None,
) -> Response:
    """`line` is a position in the request, and opens the page that holds it."""
    validation = await service.light(_validation, service.store, id)
    if validation.state != "done":
        return render(request, "waiting.html", validation=validation)
    return await service.heavy(_report_page, request, service.store, id, page, line)


def _report_page(request: Request, store: Store, validation_id: str, page: int, position: int | None) -> Response:
    with store.read() as db:
        validation, submitted, report = load_report(db, validation_id)
        outline = Outline(report, submitted, report_record(db, validation))
    if position is not None and position in outline.order:
        page = outline.order.index(position) // PAGE_SIZE + 1
    shown = sliced(outline.order, page)
    failing = [index for index in shown.items if report.verdicts[index] == "fail"]
    fixed = [submitted.lines[index] for index in failing if index in (position, *failing[:_FIXED_UNASKED])]
    outline.fixes = {line["id"]: suggest_fixes(report.pack, line) for line in fixed}
    lines = [outline.line(index) for index in shown.items]
    return render(
        request,
        "stored_report.html",
        validation=validation,
        outline=outline,
        lines=lines,
        shown=shown,
        opened=position,
        lacked=lambda finding: fields_lacked(active_pack(store), finding),
    )


@router.get("/progress")
def progress(id: str, request: Request, service: ServiceDep, _: Viewer) -> Response:
    return render(request, "progress.html", validation=_validation(service.store, id))


@router.get("/download/{format}")
async def download(
    id: str, format: ReportFormat, service: ServiceDep, _: Viewer, handout: HandoutName | None = None
) -> Response:
    return await service.heavy(report_download, service, id, format, fixes=not handout, handout=handout)


@router.get("/evidence")
async def report_evidence(id: str, service: ServiceDep, _: Viewer) -> Response:
    bundle = await service.heavy(export_bundle, service.store, validation_id=id)
    return attachment(bundle, f"evidence-{id}.zip", "application/zip")
