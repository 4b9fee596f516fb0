"""The web console: pages rendered on the server, over the same service functions as the API."""

from fastapi import FastAPI

from api.console import assets, check, drift, fleet, machines, reference, reports, review, sign_in, submit, trail
from api.console.pages import error_page
from api.console.quality import batches, standard
from api.console.verification import Verifier

AREAS = (assets, sign_in, fleet, drift, machines, reports, submit, check, review, batches, standard, trail, reference)


def mount(app: FastAPI) -> None:
    for area in AREAS:
        app.include_router(area.router, include_in_schema=False)
    app.state.error_page = error_page
    app.state.verifier = Verifier(app.state.service.store)
