"""The fleet as a whole: counts, where a part is used, and the thinnest margins."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from api.access import Viewer
from api.openapi import files
from api.parameters import Name, Verdict
from api.responses import CountCursor, Json, Limit, attachment, counted_page
from api.schemas.common import Page
from api.schemas.fleet import Fleet, FleetLine, FleetPart, WhereUsed
from api.service import ServiceDep
from audit.fleet.overview import fleet_lines, fleet_parts, fleet_summary
from audit.fleet.where_used import export_uses, use_totals

router = APIRouter(prefix="/v1/fleet", tags=["fleet"])

Part = Annotated[
    str,
    Query(
        min_length=1,
        max_length=200,
        description="A part number or its start, in any spelling, or a pattern with `*`.",
        examples=["WPU-50-100-CR", "BP120", "WPU-*-100-*"],
    ),
]
Exact = Annotated[bool, Query(description="Only this part, and not the longer numbers that start with it.")]


@router.get("", response_model=Fleet)
def summarise_fleet(service: ServiceDep, _: Viewer) -> Response:
    """Machines in service by verdict and release state."""
    with service.store.read() as db:
        return Json(fleet_summary(db))


@router.get("/where-used", response_model=WhereUsed)
def where_used(
    part: Part, service: ServiceDep, _: Viewer, exact: Exact = False, limit: Limit = 100, cursor: CountCursor = None
) -> Response:
    """The lines of machines in service that use a part, the least margin first, and their totals."""
    with service.store.read() as db:
        return counted_page(
            lambda count, offset: fleet_lines(db, part=part, exact=exact, limit=count, offset=offset),
            limit,
            cursor,
            total=use_totals(db, part, exact=exact),
        )


@router.get("/where-used/export", **files("text/csv"))
async def export_where_used(part: Part, service: ServiceDep, _: Viewer, exact: Exact = False) -> Response:
    """Every line that uses a part, by machine, with its quantity."""

    def export() -> bytes:
        with service.store.read() as db:
            return export_uses(db, part, exact=exact)

    return attachment(await service.heavy(export), f"where-used-{part[:60]}.csv", "text/csv")


@router.get("/margins", response_model=Page[FleetLine])
def least_margins(
    service: ServiceDep,
    _: Viewer,
    part: Name = None,
    machine: Name = None,
    verdict: Verdict | None = None,
    rule: Annotated[str | None, Query(max_length=200, description="The limiting rule.")] = None,
    limit: Limit = 100,
    cursor: CountCursor = None,
) -> Response:
    """The lines with the highest utilisation. `verdict=pass` gives those that are closest to failing."""
    with service.store.read() as db:
        return counted_page(
            lambda count, offset: fleet_lines(
                db, part=part, machine=machine, verdict=verdict, rule=rule, measured=True, limit=count, offset=offset
            ),
            limit,
            cursor,
        )


@router.get("/parts", response_model=Page[FleetPart])
def list_parts_in_service(service: ServiceDep, _: Viewer, limit: Limit = 100, cursor: CountCursor = None) -> Response:
    """Each part in service, the most used first."""
    with service.store.read() as db:
        return counted_page(lambda count, offset: fleet_parts(db, limit=count, offset=offset), limit, cursor)
