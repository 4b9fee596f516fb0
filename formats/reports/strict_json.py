"""The report as JSON that any parser takes: no NaN and no Infinity."""

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import Any

import orjson

from formats.reports.outline import Outline

# About half a megabyte, which stays in the processor's cache.
_LINES_AT_ONCE = 16
# JSON escapes this byte wherever a text holds it.
_GAP = b"\0"


def write(outline: Outline) -> Iterator[bytes]:
    content = outline.report.for_json()
    if fixes := outline.fixes:
        lines = content["lines"]
        content["lines"] = ({**line, "fixes": fixes[line["id"]]} if line["id"] in fixes else line for line in lines)
    if outline.record:
        content["record"] = dict(outline.record)
    return chain(in_pieces(content, indented=True), [b"\n"])


def in_pieces(content: dict[str, Any], *, indented: bool = False) -> Iterator[bytes]:
    """`content` is from `Report.for_json`. Its `lines` are written a few at a time, since 10,000 make 300 MB."""
    dumps = partial(orjson.dumps, option=orjson.OPT_SERIALIZE_NUMPY | (orjson.OPT_INDENT_2 if indented else 0))
    head, tail = dumps(content | {"lines": orjson.Fragment(_GAP)}).split(_GAP)
    # Under a key, they are indented as deep as in the report.
    opening, closing = (b'{\n  "": [', b"\n  ]\n}") if indented else (b'{"":[', b"]}")
    yield head + b"["
    comma = b""
    while some := list(islice(content["lines"], _LINES_AT_ONCE)):
        yield comma
        yield dumps({"": some})[len(opening) : -len(closing)]
        comma = b","
    yield (b"\n  ]" if comma and indented else b"]") + tail
