"""A whole robot on the workbench, when its files are at fault or it is saved again."""

import pytest

from audit.register.reports import load_report
from tests.api.console.workbench.desk import Desk
from tests.api.site import drive

pytest.importorskip("mujoco")

ARM = b"""<robot name="arm"><link name="base"/>
<link name="arm"><inertial><origin xyz="0.5 0 0"/><mass value="4"/>
<inertia ixx="0.01" iyy="0.01" izz="0.01" ixy="0" ixz="0" iyz="0"/></inertial></link>
<joint name="lift" type="continuous"><parent link="base"/><child link="arm"/><axis xyz="0 1 0"/></joint></robot>"""
# One slow turn, so the peak is that of the level arm: 4 kg at 0.5 m.
TURN = ("time [s],lift [deg]\n" + "".join(f"{step / 10},{step * 3.6}\n" for step in range(101))).encode()
CONDITIONS = {"robot.payload_kg": 0, "ratio": 100, "required_life_h": 5000, "ambient_c": 25, "mounting": "horizontal"}
CONDITIONS |= {
    "load_class": "uniform",
    "holds_load": "yes",
    "brake": "yes",
    "joint.part.lift": "WPU-50-100-CR@flexwave-cn",
}


def robot_desk(site, visitor, urdf=ARM, motion=TURN):
    files = {"_file.robot.urdf": ("arm.urdf", urdf), "_file.robot.motion": ("turn.csv", motion)}
    return Desk(visitor(site, "ann", "submitter"), "/workbench/robot").type(CONDITIONS, files=files)


@pytest.mark.parametrize(
    ("files", "named"), [({"urdf": b"<robot"}, "arm.urdf"), ({"motion": TURN.replace(b"lift", b"turn")}, "lift")]
)
def test_a_faulty_file_is_named_and_gives_no_verdict(site, visitor, files, named):
    desk = robot_desk(site, visitor, **files)
    assert desk.verdict == "neutral" and named in desk.text.partition("Cannot be used")[2]
    assert "save:revision" not in desk.type({"_machine": "R"}, "review").buttons


def test_saving_replaces_the_line_of_the_same_joint_and_keeps_the_others(site, visitor):
    site.validated({"machine": "R", "lines": [drive(), {"id": "J1", "joint": "lift", "part": "WPU-35-50-CR"}]})
    desk = robot_desk(site, visitor)
    assert f"Up to {4 * 9.81 * 0.5:.1f} Nm and 6 rpm" in desk.text
    desk.press("review").press("review", _machine="R").press("save:revision")
    site.work(desk.saved)
    with site.store.read() as db:
        report = load_report(db, desk.saved).report
    assert dict(zip(report.ids, report.parts, strict=True)) == {"drive": "BP120-60", "J1": "WPU-50-100-CR"}
