"""The longest spell of something in a duty cycle that repeats without end."""

import numpy as np

from rules.columns.operators import at_most
from rules.columns.values import Floats, Mask


def longest_spell(inside: Mask, time_s: Floats, pause_s: Floats, recovery: float) -> Floats:
    """In seconds, for cycles of equal length: one in each row, with `pause_s` as a column.

    A break of `pause_s` ends a spell. A shorter one takes `recovery` times its own length off it, so that the answer
    does not hang on how the segments are cut. A spell that grows with every cycle is infinite.

    >>> longest_spell(np.array([[True, False, True, False, True]]), np.array([[2, 9, 3, 1, 4.0]]), np.array([[5]]), 0)
    array([9.])
    """
    # A spell or a break that the cycle's end cuts in two is whole in the middle of two cycles.
    inside, time_s = np.tile(inside & (time_s > 0), 2), np.tile(time_s, 2)
    outside_s = np.cumsum(time_s * ~inside, axis=1)
    break_s = outside_s - np.maximum.accumulate(outside_s * inside, axis=1)
    ended = at_most(pause_s, break_s) & (break_s > 0)
    ends = ended & ~np.pad(ended[:, :-1], ((0, 0), (1, 0)))
    gains = np.where(inside, time_s, -recovery * time_s)
    both_cycles_s = time_s.sum(axis=1)
    level = np.cumsum(gains - ends * both_cycles_s[:, None], axis=1)
    longest = (level - np.minimum.accumulate(np.minimum(level, 0), axis=1)).max(axis=1)
    endless = ~ended.any(axis=1) & (gains.sum(axis=1) > 1e-9 * both_cycles_s)
    return np.where(endless, np.inf, longest)
