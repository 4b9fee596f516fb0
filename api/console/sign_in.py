"""Signing in with an API token, and out again."""

import re

from fastapi import APIRouter, Request, Response

from api.console.access import Posted, cookie_secret, csrf_token, set_cookie
from api.console.pages import redirect, render
from api.service import ServiceDep
from audit.access import sign_ins
from audit.access.tokens import authenticate

router = APIRouter()

# A browser reads `//host`, `/\host` and the same with a tab between as another site.
_OWN_PAGE = re.compile(r"/(?!/)[\w./%?&=+~-]*", re.ASCII)


@router.get("/sign-in")
def sign_in_form(request: Request, next: str = "/") -> Response:
    return sign_in_page(request, next)


def go_on(wanted: str) -> Response:
    return redirect(wanted if _OWN_PAGE.fullmatch(wanted) else "/")


def sign_in_page(
    request: Request, wanted: str, status: int = 200, *, refused: bool = False, trouble: str = ""
) -> Response:
    # The form's CSRF token needs a cookie to belong to. This one is stored nowhere and signs nobody in.
    secret = cookie_secret(request) or sign_ins.new_secret()
    provider = request.app.state.provider
    content = {"next": wanted, "refused": refused, "trouble": trouble, "provider": provider and provider.settings.name}
    response = render(request, "sign_in.html", status, csrf=csrf_token(secret), **content)
    if not cookie_secret(request):
        set_cookie(request, response, secret)
    return response


@router.post("/sign-in")
def sign_in(request: Request, service: ServiceDep, form: Posted) -> Response:
    wanted = form.get("next", "/")
    with service.store.read() as db:
        token = authenticate(db, form.get("token", "").strip())
    if token is None:
        return sign_in_page(request, wanted, 403, refused=True)
    request.state.caller = token.name
    with service.store.write() as db:
        sign_ins.sign_out(db, cookie_secret(request))
        secret = sign_ins.sign_in(db, token)
    response = go_on(wanted)
    set_cookie(request, response, secret)
    return response


@router.post("/sign-out")
def sign_out(request: Request, service: ServiceDep, _: Posted) -> Response:
    # Only someone who is signed in may make the store's one writer wait.
    with service.store.read() as db:
        person = sign_ins.signed_in(db, cookie_secret(request))
    if person:
        with service.store.write() as db:
            sign_ins.sign_out(db, cookie_secret(request))
    response = redirect("/sign-in")
    set_cookie(request, response, sign_ins.new_secret())
    return response
