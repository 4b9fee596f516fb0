import math
import random

import numpy as np
import pytest

from rules.columns.duty import Duties, Reduction, Spell
from tests.rules.lines import segment

SHAPES = [Reduction(name, "speed_rpm") for name in ("swing", "stroke", "steepest")] + [
    Reduction("at_rest", "torque_nm")
]


def random_duty(rng):
    return [
        segment(rng.choice([0, 0.02, 0.5, 3, 12]), rng.choice([0, 0, 5, -5, 20]), rng.choice([0, 10, 60, -60]))
        for _ in range(rng.randint(1, 6))
    ] + [segment(1, 5, 10)]


def spells(duties, pause_s, recovery):
    bounds = (np.full(len(duties), bound, float) for bound in (50, math.inf, pause_s))
    spell = Spell("longest_spell", "torque_nm", recovery=recovery)
    return Duties(duties).spell(spell, np.arange(len(duties)), *bounds).tolist()


def with_a_stopwatch(duty, pause_s, recovery, cycles):
    level = longest = break_s = 0
    for row in duty * cycles:
        if abs(row["torque_nm"]) > 50 and row["time_s"]:
            level, break_s = level + row["time_s"], 0
        else:
            break_s += row["time_s"]
            level = 0 if break_s >= pause_s else max(level - recovery * row["time_s"], 0)
        longest = max(longest, level)
    return longest


@pytest.mark.parametrize(("pause_s", "recovery"), [(2, 0), (10, 4), (math.inf, 1)])
def test_a_spell_is_what_a_stopwatch_shows(pause_s, recovery):
    rng = random.Random(1)
    duties = [random_duty(rng) for _ in range(300)]
    short, long = ([with_a_stopwatch(duty, pause_s, recovery, cycles) for duty in duties] for cycles in (5, 10))
    expected = [math.inf if later > first + 1e-6 else first for first, later in zip(short, long, strict=True)]
    assert math.inf in expected
    assert spells(duties, pause_s, recovery) == pytest.approx(expected)


@pytest.mark.parametrize("reduction", SHAPES, ids=str)
def test_the_shape_of_a_duty_does_not_hang_on_how_it_is_written(reduction):
    rng = random.Random(2)
    duties = [random_duty(rng) for _ in range(300)]
    split = [[row | {"time_s": row["time_s"] * share} for row in duty for share in (0.25, 0.75)] for duty in duties]
    whole = Duties(duties).reduce(reduction)
    for variants in (split, [duty * 3 for duty in duties], [duty[1:] + duty[:1] for duty in duties]):
        assert Duties(variants).reduce(reduction) == pytest.approx(whole)


def test_a_logged_sine_shows_its_swing_and_acceleration_but_no_standstill():
    time_s = np.arange(0, 8, 0.001)
    # ±45° at 0.25 Hz: a top speed of 11.78 rpm, and 18.51 rpm/s at the ends, where the torque is greatest.
    phase, noise = 2 * np.pi * 0.25 * time_s, np.random.default_rng(3).normal(0, 0.05, len(time_s))
    log = {"time_s": time_s * 0 + 0.001, "speed_rpm": 11.78 * np.cos(phase) + noise, "torque_nm": 30 * np.sin(phase)}
    swing, _, steepest, at_rest = (Duties([log]).reduce(reduction).item() for reduction in SHAPES)
    assert (swing, steepest, at_rest) == pytest.approx((90, 18.51, 0), rel=0.02)
