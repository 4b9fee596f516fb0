"""The web console: pages rendered on the server, over the same service functions as the API."""

from fastapi import FastAPI

from api.console import assets, drift, fleet, machines, reference, reports, review, sign_in, submit, trail
from api.console.admin import access as admin_access
from api.console.admin import outbox
from api.console.loads import kept, sources
from api.console.pages import error_page
from api.console.provider import routes as provider
from api.console.provider.client import Provider
from api.console.provider.settings import provider_from_environment
from api.console.quality import batches, standard
from api.console.verification import Verifier
from api.console.workbench import axis, robot

AREAS = (
    assets,
    sign_in,
    fleet,
    drift,
    machines,
    kept,
    sources,
    reports,
    submit,
    axis,
    robot,
    review,
    batches,
    standard,
    trail,
    reference,
    provider,
    admin_access,
    outbox,
)


def mount(app: FastAPI) -> None:
    for area in AREAS:
        app.include_router(area.router, include_in_schema=False)
    app.state.provider = Provider(settings) if (settings := provider_from_environment()) else None
    app.state.error_page = error_page
    app.state.verifier = Verifier(app.state.service.store)
