"""Properties of the verdicts, on seeded variations of each family's own example."""

import random
from copy import deepcopy

import pytest

from rules.advice.trials import offers
from rules.intake.mechanisms import mechanism_duty
from rules.language.pack import shipped_pack
from tests.rules.lines import report_on, segment, without

PACK = shipped_pack()
SEVERITY = ["pass", "review", "incomplete", "fail"]
LINES = 150
LOADS = ("torque_nm", "axial_n", "moment_nm", "shock_torque_nm", "start_torque_nm", "overhung_force_n")
every_family = pytest.mark.parametrize("family", PACK.families)
cycle_families = pytest.mark.parametrize("family", PACK.cycle_families)


def base_line(family, rng):
    """The family's example, on its own part or on another that is near it in size and ratio."""
    line = without(PACK.families[family].example, "duty")
    own = PACK.catalog.edition_for(line["part"]).attributes(line["part"])
    near = [o.part for o in offers(PACK) if (o.family, o.ratio) == (family, own["ratio"]) and o.size >= own["size"]]
    return line | {"part": rng.choice([line["part"], rng.choice(near)])}


def random_line(family, rng):
    line = base_line(family, rng)
    extras = {"shock_torque_nm": rng.uniform(20, 400), "holds_load": False}
    if rng.random() < 0.3:
        extras |= {"holds_load": True, "brake_torque_nm": rng.uniform(0.2, 9)}
    if family in PACK.cycle_families:
        forces = rng.choice([{}, {"radial_n": 200, "axial_n": 100}, {"moment_nm": 20}])
        moves = [
            segment(rng.choice([0.05, 1, 8, 40]), rng.choice([0, 5, 20, 35]), rng.choice([3, 20, 60]), **forces)
            for _ in range(rng.randint(1, 3))
        ] + [segment(1, 10, 10, **forces), segment(rng.choice([0.2, 30]), 0, 0, **forces)]
        back = [row | {"speed_rpm": -row["speed_rpm"]} for row in moves] * (rng.random() < 0.7)
        arms = {"radial_arm_mm": 20, "axial_arm_mm": 10} if "radial_n" in forces else {}
        line |= {"duty": moves + back, "load_class": "uniform", "required_life_h": 2000, **arms}
    else:
        line["torque_nm"] *= rng.uniform(0.3, 2)
        extras |= {"start_torque_nm": rng.uniform(100, 600), "overhung_force_n": rng.uniform(0, 6000)}
    return line | {name: value for name, value in extras.items() if rng.random() < 0.7}


def random_lines(family):
    rng = random.Random(family)
    return [random_line(family, rng) for _ in range(LINES)]


def open_findings(lines):
    return [dict(summary.open) for summary in report_on(*lines).summaries]


@every_family
def test_the_example_passes_and_its_variations_reach_every_verdict(family):
    assert report_on(PACK.families[family].example).verdict == "pass"
    assert {"pass", "review", "fail"} <= set(report_on(*random_lines(family)).verdicts)


@every_family
def test_a_higher_load_never_improves_a_verdict(family):
    rng, lines = random.Random(1), random_lines(family)
    before = report_on(*lines).verdicts
    # More radial force alone can bring a bearing into the range of its maker's formula, so the axial rises too.
    for name in (*LOADS, "radial_n"):
        heavier = deepcopy(lines)
        for record in (record for line in heavier for record in (line, *line.get("duty", [])) if name in record):
            factor = rng.choice([1, 1.2, 3])
            record |= {field: record[field] * factor for field in {name, name.replace("radial", "axial")}}
        for line, was, now in zip(heavier, before, report_on(*heavier).verdicts, strict=True):
            assert SEVERITY.index(now) >= SEVERITY.index(was), (name, line)


@cycle_families
@pytest.mark.parametrize(
    "rewritten",
    [
        lambda duty: [row | {"time_s": row["time_s"] * share} for row in duty for share in (0.1, 0.6, 0.3)],
        lambda duty: duty * 4,
        lambda duty: duty[2:] + duty[:2],
    ],
    ids=["split", "repeated", "begun elsewhere"],
)
def test_writing_the_same_duty_otherwise_changes_nothing(family, rewritten):
    lines = random_lines(family)
    assert open_findings([line | {"duty": rewritten(line["duty"])} for line in lines]) == open_findings(lines)


