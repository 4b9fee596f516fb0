"""Events, by polling or by webhook."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from api import bodies
from api.access import Admin, Viewer
from api.parameters import Serial
from api.problems import Refusal, about_the_body, fault, invalid, unknown_name
from api.responses import MAX_SERIAL, CountCursor, Json, Limit, page, slice_page
from api.schemas.common import Page
from api.schemas.events import Delivery, Events, NewWebhook, Retried, Webhook
from api.service import ServiceDep
from audit.outbox import events, webhooks

router = APIRouter(prefix="/v1", tags=["events"])

AnyId = Annotated[int | None, Query(ge=0, le=MAX_SERIAL)]


@router.get("/events", response_model=Events, responses={410: {"$ref": "#/components/responses/events-missed"}})
def poll_events(
    service: ServiceDep,
    _: Viewer,
    cursor: Annotated[int, Query(ge=0, le=MAX_SERIAL, description="From the last poll; 0 for the first.")] = 0,
    type: Annotated[list[str] | None, Query(description=f"Any of {', '.join(events.EVENT_TYPES)}.")] = None,
    limit: Limit = 100,
) -> Response:
    """The CloudEvents after a cursor, the oldest first. None is skipped, and none comes twice.

    A cursor that is older than the retention, or beyond the last event, gets 410.
    Its header `Gearproof-Cursor` says where to go on.
    """
    if unknown := [name for name in type or () if name not in events.EVENT_TYPES]:
        raise invalid(*(unknown_name("query", name, events.EVENT_TYPES) for name in unknown))
    found = events.poll(service.store, after=cursor, limit=limit, types=type or ())
    if cursor and (resume := found.get("missed")) is not None:
        cause = "are past the retention" if cursor < resume else "are not known here, as after a restore"
        detail = (
            f"The events at the cursor {cursor} {cause}. Read the state from /v1/machines, and go on from {resume}."
        )
        raise Refusal(
            410, detail, [fault("query", "cursor", f"start again at {resume}")], {"Gearproof-Cursor": str(resume)}
        )
    return Json(found)


@router.get("/webhooks", response_model=Page[Webhook])
def list_webhooks(service: ServiceDep, _: Admin, limit: Limit = 100, cursor: CountCursor = None) -> Response:
    return slice_page(webhooks.list_webhooks(service.store), limit, cursor)


@router.post("/webhooks", status_code=201, response_model=NewWebhook)
def add_webhook(body: bodies.WebhookRequest, service: ServiceDep, caller: Admin) -> Response:
    """Send the events from now on to this address, signed to Standard Webhooks. Redirects are not followed."""
    with about_the_body():
        return Json(webhooks.add_webhook(service.store, body.url, actor=caller.name, types=body.types), 201)


@router.delete("/webhooks/{id}", status_code=204)
def remove_webhook(id: Serial, service: ServiceDep, caller: Admin) -> None:
    """Stop sending to it, and drop what it has not received."""
    if not webhooks.remove_webhook(service.store, id, actor=caller.name):
        raise Refusal(404, f"There is no webhook {id}.")


@router.get("/deliveries", response_model=Page[Delivery])
def list_deliveries(
    service: ServiceDep,
    _: Admin,
    state: Literal["pending", "delivered", "dead"] | None = None,
    webhook: AnyId = None,
    limit: Limit = 100,
    cursor: CountCursor = None,
) -> Response:
    """The oldest first. `state=dead` lists those that ran out of attempts."""
    items = webhooks.list_deliveries(
        service.store, state=state, webhook_id=webhook, limit=limit + 1, after=int(cursor or 0)
    )
    return page(items, limit, lambda item: item["id"])


@router.post("/deliveries/retry", response_model=Retried)
def retry_dead_deliveries(
    service: ServiceDep, caller: Admin, webhook: AnyId = None, delivery: AnyId = None
) -> Response:
    """Give dead letters a fresh round of attempts: all, one webhook's, or one. Naming a disabled webhook enables it."""
    count = webhooks.retry_dead(service.store, actor=caller.name, webhook_id=webhook, delivery_id=delivery)
    service.publisher.events()
    return Json({"retried": count})
