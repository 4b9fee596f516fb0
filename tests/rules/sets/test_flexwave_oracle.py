"""A second calculator for FLEXWAVE lines, with its own copy of a few catalog rows and nothing from the rule sets."""

import random
from collections import defaultdict
from typing import NamedTuple

import pytest

import gearproof


class Sheet(NamedTuple):
    part: str
    edition: str
    ratio: int
    torques_nm: tuple  # nominal, maximum, emergency stop
    maximum_rpm: int
    base_life_h: int
    bearing: tuple | None  # Dm, L, C, allowable moment
    joints: dict  # holes, tightening torque, transmitted torque


CN, US, DE = "flexwave-cn", "flexwave-us", "flexwave-de"
FLANGE, INTERNAL, FLEX = "output_flange", "internal_gear", "flex_gear"
# fmt: off
SHEETS = [
    Sheet("WPU-35-100-CR", CN, 100, (10, 36, 70), 8500, 10000, (0.035, 0.0095, 4700, 41),
          {FLANGE: (6, 4.3, 56), INTERNAL: (8, 4.3, 210)}),
    Sheet("WPC-80-120-CR", CN, 120, (178, 459, 892), 4800, 10000, None,
          {FLEX: (8, 36, 539), INTERNAL: (16, 8.7, 1048)}),
    Sheet("WPU-63-160-SRJ", CN, 160, (87, 229, 408), 5600, 10000, (0.085, 0.0296, 21800, 258),
          {FLEX: (12, 4.3, 495), INTERNAL: (16, 4.3, 498)}),
    Sheet("WPG-42-80-CR", CN, 80, (29, 56, None), 7300, 10000, (0.0425, 0.0095, 5290, 64),
          {FLANGE: (6, 8.7, 106), INTERNAL: (8, 4.3, 230)}),
    Sheet("WPU-63-50-CDH", CN, 50, (27, 69, 127), 5600, 7000, (0.0856, 0.0092, 25100, 258),
          {FLANGE: (8, 8.7, 382), INTERNAL: (10, 4.3, 412)}),
    Sheet("WPS-50-160-SN", US, 160, (47, 96, 172), 6500, 7000, (0.07, 0.0195, 14600, 187),
          {FLEX: (12, 1.9, 234), INTERNAL: (16, 1.9, 230)}),
    Sheet("WPU-42-120-CF", DE, 120, (28, 63, 129), 7300, 7000, (0.041, 0.0098, 6340, 55.8),
          {FLANGE: (6, 8.7, 106), INTERNAL: (6, 4.3, 172)}),
    Sheet("WPU-80-80-SDH", DE, 80, (82, 212, 334), 4800, 7000, (0.113, 0.0257, 23700, 290),
          {FLEX: (12, 8.7, 1037), INTERNAL: (12, 8.7, 778)}),
]
# fmt: on
IMPACT_FACTORS = {"uniform": 1.0, "moderate": 1.2, "heavy": 1.5}


def random_line(sheet, rng):
    """A line whose loads scatter around the part's limits."""

    def signed(largest):
        return rng.uniform(0.02, 1) * largest * rng.choice((-1, 1))

    torque_nm = sheet.torques_nm[1] * rng.choice((0.4, 1.3))
    speed_rpm = sheet.maximum_rpm / sheet.ratio * rng.choice((0.4, 1.3))
    rating_n = sheet.bearing[2] if sheet.bearing else 0
    radial_n, axial_n = rating_n * rng.choice((0.02, 0.3)), rating_n * rng.choice((0.02, 0.6))
    duty = [
        {
            "time_s": rng.uniform(0.1, 5),
            "speed_rpm": signed(speed_rpm) if index == 0 or rng.random() < 0.7 else 0,
            "torque_nm": signed(torque_nm),
            "radial_n": signed(radial_n),
            "axial_n": signed(axial_n),
        }
        for index in range(rng.randint(1, 5))
    ]
    bolts = [
        {"joint": joint, "count": rng.randint(1, holes), "tightening_nm": tightening_nm * rng.uniform(0.4, 1)}
        for joint, (holes, tightening_nm, _) in sheet.joints.items()
        if rng.random() < 0.7
    ]
    return {
        "part": sheet.part,
        "edition": sheet.edition,
        "ambient_c": 20,
        "mounting": "horizontal",
        "duty": duty,
        "bolts": bolts,
        "required_life_h": rng.uniform(2000, 30000),
        "output_member": rng.choice((FLEX, INTERNAL)),
        "load_class": rng.choice(list(IMPACT_FACTORS)),
        "radial_arm_mm": rng.uniform(0, 80),
        "axial_arm_mm": rng.choice((0, rng.uniform(0, 30))),
        "shock_torque_nm": signed(3 * sheet.torques_nm[1]),
    }


