"""Webhooks, and the destinations of mail and chat."""

from typing import Any

from fastapi import APIRouter, Request, Response

from api.console.access import Posted
from api.console.admin.forms import Admin, errors_by_field, ticked
from api.console.pages import redirect, render
from api.parameters import Serial
from api.problems import Refusal
from api.service import Service, ServiceDep
from audit.outbox import webhooks
from audit.outbox.destinations import MESSAGE, WEBHOOK, delivery_standing, list_destinations, remove_destination
from audit.outbox.events import EVENT_TYPES
from rules.errors import InputError
from worker.outbox import messages

router = APIRouter()

_PAGES = {WEBHOOK: "/admin/webhooks", MESSAGE: "/admin/destinations"}


def _page(request: Request, service: Service, kind: str, status: int = 200, **more: Any) -> Response:
    found = list_destinations(service.store, kind)
    content = {
        "destinations": found if kind == WEBHOOK else list(map(messages.described, found)),
        "standing": delivery_standing(service.store, [each["id"] for each in found]),
        "options": EVENT_TYPES,
        "form": {},
        "errors": {},
    }
    return render(request, f"admin_{kind}s.html", status, **content | more)


@router.get("/admin/webhooks")
def webhooks_page(request: Request, service: ServiceDep, _: Admin) -> Response:
    return _page(request, service, WEBHOOK)


@router.post("/admin/webhooks")
def add_webhook(request: Request, service: ServiceDep, admin: Admin, form: Posted) -> Response:
    try:
        url = form.get("url", "").strip()
        created = webhooks.add_webhook(service.store, url, actor=admin.name, types=ticked(form, "type"))
    except InputError as error:
        return _page(request, service, WEBHOOK, 422, form=form, errors=errors_by_field(error))
    return _page(request, service, WEBHOOK, created=created)


@router.get("/admin/destinations")
def destinations_page(request: Request, service: ServiceDep, _: Admin) -> Response:
    return _page(request, service, MESSAGE)


@router.post("/admin/destinations")
def add_destination(request: Request, service: ServiceDep, admin: Admin, form: Posted) -> Response:
    url, name = form.pop("url", ""), form.get("name", "")
    try:
        messages.add_recipient(service.store, url, actor=admin.name, name=name, occasions=ticked(form, "occasion"))
    except InputError as error:
        return _page(request, service, MESSAGE, 422, form=form, errors=errors_by_field(error))
    return redirect(_PAGES[MESSAGE])


@router.post("/admin/destinations/{id}/test")
def test_destination(id: Serial, request: Request, service: ServiceDep, admin: Admin, _: Posted) -> Response:
    failure = messages.send_test(service.store, service.settings, id, actor=admin.name)
    return _page(request, service, MESSAGE, tested=True, failure=failure)


@router.post("/admin/outbox/{id}/remove")
def remove(id: Serial, service: ServiceDep, admin: Admin, form: Posted) -> Response:
    kind = form.get("kind", "")
    if kind not in _PAGES or not remove_destination(service.store, id, actor=admin.name, kind=kind):
        raise Refusal(404, "It has been removed already.")
    return redirect(_PAGES[kind])


@router.post("/admin/outbox/{id}/retry")
def retry(id: Serial, service: ServiceDep, admin: Admin, form: Posted) -> Response:
    webhooks.retry_dead(service.store, actor=admin.name, webhook_id=id)
    service.publisher.events()
    return redirect(_PAGES.get(form.get("kind", ""), _PAGES[WEBHOOK]))
