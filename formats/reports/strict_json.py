"""The report as JSON that any parser takes: no NaN and no Infinity."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import orjson

from formats.reports.outline import Outline

_OPTIONS = orjson.OPT_INDENT_2 | orjson.OPT_SERIALIZE_NUMPY
# About half a megabyte, which stays in the processor's cache.
_LINES_AT_ONCE = 16
# JSON escapes this byte wherever a text holds it.
_GAP = b"\0"


def write(outline: Outline) -> Iterator[bytes]:
    """In pieces, since 10,000 lines make 300 MB."""
    content = outline.report.for_json()
    lines = content["lines"]
    if fixes := outline.fixes:
        lines = ({**line, "fixes": fixes[line["id"]]} if line["id"] in fixes else line for line in lines)
    if outline.record:
        content["record"] = dict(outline.record)
    head, tail = orjson.dumps(content | {"lines": orjson.Fragment(_GAP)}, option=_OPTIONS).split(_GAP)
    return _around(head, lines, tail)


def _around(head: bytes, lines: Iterator[dict[str, Any]], tail: bytes) -> Iterator[bytes]:
    yield head + b"["
    comma = b""
    while some := list(islice(lines, _LINES_AT_ONCE)):
        yield comma
        # Under a key, they are indented as deep as in the report.
        yield orjson.dumps({"": some}, option=_OPTIONS)[len(b'{\n  "": [') : -len(b"\n  ]\n}")]
        comma = b","
    yield (b"\n  ]" if comma else b"]") + tail + b"\n"
