"""Tokens, and the people who sign in through the provider."""

from typing import Any

from fastapi import APIRouter, Request, Response

from api.console.access import Posted
from api.console.admin.forms import Admin, errors_by_field
from api.console.pages import PageNumber, redirect, render, sliced
from api.service import Service, ServiceDep
from audit.access import people, sign_ins, tokens
from audit.trail.search import parse_time
from rules.errors import InputError

router = APIRouter()

_ROLES = [(role.value, role.capitalize()) for role in tokens.Role]


@router.get("/admin/tokens")
def tokens_page(request: Request, service: ServiceDep, _: Admin, ended: bool = False, page: PageNumber = 1) -> Response:
    return _tokens(request, service, ended=ended, page=page)


def _tokens(
    request: Request, service: Service, status: int = 200, ended: bool = False, page: int = 1, **more: Any
) -> Response:
    with service.store.read() as db:
        found = [token.to_dict() for token in reversed(tokens.list_tokens(db, ended=ended))]
        names = [person["name"] for person in people.list_people(db)]
    content = {"tokens": sliced(found, page), "roles": _ROLES, "names": names, "form": {}, "errors": {}}
    return render(request, "admin_tokens.html", status, **content | more)


@router.post("/admin/tokens")
def create_token(request: Request, service: ServiceDep, admin: Admin, form: Posted) -> Response:
    name, role, reason = (form.get(field, "") for field in ("name", "role", "reason"))
    try:
        expires = parse_time(form["expires"], end=True, field="expires") if form.get("expires") else None
        with service.store.write() as db:
            token, secret = tokens.create_token(db, name, role, actor=admin.name, reason=reason, expires=expires)
            if form.get("person"):
                people.link_names(db, form["person"], token.name, actor=admin.name, reason=reason)
    except InputError as error:
        return _tokens(request, service, 422, form=form, errors=errors_by_field(error))
    # Not a redirect, which would have to keep the secret somewhere.
    return _tokens(request, service, created=token, secret=secret)


@router.post("/admin/tokens/{id}/revoke")
def revoke_token(id: str, service: ServiceDep, admin: Admin, _: Posted) -> Response:
    with service.store.write() as db:
        tokens.revoke_tokens(db, id, actor=admin.name)
    return redirect("/admin/tokens", ended="true")


@router.get("/admin/people")
def people_page(request: Request, service: ServiceDep, _: Admin, page: PageNumber = 1) -> Response:
    return _people(request, service, page=page)


def _people(request: Request, service: Service, status: int = 200, page: int = 1, **more: Any) -> Response:
    with service.store.read() as db:
        found, roles = people.list_people(db), sign_ins.signed_in_roles(db)
    provider = request.app.state.provider
    content = {"people": sliced(found, page), "roles": roles, "groups": provider and provider.settings.roles}
    return render(request, "admin_people.html", status, **content | {"form": {}, "errors": {}} | more)


@router.post("/admin/people/link")
def link_names(request: Request, service: ServiceDep, admin: Admin, form: Posted) -> Response:
    try:
        with service.store.write() as db:
            people.link_known_names(db, form.get("person", ""), form.get("alias", ""), actor=admin.name)
    except InputError as error:
        return _people(request, service, 422, form=form, errors=errors_by_field(error))
    return redirect("/admin/people")


@router.post("/admin/people/sign-out")
def sign_person_out(service: ServiceDep, admin: Admin, form: Posted) -> Response:
    with service.store.write() as db:
        sign_ins.end_sign_ins(db, form.get("person", ""), actor=admin.name, reason="Signed out by an admin")
    return redirect("/admin/people")
