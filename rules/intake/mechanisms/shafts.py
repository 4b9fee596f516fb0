"""Each kind of mechanism, reduced to what its driving shaft feels."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import cos, hypot, pi, radians, sin
from typing import Any

from rules.phrases import show

G = 9.80665
PRESSURE_ANGLE = radians(20)

Mechanism = Mapping[str, Any]
# Radial and axial force in N, from the shaft's torque in Nm, its speed in rad/s and its acceleration in rad/s².
Forces = Callable[[float, float, float], tuple[float, float]]


@dataclass
class Shaft:
    inertia_kgm2: float
    # Always against the motion.
    friction_nm: float
    # Always against the upward motion, and held at rest.
    gravity_nm: float
    forces: Forces
    # False for a mechanism that only ever runs forward.
    returns: bool
    # Of the load; 0 for a mechanism that turns.
    metres_per_radian: float = 0.0
    working: list[str] = field(default_factory=list)


def _torque_step(name: str, formula: str, numbers: str, result: float) -> str:
    return f"{name} = {formula} = {numbers} = {show(result, 'kg·m²' if name == 'J' else 'Nm')}"


def _rotary_friction(m: Mechanism) -> tuple[float, str]:
    friction, process = m.get("friction_torque_nm", 0.0), m.get("process_torque_nm", 0.0)
    step = _torque_step("T_friction", "friction + process", f"{show(friction)} + {show(process)}", friction + process)
    return friction + process, step


def rotary_table(m: Mechanism) -> Shaft:
    """A uniform disc on a vertical axis: J = m·r²/2."""
    mass, radius, extra = m["mass_kg"], m["diameter_mm"] / 2000, m.get("inertia_kgm2", 0.0)
    inertia = mass * radius**2 / 2 + extra
    friction, friction_step = _rotary_friction(m)
    numbers = f"{show(mass)} × {show(radius)}² / 2 + {show(extra)}"
    working = [_torque_step("J", "m·r²/2 + J_extra", numbers, inertia), friction_step]
    return Shaft(inertia, friction, 0.0, lambda *_: (0.0, mass * G), returns=False, working=working)


def robot_joint(m: Mechanism) -> Shaft:
    """A mass on an arm, taken at the pose where gravity pulls hardest: J = m·r², T = m·g·r·sin θ."""
    mass, arm, extra = m["mass_kg"], m["arm_mm"] / 1000, m.get("inertia_kgm2", 0.0)
    incline_deg = m.get("incline_deg", 90.0)
    in_plane, along_axis = _weight_components(mass, incline_deg)
    inertia = mass * arm**2 + extra
    friction, friction_step = _rotary_friction(m)

    def forces(_: float, speed: float, acceleration: float) -> tuple[float, float]:
        return in_plane + mass * arm * hypot(speed**2, acceleration), along_axis

    gravity = f"{show(mass)} × {show(G)} × {show(arm)} × sin {show(incline_deg)}°"
    working = [
        _torque_step("J", "m·r² + J_extra", f"{show(mass)} × {show(arm)}² + {show(extra)}", inertia),
        _torque_step("T_gravity", "m·g·r·sin θ", gravity, in_plane * arm),
        friction_step,
    ]
    return Shaft(inertia, friction, in_plane * arm, forces, returns=True, working=working)


def _weight_components(mass_kg: float, incline_deg: float) -> tuple[float, float]:
    """Down the slope and square to it. The sine of the complement is exactly 0 at 90°, as the cosine is not."""
    return mass_kg * G * sin(radians(incline_deg)), mass_kg * G * sin(radians(90 - incline_deg))


def _slide(m: Mechanism, radius_m: float, incline_deg: float, forces: Forces, returns: bool = True) -> Shaft:
    """A mass that moves `radius_m` for each radian of the shaft."""
    mass, extra = m["mass_kg"], m.get("inertia_kgm2", 0.0)
    friction, process = m.get("friction", 0.0), m.get("process_force_n", 0.0)
    downhill, normal = _weight_components(mass, incline_deg)
    shaft = Shaft(
        mass * radius_m**2 + extra,
        (friction * normal + process) * radius_m,
        downhill * radius_m,
        forces,
        returns,
        radius_m,
    )
    weight, radius, angle = f"{show(mass)} × {show(G)}", show(radius_m), f"{show(incline_deg)}°"
    rubbing = f"({show(friction)} × {weight} × cos {angle} + {show(process)}) × {radius}"
    shaft.working = [
        f"r = {radius} m of travel for each radian of the shaft",
        _torque_step("J", "m·r² + J_extra", f"{show(mass)} × {radius}² + {show(extra)}", shaft.inertia_kgm2),
        _torque_step("T_gravity", "m·g·sin θ·r", f"{weight} × sin {angle} × {radius}", shaft.gravity_nm),
        _torque_step("T_friction", "(μ·m·g·cos θ + F)·r", rubbing, shaft.friction_nm),
    ]
    return shaft


def belt_conveyor(m: Mechanism) -> Shaft:
    """Both strands pull on the pulley: the slack side's tension twice, and the driving force."""
    radius, slack = m["diameter_mm"] / 2000, m.get("belt_tension_n", 0.0)
    return _slide(m, radius, m.get("incline_deg", 0.0), lambda t, *_: (2 * slack + abs(t) / radius, 0.0), returns=False)


def hoist(m: Mechanism) -> Shaft:
    drum = m["diameter_mm"] / 2000
    return _slide(m, drum / m.get("falls", 1), 90.0, lambda torque, *_: (abs(torque) / drum, 0.0))


def rack_and_pinion(m: Mechanism) -> Shaft:
    """Straight teeth with a pressure angle of 20°."""
    radius = m["diameter_mm"] / 2000
    return _slide(m, radius, m.get("incline_deg", 0.0), lambda t, *_: (abs(t) / radius / cos(PRESSURE_ANGLE), 0.0))


def ball_screw(m: Mechanism) -> Shaft:
    radius = m["lead_mm"] / 1000 / (2 * pi)
    return _slide(m, radius, m.get("incline_deg", 0.0), lambda torque, *_: (0.0, abs(torque) / radius))


SHAFTS = {
    kind.__name__: kind for kind in (rotary_table, robot_joint, belt_conveyor, hoist, rack_and_pinion, ball_screw)
}
