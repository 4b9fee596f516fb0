"""The fields of a `mechanism`, and which of them each kind takes."""

from typing import Any

from rules.language.rule_format import InputSpec

_MOVE = ("accel_time_s", "constant_time_s", "dwell_time_s")
_ANY = ("decel_time_s", "drive_ratio", "own_bearings", "inertia_kgm2")
_ROTARY = ("speed_rpm", "angle_deg", "efficiency_pct", "process_torque_nm")
_LINEAR = ("speed_m_s", "distance_m")
_SLIDE = ("mass_kg", "friction", "efficiency_pct")

# The required fields and the optional ones. A figure whose default would flatter the reducer is required.
KINDS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "rotary_table": ((*_MOVE, "mass_kg", "diameter_mm", "friction_torque_nm"), (*_ANY, *_ROTARY)),
    "robot_joint": ((*_MOVE, "mass_kg", "arm_mm"), (*_ANY, *_ROTARY, "incline_deg", "friction_torque_nm")),
    "belt_conveyor": (
        (*_MOVE, *_SLIDE, "diameter_mm"),
        (*_ANY, *_LINEAR, "incline_deg", "process_force_n", "belt_tension_n"),
    ),
    "hoist": ((*_MOVE, "mass_kg", "efficiency_pct", "diameter_mm"), (*_ANY, *_LINEAR, "falls")),
    "rack_and_pinion": ((*_MOVE, *_SLIDE, "diameter_mm"), (*_ANY, *_LINEAR, "incline_deg", "process_force_n")),
    "ball_screw": ((*_MOVE, *_SLIDE, "lead_mm"), (*_ANY, *_LINEAR, "incline_deg", "process_force_n")),
}

_FIELDS: dict[str, dict[str, Any]] = {
    "kind": {"kind": "choice", "choices": tuple(KINDS), "about": "What the reducer drives"},
    "accel_time_s": {"unit": "s", "minimum": 1e-4, "about": "Time from rest to full speed"},
    "constant_time_s": {"unit": "s", "about": "Time at full speed"},
    "decel_time_s": {"unit": "s", "minimum": 1e-4, "about": "Time from full speed to rest"},
    "dwell_time_s": {"unit": "s", "about": "Time at rest after each move"},
    "speed_rpm": {"unit": "rpm", "minimum": 1e-6, "about": "Full speed of the table or joint"},
    "angle_deg": {"unit": "deg", "minimum": 1e-6, "about": "Angle of one move, in place of speed_rpm"},
    "speed_m_s": {"unit": "m/s", "minimum": 1e-6, "about": "Full speed of the load"},
    "distance_m": {"unit": "m", "minimum": 1e-6, "about": "Length of one move, in place of speed_m_s"},
    "mass_kg": {"unit": "kg", "about": "All that moves, payload included"},
    "diameter_mm": {"unit": "mm", "minimum": 1e-3, "about": "Of the table, pulley, drum, or the pinion's pitch circle"},
    "lead_mm": {"unit": "mm", "minimum": 1e-3, "about": "Travel for one turn of the screw"},
    "arm_mm": {"unit": "mm", "about": "From the joint's axis to the centre of mass"},
    "inertia_kgm2": {"unit": "kg·m²", "about": "Further inertia on the mechanism's shaft"},
    "incline_deg": {"unit": "deg", "maximum": 90, "about": "Slope of the travel, or of the plane the joint swings in"},
    "friction": {"maximum": 2, "about": "Friction coefficient of the bed or guides"},
    "friction_torque_nm": {"unit": "Nm", "about": "Friction of bearings and seals"},
    "process_force_n": {"unit": "N", "about": "Working force against the motion"},
    "process_torque_nm": {"unit": "Nm", "about": "Working torque against the motion"},
    "belt_tension_n": {"unit": "N", "about": "Tension on the belt's slack side"},
    "falls": {"kind": "integer", "minimum": 1, "about": "Rope falls that carry the hook"},
    "efficiency_pct": {"unit": "%", "minimum": 1, "maximum": 100, "about": "From the reducer's output to the load"},
    "drive_ratio": {"minimum": 1e-3, "about": "Turns of the reducer's output for one turn of the mechanism's shaft"},
    "own_bearings": {"kind": "boolean", "about": "The mechanism's own bearings take its forces"},
}
_LABELS = {
    "kind": "Mechanism",
    "accel_time_s": "Acceleration time",
    "constant_time_s": "Time at full speed",
    "decel_time_s": "Deceleration time",
    "dwell_time_s": "Rest after each move",
    "speed_rpm": "Full speed",
    "angle_deg": "Angle of a move",
    "speed_m_s": "Full speed",
    "distance_m": "Length of a move",
    "mass_kg": "Moving mass",
    "diameter_mm": "Diameter",
    "lead_mm": "Screw lead",
    "arm_mm": "Arm length",
    "inertia_kgm2": "Further inertia",
    "incline_deg": "Incline",
    "friction": "Friction coefficient",
    "friction_torque_nm": "Friction torque",
    "process_force_n": "Working force",
    "process_torque_nm": "Working torque",
    "belt_tension_n": "Belt tension",
    "falls": "Rope falls",
    "efficiency_pct": "Efficiency of the mechanism",
    "drive_ratio": "Ratio of a further stage",
    "own_bearings": "Runs in its own bearings",
}
MECHANISM_INPUTS = {
    name: InputSpec(name=name, families=(), label=_LABELS[name], **spec) for name, spec in _FIELDS.items()
}
