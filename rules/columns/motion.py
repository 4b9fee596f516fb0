"""What a duty cycle shows of the motion, however it is cut into segments and however often it is written out.

Each function takes cycles of equal length, one in each row, and gives a number for each.
"""

import numpy as np

from rules.columns.cycles import running, total
from rules.columns.operators import at_most
from rules.columns.values import Floats, Mask

# A logged axis never stands quite still, and every reversal passes through zero speed.
REST_SPEED_SHARE = 0.005
SHORTEST_REST_S = 0.05
# A servo that holds its position hunts about it, slowly and by very little.
HUNTING_SPEED_SHARE = 0.05
HUNTING_DEG = 0.1
# Below these, the differences between speeds are mostly the noise of a log.
SHORTEST_RAMP_S = 0.05
LOG_STEP_S = 0.1
_DEGREES_PER_S_IN_AN_RPM = 6


def _resting(speed_rpm: Floats) -> Mask:
    speed = np.abs(speed_rpm)
    resting: Mask = speed <= REST_SPEED_SHARE * speed.max(axis=1, keepdims=True)
    return resting


def _standing(speed_rpm: Floats, time_s: Floats) -> Mask:
    """At rest, or in a move one way that is too slow and too short to be more than hunting."""
    standing, speed = _resting(speed_rpm), np.abs(speed_rpm)
    degrees = speed * time_s * _DEGREES_PER_S_IN_AN_RPM
    slow = speed <= HUNTING_SPEED_SHARE * speed.max(axis=1, keepdims=True)
    rows = np.flatnonzero((slow & ~standing & (degrees <= HUNTING_DEG)).any(axis=1))
    if len(rows):
        way = np.sign(speed_rpm[rows])
        turns = np.cumsum(way != np.roll(way, 1, axis=1), axis=1)
        # The cycle's last move goes on into its first.
        move = turns % np.maximum(turns[:, -1:], 1) + np.arange(len(rows))[:, None] * way.shape[1]
        travel = np.bincount(move.ravel(), np.where(slow[rows], degrees[rows], np.inf).ravel())
        standing[rows] |= at_most(travel[move], HUNTING_DEG)
    return standing


def at_rest(values: Floats, speed_rpm: Floats, time_s: Floats) -> Floats:
    """The largest magnitude that lasts through a standstill, however short, of at least SHORTEST_REST_S."""
    resting = np.abs(values) * (_standing(speed_rpm, time_s) & (time_s > 0))
    # A segment that is long enough by itself counts in full. Only a larger value in a shorter one needs its neighbours.
    largest: Floats = (resting * (time_s >= SHORTEST_REST_S)).max(axis=1)
    rows = np.flatnonzero(resting.max(axis=1) > largest)
    if len(rows):
        held = np.tile(np.where(time_s[rows] > 0, resting[rows], np.inf), 2)
        # In whole microseconds, the rows can share one clock without one row's rounding reaching another.
        steps = np.ceil(np.minimum(np.tile(time_s[rows], 2), SHORTEST_REST_S) * 1e6).astype(np.int64)
        ends = np.cumsum(steps).reshape(steps.shape)
        length = time_s.shape[1]
        first = np.arange(steps.size).reshape(steps.shape)[:, :length]
        last = np.searchsorted(ends.ravel(), (ends - steps)[:, :length] + round(SHORTEST_REST_S * 1e6))
        windows = np.stack([first, np.clip(last + 1, first + 1, first + length)], axis=2).ravel()
        lasting = np.minimum.reduceat(held.ravel(), windows)[::2].reshape(first.shape)
        largest[rows] = np.where(lasting < np.inf, lasting, 0).max(axis=1)
    return largest


def swing(speed_rpm: Floats, time_s: Floats) -> Floats:
    """The degrees between the ends of a motion to and fro. Infinite if three quarters of the travel go one way.

    >>> swing(np.array([[10.0, 0, -5]]), np.array([[1.0, 1, 2]]))
    array([60.])
    """
    travel = speed_rpm * time_s * _DEGREES_PER_S_IN_AN_RPM
    drift = (total(travel) / total(np.abs(travel)))[:, None]
    position = running(np.add, travel - drift * np.abs(travel))
    return np.where(np.abs(drift[:, 0]) < 0.5 - 1e-9, np.ptp(position, axis=1), np.inf)


def stroke(speed_rpm: Floats, time_s: Floats) -> Floats:
    """The most degrees between two stops. Infinite if there is no stop."""
    stops = np.tile(_resting(speed_rpm) & (time_s > 0), 2)
    travel = np.cumsum(np.tile(np.abs(speed_rpm) * time_s, 2) * ~stops, axis=1) * _DEGREES_PER_S_IN_AN_RPM
    return np.where(stops.any(axis=1), (travel - np.maximum.accumulate(travel * stops, axis=1)).max(axis=1), np.inf)


def steepest_step(speed_rpm: Floats, time_s: Floats) -> Floats:
    """The largest change of speed between neighbouring segments in rpm/s, taken to fill the shorter moving one."""
    # Of three cycles, the middle one has its neighbours whole.
    speed, time_s = np.tile(speed_rpm, 3), np.tile(time_s, 3)
    numbers = np.arange(speed.shape[1])
    speed = np.take_along_axis(speed, np.maximum.accumulate(numbers * (time_s > 0), axis=1), axis=1)
    steps = np.diff(speed, axis=1, prepend=speed[:, :1])
    clock = np.cumsum(time_s, axis=1) - time_s
    began = np.maximum.accumulate(clock * (steps != 0), axis=1)
    ends = np.minimum.accumulate(np.where(steps != 0, clock, np.inf)[:, ::-1], axis=1)[:, ::-1]
    lasts = np.where(speed == 0, np.inf, np.roll(ends, -1, axis=1) - began)
    ramp_s = np.maximum(np.minimum(lasts, np.roll(lasts, 1, axis=1)), SHORTEST_RAMP_S)
    steepest: Floats = np.hsplit(np.abs(steps) / ramp_s, 3)[1].max(axis=1)
    return steepest


def steepest_logged(speed_rpm: Floats, time_s: Floats) -> float:
    """The same for one log, from its mean speeds over LOG_STEP_S. A log's end need not join its start."""
    clock = np.concatenate([[0], np.cumsum(time_s)])
    step_s = max(LOG_STEP_S, time_s.max())
    turned = np.interp(np.arange(0, clock[-1], step_s), clock, np.concatenate([[0], np.cumsum(speed_rpm * time_s)]))
    return float(np.abs(np.diff(turned, 2)).max(initial=0) / step_s**2)


def repeats(signed: Floats) -> Floats:
    """How often a value comes round again in a cycle. There and back is once, and a steady value never.

    >>> repeats(np.array([[9, 0, -9, 0], [9, 9, 9, 9], [4, 0, 9, 0], [9, 3, 9, 3.0]]))
    array([1., 0., 2., 2.])
    """
    peak = np.abs(signed).max(axis=1, keepdims=True)
    most = np.zeros(len(signed))
    for way in (signed, -signed):
        # It starts from rest, or it swells again. The gap between two shares of the peak keeps a log's noise uncounted.
        for low, high in ((0.02, 0.05), (0.5, 0.75)):
            up = way > high * peak
            cycle, segment = np.nonzero(up | (way <= low * peak))
            up = up[cycle, segment]
            first = np.flatnonzero(np.diff(cycle, prepend=-1))
            before = np.roll(up, 1)
            before[first] = up[np.roll(first, -1) - 1]
            most = np.maximum(most, np.bincount(cycle[up & ~before], minlength=len(signed)))
    return most
