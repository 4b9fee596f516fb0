"""Whether the model has a mass for all that moves, and where the payload hangs."""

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

# A link whose own mass is further than this from its origin reaches out, so that its origin is not the arm's tip.
_TIP_M = 0.1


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
    name = name or _tip(model)
    reach = float(np.linalg.norm(model.links[name].centre))
    if robot.payload_offset_mm is None and reach > _TIP_M:
        cause = (
            f"{name} has its own centre of mass {reach * 1000:.0f} mm from its origin, so the payload is hardly at "
            "that origin: say where it is, or end the arm with a tool frame"
        )
        raise refusal(model.file, cause, "robot.payload_offset_mm")
    centre = np.array(robot.payload_offset_mm or [0, 0, 0]) / 1000
    return Payload(name, robot.payload_kg, centre, robot.payload_inertia_kgm2)


def _tip(model: Model) -> str:
    """Of the links behind the most joints, the one furthest from the last joint."""
    carriers = model.carriers()
    depth = max(len(joints) for joints, _ in carriers.values())
    tips = {name: carrier for name, carrier in carriers.items() if len(carrier[0]) == depth}
    if len(ends := {joints[-1] for joints, _ in tips.values()}) > 1:
        cause = f"the arm branches into {listing(sorted(ends))}: name the link that carries the payload"
        raise refusal(model.file, cause, "robot.payload_link")
    return max(reversed(tips), key=lambda name: round(float(np.linalg.norm(tips[name][1].position)), 6))
