"""What is wrong with a robot is named, and never taken as zero."""

import sys

import numpy as np
import pytest

from rules.errors import InputError
from tests.formats.reading.robots.arms import TIME, faults, joint, link, motion, pendulum, request, swing, urdf

LOG = motion(j=swing(1, 3)[0])
MESH = '<visual><geometry><mesh filename="$(find arm)/nowhere.stl"/></geometry></visual>'
FINGERS = [joint(name, "tool", f"{name}_tip") + link(f"{name}_tip", 0.1) for name in ("a", "b")]
DIFFERENTIAL = '<transmission><joint name="j"/><joint name="a"/></transmission>'


@pytest.mark.parametrize(
    ("model", "robot", "told"),
    [
        (pendulum(arm=link("arm")), {}, "link arm: robot.urdf: the link has no mass"),
        (pendulum(arm=link("arm", 0)), {}, "link arm: robot.urdf: the link has no mass"),
        (pendulum().replace(link("tool"), link("tool", extra=MESH)), {}, "link tool: robot.urdf: the link has no mass"),
        (pendulum(arm=link("arm", -1)), {}, "the mass is negative"),
        (pendulum(arm=link("arm", "4,5")), {}, "must be a number, not '4,5'"),
        (pendulum(arm=link("arm", "nan")), {}, "must be a number"),
        (pendulum(arm=link("arm", 4, inertia=(1, 1, -1))), {}, "no body has this inertia"),
        (pendulum(arm='<link name="arm"><inertial><mass value="4"/></inertial></link>'), {}, "must have one <inertia>"),
        (pendulum(arm=link("arm", "${mass}")), {}, "unexpanded xacro"),
        (pendulum('<xacro:wrist parent="tool"/>'), {}, "unexpanded xacro"),
        (pendulum('<xacro:include xmlns:xacro="http://www.ros.org/wiki/xacro" filename="w"/>'), {}, "unexpanded xacro"),
        ('<!DOCTYPE r [<!ENTITY e SYSTEM "other.xml">]>' + pendulum("&e;"), {}, "outside references are not read"),
        (pendulum()[:-3], {}, "not valid XML"),
        ("<sdf><model/></sdf>", {}, "this is no URDF"),
        (pendulum(link("stray", 1)), {}, "no joint connects the links 'base' and 'stray'"),
        (pendulum(link("arm", 1)), {}, "2 links are named 'arm'"),
        (pendulum(joint("k", "base", "tool")), {}, "a closed loop is not solved"),
        (pendulum(joint("k", "tool", "base")), {}, "closed loop"),
        (pendulum(joint("k", "tool", "hnd"), link("hand", 1)), {}, "there is no link 'hnd'"),
        (pendulum(axis="0 0 0"), {}, "the axis has no direction"),
        (pendulum().replace("revolute", "floating"), {}, "not 'floating'"),
        (pendulum(FINGERS[0]), {}, "no column is 'a [rad]'"),
        (pendulum(*FINGERS), {"held": {"a": 0, "b": 0}, "payload_kg": 1}, "the arm branches into a and b"),
        (pendulum(FINGERS[0], DIFFERENTIAL), {"held": {"a": 0}}, "j is coupled to a"),
        (urdf(joint("j", "base", "arm"), link("arm", 4, "0.3 0 0")), {"payload_kg": 1}, "robot.payload_offset_mm"),
        (pendulum(), {"payload_kg": None}, "robot.payload_kg: is required"),
        (pendulum(), {"payload_kg": -1}, "robot.payload_kg: must be at least 0"),
        (pendulum(), {"payload_kg": True}, "robot.payload_kg"),
        (pendulum(), {"payload": 5}, "robot.payload: unknown field"),
        (pendulum(), {"payload_kg": 1, "payload_link": "base"}, "no joint moves base"),
        (pendulum(), {"held": {"j": 0}}, "j is held, but the motion has it too"),
        (pendulum(), {"held": {"jj": 0}}, "no joint 'jj' moves by itself"),
        ("../outside.urdf", {}, "there is no file '../outside.urdf' in or below the current folder"),
    ],
)
def test_a_fault_of_the_model(model, robot, told):
    assert told in faults(model, LOG, **robot)


