"""Nightly runs and their drift reports."""

from fastapi import APIRouter, Response

from api import bodies
from api.access import Quality, Viewer
from api.parameters import Serial
from api.problems import Refusal
from api.responses import CountCursor, Json, Limit, page
from api.schemas.common import Page
from api.schemas.fleet import Drift, Run
from api.service import ServiceDep
from audit.database.store import Store
from audit.nightly import runs

router = APIRouter(prefix="/v1/nightly-runs", tags=["nightly"])


@router.post("", status_code=202, response_model=Run)
def start_run(service: ServiceDep, caller: Quality, body: bodies.RunRequest | None = None) -> Response:
    """Revalidate the fleet now. If a run is under way, the answer is that one."""
    reason, chunk_lines = body.reason if body else "", service.settings.chunk_lines
    run = runs.start_run(service.store, actor=caller.name, reason=reason, chunk_lines=chunk_lines)
    service.publisher.nightly(service.store)
    return Json(run, 202)


@router.get("", response_model=Page[Run])
def list_runs(service: ServiceDep, _: Viewer, limit: Limit = 100, cursor: CountCursor = None) -> Response:
    """The newest first."""
    recent = runs.list_runs(service.store, limit=limit + 1, before=int(cursor) if cursor else None)
    return page(recent, limit, lambda run: run["id"])


@router.get("/{id}", response_model=Run)
def get_run(id: Serial, service: ServiceDep, _: Viewer) -> Response:
    return Json(_run(service.store, id))


@router.get("/{id}/drift", response_model=Page[Drift])
def get_drift(id: Serial, service: ServiceDep, _: Viewer, limit: Limit = 100, cursor: CountCursor = None) -> Response:
    """The machines that changed in a run: which lines, and whether input, rule or catalog cell caused it."""
    _run(service.store, id)
    items = runs.run_drift(service.store, id, limit=limit + 1, after=int(cursor or 0))
    return page(items, limit, lambda item: item["cursor"])


def _run(store: Store, run_id: int) -> runs.Run:
    if run := runs.get_run(store, run_id):
        return run
    raise Refusal(404, f"There is no nightly run {run_id}.")
