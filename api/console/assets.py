"""The style sheets, the script and the icon. They hold no data, so they need no sign-in."""

from hashlib import sha256
from pathlib import Path

from fastapi import APIRouter, Request, Response

from api.problems import Refusal
from formats.reports.page import TEMPLATES

router = APIRouter()

_STATIC = Path(__file__).with_name("static")
_ASSETS = {
    "report.css": (TEMPLATES, "text/css"),
    "console.css": (_STATIC, "text/css"),
    "console.js": (_STATIC, "text/javascript"),
    "icon.svg": (_STATIC, "image/svg+xml"),
}


@router.get("/static/{name}")
def asset(name: str, request: Request) -> Response:
    if name not in _ASSETS:
        raise Refusal(404, "There is no such file.")
    folder, media_type = _ASSETS[name]
    content = (folder / name).read_bytes()
    headers = {"ETag": f'"{sha256(content).hexdigest()[:16]}"', "Cache-Control": "no-cache"}
    if request.headers.get("if-none-match") == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    return Response(content, headers=headers, media_type=media_type)
