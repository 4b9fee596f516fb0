"""Turning a template into a response, with the headers that every page carries."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Generic, NamedTuple, TypeVar
from urllib.parse import urlencode

from fastapi import Query, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment

from api.console.access import cookie_secret, csrf_token
from api.console.navigation import sections_for
from api.problems import Refusal
from audit.quality.attachments import MAX_BYTES
from audit.trail.search import summarise
from formats.reports.measures import minimum_rules
from formats.reports.page import page_environment
from rules.language.pack import shipped_pack
from rules.reference import condition_text, outcome_of
from rules.version import ENGINE_VERSION
from worker.logs import current_request_id

PAGE_SIZE = 25
PageNumber = Annotated[int, Query(ge=1, le=10**7)]
Item = TypeVar("Item")

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
}


class Paged(NamedTuple, Generic[Item]):
    items: Sequence[Item]
    number: int
    more: bool
    total: int | None
    size: int


def paged(
    fetch: Callable[[int, int], Sequence[Item]], number: int, total: int | None = None, size: int = PAGE_SIZE
) -> Paged[Item]:
    """`fetch` takes a limit and an offset."""
    found = fetch(size + 1, (number - 1) * size)
    return Paged(found[:size], number, len(found) > size, total, size)


def sliced(items: Sequence[Item], number: int, size: int = PAGE_SIZE) -> Paged[Item]:
    return paged(lambda limit, offset: items[offset : offset + limit], number, len(items), size)


def link(path: str, /, **query: object) -> str:
    """Names go in the query, because one such as `RB-6/2` or `..` does not survive as a part of a path."""
    given = {name: value for name, value in query.items() if value is not None and value != ""}
    return f"{path}?{urlencode(given)}" if given else path


def redirect(path: str, /, **query: object) -> Response:
    return RedirectResponse(link(path, **query), 303)


@cache
def _environment() -> Environment:
    environment = page_environment(*sorted(Path(__file__).parent.glob("**/templates")))
    environment.globals |= {"link": link, "version": ENGINE_VERSION, "attachment_mib": MAX_BYTES // 2**20}
    environment.filters |= {"summarise": summarise, "condition_text": condition_text, "outcome_of": outcome_of}
    environment.tests["minimum"] = lambda rule: rule in minimum_rules(shipped_pack())
    return environment


def render(request: Request, template: str, /, status_code: int = 200, **content: Any) -> Response:
    path, query = request.scope["path"], dict(request.query_params)
    person = getattr(request.state, "person", None)
    frame = {
        "person": person,
        "sections": sections_for(person),
        "csrf": csrf_token(cookie_secret(request)),
        "query": query,
        "this_page": lambda **changes: link(path, **(query | changes)),
    }
    return HTMLResponse(_environment().get_template(template).render(frame | content), status_code, _HEADERS)


def error_page(request: Request, refusal: Refusal) -> Response:
    if refusal.status == 401:
        wanted = link(request.scope["path"], **request.query_params) if request.method == "GET" else "/"
        return redirect("/sign-in", next=None if wanted == "/" else wanted)
    response = render(request, "error.html", refusal.status, refusal=refusal, request_id=current_request_id())
    response.headers.update(refusal.headers or {})
    return response
