"""One line's duty, whether it is typed, logged or derived from a mechanism."""

from collections.abc import Mapping
from typing import Any

from rules.columns.values import Floats
from rules.intake.mechanisms import mechanism_duty
from rules.intake.validation import valid_duty


def duty_columns(line: Mapping[str, Any]) -> dict[str, Floats] | None:
    """A request line's signed duty for a plot, or None if it has no valid one."""
    return valid_duty(mechanism_duty(line["mechanism"]) if line.get("mechanism") else line.get("duty"))
