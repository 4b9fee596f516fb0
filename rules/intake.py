"""Validation of one line's fields. What is invalid is left out and reported, and the rest is still checked."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from pydantic_core import ErrorDetails, SchemaValidator, ValidationError

from catalog.spelling import did_you_mean
from rules.duty import DUTY_FIELDS, REQUIRED_FIELDS, Duty
from rules.errors import Problem
from rules.fields import BOLT_FIELDS
from rules.request import storable_text
from rules.schema import DUTY, MAX_MAGNITUDE, MAX_SEGMENTS, LineValidator
from rules.values import Floats

Line = dict[str, Any]
# Every family's inputs. Called only for an unknown field, because it reads all the rule files.
AllInputs = Callable[[], Mapping[str, Any]]
_MAX_PROBLEMS = 20
_NESTED_FIELDS = {"duty": DUTY_FIELDS, "bolts": ("joint", *BOLT_FIELDS)}


def problem(line: Mapping[str, Any], field: str, cause: str, place: Any = None) -> Problem:
    where = place or line.get("place")
    name = f"line {line.get('id')}" + (f" ({where})" if where and isinstance(where, str) else "")
    return Problem(storable_text(name), storable_text(field), storable_text(cause))


def stated_problems(line: Mapping[str, Any]) -> list[Problem]:
    """What a file reader already found wrong with the line."""
    stated = line.get("problems") or []
    return [
        problem(line, str(entry.get("field") or ""), str(entry.get("cause")), entry.get("place"))
        if isinstance(entry, Mapping)
        else problem(line, "problems", "must be a list of {field, cause}")
        for entry in (stated if isinstance(stated, list) else [stated])
    ]


def unknown_field(name: str, known: frozenset[str], other_families: Mapping[str, Any]) -> str:
    if name == "trace":
        return "the log was not supplied; upload it with the request, or submit from the command line"
    if name in other_families or name in _NESTED_FIELDS:
        return "does not apply to this family of reducer, so it would go unchecked"
    return "unknown field" + did_you_mean(name, known)


def validate_line(line: Line, validator: LineValidator, all_inputs: AllInputs) -> tuple[Line, list[Problem]]:
    """The line's valid fields, with `bolts` flattened, and its problems."""
    problems = []
    fields, log = line, None
    if "problems" in line or isinstance(line.get("duty"), dict):
        problems = stated_problems(line)
        fields = {name: value for name, value in line.items() if name != "problems"}
        if isinstance(line.get("duty"), dict) and "duty" in validator.fields:
            log, faults = _log(fields.pop("duty"))
            problems += [problem(line, field, cause) for field, cause in faults]
    try:
        valid: Line = validator.validate(fields)
    except ValidationError as error:
        found = error.errors(include_url=False)
        # A blank in a column of another family is no statement at all.
        told = [f for f in found if f["input"] is not None or f["type"] != "extra_forbidden" or len(f["loc"]) > 1]
        described = (problem(line, fault_path(f), _cause(f, validator, all_inputs)) for f in told[:_MAX_PROBLEMS])
        problems += sorted(described, key=lambda entry: entry.field)
        refused = {fault["loc"][0] for fault in found if fault["loc"]}
        valid = validator.validate({k: v for k, v in fields.items() if k in validator.fields and k not in refused})
    if log is not None:
        valid["duty"] = log
    for entry in valid.pop("bolts", None) or ():
        joint = f"bolts.{entry.pop('joint')}"
        if any(name.startswith(joint) for name in valid):
            problems.append(problem(line, "bolts", f"{joint.removeprefix('bolts.')} is listed twice"))
        valid |= {f"{joint}.{name}": value for name, value in entry.items()}
    return valid, problems


def fault_path(fault: ErrorDetails) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in fault["loc"]).removeprefix(".")


def _cause(fault: ErrorDetails, validator: LineValidator, all_inputs: AllInputs) -> str:
    kind, value, where = fault["type"], fault["input"], fault["loc"]
    context: dict[str, Any] = fault.get("ctx", {})
    if kind == "extra_forbidden":
        if len(where) == 1:
            return unknown_field(str(where[0]), validator.fields, all_inputs())
        return "unknown field" + did_you_mean(str(where[-1]), _NESTED_FIELDS[str(where[0])])
    if kind == "missing" or value is None:
        return "is required"
    if (isinstance(value, float) and not math.isfinite(value)) or (isinstance(value, str) and value in _NOT_FINITE):
        return "must be a finite number, not NaN or infinity"
    if kind == "too_short":
        return "is empty; it needs at least one segment"
    bounds = {name: f"{bound:g}" for name, bound in context.items() if isinstance(bound, int | float)}
    wording = _WORDING.get(kind, "").format_map(context | bounds) or fault["msg"].replace("Input should", "must")
    if isinstance(value, str):
        return f"{wording}, not {value[:40]!r}"
    return (
        f"{wording}, not {value:g}"
        if isinstance(value, float) or (type(value) is int and abs(value) < 1e18)
        else wording
    )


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


def _log(columns: Mapping[Any, Any]) -> tuple[dict[str, Floats] | None, list[tuple[str, str]]]:
    """A duty given as columns, checked without making an object of each sample."""
    faults = [(f"duty.{name}", "is required") for name in REQUIRED_FIELDS if columns.get(name) is None]
    log = {}
    for name, samples in sorted(columns.items(), key=lambda entry: str(entry[0])):
        if name not in DUTY_FIELDS:
            faults.append((f"duty.{name}", "unknown field" + did_you_mean(str(name), DUTY_FIELDS)))
        elif samples is not None:
            numeric = (
                samples.ndim == 1 and samples.dtype.kind in "fiu"
                if isinstance(samples, np.ndarray)
                else isinstance(samples, list | tuple) and set(map(type, samples)) <= {float, int, np.float64}
            )
            lowest = 0 if name == "time_s" else -MAX_MAGNITUDE
            try:
                log[name] = np.asarray(samples if numeric else [np.nan], float)
            except OverflowError:
                log[name] = np.array([np.nan])
            if not ((log[name] >= lowest) & (log[name] <= MAX_MAGNITUDE)).all():
                wanted = "finite numbers" + (", none of them negative" if lowest == 0 else "")
                faults.append((f"duty.{name}", f"must be a list of {wanted}"))
    lengths = {len(samples) for samples in log.values()}
    if not faults and (len(lengths) > 1 or not 0 < min(lengths) <= MAX_SEGMENTS):
        faults.append(("duty", f"its columns must have one length, from 1 to {MAX_SEGMENTS:,}"))
    return (None if faults else log), faults


def valid_duty(line: Mapping[str, Any]) -> Duty | None:
    duty = line.get("duty")
    if isinstance(duty, dict):
        return _log(duty)[0]
    try:
        segments: Duty = SchemaValidator(DUTY).validate_python(duty)
    except ValidationError:
        return None
    return segments
