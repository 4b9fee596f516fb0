"""Joint loads against closed-form statics and dynamics."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.formats.reading.robots.arms import TIME, G, duty, faults, joint, link, motion, pendulum, swing, urdf

INNER = slice(1, -1)
CREEP = motion(j=1e-4 * TIME)


def test_an_arm_held_level_carries_its_weight_and_the_payload():
    found = duty(pendulum(), CREEP, payload_kg=2)
    assert_allclose(found["torque_nm"], -(4 * 0.3 + 2 * 0.5) * G, rtol=1e-6)
    assert_allclose(found["radial_n"], 6 * G, rtol=1e-6)
    assert not found["axial_n"].any() and not found["moment_nm"].any()
    assert found["time_s"].sum() == pytest.approx(2)


def test_the_face_offset_is_a_lever_for_the_radial_force():
    found = duty(pendulum(), CREEP, {"face_offset_mm": -40}, payload_kg=2)
    assert_allclose(found["moment_nm"], 6 * G * 0.04, rtol=1e-6)


def test_a_payload_beside_the_arm_tilts_the_bearing_unless_the_face_is_under_it():
    robot = {"payload_kg": 2, "payload_offset_mm": [100, 150, 0]}
    found = duty(pendulum(), CREEP, **robot)
    assert_allclose(found["torque_nm"], -(4 * 0.3 + 2 * 0.6) * G, rtol=1e-6)
    assert_allclose(found["moment_nm"], 2 * G * 0.15, rtol=1e-6)
    assert_allclose(duty(pendulum(), CREEP, {"face_offset_mm": 50}, **robot)["moment_nm"], 0, atol=1e-6)


@pytest.mark.parametrize(("axis", "up", "sign"), [("0 0 1", "z", 1), ("0 0 1", "-z", -1), ("0 1 0", "y", 1)])
def test_a_turret_carries_the_weight_along_its_axis_and_the_centrifugal_force_across_it(axis, up, sign):
    found = duty(pendulum(axis=axis), motion(j=3 * TIME), payload_kg=2, up=up)
    assert_allclose(found["speed_rpm"], 3 * 30 / np.pi, rtol=1e-6)
    assert_allclose(found["torque_nm"], 0, atol=1e-5)
    assert_allclose(found["axial_n"], sign * 6 * G, rtol=1e-6)
    assert_allclose(found["radial_n"], 2.2 * 3**2, rtol=1e-6)
    assert_allclose(found["moment_nm"], 2.2 * G, rtol=1e-6)


@settings(max_examples=10, deadline=None)
@given(st.floats(0.1, 2), st.floats(1, 6), st.floats(0, 9), st.floats(0, 0.5))
def test_a_pendulum(amplitude, omega, payload, own_inertia):
    q, _, a = swing(amplitude, omega)
    found = duty(pendulum(), motion(j=q), payload_kg=payload, payload_inertia_kgm2=own_inertia)
    expected = (0.1 + 4 * 0.3**2 + payload * 0.5**2 + own_inertia) * a - (1.2 + payload * 0.5) * G * np.cos(q)
    assert_allclose(found["torque_nm"][INNER], expected[INNER], atol=1e-3 * abs(expected).max())


def test_two_links_in_a_level_plane_by_lagranges_equations():
    model = urdf(
        joint("j", "base", "upper", axis="0 0 1"),
        link("upper", 5, "0.2 0 0", (0.01, 0.08, 0.08)),
        joint("k", "upper", "fore", "0.45 0 0", axis="0 0 1"),
        link("fore", 3, "0.15 0 0", (0.01, 0.03, 0.03)),
    )
    (q1, v1, a1), (q2, v2, a2) = swing(1, 3), swing(1.4, 5)
    fore, coupling = 0.03 + 3 * 0.15**2, 3 * 0.45 * 0.15
    shared = fore + coupling * np.cos(q2)
    whole = 0.08 + 5 * 0.2**2 + 3 * 0.45**2 + fore + 2 * coupling * np.cos(q2)
    shoulder = whole * a1 + shared * a2 - coupling * np.sin(q2) * (2 * v1 * v2 + v2**2)
    elbow = shared * a1 + fore * a2 + coupling * np.sin(q2) * v1**2
    for name, expected in (("j", shoulder), ("k", elbow)):
        assert_allclose(
            duty(model, motion(j=q1, k=q2), {"joint": name})["torque_nm"][INNER], expected[INNER], atol=5e-3
        )


def test_a_wheel_on_a_turning_fork_has_a_gyroscopic_moment():
    model = urdf(
        joint("k", "base", "fork", axis="0 0 1", kind="continuous"),
        link("fork", 1),
        joint("j", "fork", "wheel", kind="continuous"),
        link("wheel", 2, inertia=(0.05, 0.1, 0.05)),
    )
    # The wheel's angle is logged within one turn.
    found = duty(model, motion(k=2 * TIME, j=(30 * TIME) % (2 * np.pi)))
    assert_allclose(found["moment_nm"], 0.1 * 30 * 2, rtol=1e-5)


def test_a_slide_under_the_arm_adds_its_acceleration():
    model = urdf(
        joint("slide", "base", "carriage", axis="0 0 1", kind="prismatic"),
        link("carriage", 9),
        joint("j", "carriage", "arm"),
        link("arm", 4, "0.3 0 0"),
    )
    assert_allclose(duty(model, motion(slide=TIME**2, j=0 * TIME))["torque_nm"], -1.2 * (G + 2), rtol=1e-5)


def test_a_turned_joint_frame_and_a_turned_inertia():
    # Rolled by 90°, the frame's y points up. The inertial frame is rolled again, so its z lies along that axis.
    arm = link("arm", 4, inertia=(0.2, 0.3, 0.45)).replace('xyz="0 0 0"', f'rpy="{np.pi / 2} 0 0"')
    found = duty(urdf(joint("j", "base", "arm", rpy=f"{np.pi / 2} 0 0"), arm), motion(j=TIME**2))
    assert_allclose(found["torque_nm"], 0.45 * 2, rtol=1e-5)
    assert_allclose(found["axial_n"], 4 * G, rtol=1e-6)


def test_branches_held_joints_and_mimics_each_keep_their_own_position():
    model = pendulum(
        joint("left", "arm", "a", "0.5 0 0"),
        joint("right", "arm", "b", "0.1 0 0", extra='<mimic joint="left" multiplier="2" offset="1"/>'),
        link("a", 1, "0.2 0 0"),
        link("b", 3, "0.2 0 0"),
    )
    levers = 1.2 + 1 * (0.5 + 0.2 * np.cos(0.5)) + 3 * (0.1 + 0.2 * np.cos(2))
    assert_allclose(duty(model, CREEP, held={"left": 0.5})["torque_nm"][0], -levers * G, rtol=1e-6)


@pytest.mark.parametrize("decimals", [4, 6])
def test_rounded_positions_at_a_high_rate_do_not_become_acceleration(decimals):
    time = np.arange(4001) * 0.001
    found = duty(pendulum(axis="0 0 1"), motion(time, decimals, j=swing(1, 3, time)[0]))
    assert abs(found["torque_nm"]).max() == pytest.approx(0.46 * 9, rel=0.08)


def test_a_short_real_peak_is_not_smoothed_away_with_the_rounding():
    time = np.arange(4001) * 0.001
    jolt = np.cumsum(np.cumsum(np.where((time > 2.0005) & (time < 2.0065), 80, 0))) * 0.001**2
    found = duty(pendulum(axis="0 0 1"), motion(time, 6, j=swing(1, 3, time)[0] + jolt))
    assert found["torque_nm"].max() == pytest.approx(0.46 * (80 - 9 * np.sin(6)), rel=0.03)


def test_uneven_times_and_degrees():
    time = np.cumsum(np.random.default_rng(1).uniform(0.002, 0.006, 600))
    found = duty(pendulum(axis="0 0 1"), motion(time, unit="deg", j=np.degrees(time**2)))
    assert_allclose(found["torque_nm"], 0.46 * 2, rtol=2e-3)
    assert_allclose(found["speed_rpm"], 2 * time * 30 / np.pi, rtol=1e-3)


def trapezoid(time, ramp_s, top_speed):
    corners = ((0.2, 1), (0.2 + ramp_s, -1), (1.4, -1), (1.4 + ramp_s, 1))
    return sum(sign * top_speed / ramp_s * (time - start).clip(0) ** 2 / 2 for start, sign in corners)


def encoded(position, bits):
    count = 2 * np.pi / 2**bits
    return np.round(position / count + np.random.default_rng(1).normal(0, 0.5, len(position))) * count


@pytest.mark.parametrize(("ramp_s", "bits"), [(0.03, 17), (0.1, 17), (0.3, 14)])
def test_a_ramp_seen_through_a_flickering_encoder(ramp_s, bits):
    found = duty(pendulum(axis="0 0 1"), motion(j=encoded(trapezoid(TIME, ramp_s, 1.5), bits)))
    assert 0.98 < abs(found["torque_nm"]).max() / (0.46 * 1.5 / ramp_s) < 1.35
    assert abs(found["speed_rpm"]).max() == pytest.approx(1.5 * 30 / np.pi, rel=0.03)


def test_noise_does_not_hide_a_jump_in_speed():
    assert "jumps" in faults(pendulum(), motion(j=encoded(trapezoid(TIME, 1e-4, 0.3), 14)))


@pytest.mark.parametrize(
    ("name", "header", "row"),
    [
        ("j", "time [s],j_velocity [rad/s],j_position [rad]", "{t},9,{q}"),
        ("j", "time [s],Position j [rad],j command position [rad]", "{t},{q},0"),
        ("j", "__time,/joint_states/j/effort,/joint_states/j/position", "{t},9,{q}"),
        ("j", "stamp.sec,stamp.nanosec,j [rad]", "{sec},{nanosec},{q}"),
        ("j", "time [s],name,position [rad]", "{t},other,0\n{t},j,{q}"),
        ("elbow_joint", "timestamp actual_q_1 actual_q_2", "{t} 0 {q}"),
    ],
)
def test_the_logs_of_ros_and_controllers(name, header, row):
    rows = (row.format(t=n / 50, q=(n / 50) ** 2, sec=n // 50, nanosec=n % 50 * 20_000_000) for n in range(100))
    model = pendulum(axis="0 0 1").replace('name="j"', f'name="{name}"')
    assert_allclose(duty(model, "\n".join([header, *rows]), {"joint": name})["torque_nm"], 0.46 * 2, rtol=1e-5)
