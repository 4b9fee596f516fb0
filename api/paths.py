"""Names in paths. A machine may be called `RB-6/2`, but a server decodes %2F before any route sees it."""

from urllib.parse import quote, unquote

from starlette.convertors import Convertor, register_url_convertor
from starlette.types import ASGIApp, Receive, Scope, Send


class NameConvertor(Convertor[str]):
    """`{machine:name}` matches one segment as `KeepEncodedSlashes` leaves it."""

    regex = "[^/]+"

    def convert(self, value: str) -> str:
        return unquote(value)

    def to_string(self, value: str) -> str:
        return quote(value, safe="")


register_url_convertor("name", NameConvertor())


class KeepEncodedSlashes:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and "/v1/" in scope["path"] and b"%" in (raw := scope.get("raw_path") or b""):
            segments = (unquote(segment) for segment in raw.decode("latin-1").split("/"))
            scope["path"] = "/".join(segment.replace("%", "%25").replace("/", "%2F") for segment in segments)
        await self._app(scope, receive, send)
