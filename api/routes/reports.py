"""What can be had from one validation: files, single lines, fixes, evidence and a replay."""

from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Response

from api.access import Viewer
from api.downloads import report_download
from api.openapi import files
from api.problems import Refusal
from api.responses import Json, attachment
from api.schemas.reports import Fixes, Line, Replay
from api.service import ServiceDep
from audit.database.blobs import get_blob
from audit.database.store import Store
from audit.evidence.bundle import export_bundle
from audit.evidence.replay import replay
from audit.packs.stored import active_pack
from audit.register.reports import load_report, load_requests
from audit.register.validations import get_validation
from formats.reports import FILE_TYPES, ReportFormat
from formats.reports.handouts import chosen_handout
from rules.advice.fixes import suggest_fixes
from rules.intake.request import Request

router = APIRouter(prefix="/v1/validations/{id}", tags=["reports"])

LineId = Annotated[str, Path(description="The line's id. Write a slash in it as %2F.")]


@router.get("/report", **files(*(kind.media_type.partition(";")[0] for kind in FILE_TYPES.values())))
async def download_report(
    id: str,
    service: ServiceDep,
    _: Viewer,
    format: Annotated[ReportFormat | None, Query(description="By default json; for a brief or a sheet, pdf.")] = None,
    fixes: Annotated[bool, Query(description="Add fixes for failing lines, under the report's pack.")] = False,
    verbose: Annotated[bool, Query(description="For text: false leaves out the working and the passed checks.")] = True,
    brief: Annotated[bool, Query(description="The short report, to sign: pdf, html or text.")] = False,
    assembly: Annotated[bool, Query(description="The sheet for assembly and service: pdf, html or text.")] = False,
) -> Response:
    """The report as a file, with its audit record. 409 until there is one."""
    format = format or ("pdf" if brief or assembly else "json")
    handout = chosen_handout(format, brief=brief, assembly=assembly)
    return await service.heavy(report_download, service, id, format, fixes, verbose, handout)


@router.get("/request", **files("application/json"))
def download_request(id: str, service: ServiceDep, _: Viewer) -> Response:
    """The request as it is stored. The SHA-256 of these bytes is the validation's `request_hash`."""
    with service.store.read() as db:
        return Response(get_blob(db, get_validation(db, id).request_hash), media_type="application/json")


@router.get("/lines/{line:name}", response_model=Line)
async def get_line(id: str, line: LineId, service: ServiceDep, _: Viewer) -> Response:
    """One line's findings, for reports too large to fetch whole."""
    return Json(await service.heavy(_line, service.store, id, line))


@router.get("/lines/{line:name}/fixes", response_model=Fixes)
async def get_fixes(id: str, line: LineId, service: ServiceDep, _: Viewer) -> Response:
    """The smallest changes that make a line pass. Each was evaluated under the active pack, as a new submission is."""
    return Json(await service.heavy(_fixes, service.store, id, line))


@router.get("/bundle", **files("application/zip"))
async def download_bundle(id: str, service: ServiceDep, _: Viewer) -> Response:
    """Request, report, pack, decisions and proofs, to be verified offline."""
    bundle = await service.heavy(export_bundle, service.store, validation_id=id)
    return attachment(bundle, f"evidence-{id}.zip", "application/zip")


@router.get("/replay", response_model=Replay)
async def replay_validation(id: str, service: ServiceDep, _: Viewer) -> Response:
    """Evaluate the request again with the pack of its day, and compare. Nothing is stored."""
    return Json(await service.heavy(_replay, service.store, id))


def _line(store: Store, validation_id: str, line_id: str) -> dict[str, Any]:
    with store.read() as db:
        _, request, report = load_report(db, validation_id)
    return report.line(_position(request, line_id))


def _fixes(store: Store, validation_id: str, line_id: str) -> dict[str, Any]:
    with store.read() as db:
        [request] = load_requests(db, [get_validation(db, validation_id)])
    pack = active_pack(store)
    return {"id": line_id, "pack": pack.hash, "fixes": suggest_fixes(pack, request.lines[_position(request, line_id)])}


def _replay(store: Store, validation_id: str) -> dict[str, Any]:
    with store.read() as db:
        return replay(db, validation_id)


def _position(request: Request, line_id: str) -> int:
    for position, line in enumerate(request.lines):
        if line["id"] == line_id:
            return position
    raise Refusal(404, f"This request has no line with the id {line_id}.")
