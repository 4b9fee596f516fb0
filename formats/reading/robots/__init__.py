"""Gives each line that names a `joint` the duty that the request's robot puts on it.

The stored request holds the duty and not the robot, so replay and the nightly run need no MuJoCo.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from formats.reading import limits
from formats.reading.files.upload import refusal
from formats.reading.meaning.columns import Context
from formats.reading.robots.fields import IN_METRES, MAX_FACE_OFFSET_MM
from formats.reading.robots.joint_loads import Find, JointLoads, SolvedRobot, open_named, turning_joints
from formats.reading.robots.urdf import read_urdf
from rules.errors import InputError, Problem
from rules.intake.line_schema import MAX_TEXT
from rules.phrases import listing, show

__all__ = ["joints_of", "with_robot_loads"]

Line = Mapping[str, Any]

_ARMS = ("radial_arm_mm", "axial_arm_mm")
_MAX_PROBLEMS = 20
# A wrist turns through every attitude, so only one that it keeps for this share of the cycle contradicts a mounting.
_MOSTLY = 0.8


def joints_of(urdf: Any, find: Find) -> list[str]:
    """The joints that a line can name. This needs neither a motion nor MuJoCo."""
    return turning_joints(read_urdf(open_named(urdf, "robot.urdf", find)))


def with_robot_loads(content: Mapping[str, Any], find: Find, context: Context) -> dict[str, Any]:
    """A request's content without its `robot`. A fault in the robot is a problem of each line that needs it."""
    rest = {name: value for name, value in content.items() if name != "robot"}
    lines = rest.get("lines")
    if content["robot"] is None or not isinstance(lines, list | tuple):
        return rest
    if not any(map(_names_joint, lines)):
        raise refusal("request", "no line names a `joint`, so the robot would go unused", "robot")
    try:
        robot = SolvedRobot(content["robot"], find, context)
    except InputError as error:
        return rest | {"lines": [_with(line, error.problems) if _names_joint(line) else line for line in lines]}
    named = [str(line["joint"]).strip() for line in lines if _names_joint(line)]
    if len(named) * robot.samples > limits.REQUEST_SAMPLES:
        raise refusal("request", f"has more than the limit of {limits.REQUEST_SAMPLES:,} samples", "robot.motion")
    context.notices += robot.notices
    if unnamed := [name for name in turning_joints(robot.model) if name not in named]:
        context.notices.append(f"No line names these joints, so nothing is checked for them: {listing(unnamed)}.")
    return rest | {"lines": [_loaded(line, robot) if _names_joint(line) else line for line in lines]}


def _names_joint(line: Any) -> bool:
    return isinstance(line, Mapping) and line.get("joint") is not None


def _with(line: Line, problems: list[Problem] | tuple[Problem, ...], **fields: Any) -> dict[str, Any]:
    kept = {name: value for name, value in line.items() if name != "face_offset_mm"} | fields
    stated = line.get("problems") or []
    told = [{"field": p.field, "cause": p.cause, "place": p.place} for p in problems[:_MAX_PROBLEMS]]
    return kept | {"problems": [*(stated if isinstance(stated, list) else [stated]), *told]} if told else kept


def _loaded(line: Line, robot: SolvedRobot) -> dict[str, Any]:
    offset = 0 if line.get("face_offset_mm") is None else line["face_offset_mm"]
    try:
        if not _is_number(offset) or not abs(offset) <= MAX_FACE_OFFSET_MM:
            raise refusal(
                "", f"must be a number of millimetres, up to {MAX_FACE_OFFSET_MM:,} either way", "face_offset_mm"
            )
        if 0 < abs(offset) < 1:
            raise refusal("", IN_METRES, "face_offset_mm")
        for name in ("duty", "trace", "mechanism"):
            if line.get(name) is not None:
                raise refusal("", f"the robot gives this line its duty, so it cannot have a {name} too", "joint")
        loads = robot.loads(str(line["joint"]).strip(), float(offset))
    except InputError as error:
        return _with(line, error.problems)
    # The moment about the face is in the duty, so the forces act at the face.
    texts = {"duty_source": loads.source[:MAX_TEXT], "duty_columns": loads.method[:MAX_TEXT]}
    return _with(line, list(_contradictions(line, loads)), duty=loads.duty, **texts, **dict.fromkeys(_ARMS, 0))


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _contradictions(line: Line, loads: JointLoads) -> Iterator[Problem]:
    joint = line["joint"]
    for name in _ARMS:
        if line.get(name):
            cause = f"is {line[name]}, but the robot gives the moment on {joint}: place the face with face_offset_mm"
            yield Problem("", name, cause)
    mounting = line.get("mounting")
    if mounting == "horizontal" and loads.vertical > _MOSTLY:
        yield Problem(
            "", "mounting", f"is horizontal, but the axis of {joint} is vertical for {loads.vertical:.0%} of the motion"
        )
    elif mounting in ("output_up", "output_down") and loads.horizontal > _MOSTLY:
        yield Problem(
            "", "mounting", f"is {mounting}, but the axis of {joint} is level for {loads.horizontal:.0%} of the motion"
        )
    inertia: Any = line.get("load_inertia_kgm2")
    if _is_number(inertia) and inertia < 0.9 * loads.inertia_kgm2:
        cause = f"is {show(inertia)}, but {joint} turns up to {loads.inertia_kgm2:.3g} kg·m² in this motion"
        yield Problem("", "load_inertia_kgm2", cause)
