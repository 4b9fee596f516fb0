"""What a load balancer and a monitor ask."""

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from api.access import Viewer
from api.openapi import files
from api.problems import DATABASE_AWAY
from api.responses import Json
from api.schemas.common import Health, Readiness
from api.service import ServiceDep
from audit.errors import StoreError
from audit.packs.stored import active_pack
from rules.errors import PackError

router = APIRouter(tags=["health"])


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz", response_model=Health)
async def is_alive() -> Response:
    """The process answers. It asks no other service, so that their faults do not get this one restarted."""
    return Json({"status": "ok"})


@router.head("/readyz", include_in_schema=False)
@router.get(
    "/readyz",
    response_model=Readiness,
    responses={503: {"model": Readiness, "description": "One of the checks failed."}},
)
def is_ready(service: ServiceDep) -> Response:
    """The database and Redis answer, and the active pack loads."""
    checks = {"database": True, "pack": True, "broker": service.publisher.ping()}
    try:
        active_pack(service.store)
    except DATABASE_AWAY:
        checks |= {"database": False, "pack": False}
    except (PackError, StoreError):
        checks["pack"] = False
    ready = all(checks.values())
    return Json({"status": "ready" if ready else "unavailable", "checks": checks}, 200 if ready else 503)


@router.get("/metrics", **files("text/plain"))
def get_metrics(service: ServiceDep, _: Viewer) -> Response:
    """For Prometheus."""
    return Response(generate_latest(service.metrics.registry), media_type=CONTENT_TYPE_LATEST)
