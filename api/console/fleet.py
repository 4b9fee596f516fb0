"""The fleet at a glance, and its lines by margin."""

from datetime import timedelta
from typing import Literal

from fastapi import APIRouter, Request, Response

from api.console.access import Viewer
from api.console.pages import PageNumber, paged, render
from api.parameters import ReleaseState, Verdict
from api.service import ServiceDep
from audit import clock
from audit.fleet import overview
from audit.nightly import runs
from audit.quality.decisions import list_decisions

router = APIRouter()

EXPIRY_NOTICE = timedelta(days=30)
_PANEL_ROWS = 4
_DRIFT_SAMPLE = 100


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
            lambda limit, offset: overview.list_machines(db, wanted, order=order, limit=limit, offset=offset),
            page,
            overview.count_machines(db, wanted),
        )
        summary = overview.fleet_summary(db)
        thinnest = overview.fleet_lines(db, verdict="pass", measured=True, limit=_PANEL_ROWS)
        expiring = list_decisions(db, expiring_before=clock.now() + EXPIRY_NOTICE, limit=_PANEL_ROWS + 1)
    run = runs.latest_run(service.store)
    drift = runs.run_drift(service.store, run["id"], limit=_DRIFT_SAMPLE) if run else []
    # A changed verdict or release matters more than a figure that moved.
    drift.sort(key=lambda entry: (entry["before"], entry["release_before"]) == (entry["after"], entry["release_after"]))
    return render(
        request,
        "fleet.html",
        summary=summary,
        machines=machines,
        thinnest=thinnest,
        expiring=expiring[:_PANEL_ROWS],
        more_expiring=len(expiring) > _PANEL_ROWS,
        notice_days=EXPIRY_NOTICE.days,
        run=run,
        drift=drift[:_PANEL_ROWS],
    )


@router.get("/margins")
def margins_page(
    request: Request,
    service: ServiceDep,
    _: Viewer,
    part: str = "",
    verdict: Literal[Verdict, ""] = "",
    page: PageNumber = 1,
) -> Response:
    with service.store.read() as db:
        lines = paged(
            lambda limit, offset: overview.fleet_lines(
                db, part=part.strip(), verdict=verdict, limit=limit, offset=offset
            ),
            page,
        )
    return render(request, "margins.html", lines=lines)
