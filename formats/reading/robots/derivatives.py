"""Speed and acceleration from logged positions, and whether the log is good enough to give them.

Two differences magnify rounding: six decimals at 1 kHz leave about 1 rad/s² of noise. So each sample takes the widest
span over which its acceleration still agrees, within that noise, with every narrower span (Lepski's method). Exact data
and real peaks keep the narrowest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rules.columns.values import Floats

_WIDEST_S = 0.05
_NOISE_BOUND = 5.0
_QUIET = 0.02
# The peak is resolved if it loses at most this share when the span is doubled.
_RESOLVED = 0.15
# In rad/s² or m/s²: less than this is no matter, on a ramp as short as a drive is likely to make.
_SLIGHT, _SHORTEST_RAMP_S = 0.25, 0.02
# In the same units: what an encoder of 14 bits leaves at the widest span.
_TOLERABLE_NOISE = 0.7


class Derivatives(NamedTuple):
    speed: Floats
    acceleration: Floats
    # The sample at which the acceleration depends most on the sampling, if it does so too much.
    unresolved: int | None


def differentiate(time: Floats, position: Floats) -> Derivatives:
    step = float(np.median(np.diff(time)))
    usable = [1]
    while 2 * usable[-1] * step <= _WIDEST_S and 16 * usable[-1] < len(time):
        usable.append(2 * usable[-1])
    # The two widest only show what the sampling does to the peak.
    strides = np.array([*usable, 2 * usable[-1], *([4 * usable[-1]] if len(usable) > 1 else [])])
    speeds, accelerations = np.array([_three_point(time, position, stride) for stride in strides]).swapaxes(0, 1)
    noise = _noise(position, accelerations[0]) / strides**2
    samples, count = np.arange(len(time)), len(usable)
    taken = _widest_that_agrees(accelerations[:count], noise)
    # Once the noise is small beside the peak, a wider span would only blunt the ramps and lower the average torque.
    taken = np.minimum(taken, (noise > _QUIET * np.abs(accelerations[taken, samples]).max()).sum())
    # White noise has a variance of 6 in the second difference, and of a half in the central first one.
    taken_for_speed = np.minimum(taken, _widest_that_agrees(speeds[:count], noise * strides * step / 12**0.5))
    speed, acceleration = speeds[taken_for_speed, samples], accelerations[taken, samples]
    at = int(np.abs(acceleration).argmax())
    peak = abs(acceleration[at])
    lost = peak - np.abs(accelerations[taken + 1, samples]).max()
    span = np.diff(time[max(at - 1, 0) : at + 2]).max()
    resolved = (
        lost <= _RESOLVED * peak
        or lost * max(1, span / _SHORTEST_RAMP_S) <= _SLIGHT
        or _levels_off(np.abs(accelerations).max(1), noise, peak, noise[taken[at]])
    )
    return Derivatives(speed, acceleration, None if resolved else at)


def _widest_that_agrees(by_span: Floats, noise: Floats) -> NDArray[np.intp]:
    bounds = _NOISE_BOUND * noise[: len(by_span), None]
    lowest, highest = np.maximum.accumulate(by_span - bounds), np.minimum.accumulate(by_span + bounds)
    agrees = (lowest[:-1] <= by_span[1:]) & (by_span[1:] <= highest[:-1])
    widest: NDArray[np.intp] = np.logical_and.accumulate(agrees).sum(0)
    return widest


def _levels_off(peaks: Floats, noise: Floats, peak: float, its_noise: float) -> bool:
    """Whether two neighbouring spans show one peak but for their noise, and it is the peak that was found.

    At a jump in speed, every doubling of the span halves the peak.
    """
    narrow, wide, blur = peaks[:-1], peaks[1:], 2.5 * noise[:-1]
    clear = blur <= np.maximum(narrow / 5, _SLIGHT)
    level = narrow - wide <= _RESOLVED * narrow + np.minimum(blur, _SLIGHT)
    found = (wide * (1 - _RESOLVED) <= peak) & (peak <= wide * (1 + _RESOLVED) + 4 * its_noise)
    return bool((clear & level & found).any() and its_noise <= max(peak / 8, _TOLERABLE_NOISE))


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
