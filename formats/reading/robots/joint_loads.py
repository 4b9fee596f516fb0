"""A robot's model and motion, solved: the duty of each of its joints."""

import hashlib
from collections.abc import Callable
from math import pi
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from catalog.spelling import did_you_mean
from formats.reading import limits
from formats.reading.cells.spelling import quoted
from formats.reading.files.upload import Upload, open_file, refusal
from formats.reading.meaning.columns import Context
from formats.reading.robots.dynamics import Dynamics
from formats.reading.robots.fields import read_robot
from formats.reading.robots.masses import links_without_mass, place_payload
from formats.reading.robots.motion import read_motion
from formats.reading.robots.urdf import TURNING, Model, read_urdf
from rules.columns.values import Floats, significant
from rules.errors import InputError, Problem
from rules.phrases import listing, show

Find = Callable[[str], Upload]
_LEFT_OUT = (
    "Left out are friction, the inertia of rotors and gears, springs and counterweights that are no links, cables, "
    "elasticity, forces on the tool and emergency stops."
)
# In N, Nm or rpm. What is smaller is rounding, and would make a bearing load of nothing.
_NOTHING = 1e-7
_ABOUT_DEG = 30


class JointLoads(NamedTuple):
    duty: dict[str, Floats]
    source: str
    method: str
    # The shares of the cycle for which the axis is about vertical, and about horizontal.
    vertical: float
    horizontal: float
    inertia_kgm2: float


def open_named(value: Any, field: str, find: Find) -> Upload:
    """A robot's file, given by its name or as its text. Only Python code can give a path object."""
    try:
        if isinstance(value, PathLike):
            return open_file(Path(value), limits.TRACE_BYTES)
        if "\n" in value.strip() or value.lstrip().startswith("<"):
            return Upload(field, value.encode("utf-8", "replace"))
        return find(value.strip())
    except InputError as error:
        raise InputError(Problem(problem.place, field, problem.cause) for problem in error.problems) from error


def turning_joints(model: Model) -> list[str]:
    return [joint.name for joint in model.moving if joint.kind in TURNING]


def _turned_twice(model: Model, up: str) -> list[Problem]:
    """A model that hangs its base from `world` at an angle has already said how it is mounted."""
    return [
        Problem(model.file, "robot.up", f"is {up}, but {joint.name} already tilts the robot in its world: leave it out")
        for joint in model.joints.values()
        if up != "z" and joint.parent == model.root == "world" and not joint.moves and joint.origin.rotation[2, 2] < 0.9
    ]


class SolvedRobot:
    """Raises InputError with all that is wrong with the request's `robot`."""

    def __init__(self, content: Any, find: Find, context: Context) -> None:
        robot = read_robot(content)
        urdf = open_named(robot.urdf, "robot.urdf", find)
        self.model = model = read_urdf(urdf)
        if not turning_joints(model):
            raise refusal(urdf.name, "the model has no joint that turns", "robot.urdf")
        problems, frames = links_without_mass(model, robot)
        problems += _turned_twice(model, robot.up)
        try:
            payload = place_payload(model, robot)
        except InputError as error:
            problems += error.problems
        try:
            log = open_named(robot.motion, "robot.motion", find)
            self._motion = motion = read_motion(log, model, robot.held, context)
        except InputError as error:
            problems += error.problems
        if problems:
            raise InputError(problems)
        self._up = np.eye(3)["xyz".index(robot.up[-1])] * (-1 if robot.up[0] == "-" else 1)
        dynamics = Dynamics(model, payload, self._up)
        self._wrenches = dynamics.wrenches(motion.position, motion.speed, motion.acceleration)
        self._inertias = dynamics.largest_inertias(motion.position)
        self.samples = len(motion.time)
        self._durations = significant(motion.durations, 9)
        files = [f"{file.name} (SHA-256 {hashlib.sha256(file.data).hexdigest()})" for file in (urdf, log)]
        self._source = f"{files[0]} along {files[1]}: {self.samples:,} samples over {np.ptp(motion.time):.6g} s"
        self._setting = f"{robot.up} up and {payload}"
        self.notices = [f"The joint loads are rigid-body dynamics with {payload}. {_LEFT_OUT}"]
        if frames:
            self.notices.append(f"{urdf.name}: these links have no mass, and count as frames: {listing(frames)}.")
        if robot.held:
            self.notices.append(f"These joints are taken to stand still: {listing(list(robot.held))}.")

    def loads(self, name: str, face_offset_mm: float) -> JointLoads:
        number = self._number(name)
        axis, force, moment = (each[:, number] for each in self._wrenches)
        moment = moment - np.cross(axis * face_offset_mm / 1000, force)
        duty = {
            "speed_rpm": self._motion.speed[:, number] * 30 / pi,
            "torque_nm": (moment * axis).sum(-1),
            "radial_n": np.linalg.norm(np.cross(force, axis), axis=-1),
            "axial_n": (force * axis).sum(-1),
            "moment_nm": np.linalg.norm(np.cross(moment, axis), axis=-1),
        }
        duty = {field: significant(np.where(abs(values) < _NOTHING, 0, values), 8) for field, values in duty.items()}
        lean = np.degrees(np.arccos(np.abs(axis @ self._up).clip(0, 1)))
        inertia = float(self._inertias[number])
        face = f"{show(face_offset_mm)} mm along the axis from" if face_offset_mm else "at"
        method = (
            f"rigid-body dynamics of {name}, with {self._setting}. The output face is {face} the joint's origin. The "
            f"axis leans {' to '.join(dict.fromkeys(f'{x:.0f}°' for x in (lean.min(), lean.max())))} from the "
            f"vertical, and turns up to {inertia:.3g} kg·m². Friction and rotor inertia are left out."
        )
        shares = (float(np.average(x < _ABOUT_DEG, weights=self._durations)) for x in (lean, 90 - lean))
        return JointLoads(
            {"time_s": self._durations, **duty}, self._source, method, next(shares), next(shares), inertia
        )

    def _number(self, name: str) -> int:
        model, turning = self.model, turning_joints(self.model)
        if name not in model.joints:
            hint = did_you_mean(name, turning) or f"; its joints are {listing(turning[:20])}"
            raise refusal(model.file, f"the model has no joint {quoted(name)}{hint}", "joint")
        if name not in turning:
            raise refusal(
                model.file, f"{name} is {model.joints[name].kind}; only a joint that turns has a duty", "joint"
            )
        if name in model.coupled:
            others = listing(model.coupled[name])
            cause = f"{name} is coupled to {others}, and the model does not say how they share the load: give a duty"
            raise refusal(model.file, cause, "joint")
        return [joint.name for joint in model.moving].index(name)
