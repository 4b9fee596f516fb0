"""To the provider, and back."""

import hmac
from urllib.parse import quote, unquote

import structlog
from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from api.console.access import cookie_name, cookie_secret, is_https, set_cookie
from api.console.provider.client import PROVIDER_ERRORS, Flow, Provider
from api.console.sign_in import go_on, sign_in_page
from api.problems import Refusal
from api.service import Service, ServiceDep
from audit.access import people, sign_ins

log = structlog.get_logger(__name__)
router = APIRouter()

CALLBACK = "/sign-in/callback"
FLOW_LIFETIME_S = 900
_LONGEST_NEXT = 1000


def _provider(request: Request) -> Provider:
    provider: Provider | None = request.app.state.provider
    if provider is None:
        raise Refusal(404, "No sign-in provider is set up here. Sign in with a token.")
    return provider


def _redirect_uri(request: Request, service: Service) -> str:
    here = f"{'https' if is_https(request) else 'http'}://{request.url.netloc}"
    return (service.settings.public_url or here) + CALLBACK


def _flow_cookie(request: Request, state: str) -> str:
    """One for each attempt, so that two tabs can sign in at once."""
    return f"{cookie_name(request)}-flow-{state[:12]}"


@router.get("/sign-in/start")
def start(request: Request, service: ServiceDep, next: str = "/") -> Response:
    flow = Flow(sign_ins.new_secret())
    try:
        response = RedirectResponse(_provider(request).authorization_url(flow, _redirect_uri(request, service)), 303)
    except PROVIDER_ERRORS as error:
        return _provider_failed(request, next, error)
    kept = f"{flow.secret}.{quote(next if len(next) <= _LONGEST_NEXT else '/', safe='')}"
    name = _flow_cookie(request, flow.part("state"))
    response.set_cookie(name, kept, FLOW_LIFETIME_S, httponly=True, samesite="lax", secure=is_https(request))
    return response


@router.get(CALLBACK)
def finish(request: Request, service: ServiceDep, state: str = "", code: str = "", error: str = "") -> Response:
    provider, name = _provider(request), _flow_cookie(request, state)
    secret, _, wanted = request.cookies.get(name, "").partition(".")
    flow, wanted = Flow(secret), unquote(wanted) or "/"
    if error or not code:
        log.info("sign-in not granted", cause=error[:100])
        return sign_in_page(request, wanted, 403, trouble="The provider did not sign you in.")
    if not secret or not hmac.compare_digest(state.encode(errors="replace"), flow.part("state").encode()):
        trouble = "That sign-in is out of date, or began in another browser. Try again."
        return sign_in_page(request, "/", 403, trouble=trouble)
    response = _admit(request, service, provider, flow, code, wanted)
    response.delete_cookie(name, httponly=True, secure=is_https(request))
    return response


def _admit(request: Request, service: Service, provider: Provider, flow: Flow, code: str, wanted: str) -> Response:
    try:
        who = provider.identify(flow, _redirect_uri(request, service), code)
    except PROVIDER_ERRORS as error:
        return _provider_failed(request, wanted, error)
    role = provider.settings.role_of(who.groups)
    with service.store.write() as db:
        sign_ins.sign_out(db, cookie_secret(request))
        if known := people.known_name(db, who.issuer, who.subject):
            sign_ins.end_sign_ins(db, known, actor=known, reason="The provider gave other groups", unless_role=role)
        if role:
            request.state.caller = name = people.recognise(db, who.issuer, who.subject, who.names)
            groups = [group for group in who.groups if group in provider.settings.roles]
            secret = sign_ins.sign_in_person(db, name, role, issuer=who.issuer, sub=who.subject, groups=groups)
    if role is None:
        log.warning("sign-in refused: no mapped group", subject=who.subject, groups=who.groups[:50])
        trouble = "The provider knows you, but you are in no group that has a role in Gearproof. Ask an admin."
        return sign_in_page(request, wanted, 403, trouble=trouble)
    response = go_on(wanted)
    set_cookie(request, response, secret)
    return response


def _provider_failed(request: Request, wanted: str, error: Exception) -> Response:
    log.error("sign-in through the provider failed", cause=f"{type(error).__name__}: {error}"[:500])
    away = isinstance(error, OSError)
    what = "could not be reached" if away else "gave an answer that was not accepted"
    trouble = f"The provider {what}. The service's log says why. A token still works."
    return sign_in_page(request, wanted, 503 if away else 403, trouble=trouble)
