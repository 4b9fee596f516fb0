"""Gives each line that names a servo log its duty."""

import hashlib
from collections.abc import Callable
from typing import Any

import numpy as np

from formats.reading import limits
from formats.reading.boms.entries import Entry
from formats.reading.files.upload import Upload, refusal
from formats.reading.logs.choice import BEARING_LOADS
from formats.reading.logs.servo_log import ServoLog
from formats.reading.logs.shafts import refer_to_output
from formats.reading.meaning.columns import Context
from rules.errors import InputError


class Traces:
    """`find` gives the file of a name, or raises InputError. It alone decides what can be reached."""

    def __init__(self, find: Callable[[str], Upload], context: Context) -> None:
        self._find = find
        self._context = context
        self._samples = 0

    def attach(self, line: dict[str, Any], entry: Entry) -> None:
        """Replaces the line's `trace` by the duty itself, so that the stored request can be replayed."""
        trace = line.pop("trace")
        if any(problem.field.startswith("trace") for problem in entry.problems):
            return
        try:
            forces = _constant_forces(line, trace)
            if self._samples > limits.REQUEST_SAMPLES:
                raise refusal("", f"the request has more than the limit of {limits.REQUEST_SAMPLES:,} samples", "trace")
            upload = self._find(trace["file"])
            with np.errstate(all="ignore"):
                read = ServoLog(upload, trace, trace.get("joint") or line.get("joint", ""), self._context)
                side = refer_to_output(read.duty, trace, ratio := self._ratio(line, entry))
        except InputError as error:
            for problem in error.problems:
                entry.complain(problem.field or "trace", problem.cause, problem.place)
            return
        if trace.get("ratio", ratio) < ratio - 1:
            self._context.notices.append(
                f"Line {entry.id}: trace.ratio is {trace['ratio']:g}, less than the reducer's own {ratio:g}. "
                "It must be the whole ratio from the motor to the output, or the torque is too low."
            )
        count = len(read.log.rows)
        self._samples += count
        line["duty"] = read.duty | {name: np.full(count, float(force)) for name, force in forces.items()}
        line["duty_source"] = (
            f"{upload.name} (SHA-256 {hashlib.sha256(upload.data).hexdigest()}): {count:,} samples over "
            f"{read.duty['time_s'].sum():.6g} s"
        )
        self._context.uses += (use for use in read.uses() if use not in self._context.uses)
        line["duty_columns"] = f"{read.columns_used()}; {side}"

    def _ratio(self, line: dict[str, Any], entry: Entry) -> float:
        ratio = line.get("ratio")
        if entry.identity and entry.identity.known:
            part = entry.identity.part
            ratio = self._context.pack.catalog.edition_for(part).attributes(part).get("ratio")
        if not isinstance(ratio, int | float):
            return 0
        return ratio + 1 if line.get("output_member") == "internal_gear" else ratio


def _constant_forces(line: dict[str, Any], trace: dict[str, Any]) -> dict[str, float]:
    duty = line.pop("duty", [{}])
    if "file" not in trace:
        raise refusal("", "is required", "trace.file")
    if "mechanism" in line or not isinstance(duty, list) or "time_s" in duty[0]:
        raise refusal("", "a line takes one of duty, trace and mechanism", "trace")
    for role, name in BEARING_LOADS.items():
        if role in trace and name in duty[0]:
            raise refusal("", "is given both as a figure and as a column of the log", name)
    return dict(duty[0])
