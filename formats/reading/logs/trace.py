"""A servo log as a line's duty cycle: each sample holds until the next."""

import hashlib
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from formats.reading import limits
from formats.reading.boms.entries import Entry
from formats.reading.cells.spelling import quoted, words
from formats.reading.files.upload import Upload, refusal
from formats.reading.logs.log_columns import Floats, Log, read_log
from formats.reading.meaning.columns import Context
from rules.errors import InputError

_AT_MOTOR = re.compile(r"motor|moteur|\bmot\b|input|rotor|antrieb|eingang|モータ|入力|电机|電機|马达|输入")
_AT_OUTPUT = re.compile(r"output|joint|\bload\b|abtrieb|ausgang|出力|输出")
# A position that falls by this share of a turn in one step, and never spans more than a turn, has probably wrapped.
_WRAP = 0.75
_GAP_STEPS, _GAP_SHARE = 100, 0.1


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
            log = read_log(upload, trace, self._context)
            self._samples += len(log.rows)
            with np.errstate(all="ignore"):
                duty = _duty(upload.name, log, trace)
                side = self._refer_to_output(duty, log, trace, line, entry)
        except InputError as error:
            for problem in error.problems:
                entry.complain(problem.field or "trace", problem.cause, problem.place)
            return
        line["duty"] = duty | {name: np.full(len(log.rows), float(force)) for name, force in forces.items()}
        line["duty_source"] = (
            f"{upload.name} (SHA-256 {hashlib.sha256(upload.data).hexdigest()}): {len(log.rows):,} samples over "
            f"{duty['time_s'].sum():.6g} s from {', '.join(log.headers.values())}; {side}"
        )
        self._note_gap(upload.name, log, duty["time_s"])

    def _refer_to_output(
        self, duty: dict[str, Floats], log: Log, trace: dict[str, Any], line: dict[str, Any], entry: Entry
    ) -> str:
        _check_side(log, trace)
        if trace.get("side") != "motor":
            if "ratio" in trace or "efficiency" in trace:
                raise refusal("", "a ratio or efficiency applies only with side: motor", "trace.side")
            return "taken at the output"
        ratio, efficiency = trace.get("ratio", self._ratio(line, entry)), trace.get("efficiency", 1)
        if not ratio > 0:
            raise refusal("", "a motor-side log needs a ratio above 0, from the part or stated here", "trace.ratio")
        if not 0 < efficiency <= 1:
            raise refusal("", f"must be above 0 and at most 1, not {efficiency:g}", "trace.efficiency")
        # Friction takes from the torque while the motor drives. While it brakes or holds, friction helps it, and the
        # output carries more than the motor feels.
        driving = duty["speed_rpm"] * duty["torque_nm"] > 0
        duty["torque_nm"] = duty["torque_nm"] * ratio * np.where(driving, efficiency, 1 / efficiency)
        duty["speed_rpm"] = duty["speed_rpm"] / ratio
        return f"taken at the motor, referred to the output with ratio {ratio:g} and efficiency {efficiency:g}"

    def _ratio(self, line: dict[str, Any], entry: Entry) -> float:
        ratio = line.get("ratio")
        if entry.identity and entry.identity.known:
            part = entry.identity.part
            ratio = self._context.pack.catalog.edition_for(part).attributes(part).get("ratio")
        if not isinstance(ratio, int | float):
            return 0
        return ratio + 1 if line.get("output_member") == "internal_gear" else ratio

    def _note_gap(self, name: str, log: Log, steps: Floats) -> None:
        longest = int(steps.argmax())
        if steps[longest] > max(_GAP_STEPS * float(np.median(steps)), _GAP_SHARE * steps.sum()) and len(steps) > 20:
            self._context.notices.append(
                f"{name} row {log.rows[longest]} holds for {steps[longest]:.6g} s, far longer than the other samples. "
                "If the logger paused there, the averages are wrong."
            )


def _check_side(log: Log, trace: dict[str, Any]) -> None:
    """A motor's figures taken for the output's are wrong by the whole ratio, and so is the reverse."""
    headers = [log.headers[role] for role in ("speed", "position", "torque") if role in log.headers]
    motor = [header for header in headers if _AT_MOTOR.search(" ".join(words(header)))]
    output = [header for header in headers if header not in motor and _AT_OUTPUT.search(" ".join(words(header)))]
    if motor and output:
        cause = f"{quoted(motor[0])} and {quoted(output[0])} seem to be of different shafts: name two columns of one"
        raise refusal("", cause, "trace")
    if motor and "side" not in trace:
        cause = f"{quoted(motor[0])} may be taken at the motor: say whether the side is motor or output"
        raise refusal("", cause, "trace.side")


def _constant_forces(line: dict[str, Any], trace: dict[str, Any]) -> dict[str, float]:
    duty = line.pop("duty", [{}])
    if "file" not in trace:
        raise refusal("", "is required", "trace.file")
    if "speed" in trace and "position" in trace:
        raise refusal("", "name the speed or the position, not both", "trace")
    if "mechanism" in line or not isinstance(duty, list) or "time_s" in duty[0]:
        raise refusal("", "a line takes one of duty, trace and mechanism", "trace")
    for name in duty[0]:
        if name.removesuffix("_n") in trace:
            raise refusal("", "is given both as a figure and as a column of the log", name)
    return dict(duty[0])


def _duty(name: str, log: Log, trace: dict[str, Any]) -> dict[str, Floats]:
    steps = np.diff(log.values["time"])

    def refuse_first(faulty: Any, cause: str, field: str) -> None:
        if faulty.any():
            raise refusal(f"{name} row {log.rows[int(faulty.argmax()) + 1]}", cause, field)

    refuse_first(steps < 0, "the time goes backwards", "trace.time")
    # Two samples at one time draw an edge. More mean that the clock is too coarse to weight them.
    refuse_first((steps[:-1] == 0) & (steps[1:] == 0), "three samples share one time: log a finer time", "trace.time")
    if "position" in log.values:
        moves = np.diff(log.values["position"])
        if trace.get("wraps"):
            moves -= np.round(moves)
        elif "wraps" not in trace and np.ptp(log.values["position"]) <= 1.001:
            cause = "the position jumps by almost a turn: say whether it starts again at each turn"
            refuse_first(np.abs(moves) > _WRAP, cause, "trace.wraps")
        refuse_first((steps == 0) & (moves != 0), "the position changes while the time does not", "trace.time")
        speed = np.append(np.divide(moves * 60, steps, out=np.zeros_like(moves), where=steps > 0), 0)
    else:
        speed = log.values["speed"]
    # The last sample lasts no time, so it counts for the peaks alone.
    duty = {"time_s": np.append(steps, 0), "speed_rpm": speed, "torque_nm": log.values["torque"]}
    return duty | {f"{force}_n": log.values[force] for force in ("radial", "axial") if force in log.values}
