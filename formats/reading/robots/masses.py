"""Whether the model has a mass for all that moves, and where the payload hangs."""

import re
from typing import NamedTuple

import numpy as np

from catalog.spelling import did_you_mean
from formats.reading.cells.spelling import quoted
from formats.reading.files.upload import refusal
from formats.reading.robots.fields import Robot
from formats.reading.robots.urdf import Model
from rules.columns.values import Floats
from rules.errors import Problem
from rules.phrases import listing, show

# Where a link's own mass lies further out than this, the arm goes on beyond that place.
_TIP_M = 0.04
_SAME_PLACE_M = 0.01
_TOOL_FRAME = re.compile(r"(?<![a-z])(?:tcp|tool|eef?|(?:end)?effector|grasp)(?![a-z])", re.IGNORECASE)


class Payload(NamedTuple):
    link: str
    mass_kg: float
    centre: Floats
    inertia_kgm2: float

    def __str__(self) -> str:
        if not self.mass_kg and not self.inertia_kgm2:
            return "no payload"
        place = f"({', '.join(show(x * 1000) for x in self.centre.tolist())}) mm" if self.centre.any() else "the origin"
        own = f"with {show(self.inertia_kgm2)} kg·m² of its own" if self.inertia_kgm2 else "as a point mass"
        return f"a payload of {show(self.mass_kg)} kg {own} at {place} of {self.link}, carried throughout"


def links_without_mass(model: Model, robot: Robot) -> tuple[list[Problem], list[str]]:
    """A problem for each that should have one, and the names of those that are frames or said to be massless."""
    problems = [
        Problem(model.file, "robot.massless", f"there is no link {quoted(name)}{did_you_mean(name, model.links)}")
        for name in robot.massless
        if name not in model.links
    ]
    carriers, moved = model.carriers(), {joint.child for joint in model.moving}
    frames = []
    for link in model.links.values():
        if link.mass_kg or not carriers[link.name][0]:
            continue
        if link.name in robot.massless or not (link.has_geometry or link.name in moved):
            frames.append(link.name)
        else:
            cause = "the link has no mass: give it an <inertial>, or list it under robot.massless"
            problems.append(Problem(f"{model.file} link {link.name}", "robot.urdf", cause))
    return problems, frames


def place_payload(model: Model, robot: Robot) -> Payload:
    name = robot.payload_link
    weighs = robot.payload_kg or robot.payload_inertia_kgm2
    if name is not None and name not in model.links:
        cause = f"there is no link {quoted(name)}{did_you_mean(name, model.links)}"
        raise refusal(model.file, cause, "robot.payload_link")
    if not weighs:
        return Payload(model.root, 0, np.zeros(3), 0)
    if name is not None and not model.carriers()[name][0]:
        raise refusal(model.file, f"no joint moves {name}, so the payload would load none", "robot.payload_link")
    centre = np.array(robot.payload_offset_mm or [0, 0, 0]) / 1000
    name = name or _tip(model, robot, centre)
    if robot.payload_offset_mm is None:
        _check_nothing_beyond(model, name, stated=robot.payload_link is not None)
    return Payload(name, robot.payload_kg, centre, robot.payload_inertia_kgm2)


def _length(vector: Floats) -> float:
    return round(float(np.linalg.norm(vector)), 6)


def _check_nothing_beyond(model: Model, name: str, *, stated: bool) -> None:
    """A payload is not at a link's origin if that link, or a gripper fixed beside it, reaches further."""
    carriers = model.carriers()
    joints, place = carriers[name]
    for link in model.links.values():
        above, pose = carriers[link.name]
        if link.name == name:
            reach = _length(link.centre)
        elif above == joints and link.mass_kg and not stated:
            reach = _length(pose.position + pose.rotation @ link.centre) - _length(place.position)
        else:
            continue
        if reach > _TIP_M:
            cause = (
                f"{link.name} has its own centre of mass {reach * 1000:.0f} mm beyond the origin of {name}, so the "
                "payload is hardly at that origin: say where it is, or end the arm with a tool frame"
            )
            raise refusal(model.file, cause, "robot.payload_offset_mm")


def _tip(model: Model, robot: Robot, centre: Floats) -> str:
    """Of the links behind the most joints, the one furthest from the last joint, unless another may be meant."""
    carriers = model.carriers()
    depth = max(len(joints) for joints, _ in carriers.values())
    poses = {name: pose for name, (joints, pose) in carriers.items() if len(joints) == depth}
    if len(ends := {carriers[name][0][-1] for name in poses}) > 1:
        cause = f"the arm branches into {listing(sorted(ends))}: name the link that carries the payload"
        raise refusal(model.file, cause, "robot.payload_link")
    tools = set(filter(_TOOL_FRAME.search, carriers))
    leaves = carriers.keys() - {joint.parent for joint in model.joints.values()}
    tip = max(reversed(poses), key=lambda name: (_length(poses[name].position), name in tools))
    joints, (reach, turn) = carriers[tip]

    def is_rival(name: str) -> bool:
        above, (position, rotation) = carriers[name]
        if name not in poses:
            # The last joint may only be a finger's.
            beside_a_finger = above == joints[:-1] and joints[-1] in robot.held and tip not in tools
            return bool(above) and name in leaves and (name in tools or beside_a_finger)
        if _length(position - reach) <= _SAME_PLACE_M:
            alike = name in leaves and (name in tools or tip not in tools)
            return alike and _length((rotation - turn) @ centre) > _SAME_PLACE_M
        on_the_way = _length(position - reach * max(float(position @ reach / (reach @ reach)), 0)) <= _SAME_PLACE_M
        return not on_the_way and tip not in tools and name in leaves | tools

    if rivals := list(filter(is_rival, carriers)):
        cause = f"the arm ends in {listing([tip, *rivals[:8]])}: name the link that carries the payload"
        raise refusal(model.file, cause, "robot.payload_link")
    return tip
