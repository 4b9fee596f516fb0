"""pydantic's validation errors in an engineer's words."""

import math
from collections.abc import Callable
from typing import Any

from pydantic_core import ErrorDetails

_MAX_FAULTS = 20
# How `Request.to_bytes` keeps what JSON cannot hold.
_NOT_FINITE = ("NaN", "Infinity")
_WORDING = {
    "float_type": "must be a number",
    "bool_type": "must be true or false",
    "string_type": "must be text",
    "list_type": "must be a list",
    "dict_type": "must be an object with fields",
    "multiple_of": "must be a whole number",
    "greater_than": "must be above {gt}",
    "greater_than_equal": "must be at least {ge}",
    "less_than_equal": "must be at most {le}",
    "literal_error": "must be {expected}",
}

Location = tuple[int | str, ...]


def describe_faults(faults: list[ErrorDetails], unknown: Callable[[Location], str]) -> list[tuple[str, str]]:
    """Field and cause of each fault. `unknown` words the cause for a field that does not exist."""
    described = [
        (_path(fault["loc"]), unknown(fault["loc"]) if fault["type"] == "extra_forbidden" else _cause(fault))
        for fault in faults[:_MAX_FAULTS]
    ]
    more = [("", f"{len(faults) - _MAX_FAULTS:,} more faults")] if len(faults) > _MAX_FAULTS else []
    return sorted(described) + more


def _path(location: Location) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in location).removeprefix(".")


def _cause(fault: ErrorDetails) -> str:
    kind, value = fault["type"], fault["input"]
    if kind == "missing" or value is None:
        return "is required"
    if (isinstance(value, float) and not math.isfinite(value)) or (isinstance(value, str) and value in _NOT_FINITE):
        return "must be a finite number, not NaN or infinity"
    if kind == "too_short":
        return "is empty; it needs at least one entry"
    context: dict[str, Any] = fault.get("ctx", {})
    bounds = {name: f"{bound:g}" for name, bound in context.items() if isinstance(bound, int | float)}
    wording = _WORDING.get(kind, "").format_map(context | bounds) or fault["msg"].replace("Input should", "must")
    if isinstance(value, str):
        return f"{wording}, not {value[:40]!r}"
    is_number = isinstance(value, float) or (type(value) is int and abs(value) < 1e300)
    return f"{wording}, not {value:g}" if is_number else wording
