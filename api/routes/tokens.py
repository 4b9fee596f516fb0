"""Issuing and revoking tokens, and knowing whose they are."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Response

from api import bodies
from api.access import Admin, Viewer
from api.problems import about_the_body
from api.responses import CountCursor, Json, Limit, slice_page
from api.schemas.audit import NewToken, Person, Token
from api.schemas.common import Page
from api.service import ServiceDep
from audit.access import people, tokens

router = APIRouter(prefix="/v1", tags=["tokens"])


@router.get("/me", response_model=Token)
async def who_am_i(caller: Viewer) -> Response:
    """The token that made this request."""
    return Json(caller.to_dict())


@router.get("/tokens", response_model=Page[Token])
def list_tokens(
    service: ServiceDep,
    _: Admin,
    ended: Annotated[bool, Query(description="Include revoked and expired tokens.")] = False,
    limit: Limit = 100,
    cursor: CountCursor = None,
) -> Response:
    with service.store.read() as db:
        return slice_page([token.to_dict() for token in tokens.list_tokens(db, ended=ended)], limit, cursor)


@router.post("/tokens", status_code=201, response_model=NewToken)
def create_token(body: bodies.TokenRequest, service: ServiceDep, caller: Admin) -> Response:
    """The answer holds the secret, which is not stored and cannot be shown again."""
    with about_the_body(), service.store.write() as db:
        token, secret = tokens.create_token(
            db, body.name, body.role, actor=caller.name, reason=body.reason, expires=body.expiry()
        )
    return Json(token.to_dict() | {"token": secret}, 201)


@router.post("/tokens/{id:name}/revoke", response_model=Page[Token])
def revoke_token(
    id: Annotated[str, Path(description="A token's id, or a name to revoke all of its tokens.")],
    body: bodies.Reason,
    service: ServiceDep,
    caller: Admin,
) -> Response:
    """It stops working at the next request, in the console too."""
    with service.store.write() as db:
        revoked = tokens.revoke_tokens(db, id, actor=caller.name, reason=body.reason)
    return Json({"items": [token.to_dict() for token in revoked], "next": None})


@router.get("/people", response_model=Page[Person])
def list_people(service: ServiceDep, _: Admin, limit: Limit = 100, cursor: CountCursor = None) -> Response:
    """Those who have signed in through the provider, and those whose names have been linked."""
    with service.store.read() as db:
        return slice_page(people.list_people(db), limit, cursor)


@router.post("/people/links", status_code=204)
def link_names(body: bodies.LinkRequest, service: ServiceDep, caller: Admin) -> None:
    """Record that two names are one person, who cannot decide under one on what the other submitted. It is for good."""
    with about_the_body(), service.store.write() as db:
        people.link_known_names(db, body.person, body.alias, actor=caller.name, reason=body.reason)
