"""The links and joints of a URDF. Geometry is only seen to be there, so no path in the model is ever opened."""

import math
from collections import Counter
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from catalog.spelling import did_you_mean
from formats.reading import limits
from formats.reading.cells.spelling import quoted
from formats.reading.files.upload import Upload, check_size, refusal
from rules.columns.values import Floats
from rules.errors import InputError
from rules.phrases import listing

TURNING, SLIDING = ("revolute", "continuous"), ("prismatic",)
_XACRO = "the model is an unexpanded xacro: run `xacro` on it, and give the URDF that it writes"
_LARGEST = 1e7
# Optional elements whose defaults change the loads.
_NEVER_MISSPELT = ("origin", "axis", "inertial", "mimic")


class Pose(NamedTuple):
    position: Floats
    rotation: Floats

    def then(self, other: "Pose") -> "Pose":
        return Pose(self.position + self.rotation @ other.position, self.rotation @ other.rotation)


IN_PLACE = Pose(np.zeros(3), np.eye(3))


@dataclass(frozen=True)
class Link:
    name: str
    mass_kg: float
    centre: Floats
    # About the centre of mass, in the link's axes.
    inertia: Floats
    has_geometry: bool


class Mimic(NamedTuple):
    joint: str
    multiplier: float
    offset: float


@dataclass(frozen=True)
class Joint:
    name: str
    kind: str
    parent: str
    child: str
    origin: Pose
    axis: Floats
    limits: tuple[float, float] | None
    mimic: Mimic | None

    @property
    def moves(self) -> bool:
        return self.kind != "fixed"


@dataclass
class Model:
    file: str
    root: str
    links: dict[str, Link]
    # Each after the joint that carries it.
    joints: dict[str, Joint]
    # For a joint that does not have a drive to itself, the others that share it.
    coupled: dict[str, list[str]] = field(default_factory=dict)

    @property
    def moving(self) -> list[Joint]:
        return [joint for joint in self.joints.values() if joint.moves]

    def carriers(self) -> dict[str, tuple[list[str], Pose]]:
        """For each link, the moving joints from the root to it, and its pose in the frame of the last of them."""
        found: dict[str, tuple[list[str], Pose]] = {self.root: ([], IN_PLACE)}
        for joint in self.joints.values():
            above, pose = found[joint.parent]
            found[joint.child] = ([*above, joint.name], IN_PLACE) if joint.moves else (above, pose.then(joint.origin))
        return found


def read_urdf(upload: Upload) -> Model:
    robot = _parse(upload)
    elements = {tag: robot.findall(tag) for tag in ("link", "joint")}
    if len(elements["link"]) > limits.ROBOT_LINKS:
        raise _refusal(upload.name, f"more than the limit of {limits.ROBOT_LINKS} links")
    for tag, found in elements.items():
        for name, count in Counter(_text(upload.name, element, "name") for element in found).items():
            if count > 1:
                raise _refusal(upload.name, f"{count} {tag}s are named {quoted(name)}")
    links = {link.name: link for link in (_link(upload.name, element) for element in elements["link"])}
    model = _as_tree(upload.name, links, [_joint(upload.name, element) for element in elements["joint"]])
    groups = [[joint.get("name", "") for joint in drive.findall("joint")] for drive in robot.findall("transmission")]
    groups += [[joint.name, joint.mimic.joint] for joint in model.moving if joint.mimic]
    for name, other in ((name, other) for group in groups for name in group for other in group if other != name):
        model.coupled.setdefault(name, []).append(other)
    return model


def _refusal(place: str, cause: str) -> InputError:
    return refusal(place, cause, "robot.urdf")


def _parse(upload: Upload) -> Element:
    check_size(upload.name, len(upload.data), limits.URDF_BYTES)
    try:
        robot: Element = ElementTree.fromstring(upload.data.lstrip())
    except DefusedXmlException as error:
        raise _refusal(upload.name, "XML entities and outside references are not read") from error
    except (ParseError, ValueError, LookupError) as error:
        raise _refusal(upload.name, _XACRO if b"<xacro:" in upload.data else f"not valid XML: {error}") from error
    if any("xacro" in element.tag for element in robot.iter()):
        raise _refusal(upload.name, _XACRO)
    if robot.tag.startswith("{"):
        namespace = robot.tag[: robot.tag.index("}") + 1]
        for element in robot.iter():
            element.tag = element.tag.removeprefix(namespace)
    if robot.tag != "robot" or robot.find("link") is None:
        raise _refusal(upload.name, "this is no URDF: it needs a <robot> element with <link> elements in it")
    return robot


def _text(place: str, element: Element, name: str, default: str = "") -> str:
    text = element.get(name, default).strip()
    if "${" in text or "$(" in text:
        raise _refusal(place, _XACRO)
    if not text:
        raise _refusal(place, f"a <{element.tag}> has no {name}")
    return text


def _numbers(place: str, element: Element, name: str, count: int, default: str = "") -> Floats:
    text = _text(place, element, name, default)
    try:
        numbers = np.array([float(word) for word in text.split()])
    except ValueError:
        numbers = np.zeros(0)
    if len(numbers) != count or not (np.abs(numbers) < _LARGEST).all():
        wanted = "a number" if count == 1 else f"{count} numbers"
        raise _refusal(place, f"the {name} of <{element.tag}> must be {wanted}, not {quoted(text)}")
    return numbers


def _child(place: str, element: Element, tag: str, *, required: bool = False) -> Element:
    """An empty one stands in for an optional element that is left out."""
    found = element.findall(tag)
    if len(found) > 1 or (required and not found):
        raise _refusal(place, f"<{element.tag}> must have one <{tag}>, not {len(found)}")
    for other in (child.tag for child in element if not found and tag in _NEVER_MISSPELT):
        if get_close_matches(other.lower(), [tag], cutoff=0.75) or (other, tag) == ("pose", "origin"):
            raise _refusal(place, f"<{element.tag}> has <{other}> where a URDF has <{tag}>")
    return found[0] if found else Element(tag)


