"""Tells clock times from the durations that a duty's segments should have."""

import numpy as np

from rules.columns.values import Floats

# This many times that rise in even steps are a clock's, wherever they start.
_TICKS = 6


def like_clock(time_s: Floats) -> Floats:
    """For each row, whether its times rise from 0, or many rise in even steps.

    >>> like_clock(np.array([[0, 10, 11, 12], [1, 2, 3, 4], [0, 3, 1, 2.0]]))
    array([1., 0., 0.])
    """
    found = np.zeros(len(time_s))
    many = time_s.shape[1] >= _TICKS
    rows = np.flatnonzero((time_s[:, -1] > time_s[:, 0]) & (many | (time_s[:, 0] == 0)))
    if len(rows):
        steps = np.diff(time_s[rows], axis=1)
        even = steps.min(axis=1) > 0.9 * steps.max(axis=1)
        found[rows] = (steps >= 0).all(axis=1) & ((time_s[rows, 0] == 0) | even)
    return found
