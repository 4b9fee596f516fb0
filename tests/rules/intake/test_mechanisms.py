"""Each expected figure comes from forces on the load, where the product reflects an inertia to the shaft."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rules.intake.duty import duty_columns
from tests.rules.lines import WAVE, WORM, findings_of, report_on, without

G = 9.80665
MOVE = {"accel_time_s": 0.5, "constant_time_s": 2, "dwell_time_s": 3}
HOIST = {"kind": "hoist", "mass_kg": 200, "diameter_mm": 200, "speed_m_s": 0.3, "efficiency_pct": 90, **MOVE}
WORM_FOR_HOIST = {
    "part": "BP135-50",
    "hours_per_day": 8,
    "load_class": "uniform",
    "mounting": "standard",
    "ambient_c": 25,
}


def duty(**mechanism):
    return {name: column.tolist() for name, column in duty_columns({"mechanism": MOVE | mechanism}).items()}


def test_rotary_table():
    # 40 kg at a radius of 0.3 m is 1.8 kg·m². 90° in an effective 2.5 s is 0.62832 rad/s, reached at 1.25664 rad/s².
    found = duty(kind="rotary_table", mass_kg=40, diameter_mm=600, angle_deg=90, friction_torque_nm=1.5)
    assert found["torque_nm"] == pytest.approx([2.26195 + 1.5, 1.5, -2.26195 + 1.5, 0], abs=1e-4)
    assert found["speed_rpm"] == pytest.approx([3, 6, 3, 0])
    assert found["axial_n"] == pytest.approx([392.266] * 4)


def test_robot_joint():
    # The mass at 0.4 m speeds up to 0.4π m/s in 0.5 s.
    weight, inertial = 10 * G, 10 * 0.4 * math.pi / 0.5
    found = duty(kind="robot_joint", mass_kg=10, arm_mm=400, speed_rpm=30)
    up = [weight + inertial, weight, weight - inertial, weight]
    down = [weight - inertial, weight, weight + inertial, weight]
    assert found["torque_nm"] == pytest.approx([force * 0.4 for force in up + down])
    assert found["speed_rpm"] == pytest.approx([15, 30, 15, 0, -15, -30, -15, 0])
    assert found["radial_n"][1] == pytest.approx(weight + 10 * (0.4 * math.pi) ** 2 / 0.4)


def test_belt_conveyor():
    steady = 300 * G * (math.sin(math.radians(10)) + 0.25 * math.cos(math.radians(10)))
    belt = {"mass_kg": 300, "friction": 0.25, "incline_deg": 10, "diameter_mm": 250, "speed_m_s": 0.5}
    found = duty(kind="belt_conveyor", **belt, efficiency_pct=80, drive_ratio=2)
    assert found["torque_nm"][:2] == pytest.approx([(steady + 300) * 0.125 / 1.6, steady * 0.125 / 1.6])
    assert found["speed_rpm"][1] == pytest.approx(0.5 / (math.pi * 0.25) * 60 * 2)
    assert found["radial_n"] == [0] * 4
    direct = duty(kind="belt_conveyor", **belt, efficiency_pct=100, belt_tension_n=700)
    assert direct["radial_n"][1] == pytest.approx(700 + 700 + steady)


def test_hoist_on_two_falls():
    found = duty(**HOIST, falls=2)
    lifting, stopping_the_descent = 200 * (G + 0.6) / 2 / 0.9, 200 * (G + 0.6) / 2
    assert found["torque_nm"][0] == pytest.approx(lifting * 0.1)
    assert found["torque_nm"][6] == pytest.approx(stopping_the_descent * 0.1)
    assert found["radial_n"][0] == pytest.approx(lifting)
    assert found["speed_rpm"][1] == pytest.approx(0.6 / (math.pi * 0.2) * 60)


def test_rack_and_pinion():
    rack = {"mass_kg": 120, "friction": 0.02, "process_force_n": 150, "diameter_mm": 60, "distance_m": 2.5}
    found = duty(kind="rack_and_pinion", **rack, efficiency_pct=95)
    tooth = (120 * 2 + 0.02 * 120 * G + 150) / 0.95
    assert [found["torque_nm"][0], found["torque_nm"][4]] == pytest.approx([tooth * 0.03, -tooth * 0.03])
    assert found["radial_n"][0] == pytest.approx(math.hypot(tooth, tooth * math.tan(math.radians(20))))


def test_ball_screw():
    # The work of one turn, 2π·T·η, moves the load by the lead.
    screw = {"mass_kg": 500, "friction": 0.01, "incline_deg": 90, "lead_mm": 20, "speed_m_s": 0.01}
    found = duty(kind="ball_screw", **screw, efficiency_pct=90)
    assert 2 * math.pi * found["torque_nm"][1] * 0.9 == pytest.approx(500 * G * 0.02)
    assert (found["speed_rpm"][1], found["axial_n"][3]) == pytest.approx((30, 500 * G))


@given(st.floats(1, 900), st.floats(0.05, 3), st.floats(0, 5), st.floats(0.05, 3), st.floats(0.1, 9))
def test_a_lossless_lift_takes_the_energy_that_the_load_gains(mass, accel, constant, decel, height):
    times = {"accel_time_s": accel, "constant_time_s": constant, "decel_time_s": decel}
    found = duty(kind="hoist", mass_kg=mass, diameter_mm=300, distance_m=height, efficiency_pct=100, **times)
    work = [
        t * n * math.pi / 30 * s
        for t, n, s in zip(found["torque_nm"], found["speed_rpm"], found["time_s"], strict=True)
    ]
    assert [sum(work[:4]), sum(work[4:])] == pytest.approx([mass * G * height, -mass * G * height])


def test_a_triangular_move_keeps_its_top_speed():
    table = {"kind": "rotary_table", "mass_kg": 1, "diameter_mm": 100, "friction_torque_nm": 0, "speed_rpm": 70}
    findings = findings_of(without(WAVE, "duty") | {"mechanism": table | MOVE | {"constant_time_s": 0}})[1]
    assert (findings["wave.peak_speed"]["status"], findings["wave.peak_speed"]["value"]) == ("fail", 7000)


def test_a_hoist_holds_its_load_and_shows_its_working():
    line = WORM_FOR_HOIST | {"mechanism": HOIST | {"dwell_time_s": 600}}
    report = report_on(line, line | {"brake": True}, line | {"holds_load": False})
    assert [summary.open for summary in report.summaries[:2]] == [(("worm.self_lock", "fail"),), ()]
    assert report.verdicts[2] == "fail"
    findings = findings_of(line)[1]
    assert findings["worm.torque"]["value"] == pytest.approx(200 * (G + 0.6) * 0.1 / 0.9)
    assert findings["worm.overhung_load"]["value"] == pytest.approx(200 * (G + 0.6) / 0.9)
    assert "T_gravity = m·g·sin θ·r = 200 × 9.8066 × sin 90° × 0.1 = 196.13 Nm" in report.line(0)["derivation"]


def test_a_line_cannot_understate_the_starts_of_its_move():
    findings = findings_of(WORM_FOR_HOIST | {"mechanism": HOIST, "brake": True, "starts_per_hour": 1})[1]
    assert findings["worm.frequent_starts"]["status"] == "review"
    assert findings["worm.frequent_starts"]["value"] == pytest.approx(3600 / 6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mechanism": HOIST | {"kind": "crane"}}, "mechanism.kind: must be rotary_table"),
        ({"mechanism": without(HOIST, "efficiency_pct")}, "mechanism.efficiency_pct: is required"),
        ({"mechanism": HOIST | {"mass": 5}}, "mechanism.mass: is no field of a hoist; did you mean mass_kg?"),
        ({"mechanism": HOIST | {"distance_m": 5}}, "mechanism.speed_m_s: give either this or distance_m"),
        ({"mechanism": HOIST | {"mass_kg": math.nan}}, "mechanism.mass_kg: must be a finite number"),
        ({"mechanism": HOIST, "torque_nm": WORM["torque_nm"]}, "torque_nm: is derived from the mechanism"),
        ({"mechanism": HOIST, "input_speed_rpm": 900}, "input_speed_rpm: is 900, but the move needs 1432.4 rpm"),
    ],
)
def test_a_faulty_mechanism_never_passes(change, message):
    verdict, findings = findings_of(WORM_FOR_HOIST | {"brake": True} | change)
    assert verdict == "incomplete"
    assert message in findings["input.valid"]["message"]