def _attributes_only(place: str, element: Element, tag: str, *names: str, ignored: str = "") -> Element:
    """Figures that stand anywhere but in these attributes would be passed over for the defaults."""
    child = _child(place, element, tag)
    unknown = child.attrib.keys() - {*names, ignored}
    if unknown or len(child) or (child.text or "").strip():
        found = min(unknown, default="content between its tags")
        raise _refusal(place, f"<{tag}> takes {listing(list(names))}, not {found}")
    return child


def _origin(place: str, element: Element) -> Pose:
    origin = _attributes_only(place, element, "origin", "xyz", "rpy")
    angles = _numbers(place, origin, "rpy", 3, "0 0 0")
    (cr, cp, cy), (sr, sp, sy) = np.cos(angles), np.sin(angles)
    rotation = (
        np.array([[cy, -sy, 0], [sy, cy, 0], [0, 0, 1]])
        @ np.array([[cp, 0, sp], [0, 1, 0], [-sp, 0, cp]])
        @ np.array([[1, 0, 0], [0, cr, -sr], [0, sr, cr]])
    )
    return Pose(_numbers(place, origin, "xyz", 3, "0 0 0"), rotation)


def _link(file: str, element: Element) -> Link:
    name = _text(file, element, "name")
    place = f"{file} link {name}"
    has_geometry = element.find("visual") is not None or element.find("collision") is not None
    inertial = _child(place, element, "inertial")
    mass = float(_numbers(place, _child(place, inertial, "mass"), "value", 1, "" if len(inertial) else "0")[0])
    if mass < 0:
        raise _refusal(place, f"the mass is negative: {mass:g}")
    if not mass:
        return Link(name, 0.0, np.zeros(3), np.zeros((3, 3)), has_geometry)
    tensor = _child(place, inertial, "inertia", required=True)
    xx, yy, zz = (_numbers(place, tensor, key, 1)[0] for key in ("ixx", "iyy", "izz"))
    xy, xz, yz = (_numbers(place, tensor, key, 1, "0")[0] for key in ("ixy", "ixz", "iyz"))
    inertia = np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])
    moments = np.linalg.eigvalsh(inertia)
    if moments[0] < -1e-3 * moments[2]:
        raise _refusal(place, f"no body has this inertia: one of its principal moments is {moments[0]:.3g} kg·m²")
    centre, rotation = _origin(place, inertial)
    return Link(name, mass, centre, rotation @ inertia @ rotation.T, has_geometry)


def _joint(file: str, element: Element) -> Joint:
    name = _text(file, element, "name")
    place = f"{file} joint {name}"
    kind = _text(place, element, "type")
    if kind not in (*TURNING, *SLIDING, "fixed"):
        raise _refusal(place, f"the type must be revolute, continuous, prismatic or fixed, not {quoted(kind)}")
    parent, child = (_text(place, _child(place, element, tag, required=True), "link") for tag in ("parent", "child"))
    if kind == "fixed":
        return Joint(name, kind, parent, child, _origin(place, element), np.zeros(3), None, None)
    axis = _numbers(place, _attributes_only(place, element, "axis", "xyz", ignored="rpy"), "xyz", 3, "1 0 0")
    if (length := math.hypot(*axis)) < 1e-9:
        raise _refusal(place, "the axis has no direction")
    lower, upper = (
        float(_numbers(place, _child(place, element, "limit"), end, 1, "0")[0]) for end in ("lower", "upper")
    )
    mimic = None
    if (follows := _child(place, element, "mimic")).attrib:
        factors = _numbers(place, follows, "multiplier", 1, "1")[0], _numbers(place, follows, "offset", 1, "0")[0]
        mimic = Mimic(_text(place, follows, "joint"), *factors)
    travel = (lower, upper) if kind != "continuous" and lower < upper else None
    return Joint(name, kind, parent, child, _origin(place, element), axis / length, travel, mimic)


def _as_tree(file: str, links: dict[str, Link], joints: list[Joint]) -> Model:
    carried: dict[str, Joint] = {}
    leaders = {joint.name for joint in joints if joint.moves and not joint.mimic}
    for joint in joints:
        place = f"{file} joint {joint.name}"
        for name in {joint.parent, joint.child} - links.keys():
            raise _refusal(place, f"there is no link {quoted(name)}{did_you_mean(name, links)}")
        if carried.setdefault(joint.child, joint) is not joint:
            raise _refusal(
                place, f"{carried[joint.child].name} also carries {joint.child}; a closed loop is not solved"
            )
        if joint.mimic and joint.mimic.joint not in leaders:
            raise _refusal(place, f"it mimics {quoted(joint.mimic.joint)}, which is no joint that moves by itself")
    roots = [name for name in links if name not in carried]
    if len(roots) > 1:
        raise _refusal(file, f"no joint connects the links {quoted(roots[0])} and {quoted(roots[1])}")
    ordered: dict[str, Joint] = {}
    # Depth first, which is the order in which MuJoCo numbers bodies and joints.
    pending = [joint for joint in reversed(joints) if joint.parent in roots]
    while pending:
        last = pending.pop()
        ordered[last.name] = last
        pending += [joint for joint in reversed(joints) if joint.parent == last.child]
    if len(ordered) < len(joints):
        stray = next(joint.name for joint in joints if joint.name not in ordered)
        raise _refusal(f"{file} joint {stray}", "its links form a closed loop, which is not solved")
    return Model(file, roots[0], links, ordered)
