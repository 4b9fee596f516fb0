"""The web application: the API under /v1, health and metrics, and the console."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache

import structlog
from fastapi import FastAPI

from api import console, openapi
from api.access import Authentication
from api.limits import Limits, limits_from_environment
from api.middleware import RequestFrame
from api.paths import KeepEncodedSlashes
from api.problems import DATABASE_AWAY, handle_errors
from api.responses import Json
from api.routes import (
    audit,
    decisions,
    destinations,
    events,
    fleet,
    health,
    loads,
    machines,
    nightly,
    packs,
    quality,
    reference,
    reports,
    selections,
    tokens,
    validations,
)
from api.service import Service
from api.watchman import watching
from audit.errors import StoreError
from audit.packs.stored import active_pack
from rules.errors import PackError
from rules.version import ENGINE_VERSION
from worker.settings import QueueSettings

log = structlog.get_logger(__name__)

ROUTERS = (
    validations.router,
    reports.router,
    selections.router,
    machines.router,
    loads.router,
    fleet.router,
    decisions.router,
    *quality.ROUTERS,
    audit.router,
    events.router,
    destinations.router,
    nightly.router,
    packs.router,
    reference.router,
    tokens.router,
    health.router,
)
DESCRIPTION = """\
Validates gear reducer selections against the makers' catalogs, and keeps an audited report of each.

Submit a machine to `POST /v1/validations`, and gate its release on the `release` of the answer.
Errors are RFC 9457 problems. Answers may gain fields in later versions, so ignore those that you do not know.
"""


def create_app(settings: QueueSettings | None = None, limits: Limits | None = None) -> FastAPI:
    """Opens the store, and migrates it. Settings that are left out are read from the environment."""
    service = Service(settings or QueueSettings(), limits or limits_from_environment())

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        await service.light(_load_pack, service)
        try:
            with watching(service):
                yield
        finally:
            service.close()

    # FastAPI's own documentation pages would load their scripts from another host.
    app = FastAPI(
        title="Gearproof",
        version=ENGINE_VERSION,
        description=DESCRIPTION,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        default_response_class=Json,
        generate_unique_id_function=lambda route: route.name,
        lifespan=lifespan,
    )
    app.state.service = service
    # The last one added is the outermost.
    app.add_middleware(Authentication)
    app.add_middleware(RequestFrame, limits=service.limits, metrics=service.metrics)
    app.add_middleware(KeepEncodedSlashes)
    handle_errors(app)
    for router in ROUTERS:
        app.include_router(router)
    console.mount(app)
    app.openapi = cache(lambda: openapi.document(app, ROUTERS))  # type: ignore[method-assign]
    return app


def _load_pack(service: Service) -> None:
    """Spare the first caller the wait. If it fails the API still starts, and /readyz says so."""
    try:
        _ = active_pack(service.store).inputs
    except (PackError, StoreError, *DATABASE_AWAY) as error:
        log.error("the active pack does not load", cause=str(error))
