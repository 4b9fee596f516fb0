"""The planetary rules against a calculation in plain Python, on figures typed apart from the shipped tables."""

import math
import random

import pytest

import gearproof
from rules.advice.fixes import suggest_fixes

RATIOS = (3, 4, 5, 7, 10, 16, 20, 25, 28, 35, 40, 50, 70, 100)
# Rated, acceleration and emergency torque. A two-stage gearhead has those of its output stage.
OUTPUT_STAGE = {16: 4, 20: 5, 25: 5, 28: 4, 35: 5, 40: 4, 50: 5, 70: 7, 100: 10}
TORQUES = {
    60: {3: (21, 32, 60), 4: (30, 45, 80), 5: (30, 45, 80), 7: (25, 38, 70), 10: (20, 30, 55)},
    70: {3: (45, 65, 120), 4: (70, 100, 180), 5: (70, 100, 180), 7: (60, 90, 160), 10: (40, 60, 110)},
    90: {3: (130, 200, 400), 4: (200, 300, 500), 5: (180, 280, 500), 7: (160, 250, 500), 10: (110, 170, 350)},
    130: {3: (260, 400, 900), 4: (400, 600, 1000), 5: (400, 600, 1000), 7: (360, 550, 950), 10: (280, 420, 900)},
    160: {3: (530, 800, 1500), 4: (800, 1200, 2000), 5: (800, 1200, 2000), 7: (750, 1150, 2000), 10: (550, 850, 1600)},
}
MAX_RPM = {60: 6000, 70: 6000, 90: 4500, 130: 4000, 160: 3500}
# From this ratio on.
NOMINAL_RPM = {
    60: {3: 3500, 7: 4000, 16: 4500, 70: 5000},
    70: {3: 3000, 7: 3500, 70: 4000, 100: 4500},
    90: {3: 2500, 7: 3000, 50: 3500, 70: 4000},
    130: {3: 2100, 5: 2500, 16: 2800, 40: 3200, 70: 3500, 100: 4000},
    160: {3: 1500, 5: 1800, 7: 2500, 16: 2800, 70: 3000},
}
CONSTANT_RPM = {
    60: NOMINAL_RPM[60],
    70: {3: 3100, 4: 3300, 5: 3500, 70: 4500},
    90: {3: 1050, 5: 1700, 7: 3000, 50: 3500, 70: 4000},
    130: {3: 1800, 4: 2000, 5: 2500, 7: 2800, 50: 3200, 70: 3500},
    160: {3: 1100, 4: 1450, 5: 1650, 7: 2500},
}
# Radial and axial force, offset, moment, life constant, exponent, axial over radial.
BEARINGS = {
    (60, "SB"): (1850, 1650, 56, 129.5, 632, 3, 0.26),
    (70, "SB"): (2600, 2300, 67, 221, 1065, 3, 0.26),
    (70, "HB"): (4200, 3800, 64, 343, 1510, 3.33, 0.37),
    (90, "SB"): (4800, 4300, 95, 592, 2898, 3, 0.26),
    (90, "HB"): (6600, 5900, 89, 772, 3325, 3.33, 0.37),
    (130, "SB"): (9000, 8000, 96, 1233, 6395, 3.33, 0.37),
    (160, "SB"): (15000, 13000, 114, 2331, 9795, 3.33, 0.37),
}


def stepped(steps, ratio):
    return steps[max(first for first in steps if first <= ratio)]


def application(chance, size, ratio, bearings):
    """One move and a rest, with loads around the part's limits."""
    torque_nm, radial_n = TORQUES[size][OUTPUT_STAGE.get(ratio, ratio)][0], BEARINGS[size, bearings][0]
    top_rpm, seconds = MAX_RPM[size] / ratio * chance.uniform(0.2, 1.1), chance.choice([0.1, 0.5, 4])
    radial_n *= chance.uniform(0.1, 1.05)
    forces = {"radial_n": radial_n, "axial_n": radial_n * chance.uniform(0, 0.45), "moment_nm": chance.choice([0, 20])}
    moves = [(0.2, 0.5, chance.uniform(0.4, 1.6)), (2, 1, chance.uniform(0.2, 1.2)), (0.2, 0.5, -0.4)]
    duty = [
        {"time_s": seconds * time, "speed_rpm": top_rpm * speed, "torque_nm": torque_nm * torque, **forces}
        for time, speed, torque in [*moves, (chance.uniform(0.1, 4), 0, 0)]
    ]
    duty[0]["radial_n"] *= 1.1
    return {
        "part": f"TQ {size:03} {1 + (ratio > 10)} {ratio} STD {bearings}",
        "duty": duty,
        "radial_arm_mm": chance.uniform(5, 50),
        "axial_arm_mm": chance.uniform(0, 30),
        "shock_torque_nm": torque_nm * chance.uniform(1, 4),
        "shock_count": chance.choice([1000, 1001]),
        "required_life_h": 20000,
        "ambient_c": chance.choice([-20, 25, 30, 40]),
        "mounting": "horizontal",
    }


