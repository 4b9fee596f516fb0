"""Kept loads, item numbers, and how the syncs with each PLM went."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from api.access import Submitter, Viewer
from api.bodies import Name as BodyName
from api.kept_loads import name_items, published, save_sheet
from api.openapi import loads_sheet_body
from api.parameters import MachineName, Name
from api.problems import Refusal
from api.responses import MAX_NUMBER, CountCursor, Cursor, Json, Limit, counted_page, page, slice_page
from api.schemas.common import Page
from api.schemas.plm import BomProblem, Item, ItemsNamed, KeptLoads, Lacking, LoadsChange, Plm, Saved
from api.service import ServiceDep
from api.uploads import MULTIPART, media_type, read_form
from audit.loads.items import list_items
from audit.loads.kept import known_loads, loads_history
from audit.loads.lacking import lacking_loads
from audit.loads.saving import confirm_matches, copy_loads, save_loads
from audit.packs.stored import active_pack
from audit.plm.links import troubled_links
from audit.plm.sources import list_sources

router = APIRouter(prefix="/v1", tags=["loads"])


class _Change(BaseModel):
    model_config = ConfigDict(extra="forbid")
    reason: str = Field("", max_length=2000, description="Why, for the audit log.")


class _LoadsChange(_Change):
    version: int | None = Field(None, ge=0, le=MAX_NUMBER, description="As it was read. If it has risen since, 409.")


class GivenLoads(_LoadsChange):
    positions: dict[BodyName, dict[str, Any] | None] = Field(
        min_length=1, description="Each position's loads, whole, as the fields of a request line. Null removes them."
    )


class ConfirmedMatches(_LoadsChange):
    matches: dict[BodyName, BodyName | None] = Field(
        {}, description="For each line, the position whose loads it takes, or null for its likely match. Left out: all."
    )


class CopiedLoads(_LoadsChange):
    source: BodyName = Field(description="The machine whose loads to copy.")


class NamedItems(_Change):
    items: dict[BodyName, Annotated[str, Field(max_length=200)]] = Field(
        min_length=1, description="The maker's part for each, or an empty text for one that is no reducer."
    )


@router.get("/machines/{machine:name}/loads", response_model=KeptLoads)
def get_kept_loads(machine: MachineName, service: ServiceDep, _: Viewer) -> Response:
    """The loads of each position, who gave them and when, and the matches that are in doubt."""
    pack = active_pack(service.store)
    with service.store.read() as db:
        return Json(known_loads(db, machine, pack).to_dict(pack))


@router.post("/machines/{machine:name}/loads", response_model=Saved)
def give_loads(machine: MachineName, body: GivenLoads, service: ServiceDep, caller: Submitter) -> Response:
    """Keep these loads, and judge the current revision again with them. Other positions stay as they are."""
    saved = save_loads(
        service.store, machine, body.positions, actor=caller.name, version=body.version, reason=body.reason
    )
    return Json(published(service, saved)._asdict())


@router.post("/machines/{machine:name}/loads/sheet", response_model=Saved, openapi_extra=loads_sheet_body())
async def give_loads_sheet(machine: MachineName, request: Request, service: ServiceDep, caller: Submitter) -> Response:
    """The same from a table of loads, with the servo logs that it names."""
    if media_type(request) != MULTIPART:
        raise Refusal(415, f"Send the sheet as {MULTIPART}.")
    return Json((await service.heavy(save_sheet, service, machine, await read_form(request), caller.name))._asdict())


@router.post("/machines/{machine:name}/loads/confirm", response_model=Saved)
def confirm_loads(machine: MachineName, body: ConfirmedMatches, service: ServiceDep, caller: Submitter) -> Response:
    """Settle matches that are in doubt."""
    saved = confirm_matches(
        service.store, machine, body.matches, actor=caller.name, version=body.version, reason=body.reason
    )
    return Json(published(service, saved)._asdict())


@router.post("/machines/{machine:name}/loads/copy", response_model=Saved)
def start_from_other_loads(machine: MachineName, body: CopiedLoads, service: ServiceDep, caller: Submitter) -> Response:
    """Start this machine, which need not exist yet, from another's loads. Loads that it already has stay."""
    saved = copy_loads(service.store, machine, body.source, actor=caller.name, version=body.version, reason=body.reason)
    return Json(published(service, saved)._asdict())


@router.get("/machines/{machine:name}/loads/history", response_model=Page[LoadsChange])
def list_loads_changes(
    machine: MachineName, service: ServiceDep, _: Viewer, limit: Limit = 100, cursor: CountCursor = None
) -> Response:
    """Each entry of the audit log that changed the loads, the oldest first."""
    pack = active_pack(service.store)
    with service.store.read() as db:
        return slice_page(loads_history(db, machine, pack), limit, cursor)


@router.get("/fleet/missing-loads", response_model=Page[Lacking])
def list_missing_loads(
    service: ServiceDep, _: Viewer, machine: Name = None, limit: Limit = 100, cursor: CountCursor = None
) -> Response:
    """Every reducer in the fleet that still lacks loads."""
    with service.store.read() as db:
        return counted_page(lambda count, offset: lacking_loads(db, machine, limit=count, offset=offset), limit, cursor)


@router.get("/items", response_model=Page[Item])
def list_item_numbers(
    service: ServiceDep,
    _: Viewer,
    search: Annotated[str | None, Query(max_length=200, description="Anywhere in the item or the part.")] = None,
    limit: Limit = 100,
    cursor: Cursor = None,
) -> Response:
    """Which maker's part each internal item number is."""
    catalog = active_pack(service.store).catalog
    with service.store.read() as db:
        return page(
            list_items(db, catalog, search=search, limit=limit + 1, after=cursor), limit, lambda each: each["item"]
        )


@router.post("/items", response_model=ItemsNamed)
async def name_item_numbers(body: NamedItems, service: ServiceDep, caller: Submitter) -> Response:
    """Overrule what BOMs have said of these items so far, and judge the machines that use them again."""
    return Json({"validations": await service.heavy(name_items, service, body.items, caller.name, body.reason)})


@router.get("/plms", response_model=Page[Plm])
def list_plms(service: ServiceDep, _: Viewer, limit: Limit = 100, cursor: CountCursor = None) -> Response:
    """Each PLM that is synced, and how old its BOMs are."""
    with service.store.read() as db:
        return slice_page(list_sources(db), limit, cursor)


@router.get("/plms/problems", response_model=Page[BomProblem])
def list_plm_problems(service: ServiceDep, _: Viewer, limit: Limit = 100, cursor: CountCursor = None) -> Response:
    """The BOMs that have gone from their PLM, or could not be read."""
    with service.store.read() as db:
        return counted_page(lambda count, offset: troubled_links(db, limit=count, offset=offset), limit, cursor)