def calculate(sheet, line):
    """Each rule's value and limit."""
    duty = line["duty"]
    turns = [abs(segment["speed_rpm"]) * segment["time_s"] for segment in duty]

    def peak(name):
        return max(abs(segment[name]) for segment in duty)

    def mean(name, power):
        return (sum(n * abs(s[name]) ** power for n, s in zip(turns, duty, strict=True)) / sum(turns)) ** (1 / power)

    nominal_nm, maximum_nm, emergency_nm = sheet.torques_nm
    reduction = sheet.ratio + (line["output_member"] == INTERNAL)
    output_rpm = sum(turns) / sum(segment["time_s"] for segment in duty)
    shock_nm = abs(line["shock_torque_nm"])
    life_h = sheet.base_life_h * (nominal_nm / mean("torque_nm", 3)) ** 3 * 2000 / (output_rpm * reduction)
    answers = {
        "wave.average_torque": (mean("torque_nm", 3), nominal_nm),
        "wave.peak_torque": (peak("torque_nm"), maximum_nm),
        "wave.shock_torque": (shock_nm, emergency_nm or (maximum_nm if shock_nm <= maximum_nm else None)),
        "wave.average_speed": (output_rpm * reduction, 3000),
        "wave.peak_speed": (peak("speed_rpm") * reduction, sheet.maximum_rpm),
        "wave.life": (life_h, line["required_life_h"]),
    }
    fitted = {bolts["joint"]: (bolts["count"], bolts["tightening_nm"]) for bolts in line["bolts"]}
    for joint, (holes, catalog_nm, transmitted_nm) in sheet.joints.items():
        count, tightening_nm = fitted.get(joint, (holes, catalog_nm))
        capacity_nm = transmitted_nm * count / holes * tightening_nm / catalog_nm
        answers[f"bolts.{joint}"] = (max(peak("torque_nm"), shock_nm), capacity_nm)
    if sheet.bearing:
        pitch_m, offset_m, rating_n, allowable_nm = sheet.bearing

        def moment(radial_n, axial_n):
            return radial_n * (line["radial_arm_mm"] / 1000 + offset_m) + axial_n * line["axial_arm_mm"] / 1000

        radial_n, axial_n = mean("radial_n", 10 / 3), mean("axial_n", 10 / 3)
        rollers_n = radial_n + 2 * moment(radial_n, axial_n) / pitch_m
        x, y = (1, 0.45) if axial_n / rollers_n <= 1.5 else (0.67, 0.67)
        load_n = IMPACT_FACTORS[line["load_class"]] * (x * rollers_n + y * axial_n)
        answers["bearing.moment"] = (moment(peak("radial_n"), peak("axial_n")), allowable_nm)
        answers["bearing.life"] = (1e6 / (60 * output_rpm) * (rating_n / load_n) ** (10 / 3), line["required_life_h"])
    return answers


def status(rule, value, limit):
    if limit is None:
        return "review"
    return "pass" if (value >= limit if rule.endswith(".life") else value <= limit) else "fail"


@pytest.mark.parametrize("sheet", SHEETS, ids=lambda sheet: sheet.part)
def test_the_rules_agree_with_a_separate_calculation(sheet):
    rng = random.Random(sheet.part)
    lines = [{"id": str(number)} | random_line(sheet, rng) for number in range(300)]
    report = gearproof.check({"machine": "M", "lines": lines})
    seen = defaultdict(set)
    for index, line in enumerate(lines):
        outcomes = {outcome.rule: outcome for outcome in report.outcomes(index)}
        for rule, (value, limit) in calculate(sheet, line).items():
            found, expected = outcomes[rule], status(rule, value, limit)
            assert (found.status, found.value) == (expected, pytest.approx(value, rel=1e-4)), (rule, line)
            assert found.limit == (limit and pytest.approx(limit, rel=1e-4)), (rule, line)
            assert expected != "fail" or report.verdicts[index] == "fail"
            seen[rule].add(expected)
    both_sides = ({"pass", "fail"}, {"pass", "review"}, {"review"})
    one_sided = {rule for rule, statuses in seen.items() if statuses not in both_sides}
    assert not one_sided, "the random lines must fall on both sides of every limit"
