"""Onshape's BOM as its API gives it: `headers` name the columns, and each of `rows` has its values by header id."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from formats.reading import limits
from formats.reading.boms.header import Table, structure_table
from formats.reading.boms.strays import search_text
from formats.reading.cells.numerals import Numeral
from formats.reading.files.upload import refusal
from formats.reading.meaning.columns import Context

# A header's `name` is in the user's language. These do not change.
_PROPERTIES = {"item": "id", "quantity": "quantity", "partNumber": "item", "name": "name", "description": "description"}
_VALUES = "headerIdToValue"


def is_onshape(document: Any) -> bool:
    rows = document.get("rows") if isinstance(document, dict) else None
    return isinstance(rows, list) and any(isinstance(row, dict) and _VALUES in row for row in rows)


def onshape_table(name: str, document: dict[str, Any], context: Context) -> Table:
    headers = document.get("headers")
    if not isinstance(headers, list) or not all(isinstance(header, dict) and "id" in header for header in headers):
        raise refusal(name, "an Onshape BOM needs its list of headers, each with an id and a name", "headers")
    titles = {str(header["id"]): _title(header) for header in headers}
    rows = []
    for index, row in enumerate(document["rows"]):
        place = f"{name} rows[{index}]"
        if not isinstance(row, dict) or not isinstance(values := row.get(_VALUES), dict):
            raise refusal(place, "each row of an Onshape BOM needs its values", _VALUES)
        if repeated := getattr(row, "repeated", ()) or getattr(values, "repeated", ()):
            raise refusal(place, "is given twice", titles.get(repeated[0], repeated[0]))
        level = str(row.get("indentLevel") or 0).removesuffix(".0")
        if not (level.isdecimal() and len(level) < 4 and int(level) <= limits.NESTING):
            raise refusal(place, f"must be a whole number from 0 to {limits.NESTING}", "indentLevel")
        if any(_VALUES in at for key, value in row.items() if key != _VALUES for at, _ in _texts(key, value)):
            raise refusal(
                place, "holds further rows: ask for the indented BOM, in which each part has a row of its own"
            )
        rows.append((place, int(level), {key: _text(value) for key, value in values.items()}))
        _search(name, f"rows[{index}]", {key: value for key, value in row.items() if key != _VALUES}, context)
    _search(name, "", {key: value for key, value in document.items() if key not in ("rows", "headers")}, context)
    # Onshape numbers its items afresh when one is added, so only the part numbers make a path that lasts.
    return structure_table(name, titles, rows, "part", context)


def _title(header: dict[str, Any]) -> str:
    title = str(header.get("name") or header.get("propertyName") or header["id"])
    return _PROPERTIES.get(str(header.get("propertyName")), "id" if title == "Item" else title)


def _text(value: Any) -> str:
    if isinstance(value, dict):
        if "value" in value and isinstance(value.get("unit"), str):
            return f"{_text(value['value'])} {value['unit']}"
        shown = next((value[key] for key in ("displayName", "value", "name") if value.get(key) is not None), None)
        return _text(list(value.values()) if shown is None else shown)
    if isinstance(value, list):
        return "; ".join(filter(None, map(_text, value)))
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else value if isinstance(value, str) else Numeral(value)


def _search(name: str, path: str, node: Any, context: Context) -> None:
    for at, text in _texts(path, node):
        search_text(at, f"{name} {at}", text, "is in no row of the BOM", context, echo=True)


def _texts(path: str, node: Any) -> Iterator[tuple[str, str]]:
    if isinstance(node, str):
        # A configuration is written as in a web address.
        yield path, unquote(node)
    elif isinstance(node, dict):
        for key, value in node.items():
            if not key.lower().endswith(("id", "href", "ref", "occurrences")):
                yield from _texts(f"{path}.{key}".lstrip(".")[-100:], value)
    elif isinstance(node, list):
        for index, value in enumerate(node):
            yield from _texts(f"{path}[{index}]", value)