def test_meshes_are_not_opened_and_a_link_can_be_said_to_be_massless():
    model = pendulum(arm=link("arm", 4, extra=MESH)).replace(link("tool"), link("tool", extra=MESH))
    read = request(model, LOG, massless=["tool"])
    assert "problems" not in read.lines[0]
    assert any("count as frames: tool" in notice for notice in read.notices)


SLOW = np.arange(20.0)


@pytest.mark.parametrize(
    ("log", "told"),
    [
        (motion(np.arange(3), j=[0, 0.1, 0]), "3 samples are too coarse"),
        (motion(SLOW, j=np.sin(SLOW)), "in one step, which is too coarse"),
        (motion(SLOW, j=0.2 * (SLOW > 9)), "the speed of j jumps"),
        (motion(j=abs(TIME - 1)), "row 502: robot.motion: the speed of j jumps at 1 s"),
        (motion(j=np.random.default_rng(1).normal(0, 0.02, len(TIME))), "too coarse or too noisy"),
        (motion(np.r_[TIME[:9], TIME[8:]], j=np.zeros(1002)), "the time does not rise"),
        (LOG.replace(" [rad]", ""), "unit"),
        (LOG.replace("[rad]", "[Nm]"), "Nm"),
        (LOG.replace("j [rad]", "joint_1 [rad]"), "no column is 'j [rad]'"),
    ],
    ids=range(9),
)
def test_a_fault_of_the_motion(log, told):
    assert told in faults(pendulum(), log)


@pytest.mark.parametrize(
    ("axis", "line", "told"),
    [
        ("0 1 0", {"joint": "k"}, "the model has no joint 'k'"),
        ("0 1 0", {"joint": "mount"}, "mount is fixed"),
        ("0 1 0", {"duty": [{"time_s": 1, "speed_rpm": 1, "torque_nm": 1}]}, "cannot have a duty too"),
        ("0 1 0", {"face_offset_mm": "far"}, "face_offset_mm: must be a number"),
        ("0 1 0", {"radial_arm_mm": 30}, "radial_arm_mm: is 30, but the robot gives the moment"),
        ("0 1 0", {"mounting": "output_up"}, "the axis of j is level for 100%"),
        ("0 0 1", {"mounting": "horizontal"}, "the axis of j is vertical for 100%"),
        ("0 1 0", {"load_inertia_kgm2": 0.1}, "is 0.1, but j turns up to 0.46 kg·m²"),
    ],
)
def test_a_line_that_contradicts_the_robot(axis, line, told):
    assert told in faults(pendulum(axis=axis), LOG, line)


def test_a_robot_that_no_line_uses_is_refused():
    with pytest.raises(InputError, match="no line names a `joint`"):
        request(pendulum(), LOG, [{"part": "WPU-50-100-CR"}])


def test_without_mujoco_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "mujoco", None)
    assert 'pip install ".[robot]"' in faults(pendulum(), LOG)


def fixed(name, parent="tool", at="0 0 0", rpy="0 0 0", mass=None, centre="0 0 0"):
    return joint(f"to_{name}", parent, name, at, kind="fixed", rpy=rpy) + link(name, mass, centre)


TCP = fixed("tcp", at="0.15 0 0")
CAMERA = fixed("camera", at="0 0 0.5", mass=0.1)
JAW = joint("a", "tool", "jaw", kind="prismatic", extra='<limit lower="0" upper="0.04"/>') + link("jaw", 0.1)
HUNG = link("world") + joint("ceiling", "world", "base", kind="fixed", rpy="3.1416 0 0")
OUT = {"payload_offset_mm": [0, 0, 200]}


