"""The report as JSON that any parser takes: no NaN and no Infinity."""

import orjson

from formats.reports.outline import Outline


def write(outline: Outline) -> bytes:
    content = outline.report.for_json()
    if outline.fixes:
        content["lines"] = [
            {**line, "fixes": outline.fixes[line["id"]]} if line["id"] in outline.fixes else line
            for line in content["lines"]
        ]
    if outline.record:
        content["record"] = dict(outline.record)
    return orjson.dumps(content, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE | orjson.OPT_SERIALIZE_NUMPY)
