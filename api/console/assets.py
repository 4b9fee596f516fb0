"""The style sheets, the scripts and the icon. They hold no data, so they need no sign-in."""

from hashlib import sha256
from pathlib import Path

from fastapi import APIRouter, Request, Response

from api.problems import Refusal
from formats.reports.page import TEMPLATES

router = APIRouter()

_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_ASSETS = {path.name: path for path in (TEMPLATES / "report.css", *Path(__file__).parent.glob("**/static/*.*"))}


@router.get("/static/{name}")
def asset(name: str, request: Request) -> Response:
    if name not in _ASSETS:
        raise Refusal(404, "There is no such file.")
    content = _ASSETS[name].read_bytes()
    headers = {"ETag": f'"{sha256(content).hexdigest()[:16]}"', "Cache-Control": "no-cache"}
    if request.headers.get("if-none-match") == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    return Response(content, headers=headers, media_type=_MEDIA_TYPES[_ASSETS[name].suffix])
