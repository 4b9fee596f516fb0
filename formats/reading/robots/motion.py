"""A robot's motion: each joint's position, speed and acceleration at each sample."""

from math import tau
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.spelling import did_you_mean
from formats.reading import limits
from formats.reading.cells.spelling import quoted
from formats.reading.cells.units import conversion
from formats.reading.files.upload import Upload, refusal
from formats.reading.logs.named_columns import read_named_columns
from formats.reading.logs.samples import Log
from formats.reading.meaning.columns import Context
from formats.reading.robots.derivatives import differentiate
from formats.reading.robots.urdf import TURNING, Joint, Model
from rules.columns.values import Floats
from rules.errors import InputError, Problem

_FEWEST_SAMPLES = 8
# In rad or m. Between poses further apart than this, the load of gravity alone could peak unseen.
_LONGEST_STEP = 0.35
_FIELD = "robot.motion"


class Motion(NamedTuple):
    """By sample and by joint, in the order of `model.moving`, in rad or m."""

    time: Floats
    position: Floats
    speed: Floats
    acceleration: Floats

    @property
    def durations(self) -> Floats:
        """Each sample stands for the time from halfway after the last to halfway before the next."""
        halves = np.diff(self.time) / 2
        durations: Floats = np.append(halves, 0) + np.append(0, halves)
        return durations


def _unit(joint: Joint) -> str:
    return "rad" if joint.kind in TURNING else "m"


def read_motion(upload: Upload, model: Model, held: dict[str, float], context: Context) -> Motion:
    free = {joint.name: joint for joint in model.moving if not joint.mimic}
    _check_held(model.file, free, held)
    if "time" in free:
        raise refusal(model.file, "a joint cannot be called time, which is the motion's first column", "robot.urdf")
    log = read_named_columns(upload, {name: _unit(joint) for name, joint in free.items()}, context, _FIELD)
    time, rows, logged = log.values["time"], log.rows, {n: log.values[n] for n in free if n in log.values}
    _check_columns(upload.name, free, set(logged), set(held))
    _check_time(upload.name, time, rows)
    _check_units(upload.name, log)
    columns, problems = {}, []
    for name, joint in free.items():
        position = logged[name] if name in logged else np.full(len(time), held[name])
        position = _unwrapped(joint, position)
        speed, acceleration, unresolved = differentiate(time, position)
        columns[name] = position, speed, acceleration
        steps = np.abs(np.diff(position))
        if steps.max() > _LONGEST_STEP:
            cause = (
                f"{name} moves by {steps.max():.3g} {_unit(joint)} in one step, which is too coarse to differentiate: "
                f"log it in steps below {_LONGEST_STEP} {_unit(joint)}, and check the column's unit"
            )
            problems.append(Problem(f"{upload.name} row {rows[steps.argmax() + 1]}", _FIELD, cause))
        elif unresolved is not None:
            cause = (
                f"the speed of {name} jumps at {time[unresolved] - time[0]:.6g} s, so the motion is too coarse or too "
                "noisy to differentiate: give the ramps several samples each, with more decimals"
            )
            problems.append(Problem(f"{upload.name} row {rows[unresolved]}", _FIELD, cause))
        _note_overtravel(upload.name, joint, position, context)
    if problems:
        raise InputError(problems)
    for joint in model.moving:
        if joint.mimic:
            position, speed, acceleration = (joint.mimic.multiplier * each for each in columns[joint.mimic.joint])
            columns[joint.name] = position + joint.mimic.offset, speed, acceleration
    stacked = (np.column_stack(each) for each in zip(*(columns[joint.name] for joint in model.moving), strict=True))
    return Motion(time, *stacked)


def _check_held(file: str, free: dict[str, Joint], held: dict[str, float]) -> None:
    for name, position in held.items():
        if name not in free:
            raise refusal(file, f"no joint {quoted(name)} moves by itself{did_you_mean(name, free)}", "robot.held")
        joint = free[name]
        if not _within(joint, np.array(position), 0.1) or (not joint.limits and abs(position) > tau):
            cause = f"{name} cannot stand at {position:g} {_unit(joint)}: give its position in {_unit(joint)}"
            raise refusal(file, cause, "robot.held")


def _check_units(file: str, log: Log) -> None:
    """Milliseconds headed as seconds, or radians as degrees, would leave a whole arm almost at rest."""
    step = np.median(np.diff(log.values["time"]))
    if step >= 1 and sum(np.ptp(values) > 0 for name, values in log.values.items() if name != "time") >= 3:
        cause = f"samples {step:.3g} s apart are too coarse to show an arm's ramps: check the unit of the time"
        raise refusal(file, cause, _FIELD)
    angles = [log.values[name] for name, unit in log.units.items() if conversion(unit, "deg") == (1, 0)]
    if sum(np.ptp(angle) > 0 for angle in angles) >= 3 and np.degrees(np.abs(angles).max()) <= tau:
        cause = "no joint gets further than 6.3° from zero, so the figures seem to be radians: give the columns in rad"
        raise refusal(file, cause, _FIELD)


def _check_columns(file: str, free: dict[str, Joint], logged: set[str], held: set[str]) -> None:
    problems = [
        Problem(
            file,
            _FIELD,
            f"no column is {quoted(f'{name} [{_unit(joint)}]')}: add it, or list the joint under robot.held",
        )
        for name, joint in free.items()
        if name not in logged | held
    ]
    problems += [Problem(file, "robot.held", f"{name} is held, but the motion has it too") for name in logged & held]
    if problems:
        raise InputError(problems)


def _check_time(file: str, time: Floats, rows: NDArray[np.int32]) -> None:
    if len(time) < _FEWEST_SAMPLES:
        cause = f"{len(time)} samples are too coarse to differentiate: a motion needs at least {_FEWEST_SAMPLES}"
        raise refusal(file, cause, _FIELD)
    if len(time) > limits.MOTION_SAMPLES:
        raise refusal(file, f"more than the limit of {limits.MOTION_SAMPLES:,} samples", _FIELD)
    if (stuck := np.diff(time) < 1e-9).any():
        raise refusal(f"{file} row {rows[stuck.argmax() + 1]}", "the time does not rise", _FIELD)


def _unwrapped(joint: Joint, position: Floats) -> Floats:
    """An angle is often logged within one turn. A short step across that edge is no jump, if the joint can go on."""
    if joint.kind not in TURNING or (joint.kind != "continuous" and np.ptp(position) > tau):
        return position
    steps = np.diff(position)
    wraps = np.sign(steps) * (np.abs(np.abs(steps) - tau) <= _LONGEST_STEP)
    unwrapped: Floats = position - tau * np.append(0, wraps.cumsum())
    return unwrapped if _within(joint, unwrapped, 0.01) else position


def _within(joint: Joint, position: Floats, slack: float) -> bool:
    return not joint.limits or joint.limits[0] - slack <= position.min() <= position.max() <= joint.limits[1] + slack


def _note_overtravel(file: str, joint: Joint, position: Floats, context: Context) -> None:
    if joint.limits and not _within(joint, position, 0.01):
        context.notices.append(
            f"{file}: {joint.name} goes from {position.min():.4g} to {position.max():.4g} {_unit(joint)}, outside the "
            f"model's limits of {joint.limits[0]:.4g} to {joint.limits[1]:.4g}. The loads are for the motion as logged."
        )
