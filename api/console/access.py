"""Who is at the browser, whether they may, and whether a form really came from one of our pages."""

import hmac
import math
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, Request, Response

from api.problems import Refusal
from api.service import ServiceDep
from api.uploads import Form
from audit.access.sign_ins import signed_in
from audit.access.tokens import Role, Token, admit
from rules.intake.request import storable_text

CSRF_FIELD = "csrf"


def is_https(request: Request) -> bool:
    # Anyone can send this header, but it can only make the cookie stricter.
    return "https" in (request.url.scheme, request.headers.get("x-forwarded-proto", "").partition(",")[0].strip())


def cookie_name(request: Request) -> str:
    # A browser lets no other host set a cookie with this prefix.
    return "__Host-gearproof" if is_https(request) else "gearproof"


def cookie_secret(request: Request) -> str:
    return request.cookies.get(cookie_name(request), "")


def set_cookie(request: Request, response: Response, secret: str) -> None:
    """Lax and not Strict, so that a link from the PLM opens a report. No GET changes anything."""
    response.set_cookie(cookie_name(request), secret, httponly=True, samesite="lax", secure=is_https(request))


def csrf_token(secret: str) -> str:
    return hmac.new(secret.encode(errors="replace"), b"console form", "sha256").hexdigest()


def refuse_forgery(request: Request, offered: str) -> None:
    """Cookies are shared between the ports of a host, so the browser's word on the origin is checked as well."""
    site, origin = request.headers.get("sec-fetch-site"), request.headers.get("origin")
    hosts = (request.headers.get("host"), request.headers.get("x-forwarded-host"))
    ours = site in ("same-origin", "none") if site else not origin or _host_of(origin) in hosts
    secret = cookie_secret(request)
    if not (ours and secret and hmac.compare_digest(offered.encode(errors="replace"), csrf_token(secret).encode())):
        raise Refusal(403, "The form is out of date or came from another site. Load the page again and resend it.")


def _host_of(origin: str) -> str:
    try:
        return urlsplit(origin).netloc
    except ValueError:
        return ""


async def _posted(request: Request) -> dict[str, str]:
    async with request.form(max_files=0, max_fields=20) as form:
        fields = {name: storable_text(str(value)) for name, value in form.items()}
    refuse_forgery(request, fields.pop(CSRF_FIELD, ""))
    return fields


def genuine(request: Request, form: Form) -> Form:
    refuse_forgery(request, form.texts.pop(CSRF_FIELD, ""))
    return form


class Needs:
    """A dependency that lets a role, and those above it, through."""

    def __init__(self, role: Role) -> None:
        self.role = role

    def __call__(self, request: Request, service: ServiceDep) -> Token:
        with service.store.read() as db:
            person = admit(db, signed_in(db, cookie_secret(request)))
        if person is None:
            raise Refusal(401, "Sign in first.")
        request.state.person, request.state.caller = person, person.name
        if wait_s := service.rate.take(person.name):
            raise Refusal(429, "Wait a moment, then try again.", headers={"Retry-After": str(math.ceil(wait_s))})
        if not person.may(self.role):
            raise Refusal(403, f"This needs the role {self.role}; {person.name} is signed in as {person.role}.")
        return person


Viewer = Annotated[Token, Depends(Needs(Role.VIEWER))]
Submitter = Annotated[Token, Depends(Needs(Role.SUBMITTER))]
Quality = Annotated[Token, Depends(Needs(Role.QUALITY))]
# The fields of a form without files. Every POST takes this, or calls `genuine`.
Posted = Annotated[dict[str, str], Depends(_posted)]
