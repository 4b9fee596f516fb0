"""The longest spell of something in a duty cycle that repeats without end."""

import numpy as np

from rules.columns.cycles import repeated, running, total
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
    inside, time_s = repeated(inside & (time_s > 0), 2), repeated(time_s, 2)
    outside_s = running(np.add, time_s * ~inside)
    break_s = outside_s - running(np.maximum, outside_s * inside)
    ended = at_most(pause_s, break_s) & (break_s > 0)
    ends = ended.copy("K")
    ends[:, 1:] &= ~ended[:, :-1]
    gains = np.where(inside, time_s, -recovery * time_s)
    both_cycles_s = total(time_s)
    level = running(np.add, gains - ends * both_cycles_s[:, None])
    longest = (level - running(np.minimum, np.minimum(level, 0))).max(axis=1)
    endless = ~ended.any(axis=1) & (total(gains) > 1e-9 * both_cycles_s)
    return np.where(endless, np.inf, longest)
