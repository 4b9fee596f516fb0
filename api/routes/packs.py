"""Trying a pack on the fleet, activating it, and rolling it back."""

from collections.abc import AsyncIterator
from typing import Annotated, Any

from fastapi import APIRouter, Path, Request, Response
from fastapi.responses import StreamingResponse

from api import bodies
from api.access import Admin, Quality, Viewer
from api.openapi import files, overlay_body
from api.responses import JSON_LINES, CountCursor, Json, Limit, encode, slice_page
from api.schemas.common import Page
from api.schemas.packs import Activation, Overlay
from api.service import Service, ServiceDep
from api.uploads import proposed_pack, read_overlay_form
from audit.fleet.impact import fleet_impact
from audit.nightly import activation
from audit.packs import changes as pack_changes
from audit.packs.stored import stored_pack
from rules.language.pack import Pack

router = APIRouter(prefix="/v1", tags=["packs"])


@router.post("/impact", openapi_extra=overlay_body(), **files(JSON_LINES))
async def assess_impact(request: Request, service: ServiceDep, _: Quality) -> Response:
    """Evaluate every machine in service under a proposed overlay. Nothing is stored.

    The answer streams, one JSON object a line. Its `type` is `machine` (it would change), `error`, `progress` or
    `summary`. The summary comes last: without it, the answer was cut short.
    """
    pack = await service.heavy(proposed_pack, await read_overlay_form(request))
    return StreamingResponse(_impact_lines(service, pack), media_type=JSON_LINES)


async def _impact_lines(service: Service, pack: Pack) -> AsyncIterator[bytes]:
    items = fleet_impact(service.store, pack)

    def next_chunk() -> bytes:
        lines = []
        for item in items:
            lines.append(encode(item) + b"\n")
            if item["type"] == "progress":
                break
        return b"".join(lines)

    # A chunk at a time, so that other requests get their turn and a caller who leaves stops the work.
    while chunk := await service.heavy(next_chunk):
        yield chunk


@router.get("/packs", response_model=Page[Activation])
def list_packs(service: ServiceDep, _: Viewer, limit: Limit = 100, cursor: CountCursor = None) -> Response:
    """Every activation, the newest first. The first is the active pack."""
    with service.store.read() as db:
        return slice_page(pack_changes.list_activations(db), limit, cursor)


@router.post("/packs", status_code=201, response_model=Activation, openapi_extra=overlay_body("reason"))
async def activate_pack(request: Request, service: ServiceDep, caller: Admin) -> Response:
    """Replace the site's overlay. New submissions use it at once, and a run starts for the stored machines."""
    form = await read_overlay_form(request, ("reason",))
    pack, reason = await service.heavy(proposed_pack, form), form.texts.get("reason", "")
    order: dict[str, Any] = {"actor": caller.name, "reason": reason, "chunk_lines": service.settings.chunk_lines}
    activated = await service.heavy(activation.activate, service.store, pack, **order)
    await service.light(service.publisher.nightly, service.store)
    return Json(activated, 201)


@router.post("/packs/rollback", response_model=Activation)
def roll_back_pack(body: bodies.Rollback, service: ServiceDep, caller: Admin) -> Response:
    """Undo the last activation, or go back to the pack `to`. That starts a run, too."""
    order: dict[str, Any] = {"actor": caller.name, "reason": body.reason, "chunk_lines": service.settings.chunk_lines}
    activated = activation.roll_back(service.store, to=body.to, **order)
    service.publisher.nightly(service.store)
    return Json(activated)


@router.get("/packs/{hash}/overlay", response_model=Overlay)
async def get_overlay(
    hash: Annotated[str, Path(description="The pack's hash, or its first 8 characters or more.")],
    service: ServiceDep,
    _: Viewer,
) -> Response:
    """The site's files in a pack that has been active."""

    def overlay() -> dict[str, Any]:
        with service.store.read() as db:
            pack = stored_pack(db, pack_changes.find_pack(db, hash))
        texts = {name: data.decode(errors="replace") for name, data in pack.overlay_files.items()}
        return {"pack": pack.hash, "files": texts}

    return Json(await service.heavy(overlay))