@cycle_families
def test_restating_what_the_duty_shows_changes_nothing(family):
    lines = [line for line in random_lines(family) if any(row["speed_rpm"] < 0 for row in line["duty"])]
    swings = [sum(6 * row["speed_rpm"] * row["time_s"] for row in x["duty"] if row["speed_rpm"] > 0) for x in lines]
    restated = [line | {"swing_deg": swing, "one_direction": False} for line, swing in zip(lines, swings, strict=True)]
    assert report_on(*restated).verdicts == report_on(*lines).verdicts
    one_way = [line | {"duty": [row for row in line["duty"] if row["speed_rpm"] > 0]} for line in lines]
    assert report_on(*(line | {"one_direction": True} for line in one_way)).verdicts == report_on(*one_way).verdicts


def random_mechanism(rng, speed_rpm):
    move = {"accel_time_s": rng.choice([0.2, 1]), "constant_time_s": rng.choice([0, 2, 15]), "own_bearings": True}
    move |= {"decel_time_s": rng.choice([0.1, 1]), "dwell_time_s": rng.choice([0, 1, 900])}
    slide = {"diameter_mm": 200, "speed_m_s": speed_rpm * 0.010472, "efficiency_pct": 90}
    kinds = [
        {"kind": "rotary_table", "diameter_mm": 500, "friction_torque_nm": 2, "speed_rpm": speed_rpm},
        {"kind": "robot_joint", "arm_mm": 200, "speed_rpm": speed_rpm},
        {"kind": "hoist", **slide},
        {"kind": "belt_conveyor", "friction": 0.3, **slide},
        {"kind": "rack_and_pinion", "friction": 0.1, "incline_deg": rng.choice([0, 30]), **slide},
    ]
    return move | rng.choice(kinds) | {"mass_kg": rng.choice([2, 10, 40, 400])}


def loads_derived_from(mechanism, family, ratio):
    duty = mechanism_duty(mechanism)
    loads = {"holds_load": any(row["torque_nm"] for row in duty[3::4])}
    if family in PACK.cycle_families:
        # A disc of 0.25 m radius, an arm of 0.2 m, or a drum, pulley or pinion of 0.1 m radius.
        radius_squared = {"rotary_table": 0.25**2 / 2, "robot_joint": 0.2**2}.get(mechanism["kind"], 0.1**2)
        return loads | {"duty": duty, "load_inertia_kgm2": mechanism["mass_kg"] * radius_squared}
    for first, name in enumerate(["start_torque_nm", "torque_nm", "stop_torque_nm"]):
        loads[name] = max(abs(row["torque_nm"]) for row in duty[first::4])
    starts = len(duty) / 4 * 3600 / sum(row["time_s"] for row in duty)
    return loads | {"input_speed_rpm": duty[1]["speed_rpm"] * ratio, "starts_per_hour": starts}


@every_family
def test_a_mechanism_and_the_duty_that_it_derives_agree(family):
    rng, described, typed = random.Random(family), [], []
    for _ in range(LINES):
        line = without(base_line(family, rng), "torque_nm", "input_speed_rpm", "starts_per_hour", "holds_load")
        ratio = PACK.catalog.edition_for(line["part"]).attributes(line["part"])["ratio"]
        mechanism = random_mechanism(rng, min(rng.choice([1500, 1750]) / ratio, 60))
        described.append(line | {"brake": True, "mechanism": mechanism})
        typed.append(line | {"brake": True} | loads_derived_from(mechanism, family, ratio))
    verdicts = report_on(*described).verdicts
    assert {"pass", "fail"} <= set(verdicts)
    assert verdicts == report_on(*typed).verdicts
    assert not [rule for found in open_findings(described) for rule in found if rule.startswith("agree.")]
