"""What a nightly run changed."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from api.console.access import Posted, Quality, Viewer
from api.console.pages import PAGE_SIZE, redirect, render
from api.problems import Refusal
from api.responses import MAX_NUMBER
from api.service import ServiceDep
from audit.nightly import runs

router = APIRouter()

Serial = Annotated[int, Query(ge=0, le=MAX_NUMBER)]


@router.get("/drift")
def drift_page(request: Request, service: ServiceDep, _: Viewer, run: Serial = 0, after: Serial = 0) -> Response:
    shown = runs.get_run(service.store, run) if run else runs.latest_run(service.store)
    if run and not shown:
        raise Refusal(404, f"There is no nightly run {run}.")
    drift = runs.run_drift(service.store, shown["id"], limit=PAGE_SIZE + 1, after=after) if shown else []
    recent = runs.list_runs(service.store, limit=14)
    return render(request, "drift.html", run=shown, runs=recent, drift=drift[:PAGE_SIZE], more=len(drift) > PAGE_SIZE)


@router.post("/drift")
def revalidate_now(service: ServiceDep, person: Quality, _: Posted) -> Response:
    run = runs.start_run(service.store, actor=person.name, chunk_lines=service.settings.chunk_lines)
    service.publisher.nightly(service.store)
    return redirect("/drift", run=run["id"])
