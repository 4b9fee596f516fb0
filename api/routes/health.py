"""What a load balancer and a monitor ask."""

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from api.access import Viewer
from api.openapi import files
from api.responses import Json
from api.schemas.common import Health, Readiness
from api.service import ServiceDep
from worker.health import service_faults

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
    """The database takes writes, Redis takes messages, and the active pack loads."""
    causes = service_faults(service.store, service.publisher, with_pack=True)
    checks = {name: name not in causes for name in ("database", "pack", "broker")}
    if causes:
        return Json({"status": "unavailable", "checks": checks, "causes": causes}, 503)
    return Json({"status": "ready", "checks": checks})


@router.get("/metrics", **files("text/plain"))
def get_metrics(service: ServiceDep, _: Viewer) -> Response:
    """For Prometheus."""
    return Response(generate_latest(service.metrics.registry), media_type=CONTENT_TYPE_LATEST)
