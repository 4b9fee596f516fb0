"""The catalog's selection procedure in plain Python, on figures of its own, against the engine."""

import random
from collections import Counter
from typing import NamedTuple

import pytest

import gearproof


class Unit(NamedTuple):
    true_ratio: float
    bearing_distance_mm: float
    shaft_end_mm: float
    # One figure for each of SPEEDS_RPM.
    torque_nm: tuple
    power_kw: tuple
    efficiency_pct: tuple
    overhung_kn: tuple


SPEEDS_RPM = (1800, 1500, 1200, 900, 600, 300, 100)
UNITS = {
    "W70-20": Unit(
        true_ratio=20,
        bearing_distance_mm=62,
        shaft_end_mm=60,
        torque_nm=(140, 149, 162, 179, 202, 244, 245),
        power_kw=(1.73, 1.55, 1.38, 1.16, 0.90, 0.58, 0.21),
        efficiency_pct=(76.2, 75.3, 73.5, 71.8, 70.0, 66.2, 60.7),
        overhung_kn=(1.75, 1.84, 1.98, 2.18, 2.50, 2.94, 2.94),
    ),
    "BP120-60": Unit(
        true_ratio=60,
        bearing_distance_mm=87.5,
        shaft_end_mm=85,
        torque_nm=(478, 508, 549, 600, 660, 794, 823),
        power_kw=(2.30, 2.08, 1.84, 1.59, 1.24, 0.82, 0.32),
        efficiency_pct=(65.2, 63.7, 62.2, 59.2, 55.4, 50.2, 43.5),
        overhung_kn=(4.44, 4.72, 5.08, 5.60, 6.49, 8.30, 9.01),
    ),
    "AOKP200-10": Unit(
        true_ratio=10.33,
        bearing_distance_mm=141,
        shaft_end_mm=125,
        torque_nm=(2090, 2280, 2510, 2790, 3280, 4080, 4780),
        power_kw=(45.4, 41.3, 36.6, 30.8, 24.4, 15.8, 6.51),
        efficiency_pct=(83.8, 83.6, 83.4, 82.6, 81.4, 78.4, 74.3),
        overhung_kn=(17.2, 18.1, 19.1, 20.8, 21.6, 21.6, 21.6),
    ),
    "K300-40": Unit(
        true_ratio=41,
        bearing_distance_mm=194,
        shaft_end_mm=170,
        torque_nm=(6510, 6950, 7620, 8380, 9600, 11600, 11800),
        power_kw=(40.4, 36.0, 31.8, 26.5, 21.1, 13.8, 5.19),
        efficiency_pct=(75.9, 75.7, 75.2, 74.4, 71.5, 66.2, 59.3),
        overhung_kn=(37.3,) * 7,
    ),
}
# By daily hours: three load classes running on, the same with frequent starts, then fluctuating one way and both ways.
SERVICE_FACTORS = {
    2: (0.90, 1.00, 1.25, 1.00, 1.25, 1.50, 1.25, 1.50),
    10: (1.00, 1.25, 1.50, 1.25, 1.50, 1.75, 1.50, 1.75),
    24: (1.25, 1.50, 1.75, 1.50, 1.75, 2.00, 1.75, 2.00),
}
LOAD_CLASSES = ("uniform", "moderate", "heavy", "fluctuating")
OVERHUNG_FACTORS = {"sprocket": 1.00, "gear": 1.25, "v_belt": 1.50, "flat_belt": 2.50}


def service_factor(line):
    factors = SERVICE_FACTORS[min(hours for hours in SERVICE_FACTORS if hours >= line["hours_per_day"])]
    if line["load_class"] == "fluctuating":
        return factors[6 if line["one_direction"] else 7]
    return factors[LOAD_CLASSES.index(line["load_class"]) + (3 if line["starts_per_hour"] >= 10 else 0)]


