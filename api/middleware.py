"""What happens around every request: its id, the body limit, the log line, the metrics and the last-resort error."""

import re
import time

import structlog
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.limits import SMALL_BODY_BYTES, Limits
from api.metrics import Metrics
from api.problems import Refusal, error_response
from audit.trail.credentials import one_request
from worker.logs import new_request_id

log = structlog.get_logger(__name__)

_REQUEST_ID = re.compile(r"[A-Za-z0-9_.:-]{1,64}")
_LARGE_BODY = "gearproof.large_body"
_POLLED_PATHS = ("/healthz", "/readyz", "/metrics")
# What nginx logs when the caller leaves before the answer.
_CALLER_LEFT = 499


def allow_large_body(request: Request) -> None:
    """Raise this request's limit to `max_body_bytes`. Call it once the caller's role has been checked."""
    request.scope[_LARGE_BODY] = True


class RequestFrame:
    def __init__(self, app: ASGIApp, limits: Limits, metrics: Metrics) -> None:
        self._app, self._limits, self._metrics = app, limits, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        offered = Headers(scope=scope).get("x-request-id", "")
        request_id = offered if _REQUEST_ID.fullmatch(offered) else new_request_id()
        status, started = None, time.perf_counter()

        async def send_with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, headers = message["status"], MutableHeaders(scope=message)
                headers["X-Request-ID"] = request_id
                headers.setdefault("X-Content-Type-Options", "nosniff")
                headers.setdefault("Cache-Control", "no-store")
            await send(message)

        with structlog.contextvars.bound_contextvars(request_id=request_id), one_request():
            try:
                await self._app(scope, self._limited(scope, receive), send_with_headers)
            except ClientDisconnect:
                pass
            except Exception as error:
                if status is not None:
                    # Breaking the connection is the only way left to say that the answer is not whole.
                    raise
                await error_response(Request(scope), error)(scope, receive, send_with_headers)
            finally:
                self._record(scope, status or _CALLER_LEFT, time.perf_counter() - started)
        return None

    def _limited(self, scope: Scope, receive: Receive) -> Receive:
        length = Headers(scope=scope).get("content-length", "")
        declared, received = int(length) if length.isdecimal() else 0, 0

        async def receive_within_limit() -> Message:
            nonlocal received
            limit = self._limits.max_body_bytes
            if not scope.get(_LARGE_BODY):
                limit = min(limit, SMALL_BODY_BYTES)
            if declared <= limit:
                message = await receive()
                received += len(message.get("body", b""))
                if received <= limit:
                    return message
            raise Refusal(413, f"This route takes a body of at most {limit:,} bytes.")

        return receive_within_limit

    def _record(self, scope: Scope, status: int, duration_s: float) -> None:
        route = getattr(scope.get("route"), "path_format", "none")
        self._metrics.observe(scope["method"], route, status, duration_s)
        write = log.debug if scope["path"] in _POLLED_PATHS else log.info
        write(
            "request",
            method=scope["method"],
            path=scope["path"],
            status=status,
            caller=scope.get("state", {}).get("caller"),
            duration_ms=round(duration_s * 1000, 1),
        )
