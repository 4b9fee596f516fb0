"""A machine's BOM with its loads. Only the envelope is checked here, so that one bad line cannot stop the others."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any

import numpy as np
import orjson

from catalog.spelling import did_you_mean
from rules.errors import InputError, Problem

MAX_LINES = 250_000
MAX_NAME = 200
_MAX_DEPTH = 8
_FIELDS = ("machine", "revision", "lines", "notices", "go_back")
_OPTIONS = orjson.OPT_SORT_KEYS | orjson.OPT_SERIALIZE_NUMPY
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff]")
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


@dataclass(frozen=True)
class Request:
    machine: str
    revision: str
    lines: list[dict[str, Any]]
    notices: list[str] = field(default_factory=list)
    # The machine returns to a revision that it had left. This is an order to the store, and no part of the content.
    go_back: bool = False

    def to_bytes(self) -> bytes:
        content = {"machine": self.machine, "revision": self.revision, "lines": self.lines, "notices": self.notices}
        try:
            data = orjson.dumps(content, option=_OPTIONS)
        except TypeError:
            data = b"null"
        # orjson writes NaN as null, which would turn an invalid load into an absent one.
        return orjson.dumps(_storable(content, 0), option=_OPTIONS) if b"null" in data else data

    def to_dict(self) -> dict[str, Any]:
        content: dict[str, Any] = orjson.loads(self.to_bytes())
        return content

    @classmethod
    def from_bytes(cls, data: bytes) -> "Request":
        return cls(**orjson.loads(data))


def storable_text(text: str) -> str:
    """Without the characters that JSON or a database cannot hold."""
    return text if text.isprintable() else _UNSTORABLE.sub("\ufffd", text)


def _storable(value: Any, depth: int) -> Any:
    if isinstance(value, np.ndarray) and value.dtype == float and np.isfinite(value).all():
        return np.ascontiguousarray(value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else "NaN" if math.isnan(value) else "Infinity"
    if isinstance(value, int) and value.bit_length() > 63:
        return "Infinity" if value.bit_length() > 1000 else float(value)
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, Mapping | list | tuple) and depth > _MAX_DEPTH:
        return "(nested too deeply)"
    if isinstance(value, Mapping):
        return {storable_text(str(key)): _storable(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_storable(item, depth + 1) for item in value]
    return storable_text(str(value))


def _name_fault(value: Any) -> str | None:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        return "must be text"
    if len(str(value)) > MAX_NAME:
        return f"is longer than {MAX_NAME} characters"
    return "holds a control character" if _UNPRINTABLE.search(str(value)) else None


def parse_request(content: Any) -> Request:
    if not isinstance(content, Mapping):
        raise InputError([Problem("request", "", "must be an object with machine, revision and lines")])
    faults = {
        storable_text(str(key)): f"unknown field{did_you_mean(str(key), _FIELDS)}"
        for key in content
        if key not in _FIELDS
    }
    names = {key: "" if content.get(key) is None else content[key] for key in ("machine", "revision")}
    faults |= {key: fault for key, value in names.items() if (fault := _name_fault(value))}
    lines, notices = content.get("lines"), content.get("notices") or []
    if not isinstance(lines, list | tuple):
        faults["lines"] = "is required" if lines is None else "must be a list"
    elif len(lines) > MAX_LINES:
        faults["lines"] = f"has {len(lines):,} lines; the limit is {MAX_LINES:,}"
    if not isinstance(notices, list) or not all(isinstance(notice, str) for notice in notices):
        faults["notices"] = "must be a list of texts"
    if not isinstance(go_back := content.get("go_back") or False, bool):
        faults["go_back"] = "must be true or false"
    if faults:
        raise InputError(Problem("request", key, cause) for key, cause in faults.items())
    machine, revision = (str(value).strip() for value in names.values())
    return Request(machine or "unnamed", revision, _with_ids(lines or []), [storable_text(n) for n in notices], go_back)


def _with_ids(lines: Any) -> list[dict[str, Any]]:
    """Each line with an id of its own, since reports, drift and decisions find a line by it."""
    if set(map(type, lines)) == {dict}:
        names = list(map(dict.get, lines, repeat("id")))
        if _all_sound(names):
            return list(lines)
    taken: set[str] = set()
    result = []
    for position, line in enumerate(lines, 1):
        name = line.get("id") if type(line) is dict else None
        if type(name) is not str or name in taken or not 0 < len(name) <= MAX_NAME or not name.isprintable():
            line = _mended(line, position, taken)
        taken.add(line["id"])
        result.append(line)
    return result


def _all_sound(names: list[Any]) -> bool:
    if set(map(type, names)) != {str} or len(set(names)) < len(names):
        return False
    return all(names) and max(map(len, names)) <= MAX_NAME and "".join(names).isprintable()


def _mended(line: Any, position: int, taken: set[str]) -> dict[str, Any]:
    if not isinstance(line, Mapping):
        line = with_problem({}, "", "a line must be an object with fields")
    name = line.get("id")
    if name is not None and (fault := _name_fault(name)):
        line, name = with_problem(line, "id", fault), None
    if name is not None and str(name) in taken:
        line = with_problem(line, "id", f"{name} is also the id of an earlier line")
    name = str(position if name in (None, "") else name)
    while name in taken:
        name = f"{name[: MAX_NAME - 20]}#{position}"
        position += 1
    return {**line, "id": name}


def with_problem(line: Mapping[str, Any], name: str, cause: str) -> dict[str, Any]:
    earlier = line.get("problems") or []
    return {
        **line,
        "problems": [*(earlier if isinstance(earlier, list) else [earlier]), {"field": name, "cause": cause}],
    }
