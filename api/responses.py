"""JSON bodies, pages of a list, and files to save."""

import json
import re
from collections.abc import Callable, Sequence
from typing import Annotated, Any
from urllib.parse import quote

import orjson
from fastapi import Query, Response
from fastapi.responses import JSONResponse

from api.limits import MAX_PAGE

JSON_LINES = "application/x-ndjson"
# Below what a 32-bit SQL integer holds, even after a page is added.
MAX_NUMBER = 10**9
MAX_SERIAL = 10**15

Limit = Annotated[int, Query(ge=1, le=MAX_PAGE, description="The most items in one page.")]
Cursor = Annotated[str | None, Query(max_length=400, description="The `next` of the page before.")]
CountCursor = Annotated[str | None, Query(pattern=r"^[0-9]{1,15}$", description="The `next` of the page before.")]


def encode(content: Any) -> bytes:
    try:
        return orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY)
    except orjson.JSONEncodeError:
        # An error message may quote half a surrogate pair from the request.
        return json.dumps(content, allow_nan=False).encode()


class Json(JSONResponse):
    def render(self, content: Any) -> bytes:
        return encode(content)


def page(items: Sequence[Any], limit: int, cursor_of: Callable[[Any], object], **beside: Any) -> Json:
    """A page from up to `limit + 1` items. The extra one only shows that another page follows."""
    following = str(cursor_of(items[limit - 1])) if len(items) > limit else None
    return Json({"items": items[:limit], "next": following, **beside})


def counted_page(fetch: Callable[[int, int], Sequence[Any]], limit: int, cursor: str | None, **beside: Any) -> Json:
    """A page of a list that has no key to continue from. `fetch` takes a limit and an offset."""
    offset = int(cursor or 0)
    return page(fetch(limit + 1, offset), limit, lambda _: offset + limit, **beside)


def slice_page(items: Sequence[Any], limit: int, cursor: str | None) -> Json:
    return counted_page(lambda count, offset: items[offset : offset + count], limit, cursor)


def save_as(filename: str) -> dict[str, str]:
    """The header that names a download, in ASCII for old clients and in full for the rest (RFC 6266)."""
    name = re.sub(r"[^\w.-]+", "_", filename).lstrip(".")
    plain = re.sub(r"[^A-Za-z0-9_.-]", "_", name)
    return {"Content-Disposition": f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name)}"}


def attachment(content: bytes, filename: str, media_type: str) -> Response:
    return Response(content, headers=save_as(filename), media_type=media_type)
