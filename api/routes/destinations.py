"""Who is told by mail or chat."""

from datetime import datetime

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from api import bodies
from api.access import Admin
from api.parameters import Serial
from api.problems import Refusal, about_the_body
from api.responses import CountCursor, Json, Limit, slice_page
from api.schemas.common import Page
from api.service import ServiceDep
from audit.outbox.destinations import MESSAGE, list_destinations, remove_destination
from worker.outbox import messages

router = APIRouter(prefix="/v1/destinations", tags=["events"])


class Destination(BaseModel):
    id: int
    name: str
    occasions: list[str]
    created_by: str
    created_at: datetime


class Tested(BaseModel):
    sent: bool
    error: str | None = Field(description="Why not, without any part of the URL.")


@router.get("", response_model=Page[Destination])
def list_all_destinations(service: ServiceDep, _: Admin, limit: Limit = 100, cursor: CountCursor = None) -> Response:
    return slice_page(list(map(messages.described, list_destinations(service.store, MESSAGE))), limit, cursor)


@router.post("", status_code=201, response_model=Destination)
def add_destination(body: bodies.DestinationRequest, service: ServiceDep, caller: Admin) -> Response:
    """Send mail or chat to this Apprise URL. It is stored encrypted, and no answer holds it."""
    with about_the_body():
        added = messages.add_recipient(
            service.store, body.url, actor=caller.name, name=body.name, occasions=body.occasions
        )
    return Json(added, 201)


@router.post("/{id}/test", response_model=Tested)
def test_destination(id: Serial, service: ServiceDep, caller: Admin) -> Response:
    """Send a message now. The answer is 200 whether or not it arrived."""
    error = messages.send_test(service.store, service.settings, id, actor=caller.name)
    return Json({"sent": error is None, "error": error})


@router.delete("/{id}", status_code=204)
def remove_one_destination(id: Serial, service: ServiceDep, caller: Admin) -> None:
    if not remove_destination(service.store, id, actor=caller.name, kind=MESSAGE):
        raise Refusal(404, f"There is no destination {id}.")
