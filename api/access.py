"""Who is calling, and whether they may."""

import math
from collections.abc import Iterator
from typing import Annotated

from anyio import to_thread
from fastapi import Depends, Request
from fastapi.dependencies.models import Dependant
from fastapi.security import HTTPBearer
from starlette.types import ASGIApp, Receive, Scope, Send

from api.problems import Refusal, invalid, is_api_path, unknown_name
from api.service import service_of
from audit.access.tokens import Role, Token, admit, authenticate
from audit.database.store import Store

OPEN_PATHS = ("/healthz", "/readyz", "/openapi.json")
_bearer = HTTPBearer(scheme_name="token", description="From `gearproof token create`.", auto_error=False)


class Authentication:
    """Admits the caller before routing, so that no stranger's body is read and no new route is open by oversight."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and is_api_path(scope["path"]) and scope["path"] not in OPEN_PATHS:
            request = Request(scope)
            request.state.token = await _admit(request)
        await self._app(scope, receive, send)


async def _admit(request: Request) -> Token:
    service, credentials = service_of(request), await _bearer(request)
    if credentials is None:
        detail = "Send the header `Authorization: Bearer TOKEN`. `gearproof token create` makes a token."
        raise Refusal(401, detail, headers={"WWW-Authenticate": "Bearer"})
    token = await to_thread.run_sync(_look_up, service.store, credentials.credentials)
    if token is None:
        challenge = {"WWW-Authenticate": 'Bearer error="invalid_token"'}
        raise Refusal(401, "The token is unknown, has expired or was revoked.", headers=challenge)
    request.state.caller = token.name
    if wait_s := service.rate.take(token.name):
        detail = f"{token.name} may make {service.limits.rate_per_minute:g} requests a minute."
        raise Refusal(429, detail, headers={"Retry-After": str(math.ceil(wait_s))})
    return token


def _look_up(store: Store, secret: str) -> Token | None:
    with store.read() as db:
        return admit(db, authenticate(db, secret))


class Needs:
    """A dependency that lets a role, and those above it, through. It names the bearer scheme for OpenAPI's sake."""

    def __init__(self, role: Role) -> None:
        self.role = role

    async def __call__(self, request: Request, _: Annotated[object, Depends(_bearer)]) -> Token:
        token: Token = request.state.token
        if not token.may(self.role):
            raise Refusal(403, f"This needs the role {self.role}; the token of {token.name} has {token.role}.")
        # A misspelt filter would otherwise give a list that looks filtered and is not.
        known = {
            field.alias
            for dependant in dependants(request.scope["route"].dependant)
            for field in dependant.query_params
        }
        if unknown := [name for name in request.query_params if name not in known]:
            raise invalid(*(unknown_name("query", name, known) for name in unknown))
        return token


def dependants(dependant: Dependant) -> Iterator[Dependant]:
    yield dependant
    for inner in dependant.dependencies:
        yield from dependants(inner)


Viewer = Annotated[Token, Depends(Needs(Role.VIEWER))]
Submitter = Annotated[Token, Depends(Needs(Role.SUBMITTER))]
Quality = Annotated[Token, Depends(Needs(Role.QUALITY))]
Admin = Annotated[Token, Depends(Needs(Role.ADMIN))]