@pytest.mark.parametrize(
    ("more", "robot", "told"),
    [
        (TCP + CAMERA, {}, "the arm ends in camera, tool and tcp"),
        (TCP + JAW, {"held": {"a": 0}}, "the arm ends in jaw and tcp"),
        (fixed("nozzle", at="0.2 0 0") + JAW, {"held": {"a": 0}}, "the arm ends in jaw and nozzle"),
        (fixed("tool0") + fixed("ee_link", rpy="0 1.57 0"), OUT, "the arm ends in ee_link and tool0"),
        (fixed("gripper", mass=1, centre="0.09 0 0"), {}, "gripper has its own centre of mass 90 mm beyond"),
        ("", {"payload_offset_mm": [0.2, 0, 0]}, "seems to be in metres"),
        (JAW, {"held": {"a": 20}}, "a cannot stand at 20 m"),
        (FINGERS[0], {"held": {"a": 90}}, "a cannot stand at 90 rad"),
        (HUNG, {"up": "-z"}, "ceiling already tilts the robot"),
    ],
)
def test_a_payload_or_pose_in_doubt_is_asked_for(more, robot, told):
    assert told in faults(pendulum(more), LOG, payload_kg=1, **robot)


@pytest.mark.parametrize(
    ("more", "robot", "carrier"),
    [
        (fixed("tool0") + fixed("ft_frame", rpy="3.14 0 0"), OUT, "tool0"),
        (TCP + fixed("camera", at="0 0 0.1", mass=0.1), {}, "tcp"),
        (fixed("tool0") + fixed("cup", at="0.2 0 0"), {}, "cup"),
        (TCP + CAMERA, {"payload_link": "tcp"}, "tcp"),
    ],
)
def test_the_tip_among_several_frames(more, robot, carrier):
    assert f"of {carrier}, carried" in request(pendulum(more), LOG, payload_kg=1, **robot).notices[0]


@pytest.mark.parametrize(
    ("right", "wrong", "told"),
    [
        ('<origin xyz="0.5', '<orgin xyz="0.5', "has <orgin> where a URDF has <origin>"),
        ('<origin xyz="0.3 0 0"/>', "<pose>0.3 0 0 0 0 0</pose>", "has <pose> where"),
        ('<origin xyz="0.3 0 0"/>', "<origin>0.3 0 0</origin>", "not content between its tags"),
        ("<axis ", "<Axis ", "has <Axis> where"),
        ("<axis xyz", "<axis xzy", "<axis> takes xyz, not xzy"),
    ],
)
def test_a_figure_in_the_wrong_place_is_not_left_to_its_default(right, wrong, told):
    assert told in faults(pendulum().replace(right, wrong), LOG)


def test_a_default_namespace_is_no_fault():
    assert not faults(pendulum().replace("<robot ", '<robot xmlns="http://www.ros.org" '), LOG)


def test_radians_under_a_header_of_degrees():
    angle = swing(1, 3)[0]
    assert "seem to be radians" in faults(pendulum(*FINGERS), motion(unit="deg", j=angle, a=angle, b=angle))
    assert not faults(pendulum(*FINGERS), motion(unit="deg", j=angle * 30, a=angle, b=angle))


def test_milliseconds_under_a_header_of_seconds():
    angle = swing(1, 3)[0]
    assert "check the unit of the time" in faults(pendulum(*FINGERS), motion(TIME * 1000, j=angle, a=angle, b=angle))


def test_an_angle_wraps_only_where_the_joint_can_go_on():
    log, limit = motion(j=(TIME + 2 + np.pi) % (2 * np.pi) - np.pi), '<limit lower="-{0}" upper="{0}"/></joint>'
    assert not faults(pendulum().replace("</joint>", limit.format(6.2), 1), log)
    assert "in one step" in faults(pendulum().replace("</joint>", limit.format(3.15), 1), log)