def loads_and_limits(line):
    unit, speed_rpm, factor = UNITS[line["part"]], line["input_speed_rpm"], service_factor(line)
    column = SPEEDS_RPM.index(min(speed for speed in SPEEDS_RPM if speed >= speed_rpm))
    found = {}
    if "input_power_kw" in line:
        power_kw = line["input_power_kw"]
        running_nm = 9550 * power_kw * unit.efficiency_pct[column] / 100 / (speed_rpm / unit.true_ratio)
        found["worm.power"] = factor * power_kw, unit.power_kw[column] * speed_rpm / SPEEDS_RPM[column]
    else:
        running_nm = abs(line["torque_nm"])
    torque_nm = factor * max(running_nm, abs(line.get("start_torque_nm", 0)), abs(line.get("stop_torque_nm", 0)))
    found["worm.torque"] = torque_nm, unit.torque_nm[column]
    arm_mm = unit.bearing_distance_mm
    found["worm.overhung_load"] = (
        torque_nm / (line["overhung_radius_mm"] / 1000) * OVERHUNG_FACTORS[line["overhung_element"]],
        1000 * unit.overhung_kn[column] * arm_mm / (arm_mm + line["overhung_offset_mm"]),
    )
    return found


def verdict(line):
    if any(load > limit for load, limit in loads_and_limits(line).values()):
        return "fail"
    off_the_shaft = line["overhung_offset_mm"] > UNITS[line["part"]].shaft_end_mm / 2
    return "review" if off_the_shaft or line["input_speed_rpm"] <= 600 or line["starts_per_hour"] >= 10 else "pass"


def random_line(draw, number):
    part = draw.choice(list(UNITS))
    unit = UNITS[part]
    speed_rpm = draw.choice([draw.uniform(20, 1800), draw.choice(SPEEDS_RPM), draw.choice(SPEEDS_RPM[1:]) + 1])

    def torque_nm():
        return draw.choice([1, -1]) * draw.uniform(0.1, 1) * unit.torque_nm[0]

    load = draw.choice(
        [{"torque_nm": torque_nm()}, {"input_power_kw": draw.uniform(0.1, 1) * unit.power_kw[0] * speed_rpm / 1800}]
    )
    inertia = {name: torque_nm() for name in ("start_torque_nm", "stop_torque_nm") if draw.random() < 0.3}
    return {
        "id": str(number),
        "part": part,
        "input_speed_rpm": speed_rpm,
        "hours_per_day": draw.choice([2, 10, 24, draw.uniform(0.1, 3), draw.uniform(3, 24)]),
        "starts_per_hour": draw.choice([0, 1, 9, 10, 60]),
        "load_class": draw.choice(LOAD_CLASSES),
        "one_direction": draw.random() < 0.5,
        "holds_load": False,
        "ambient_c": 20,
        "mounting": "standard",
        "overhung_element": draw.choice(list(OVERHUNG_FACTORS)),
        "overhung_radius_mm": draw.uniform(0.5, 4) * unit.torque_nm[0] / unit.overhung_kn[0],
        "overhung_offset_mm": draw.uniform(-0.5, 0.6) * unit.shaft_end_mm,
        **load,
        **inertia,
    }


def test_the_engine_agrees_with_a_separate_calculation():
    draw = random.Random(1)
    lines = [random_line(draw, number) for number in range(2000)]
    report = gearproof.check({"machine": "CV-1", "revision": "A", "lines": lines})
    for index, (line, summary) in enumerate(zip(lines, report.summaries, strict=True)):
        outcomes = {outcome.rule: outcome for outcome in report.outcomes(index)}
        for rule, (load, limit) in loads_and_limits(line).items():
            assert (outcomes[rule].value, outcomes[rule].limit) == pytest.approx((load, limit), rel=1e-5), line
            assert outcomes[rule].status == ("pass" if load <= limit else "fail"), line
        assert summary.verdict == verdict(line), line
    verdicts = Counter(map(verdict, lines))
    assert min(verdicts["pass"], verdicts["review"], verdicts["fail"]) > 200
