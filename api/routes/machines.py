"""Machines, their revisions and their release state."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from api import bodies
from api.access import Quality, Viewer
from api.openapi import files
from api.parameters import MachineName, Name, ReleaseState, Verdict
from api.responses import MAX_NUMBER, CountCursor, Cursor, Json, Limit, attachment, page
from api.schemas.common import Page
from api.schemas.decisions import Release
from api.schemas.fleet import Difference, Machine, Revision
from api.service import ServiceDep
from audit.evidence.bundle import export_bundle
from audit.fleet import history, overview
from audit.quality.standing import release_status
from audit.register.machines import retire_machine

router = APIRouter(prefix="/v1/machines", tags=["machines"])

RevisionNumber = Annotated[int, Query(ge=1, le=MAX_NUMBER, description="A revision's `number`.")]


@router.get("", response_model=Page[Machine])
def list_machines(
    service: ServiceDep,
    _: Viewer,
    search: Annotated[str | None, Query(max_length=200, description="Anywhere in the name.")] = None,
    verdict: Verdict | None = None,
    release: ReleaseState | None = None,
    part: Name = None,
    retired: Annotated[bool, Query(description="List the retired machines instead.")] = False,
    limit: Limit = 100,
    cursor: Cursor = None,
) -> Response:
    """The machines in service, by name."""
    wanted = overview.MachineFilter(search, verdict, release, part, retired)
    with service.store.read() as db:
        return page(overview.list_machines(db, wanted, limit=limit + 1, after=cursor), limit, lambda item: item["name"])


@router.get("/{machine:name}", response_model=Machine)
def get_machine(machine: MachineName, service: ServiceDep, _: Viewer) -> Response:
    with service.store.read() as db:
        return Json(overview.describe_machine(db, machine))


@router.get("/{machine:name}/release", response_model=Release)
def get_release(
    machine: MachineName,
    service: ServiceDep,
    _: Viewer,
    fresh: Annotated[bool, Query(description="Answer `blocked` while the report is stale.")] = False,
) -> Response:
    """What a PLM gates on, with the findings that block the machine and the decisions that release it."""
    with service.store.read() as db:
        return Json(release_status(db, machine, fresh=fresh))


@router.get("/{machine:name}/revisions", response_model=Page[Revision])
def list_revisions(
    machine: MachineName, service: ServiceDep, _: Viewer, limit: Limit = 100, cursor: CountCursor = None
) -> Response:
    """Every submission of the machine, the newest first."""
    with service.store.read() as db:
        items = history.list_revisions(db, machine, before=int(cursor) if cursor else None, limit=limit + 1)
    return page(items, limit, lambda item: item["number"])


@router.get("/{machine:name}/difference", response_model=Difference)
async def compare_revisions(
    machine: MachineName, old: RevisionNumber, new: RevisionNumber, service: ServiceDep, _: Viewer
) -> Response:
    """The inputs and findings that differ between two revisions."""

    def compare() -> dict[str, Any]:
        with service.store.read() as db:
            return history.revision_difference(db, machine, old, new)

    return Json(await service.heavy(compare))


@router.get("/{machine:name}/bundle", **files("application/zip"))
async def download_machine_bundle(machine: MachineName, service: ServiceDep, _: Viewer) -> Response:
    """The machine's evidence, to be verified offline."""
    bundle = await service.heavy(export_bundle, service.store, machine=machine)
    return attachment(bundle, f"evidence-{machine[:80]}.zip", "application/zip")


@router.post("/{machine:name}/retire", response_model=Machine)
def retire(machine: MachineName, body: bodies.Reason, service: ServiceDep, caller: Quality) -> Response:
    """Take the machine out of the nightly run, block it and end its decisions. A new submission brings it back."""
    with service.store.write() as db:
        retire_machine(db, machine, actor=caller.name, reason=body.reason)
        retired = overview.describe_machine(db, machine)
    service.publisher.events()
    return Json(retired)
