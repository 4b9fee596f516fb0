"""A log's steps of time and its speed, from the speed or the position, and whether those two agree."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from formats.reading.files.upload import refusal
from formats.reading.logs.samples import Floats, Log

# A position that falls by this share of a turn in one step, and never spans more than a turn, has probably wrapped.
_WRAP = 0.75
# Travel is compared over stretches of samples, which evens out an encoder's steps and a filter's lag. A stretch may be
# off by a share and a few tenths of a degree, and the whole log by a share of its travel.
_STRETCH_SAMPLES, _STRETCH_SHARE, _STRETCH_TURNS, _LOG_SHARE = 50, 0.15, 0.001, 0.05
# Steps below this share of the longest are taken for none, among this many first steps.
_AT_ONCE, _ROUNDS_SEEN = 0.02, 200


def _refuse_first(name: str, log: Log, faulty: Any, cause: str, field: str) -> None:
    if faulty.any():
        raise refusal(f"{name} row {log.rows[int(faulty.argmax()) + 1]}", cause, field)


def time_steps(name: str, log: Log) -> Floats:
    steps = np.diff(log.values["time"])
    _refuse_first(name, log, steps < 0, "the time goes backwards", "trace.time")
    # Two samples at one time draw an edge. More mean that the clock is too coarse to weight them.
    cause = "three samples share one time: log a finer time, or name the `joint_column` if they are of several joints"
    _refuse_first(name, log, (steps[:-1] == 0) & (steps[1:] == 0), cause, "trace.time")
    if (count := _rows_at_once(steps[:_ROUNDS_SEEN], log.values["torque"])) > 1:
        cause = f"the rows come {count} at a time, as if of several joints: name the column that says whose each is"
        raise refusal(f"{name} row {log.rows[0]}", cause, "trace.joint_column")
    return steps


def _rows_at_once(steps: Floats, torque: Floats) -> int:
    """How many rows in turn have nearly one time. Pairs that draw the edges of a stepped load count as one."""
    ends = np.flatnonzero(steps > _AT_ONCE * steps.max())
    count = int(ends[0]) + 1 if len(ends) > 1 else 1
    stepped = count == 2 and (torque[ends] == torque[ends + 1]).all()
    return count if (np.diff(ends) == count).all() and not stepped else 1


def speed_from_position(name: str, log: Log, steps: Floats, trace: Mapping[str, Any]) -> Floats:
    moves = np.diff(log.values["position"])
    if trace.get("wraps"):
        moves -= np.round(moves)
    elif "wraps" not in trace and np.ptp(log.values["position"]) <= 1.001:
        cause = "the position jumps by almost a turn: say whether it starts again at each turn"
        _refuse_first(name, log, np.abs(moves) > _WRAP, cause, "trace.wraps")
    cause = "the position changes while the time does not"
    _refuse_first(name, log, (steps == 0) & (moves != 0), cause, "trace.time")
    return np.append(np.divide(moves * 60, steps, out=np.zeros_like(moves), where=steps > 0), 0)


def disagreement(turns: Floats, rpm: Floats, steps: Floats) -> tuple[int, float, float] | None:
    """The first sample of the stretch where position and speed differ most, and the mean rpm of each there.

    None if they agree. Directions are left aside, since drives differ in which way they count.
    """
    moves, before, after = np.diff(turns), rpm[:-1] * steps / 60, rpm[1:] * steps / 60
    if np.ptp(turns) <= 1.001:
        moves -= np.where(
            np.abs(moves - before) < np.abs(moves + before), *(np.round(moves + s * before) for s in (-1, 1))
        )
        moves = np.where(np.abs(before) < 0.25, moves - np.round(moves), moves)
    starts = np.arange(0, len(moves), int(np.clip(len(moves) // 20, 1, _STRETCH_SAMPLES)))
    # Within a step the speed may be anything between its values at the two ends.
    least = np.where(before * after > 0, np.minimum(np.abs(before), np.abs(after)), 0)
    most = np.maximum(np.abs(before), np.abs(after))
    net, gross, least, most, said, time = (
        np.add.reduceat(each, starts) for each in (moves, np.abs(moves), least, most, np.abs(before), steps)
    )
    apart = np.maximum(np.abs(net) - most * (1 + _STRETCH_SHARE), least * (1 - _STRETCH_SHARE) - gross)
    apart = np.maximum(apart - _STRETCH_TURNS, 0)
    if apart.sum() <= _LOG_SHARE * max(np.abs(net).sum(), said.sum()):
        return None
    worst = int(apart.argmax())
    return int(starts[worst]), float(gross[worst] * 60 / time[worst]), float(said[worst] * 60 / time[worst])
