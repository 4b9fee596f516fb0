"""Who is calling, and whether they may."""

import math
from collections.abc import Iterator
from typing import Annotated

from fastapi import Depends, Request
from fastapi.dependencies.models import Dependant
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from api.problems import Refusal, invalid, unknown_name
from api.service import ServiceDep
from audit.tokens import Role, Token, authenticate

_bearer = HTTPBearer(scheme_name="token", description="From `gearproof token create`.", auto_error=False)


def caller(
    request: Request, service: ServiceDep, credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> Token:
    if credentials is None:
        detail = "Send the header `Authorization: Bearer TOKEN`. `gearproof token create` makes a token."
        raise Refusal(401, detail, headers={"WWW-Authenticate": "Bearer"})
    with service.store.read() as db:
        token = authenticate(db, credentials.credentials)
    if token is None:
        challenge = {"WWW-Authenticate": 'Bearer error="invalid_token"'}
        raise Refusal(401, "The token is unknown, has expired or was revoked.", headers=challenge)
    request.state.caller = token.name
    if wait_s := service.rate.take(token.name):
        detail = f"{token.name} may make {service.limits.rate_per_minute:g} requests a minute."
        raise Refusal(429, detail, headers={"Retry-After": str(math.ceil(wait_s))})
    return token


class Needs:
    """A dependency that lets a role, and those above it, through."""

    def __init__(self, role: Role) -> None:
        self.role = role

    async def __call__(self, request: Request, token: Annotated[Token, Depends(caller)]) -> Token:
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
