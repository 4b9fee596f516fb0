"""One machine: whether it may be released, its revisions, and what differs between two of them."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from api.console.access import Viewer
from api.console.pages import PAGE_SIZE, render
from api.responses import MAX_NUMBER, attachment
from api.service import ServiceDep
from audit.evidence.bundle import export_bundle
from audit.fleet.history import list_revisions, revision_difference
from audit.fleet.overview import describe_machine, fleet_lines
from audit.quality.decisions import list_decisions
from audit.quality.standing import release_status
from formats.reports.stated import changed_inputs

router = APIRouter(prefix="/machine")

RevisionNumber = Annotated[int, Query(ge=1, le=MAX_NUMBER)]


@router.get("")
def machine_page(
    request: Request, service: ServiceDep, _: Viewer, name: str, before: RevisionNumber = MAX_NUMBER
) -> Response:
    with service.store.read() as db:
        return render(
            request,
            "machine.html",
            machine=describe_machine(db, name),
            standing=release_status(db, name),
            lines=fleet_lines(db, machine=name, limit=PAGE_SIZE + 1),
            revisions=list_revisions(db, name, before=before, limit=PAGE_SIZE),
            decisions=list_decisions(db, name, limit=PAGE_SIZE + 1),
            most=PAGE_SIZE,
        )


@router.get("/difference")
async def difference_page(
    request: Request, service: ServiceDep, _: Viewer, name: str, old: RevisionNumber, new: RevisionNumber
) -> Response:
    def compare() -> Response:
        with service.store.read() as db:
            difference = revision_difference(db, name, old, new)
        inputs = [
            {"line": change["id"], "field": field, "before": before, "after": after}
            for change in difference["inputs"]
            for field, before, after in changed_inputs(change["field"], change["before"], change["after"])
        ]
        return render(request, "difference.html", difference=difference, inputs=inputs)

    return await service.heavy(compare)


@router.get("/evidence")
async def machine_evidence(service: ServiceDep, _: Viewer, name: str) -> Response:
    bundle = await service.heavy(export_bundle, service.store, machine=name)
    return attachment(bundle, f"evidence-{name[:80]}.zip", "application/zip")
