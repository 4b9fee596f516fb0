"""The fleet at a glance, and its lines by margin."""

from datetime import timedelta
from typing import Literal

from fastapi import APIRouter, Request, Response

from api.console.access import Viewer
from api.console.pages import PageNumber, paged, render
from api.console.quality.filters import Typed
from api.parameters import ReleaseState, Verdict
from api.responses import attachment
from api.service import ServiceDep
from audit import clock
from audit.database.memo import remembered
from audit.fleet import overview
from audit.fleet.changes import night_changes
from audit.fleet.where_used import export_uses, use_totals
from audit.nightly import runs
from audit.quality.decisions import list_decisions

router = APIRouter()

EXPIRY_NOTICE = timedelta(days=30)
_PANEL_ROWS = 4


@router.get("/")
def fleet_page(
    request: Request,
    service: ServiceDep,
    _: Viewer,
    search: str = "",
    verdict: Literal[Verdict, ""] = "",
    release: Literal[ReleaseState, ""] = "",
    order: overview.Order = "utilisation",
    retired: bool = False,
    page: PageNumber = 1,
) -> Response:
    wanted = overview.MachineFilter(search.strip(), verdict, release, retired=retired)
    with service.store.read() as db:
        machines = paged(
            lambda limit, offset: remembered(
                overview.list_machines, db, wanted, order=order, limit=limit, offset=offset
            ),
            page,
            remembered(overview.count_machines, db, wanted),
        )
        limiting = remembered(overview.limiting_rules, db, tuple(machine["name"] for machine in machines.items))
        summary = remembered(overview.fleet_summary, db)
        thinnest = remembered(overview.fleet_lines, db, verdict="pass", measured=True, limit=_PANEL_ROWS)
        expiring = list_decisions(db, expiring_before=clock.now() + EXPIRY_NOTICE, limit=_PANEL_ROWS + 1)
    run = runs.latest_run(service.store)
    return render(
        request,
        "fleet.html",
        summary=summary,
        machines=machines,
        limiting=limiting,
        thinnest=thinnest,
        expiring=expiring[:_PANEL_ROWS],
        more_expiring=len(expiring) > _PANEL_ROWS,
        notice_days=EXPIRY_NOTICE.days,
        run=run,
        changes=run and night_changes(service.store, run["id"], 0),
        most=_PANEL_ROWS,
    )


@router.get("/margins")
def margins_page(
    request: Request,
    service: ServiceDep,
    _: Viewer,
    part: Typed = "",
    verdict: Literal[Verdict, ""] = "",
    exact: bool = False,
    page: PageNumber = 1,
) -> Response:
    part = part.strip()
    with service.store.read() as db:
        total = remembered(use_totals, db, part, verdict=verdict, exact=exact) if part else None
        lines = paged(
            lambda limit, offset: remembered(
                overview.fleet_lines, db, part=part, verdict=verdict, exact=exact, limit=limit, offset=offset
            ),
            page,
            total["lines"] if total else None,
        )
        any_verdict = remembered(use_totals, db, part, exact=exact)["lines"] if part and not lines.items else None
    return render(request, "margins.html", lines=lines, total=total, any_verdict=any_verdict)


@router.get("/margins/export")
async def export_lines(
    service: ServiceDep, _: Viewer, part: Typed = "", verdict: Literal[Verdict, ""] = "", exact: bool = False
) -> Response:
    def export() -> bytes:
        with service.store.read() as db:
            return export_uses(db, part.strip(), verdict=verdict, exact=exact)

    return attachment(await service.heavy(export), f"where-used-{part[:60] or 'all'}.csv", "text/csv")