def status(fails, doubtful=False):
    return "fail" if fails else "review" if doubtful else "pass"


def calculated(line, size, ratio, bearings):
    rated, acceleration, emergency = TORQUES[size][OUTPUT_STAGE.get(ratio, ratio)]
    max_radial, max_axial, offset, max_moment, constant, exponent, share = BEARINGS[size, bearings]
    duty = line["duty"]
    seconds, turns = sum(s["time_s"] for s in duty), sum(s["time_s"] * s["speed_rpm"] for s in duty)
    peak = {name: max(abs(s[name]) for s in duty) for name in duty[0]}
    mean = {n: (sum(s["time_s"] * s["speed_rpm"] * abs(s[n]) ** 3 for s in duty) / turns) ** (1 / 3) for n in duty[0]}

    def moment(of):
        arms = of["radial_n"] * (line["radial_arm_mm"] + offset) + of["axial_n"] * line["axial_arm_mm"]
        return arms / 1000 + of["moment_nm"]

    continuous = 1 - duty[-1]["time_s"] / seconds > 0.6
    mean_rpm, cycles, shock = turns / seconds * ratio, 3600 / seconds, line["shock_torque_nm"]
    life = 16666 / (turns / seconds) * (constant / moment(mean)) ** exponent
    too_many = cycles > 6000 or (cycles > 1000 and 2 * peak["torque_nm"] > acceleration)
    heavy, fast = mean["torque_nm"] > rated, mean_rpm > stepped(NOMINAL_RPM[size], ratio)
    forces = peak["radial_n"] > max_radial or peak["axial_n"] > max_axial
    return {
        "planetary.peak_torque": (status(peak["torque_nm"] > acceleration, too_many), None, acceleration),
        "planetary.shock_torque": (
            status(shock > emergency or (shock > acceleration and line["shock_count"] > 1000)),
            shock,
            emergency,
        ),
        "planetary.average_torque": (
            status(heavy and continuous, heavy or mean_rpm > stepped(CONSTANT_RPM[size], ratio)),
            mean["torque_nm"],
            rated,
        ),
        "planetary.average_speed": (
            status(fast and continuous, fast or line["ambient_c"] > 30),
            mean_rpm,
            stepped(NOMINAL_RPM[size], ratio),
        ),
        "planetary.peak_speed": (
            status(peak["speed_rpm"] * ratio > MAX_RPM[size]),
            peak["speed_rpm"] * ratio,
            MAX_RPM[size],
        ),
        "bearing.moment": (status(moment(peak) > max_moment or forces), moment(peak), max_moment),
        "bearing.life": (status(life < 20000, mean["axial_n"] > share * mean["radial_n"]), life, 20000),
    }


def test_every_part_agrees_with_a_separate_calculation():
    chance = random.Random(12)
    parts = [(size, ratio, bearings) for size, bearings in BEARINGS for ratio in RATIOS] * 4
    lines = [application(chance, *part) for part in parts]
    report, seen = gearproof.check({"lines": lines}), set()
    for index, (line, part) in enumerate(zip(lines, parts, strict=True)):
        outcomes = {outcome.rule: outcome for outcome in report.outcomes(index)}
        for rule, (expected, value, limit) in calculated(line, *part).items():
            found = outcomes[rule]
            assert (found.status, found.limit) == (expected, limit), (rule, line)
            assert value is None or math.isclose(found.value, value, rel_tol=1e-6), (rule, line)
            seen.add((rule, expected))
    assert len(set(report.parts)) == 70
    assert len(seen) == 18, "each rule has met each of its statuses"


