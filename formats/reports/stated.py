"""A line's inputs as the request stated them: whoever signs a report must see which loads it is about."""

from collections.abc import Iterator, Mapping, Sized
from typing import Any

from formats.reports.outline import Line
from formats.reports.wording import counted, figure
from rules.columns.duty import DUTY_FIELDS

_IN_THE_HEADING = ("id", "description", "item", "quantity", "place", "within_line", "problems")
_LISTED_SEGMENTS = 24
# An engineer checks an input against their own sheet, so it is not rounded as a result is.
_DIGITS = 7
DUTY_HEADINGS = dict(
    zip(DUTY_FIELDS, ("Time (s)", "Speed (rpm)", "Torque (Nm)", "Radial (N)", "Axial (N)", "Moment (Nm)"), strict=True)
)


def stated_inputs(line: Line) -> list[tuple[str, str]]:
    return stated_fields(line.inputs)


def stated_fields(inputs: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Field and value. The unit is in the field's name."""
    return [
        entry
        for name, value in sorted(inputs.items(), key=lambda item: item[0] != "part")
        if name not in _IN_THE_HEADING and value is not None
        for entry in ([(name, _extent(value))] if name == "duty" else _flattened(str(name), value))
    ]


def stated_segments(line: Line) -> list[list[str]]:
    """A short duty as a table, headings first. A long one has only its plot."""
    duty = line.inputs.get("duty")
    if not isinstance(duty, list) or len(duty) > _LISTED_SEGMENTS or not all(isinstance(row, Mapping) for row in duty):
        return []
    fields = [field for field in DUTY_FIELDS if any(row.get(field) is not None for row in duty)]
    rows = [[figure(row.get(field), _DIGITS) for field in fields] for row in duty]
    return [[DUTY_HEADINGS[field] for field in fields], *rows] if fields else []


def changed_inputs(name: str, before: Any, after: Any) -> list[tuple[str, str, str]]:
    """Field, old and new value, down to the segment or bolt joint in which two versions of an input differ."""
    old, new = (
        {name: _extent(value)} if name == "duty" and isinstance(value, Mapping) else dict(_flattened(name, value))
        for value in (before, after)
    )
    changes = [(key, old.get(key, ""), new.get(key, "")) for key in old | new if old.get(key) != new.get(key)]
    return changes or [(name, old.get(name, ""), f"{new.get(name, '')} (other values)".strip())]


def _extent(duty: Any) -> str:
    if isinstance(duty, Mapping):
        times = duty.get("time_s")
        return counted(len(times), "sample") if isinstance(times, Sized) else "not readable"
    return counted(len(duty), "segment") if isinstance(duty, list) else figure(duty)


def _flattened(name: str, value: Any, depth: int = 0) -> Iterator[tuple[str, str]]:
    if isinstance(value, Mapping | list) and (depth > 2 or len(value) > 2 * _LISTED_SEGMENTS):
        yield name, counted(len(value), "entry", "entries")
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield from _flattened(f"{name}.{key}", item, depth + 1)
    elif isinstance(value, list):
        for number, item in enumerate(value, 1):
            if isinstance(item, Mapping) and isinstance(item.get("joint"), str):
                rest = {key: entry for key, entry in item.items() if key != "joint"}
                yield from _flattened(f"{name}.{item['joint']}", rest, depth + 1)
            else:
                yield from _flattened(f"{name}.{number}", item, depth + 1)
    elif value is not None:
        yield name, figure(value, _DIGITS)
