"""A robot in a draft: its model solved along its motion, and a study of each joint."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import orjson

from api.console.workbench import parts
from api.console.workbench.controls import Control, Controls, controls_of, families_of, own_control
from api.console.workbench.draft import Draft
from api.console.workbench.shelf import shelf
from api.console.workbench.study import Study
from api.console.workbench.texts import LOST, read_text, texts_of
from formats.reading import Upload, read_upload
from formats.reading.robots import joints_of
from formats.reading.robots.fields import Robot
from rules.advice.trials import changes_for
from rules.errors import InputError
from rules.intake.request import Request
from rules.language.pack import Pack

FILES = ("robot.urdf", "robot.motion")
OFFSETS = tuple(f"robot.payload_{axis}" for axis in "xyz")
# The model gives the moment about the output face, which leaves these nothing to say.
FROM_THE_MODEL = ("radial_arm_mm", "axial_arm_mm")
# What a joint states is held against the model.
_FOR_THE_SOLVER = ("face_offset_mm", "mounting", "load_inertia_kgm2")


def _about(name: str) -> str:
    return Robot.model_fields[name].description or ""


_UP = own_control("robot.up", "Upward axis", "choice", "The root link's axis that points up; z if empty")
OF_THE_ROBOT = {
    control.field.name: control
    for control in (
        own_control("robot.payload_kg", "Payload", "number", _about("payload_kg"), "kg"),
        *(own_control(name, f"Payload centre {name[-1]}", "number", "In its link's frame", "mm") for name in OFFSETS),
        own_control("robot.payload_inertia_kgm2", "Payload inertia", "number", _about("payload_inertia_kgm2"), "kg·m²"),
        own_control("robot.payload_link", "Payload link", about=_about("payload_link")),
        _UP._replace(field=_UP.field._replace(choices=("x", "y", "z", "-x", "-y", "-z"))),
        own_control("robot.massless", "Links without mass", about="Their names, with spaces between"),
        own_control("robot.held", "Joints that stand still", about="Such as finger=0.02, in rad or m"),
    )
}
OF_A_JOINT = {
    "ratio": own_control("ratio", "Ratio", "number", "Any ratio, if empty"),
    "face_offset_mm": own_control("face_offset_mm", "Face offset", "number", "From the joint's origin", "mm"),
}


class Joint(NamedTuple):
    name: str
    # With no part, and with the chosen or else the lightest one.
    open: Study
    study: Study

    def field(self, name: str) -> str:
        return _of_joint(self.name, name)

    def peak(self, column: str) -> float:
        return float(np.abs(self.open.origin["duty"][column]).max())


@dataclass
class RobotStudy:
    controls: Controls
    joints: list[Joint] = field(default_factory=list)
    # By the form's field.
    errors: dict[str, str] = field(default_factory=dict)
    needs: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def _of_joint(joint: str, name: str) -> str:
    return f"joint.{name}.{joint}"


def study_robot(pack: Pack, draft: Draft, ids: dict[str, str] | None = None) -> RobotStudy:
    """`ids` are the positions that a stored machine has for the joints."""
    own = {n: c for n, c in controls_of(pack, families_of(pack, "cycle")).items() if _is_a_condition(n)}
    result = RobotStudy(OF_THE_ROBOT | OF_A_JOINT | own)
    urdf, motion = files = [shelf.get(draft.get(name, "")) for name in FILES]
    result.errors |= {name: LOST for name, file in zip(FILES, files, strict=True) if name in draft and not file}
    result.needs += [name for name in (*FILES, "robot.payload_kg") if name not in draft]
    robot = _robot(draft, result)
    if urdf is None or motion is None or result.needs or result.errors:
        return result
    try:
        names = joints_of(urdf.name, lambda _: urdf)
        lines = [{"id": (ids or {}).get(name, name), "joint": name, **_stated(draft, name, result)} for name in names]
        solved = _solved(pack, urdf, motion, orjson.dumps({"robot": robot, "lines": lines}))
    except InputError as error:
        _complain(result, [(problem.place, problem.field, problem.cause) for problem in error.problems])
        return result
    faults = [(p.get("place", ""), p["field"], p["cause"]) for line in solved.lines for p in line.get("problems", ())]
    if of_the_robot := [fault for fault in dict.fromkeys(faults) if fault[1].startswith("robot")]:
        _complain(result, of_the_robot)
    else:
        result.notices = solved.notices
        result.joints = [_joint(pack, draft, name, line, own) for name, line in zip(names, solved.lines, strict=True)]
    for joint in result.joints:
        result.needs += [name for name in joint.study.needs if name in own and name not in result.needs]
        for name, cause in joint.study.errors.items():
            name = "ratio" if name.endswith("_ratio") and name.startswith("_") else name
            result.errors[name if name in draft and joint.field(name) not in draft else joint.field(name)] = cause
    return result


def _is_a_condition(name: str) -> bool:
    return "." not in name and name not in ("part", "maker", "edition", "description", *FROM_THE_MODEL)


def _complain(result: RobotStudy, faults: list[tuple[str, str, str]]) -> None:
    for place, name, cause in faults:
        name = next((known for known in (*FILES, *OF_THE_ROBOT) if name.startswith(known)), FILES[0])
        text = f"{place}: {cause}" if place else cause
        result.errors[name] = "; ".join(filter(None, [result.errors.get(name), text]))


def _value(draft: Draft, name: str, control: Control, result: RobotStudy) -> Any:
    try:
        if name not in draft:
            return None
        # The reader of choices passes over signs, and would take -z for z.
        return draft[name] if name == "robot.up" else read_text(draft[name], control)
    except ValueError as error:
        result.errors[name] = str(error)
        return None


def _robot(draft: Draft, result: RobotStudy) -> dict[str, Any]:
    values = {name: _value(draft, name, control, result) for name, control in OF_THE_ROBOT.items()}
    offsets = [values.pop(name) for name in OFFSETS]
    robot = {name.removeprefix("robot."): value for name, value in values.items() if value is not None}
    if any(offset is not None for offset in offsets):
        robot["payload_offset_mm"] = [offset or 0 for offset in offsets]
    if "massless" in robot:
        robot["massless"] = robot["massless"].replace(",", " ").split()
    if "held" in robot:
        robot["held"] = dict(pair.partition("=")[::2] for pair in robot["held"].split())
    return robot


def _stated(draft: Draft, joint: str, result: RobotStudy) -> dict[str, Any]:
    typed = {name: _of_joint(joint, name) if _of_joint(joint, name) in draft else name for name in _FOR_THE_SOLVER}
    values = {name: _value(draft, typed[name], result.controls[name], result) for name in typed}
    return {name: value for name, value in values.items() if value is not None}


@lru_cache(maxsize=2)
def _solved(pack: Pack, urdf: Upload, motion: Upload, request: bytes) -> Request:
    content = orjson.loads(request)
    content["robot"] |= {"urdf": urdf.name, "motion": motion.name}
    return read_upload(Upload("workbench.json", orjson.dumps(content)), pack, traces=[urdf, motion]).request


def _joint(pack: Pack, draft: Draft, name: str, line: dict[str, Any], own: Controls) -> Joint:
    typed = {field: draft.get(_of_joint(name, field)) or draft.get(field, "") for field in (*own, "ratio")}
    ratio = typed.pop("ratio")
    texts = texts_of(line) | {field: text for field, text in typed.items() if text}
    texts |= {"_kind": "cycle", "_min_ratio": ratio, "_max_ratio": ratio}
    unchosen = Study(pack, texts, line)
    passing = unchosen.search.with_verdict("pass")
    offer = parts.offer_for(pack, draft.get(_of_joint(name, "part"), "")) or (passing[0].offer if passing else None)
    if offer is None:
        return Joint(name, unchosen, unchosen)
    chosen = {field: value for field, value in changes_for(pack, unchosen.line, offer).items() if value}
    return Joint(name, unchosen, Study(pack, texts | chosen, line))