@pytest.fixture
def line(pack):
    return dict(pack.families["planetary"].example)


def finding(line, rule):
    return next(f for f in gearproof.check({"lines": [line]}).line(0)["findings"] if f["rule"] == rule)


def test_standard_bearings_are_taken_and_said(line):
    line |= {"radial_arm_mm": 20, "axial_arm_mm": 0, "duty": [s | {"radial_n": 1000} for s in line["duty"]]}
    assert "SB" in " ".join(finding(line, "bearing.moment")["assumed"])
    assert not finding(line | {"part": "TQ 090 1 10 SB"}, "bearing.moment")["assumed"]


def test_a_field_cannot_overrule_the_order_code(line):
    contradicted = line | {"part": "TQ 090 1 10 STD", "backlash_class": "LOW", "max_backlash_arcsec": 120}
    assert "the order code says STD" in finding(contradicted, "input.valid")["message"]
    assert finding(contradicted, "accuracy.backlash")["status"] == "fail"


def test_a_fast_cycle_is_not_hidden_by_writing_it_many_times(line):
    fast = [{"time_s": 0.5, "speed_rpm": 100, "torque_nm": 100}, {"time_s": 1, "speed_rpm": 0, "torque_nm": 0}]
    assert {finding(line | {"duty": fast * times}, "planetary.peak_torque")["status"] for times in (1, 50)} == {
        "review"
    }


def test_a_noisy_log_has_the_cycles_of_its_moves(line):
    chance = random.Random(1)
    moving = [step % 500 < 150 for step in range(5000)]
    log = {
        "time_s": [0.01] * len(moving),
        "speed_rpm": [100.0 * on + chance.uniform(-0.5, 0.5) for on in moving],
        "torque_nm": [100.0 * on + chance.uniform(-0.5, 0.5) for on in moving],
    }
    assert gearproof.check({"lines": [line | {"part": "TQ 090 1 10 S5", "duty": log}]}).verdict == "pass"


def test_a_search_and_a_fix_find_the_next_size(pack, line):
    line["duty"] = [segment | {"torque_nm": 2 * segment["torque_nm"]} for segment in line["duty"]]
    wanted = {name: value for name, value in line.items() if name != "part"} | {"family": "planetary", "ratio": 10}
    (found,) = gearproof.select({"lines": [wanted]})["lines"]
    assert [candidate["part"] for candidate in found["candidates"]] == ["TQ-130-10", "TQ-160-10"]
    assert suggest_fixes(pack, line)[0]["changes"] == {"part": "TQ-130-10"}


def test_fixes_try_the_order_codes_options_and_keep_the_others(pack, line):
    # 5,000 N is above the 4,800 N of size 090 with standard bearings.
    line |= {"part": "TQ 090 1 10 LOW S5 SB", "radial_arm_mm": 10, "axial_arm_mm": 0, "max_backlash_arcsec": 120}
    line["duty"] = [segment | {"radial_n": 5000} for segment in line["duty"]]
    options = {"backlash_class": "LOW", "duty_type": "S5"}
    assert [fix["changes"] for fix in suggest_fixes(pack, line)[:2]] == [
        {"part": "TQ-090-10", "output_bearings": "HB", **options},
        {"part": "TQ-130-10", "output_bearings": "SB", **options},
    ]


@pytest.mark.parametrize(
    ("text", "part", "special"),
    [
        ("Bonfiglioli TQ-090-10, low noise", "TQ-090-10", ""),
        ("tq_130_2_35_low_110b1_cd24_s1_sb_kl", "TQ-130-35", ""),
        ("TQ90 1:7", "TQ-090-7", ""),
        ("TQ 090 1 10 STD XY S5 HB KE", "TQ-090-10", "XY"),
        ("TQ 090 1 10 SB HB", "TQ-090-10", "SB HB"),
        ("TQ-090-10-V2", "TQ-090-10", "V2"),
        *((text, None, "") for text in ("TQ 090 2 10", "TQ 090 3 10", "TQK 090 2 20", "TQ 090", "TQ-090-8")),
    ],
)
def test_order_codes(pack, text, part, special):
    identity = pack.catalog.identify(text)
    assert (identity.part if identity.known else None, identity.special) == (part, special)
