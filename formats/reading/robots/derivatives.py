"""Speed and acceleration from logged positions, and whether the log is good enough to give them.

Two differences magnify rounding: six decimals at 1 kHz leave about 1 rad/s² of noise. So each sample takes the widest
span over which its acceleration still agrees, within that noise, with every narrower span (Lepski's method). Exact data
and real peaks keep the narrowest.
"""

from typing import NamedTuple

import numpy as np

from rules.columns.values import Floats

_WIDEST_S = 0.05
_NOISE_BOUND = 5.0
# The peak is resolved if it loses at most this share when the span is doubled.
_RESOLVED = 0.15
# In rad/s² or m/s²: less than this is no matter, on a ramp as short as a drive is likely to make.
_SLIGHT, _SHORTEST_RAMP_S = 0.25, 0.02


class Derivatives(NamedTuple):
    speed: Floats
    acceleration: Floats
    # The sample at which the acceleration depends most on the sampling, if it does so too much.
    unresolved: int | None


def differentiate(time: Floats, position: Floats) -> Derivatives:
    step = float(np.median(np.diff(time)))
    speed, acceleration = _three_point(time, position, 1)
    noise = _noise(position, acceleration)
    lowest, highest = acceleration - _NOISE_BOUND * noise, acceleration + _NOISE_BOUND * noise
    stride, widening = 2, np.ones(len(time), bool)
    wider_speed, wider = _three_point(time, position, stride)
    doubled = wider
    while stride * step <= _WIDEST_S and 8 * stride < len(time):
        bound = _NOISE_BOUND * noise / stride**2
        widening &= (lowest <= wider) & (wider <= highest)
        if not widening.any():
            break
        lowest, highest = np.maximum(lowest, wider - bound), np.minimum(highest, wider + bound)
        speed, acceleration = np.where(widening, wider_speed, speed), np.where(widening, wider, acceleration)
        stride *= 2
        wider_speed, wider = _three_point(time, position, stride)
        doubled = np.where(widening, wider, doubled)
    at = int(np.abs(acceleration).argmax())
    peak = abs(acceleration[at])
    lost = peak - np.abs(doubled).max()
    span = np.diff(time[max(at - 1, 0) : at + 2]).max()
    resolved = lost <= _RESOLVED * peak or lost * max(1, span / _SHORTEST_RAMP_S) <= _SLIGHT
    return Derivatives(speed, acceleration, None if resolved else at)


def _three_point(time: Floats, position: Floats, stride: int) -> tuple[Floats, Floats]:
    """By the parabola through each sample and those `stride` away. The ends go on with the nearest parabola."""
    spans = time[stride:] - time[:-stride]
    slopes = (position[stride:] - position[:-stride]) / spans
    before, after = spans[:-stride], spans[stride:]
    curve = 2 * (slopes[stride:] - slopes[:-stride]) / (before + after)
    middle = slopes[:-stride] + curve * before / 2
    nearest = np.arange(len(time)).clip(stride, len(time) - stride - 1)
    acceleration = curve[nearest - stride]
    inner = middle[nearest - stride]
    speed = inner + acceleration * (time - time[nearest])
    # A motion that starts or ends at rest must not seem to run backwards there.
    return np.where(speed * inner > 0, speed, 0.0), acceleration


def _noise(position: Floats, acceleration: Floats) -> float:
    """The standard deviation of the acceleration's noise. A high difference removes the motion and keeps the noise."""
    roughness = np.abs(np.diff(acceleration, 4))[position[3:-1] != position[1:-3]]
    # The quartile is 1.15 deviations. White noise gains a variance of 6 in two differences, and of 924 in six.
    return float(np.percentile(roughness, 75)) / 1.15 * (6 / 924) ** 0.5 if len(roughness) >= 20 else 0.0
