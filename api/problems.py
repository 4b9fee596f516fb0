"""Every error as an RFC 9457 problem that points at what was wrong."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

import structlog
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from sqlalchemy import exc as database
from starlette.exceptions import HTTPException
from starlette.routing import Match

from api.responses import Json
from audit.database.faults import database_cause
from audit.errors import ConflictError, ForbiddenError, IntegrityError, NotFoundError, StoreError
from rules.errors import InputError, PackError, Problem
from worker.logs import current_request_id

log = structlog.get_logger(__name__)

MEDIA_TYPE = "application/problem+json"
TYPE_PREFIX = "urn:gearproof:problem:"
API_PATHS = ("/v1", "/metrics", "/healthz", "/readyz", "/openapi.json")
METHODS = ("GET", "HEAD", "POST", "DELETE")
DATABASE_AWAY = (database.OperationalError, database.InterfaceError, database.TimeoutError)

KINDS = {
    400: ("bad-request", "The request is malformed"),
    401: ("unauthenticated", "A valid token is needed"),
    403: ("forbidden", "This is not allowed"),
    404: ("not-found", "Not found"),
    405: ("method-not-allowed", "This route has no such method"),
    409: ("conflict", "The request conflicts with what is stored"),
    410: ("events-missed", "Events after this cursor are no longer kept"),
    413: ("too-large", "The body is too large"),
    415: ("unsupported-media-type", "The body's media type is not supported"),
    422: ("invalid-input", "The input cannot be used"),
    429: ("rate-limited", "Too many requests"),
    500: ("internal-error", "The service failed"),
    503: ("unavailable", "The service is unavailable"),
}
_STORE_STATUS = {NotFoundError: 404, ConflictError: 409, ForbiddenError: 403, IntegrityError: 500}


class Refusal(HTTPException):
    """An HTTPException, because FastAPI turns any other kind that is raised while a body is read into a 400."""

    def __init__(
        self,
        status: int,
        detail: str,
        errors: Iterable[Mapping[str, str]] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(status, detail, headers)
        self.status = status
        self.kind, self.title = KINDS.get(status, KINDS[400 if status < 500 else 500])
        self.errors = list(errors)

    def to_dict(self) -> dict[str, Any]:
        return {
            "type": TYPE_PREFIX + self.kind,
            "title": self.title,
            "status": self.status,
            "detail": self.detail,
            "errors": self.errors,
            "request_id": current_request_id(),
        }


def fault(place: str, field: str, detail: str, pointer: str | None = None) -> dict[str, str]:
    """One entry of a problem's `errors`. The place is `query`, `header`, `path`, `body`, or a place in a file."""
    return {"place": place, "field": field, "detail": detail} | ({"pointer": pointer} if pointer else {})


def invalid(*faults: Mapping[str, str]) -> Refusal:
    first = ": ".join(filter(None, (faults[0]["place"], faults[0]["field"], faults[0]["detail"])))
    return Refusal(422, first + (f" (and {len(faults) - 1} more)" if len(faults) > 1 else ""), faults)


def unknown_name(place: str, name: str, known: Iterable[str]) -> dict[str, str]:
    known = sorted(known)
    near = get_close_matches(name, known, n=1)
    hint = f"did you mean {near[0]}?" if near else f"expected {', '.join(known) or 'none'}"
    return fault(place, name, f"is not known here; {hint}")


def json_pointer(path: Sequence[str | int]) -> str:
    return "#" + "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)


def _body_fault(problem: Problem) -> dict[str, str]:
    return fault(problem.place, problem.field, problem.cause, json_pointer([problem.field] if problem.field else []))


@contextmanager
def about_the_body() -> Iterator[None]:
    """The fields that an InputError names inside this block are those of the JSON body."""
    try:
        yield
    except InputError as error:
        raise invalid(*map(_body_fault, error.problems)) from error


def as_refusal(error: Exception) -> Refusal:
    if isinstance(error, Refusal):
        return error
    if isinstance(error, HTTPException):
        return Refusal(error.status_code, error.detail, headers=error.headers)
    if isinstance(error, RequestValidationError):
        return invalid(*map(_pydantic_fault, error.errors()))
    if isinstance(error, InputError):
        return invalid(*(fault(problem.place, problem.field, problem.cause) for problem in error.problems))
    if isinstance(error, DATABASE_AWAY):
        log.warning("database away", cause=str(getattr(error, "orig", error)))
        detail = f"{database_cause(error)} Try again; an Idempotency-Key makes that safe for a submission."
        return Refusal(503, detail, headers={"Retry-After": "2"})
    if isinstance(error, StoreError | PackError):
        # A pack that a caller sent is refused where it is read, so a PackError here is about the site's own.
        status = next((status for kind, status in _STORE_STATUS.items() if isinstance(error, kind)), 503)
        if status >= 500:
            log.error("request failed", cause=str(error))
        return Refusal(status, str(error))
    log.error("request failed", exc_info=error)
    return Refusal(500, "An unexpected error. The service's log has the cause under this request id.")


def _pydantic_fault(error: Mapping[str, Any]) -> dict[str, str]:
    place, *path = error["loc"]
    if error["type"] == "json_invalid":
        return fault(place, "", f"is not valid JSON at character {path[0]}: {error['ctx']['error']}", "#")
    detail = error["msg"].removeprefix("Value error, ")
    return fault(place, ".".join(map(str, path)), detail, json_pointer(path) if place == "body" else None)


def is_api_path(path: str) -> bool:
    return any(path == prefix or path.startswith(prefix + "/") for prefix in API_PATHS)


def error_response(request: Request, error: Exception) -> Response:
    refusal = as_refusal(error)
    if refusal.status == 405:
        # Starlette names only the methods of the first route with this path.
        refusal.headers = {"Allow": ", ".join(_methods_at(request))}
    page = getattr(request.app.state, "error_page", None)
    if page and not is_api_path(request.scope["path"]):
        response: Response = page(request, refusal)
        return response
    return Json(refusal.to_dict(), refusal.status, refusal.headers, MEDIA_TYPE)


def _methods_at(request: Request) -> Iterator[str]:
    for method in METHODS:
        if any(route.matches({**request.scope, "method": method})[0] == Match.FULL for route in request.app.routes):
            yield method


def handle_errors(app: FastAPI) -> None:
    """Unexpected errors are left to `api.middleware`, which still holds the request id."""
    for kind in (HTTPException, RequestValidationError, InputError, PackError, StoreError, *DATABASE_AWAY):
        app.add_exception_handler(kind, error_response)
