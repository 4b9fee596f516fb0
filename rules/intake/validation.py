"""Validation of a line's fields. What is invalid is left out and reported, and the rest is still checked."""

from collections.abc import Mapping
from functools import partial
from operator import is_
from typing import Any

import numpy as np
from pydantic_core import SchemaValidator, ValidationError

from catalog.spelling import did_you_mean
from rules.columns.duty import DUTY_FIELDS, REQUIRED_FIELDS, Duties
from rules.columns.values import Floats
from rules.errors import Problem
from rules.intake.faults import Location, describe_faults
from rules.intake.line_schema import MAX_MAGNITUDE, MAX_SEGMENTS, LineValidator, duty_schema
from rules.intake.request import storable_text
from rules.language.fixed_fields import BOLT_FIELDS
from rules.language.pack import Pack

Line = dict[str, Any]
# A servo log's columns if they are valid, and the field and cause of each fault.
CheckedLog = tuple[dict[str, Floats] | None, list[tuple[str, str]]]


def problem(line: Mapping[str, Any], field: str, cause: str, place: Any = None) -> Problem:
    where = place or line.get("place")
    name = f"line {line.get('id')}" + (f" ({where})" if where and isinstance(where, str) else "")
    return Problem(storable_text(name), storable_text(field), storable_text(cause))


def with_plain_booleans(value: Any) -> Any:
    """pydantic would take NumPy's `True` for the number 1. A servo log's columns have a check of their own."""
    if isinstance(value, np.generic | np.ndarray):
        return value.item() if value.dtype == bool and not value.ndim else value
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return list(map(with_plain_booleans, value))
    if isinstance(value, dict):
        plain = {name: with_plain_booleans(each) for name, each in value.items()}
        # A log is known by its identity.
        return value if all(map(is_, plain.values(), value.values())) else plain
    return value


def stated_problems(line: Mapping[str, Any]) -> list[Problem]:
    """What a file reader already found wrong with the line."""
    stated = line.get("problems") or []
    return [
        problem(line, str(entry.get("field") or ""), str(entry.get("cause")), entry.get("place"))
        if isinstance(entry, Mapping)
        else problem(line, "problems", "must be a list of {field, cause}")
        for entry in (stated if isinstance(stated, list) else [stated])
    ]


def flat_bolts(bolts: list[dict[str, Any]]) -> tuple[Line, list[str]]:
    """Each figure of a valid `bolts` as an input of its own, and the joints that are listed twice."""
    flat, twice, told = {}, [], set()
    for entry in bolts:
        joint = entry["joint"]
        twice += [joint] if joint in told else []
        for name in entry.keys() - {"joint"}:
            flat[f"bolts.{joint}.{name}"] = entry[name]
            told.add(joint)
    return flat, twice


class Intake:
    def __init__(self, pack: Pack) -> None:
        self._pack = pack
        # By the log's identity: a search tries one log on hundreds of parts.
        self._logs: dict[tuple[int, tuple[str, ...]], tuple[object, CheckedLog]] = {}

    def validate(self, line: Line, validator: LineValidator) -> tuple[Line, list[Problem]]:
        """The line's valid fields, with `bolts` flattened, and its problems."""
        fields, log, problems = line, None, []
        has_log = isinstance(line.get("duty"), dict) and "duty" in validator.fields
        if has_log or "problems" in line:
            problems = stated_problems(line)
            fields = {name: value for name, value in line.items() if name != "problems"}
        if has_log:
            columns = fields.pop("duty")
            key = id(columns), validator.segment_fields
            if key not in self._logs:
                self._logs[key] = columns, _check_log(columns, validator.segment_fields)
            log, faults = self._logs[key][1]
            problems += [problem(line, *fault) for fault in faults]
        try:
            valid: Line = validator.validate(fields)
        except ValidationError as error:
            found = error.errors(include_url=False)
            # A null in a field of another family is no statement at all.
            told = [fault for fault in found if fault["input"] is not None or len(fault["loc"]) > 1]
            problems += [problem(line, *fault) for fault in describe_faults(told, partial(self._unknown, validator))]
            kept = validator.fields - {fault["loc"][0] for fault in found if fault["loc"]}
            valid = validator.validate({name: value for name, value in fields.items() if name in kept})
        if log is not None:
            valid["duty"] = log
        bolts, twice = flat_bolts(valid.pop("bolts", None) or [])
        return valid | bolts, problems + [problem(line, "bolts", f"{joint} is listed twice") for joint in twice]

    def _unknown(self, validator: LineValidator, location: Location) -> str:
        name = str(location[-1])
        if len(location) > 1:
            known = validator.segment_fields if location[0] == "duty" else ("joint", *BOLT_FIELDS)
            return "unknown field" + did_you_mean(name, known)
        if name == "trace":
            return "the log was not supplied; upload it with the request, or pass the request as a file beside it"
        if name == "face_offset_mm":
            return "places the face on a robot's joint, so it needs `joint` in the line and `robot` in the request"
        if name in self._pack.inputs or name in ("duty", "bolts"):
            return "does not apply to this family of reducer, so it would go unchecked"
        return "unknown field" + did_you_mean(name, validator.fields | {"mechanism", "trace"})


def _check_log(columns: Mapping[Any, Any], known: tuple[str, ...] = DUTY_FIELDS) -> CheckedLog:
    """A duty given as columns, checked without making an object of each sample."""
    faults = [(f"duty.{name}", "is required") for name in REQUIRED_FIELDS if columns.get(name) is None]
    log = {}
    for name, samples in sorted(columns.items(), key=lambda entry: str(entry[0])):
        if name not in known:
            faults.append((f"duty.{name}", "unknown field" + did_you_mean(str(name), known)))
        elif samples is not None:
            log[name] = _samples(samples)
            lowest = 0 if name == "time_s" else -MAX_MAGNITUDE
            if not ((log[name] >= lowest) & (log[name] <= MAX_MAGNITUDE)).all():
                faults.append(
                    (f"duty.{name}", "must be a list of finite numbers" + ("" if lowest else ", none negative"))
                )
    lengths = {len(samples) for samples in log.values()}
    if not faults and (len(lengths) > 1 or not 0 < min(lengths) <= MAX_SEGMENTS):
        faults.append(("duty", f"its columns must have one length, from 1 to {MAX_SEGMENTS:,}"))
    return (None if faults else log), faults


def _samples(samples: Any) -> Floats:
    """As an array, which holds a NaN if anything in it is not a plain number."""
    if isinstance(samples, np.ndarray):
        numeric = samples.ndim == 1 and samples.dtype.kind in "fiu"
    else:
        numeric = isinstance(samples, list | tuple) and set(map(type, samples)) <= {float, int, np.float64}
    try:
        return np.asarray(samples if numeric else [np.nan], float)
    except OverflowError:
        return np.array([np.nan])


def valid_duty(duty: Any) -> dict[str, Floats] | None:
    """A duty in either form as signed columns, or None if it is not valid."""
    try:
        checked = (
            _check_log(duty)[0] if isinstance(duty, dict) else SchemaValidator(duty_schema()).validate_python(duty)
        )
    except ValidationError:
        return None
    return None if checked is None else Duties([checked]).columns()
