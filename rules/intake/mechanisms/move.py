"""A trapezoidal move of a mechanism's shaft, as phases at the reducer's output."""

from dataclasses import dataclass
from math import pi, radians

from rules.intake.mechanisms.shafts import SHAFTS, Mechanism
from rules.phrases import show


@dataclass(frozen=True)
class Phase:
    name: str
    time_s: float
    speed_rpm: float
    torque_nm: float
    radial_n: float
    axial_n: float


@dataclass(frozen=True)
class Cycle:
    phases: list[Phase]
    moves: int
    holds_load: bool
    inertia_kgm2: float
    working: list[str]


def cycle_of(m: Mechanism) -> Cycle:
    shaft = SHAFTS[m["kind"]](m)
    accel, constant, decel = m["accel_time_s"], m["constant_time_s"], m.get("decel_time_s", m["accel_time_s"])
    ratio, efficiency = m.get("drive_ratio", 1.0), m.get("efficiency_pct", 100.0) / 100
    top = _top_speed(m, shaft.metres_per_radian, accel / 2 + constant + decel / 2)
    working = [
        *shaft.working,
        f"ω = {show(top, 'rad/s')} at full speed; i = {show(ratio)} from the reducer's output to the shaft",
        f"T = (J·α ± T_friction + T_gravity) / i, and also / η = {show(efficiency)} while the reducer drives the load",
    ]
    phases = []
    for way, sign in [("out", 1), ("back", -1)] if shaft.returns else [("forward", 1)]:
        for name, time_s, mean_speed, acceleration in (
            ("accelerate", accel, top / 2, top / accel),
            ("run", constant, top, 0.0),
            ("decelerate", decel, top / 2, -top / decel),
            ("rest", m["dwell_time_s"], 0.0, 0.0),
        ):
            inertial, friction = sign * shaft.inertia_kgm2 * acceleration, sign * shaft.friction_nm * (mean_speed > 0)
            torque = inertial + friction + shaft.gravity_nm
            # Losses help a load that drives the reducer, but they shrink with wear, so they are not counted on.
            losses = efficiency if mean_speed > 0 and torque * sign > 0 else 1.0
            forces = shaft.forces(torque / losses, top * (mean_speed > 0), acceleration)
            # A run of no length stays in the duty, because it carries the top speed.
            phase = Phase(name, time_s, sign * mean_speed * ratio * 30 / pi, torque / losses / ratio, *forces)
            phases.append(phase)
            terms = " + ".join(map(show, (inertial, friction, shaft.gravity_nm))).replace("+ -", "- ")
            result = f"{show(phase.torque_nm, 'Nm')} at {show(phase.speed_rpm, 'rpm')} for {show(time_s, 's')}"
            working.append(f"{way}, {name}: ({terms}) / {show(ratio * losses)} = {result}")
    return Cycle(phases, 1 + shaft.returns, shaft.gravity_nm > 0, shaft.inertia_kgm2 / ratio**2, working)


def _top_speed(m: Mechanism, metres_per_radian: float, time_at_top_speed_s: float) -> float:
    """In rad/s. A ramp covers half the way that full speed would."""
    if "speed_rpm" in m:
        return float(m["speed_rpm"] * pi / 30)
    if "angle_deg" in m:
        return radians(m["angle_deg"]) / time_at_top_speed_s
    speed_m_s = m["speed_m_s"] if "speed_m_s" in m else m["distance_m"] / time_at_top_speed_s
    return float(speed_m_s / metres_per_radian)
