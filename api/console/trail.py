"""The audit trail, filtered, and whether it verifies."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import StreamingResponse

from api.console.access import Posted, Viewer
from api.console.pages import PAGE_SIZE, redirect, render
from api.parameters import query_time
from api.problems import Refusal
from api.responses import JSON_LINES, attachment, save_as
from api.service import ServiceDep
from audit.trail.checkpoints import latest_checkpoint
from audit.trail.search import STATUSES, Query, export_log, search_log

router = APIRouter(prefix="/audit")


def _filters(
    machine: str = "",
    part: str = "",
    rule: str = "",
    status: str = "",
    person: str = "",
    kind: str = "",
    since: str = "",
    until: str = "",
) -> Query:
    return Query(
        machine=machine.strip() or None,
        part=part.strip() or None,
        rule=rule.strip() or None,
        status=status or None,
        person=person.strip() or None,
        kind=kind or None,
        since=query_time("since", since or None),
        until=query_time("until", until or None, end=True),
    )


Filters = Annotated[Query, Depends(_filters)]


@router.get("")
def trail_page(
    request: Request, service: ServiceDep, _: Viewer, filters: Filters, before: int | None = None
) -> Response:
    request.app.state.verifier.refresh()
    with service.store.read() as db:
        entries = search_log(db, filters, before, PAGE_SIZE + 1)
        checkpoint = latest_checkpoint(db)
    return render(
        request,
        "audit.html",
        entries=entries[:PAGE_SIZE],
        more=len(entries) > PAGE_SIZE,
        statuses=STATUSES,
        verifier=request.app.state.verifier,
        checkpoint=checkpoint,
    )


@router.get("/verification")
def verification(request: Request, _: Viewer) -> Response:
    return render(request, "verification.html", verifier=request.app.state.verifier)


@router.post("/verification")
def verify_now(request: Request, _: Viewer, __: Posted) -> Response:
    request.app.state.verifier.refresh(force=True)
    return redirect("/audit")


@router.get("/checkpoint")
def checkpoint_file(service: ServiceDep, _: Viewer) -> Response:
    with service.store.read() as db:
        note = latest_checkpoint(db)
    if note is None:
        raise Refusal(404, "No checkpoint has been signed yet.")
    return attachment(note.encode(), "checkpoint.txt", "text/plain")


@router.get("/export/{format}")
def export(format: Literal["csv", "jsonl"], service: ServiceDep, _: Viewer, filters: Filters) -> Response:
    return StreamingResponse(
        export_log(service.store, filters, format),
        headers=save_as(f"audit-trail.{format}"),
        media_type="text/csv" if format == "csv" else JSON_LINES,
    )
