"""What a mechanism shows besides its loads, for the rules that hold the typed inputs against it."""

from collections.abc import Mapping
from typing import Any

from rules.intake.mechanisms.move import Cycle
from rules.intake.mechanisms.shafts import Mechanism

# The customary pull on the shaft, as a multiple of the force that makes the torque. A belt needs its tension besides.
_PULL_FACTORS = {"sprocket": 1.0, "gear": 1.25, "v_belt": 1.5, "flat_belt": 2.5}


def facts_of(m: Mechanism, cycle: Cycle, on_reducer: bool) -> dict[str, float | bool]:
    """Under the names in `MECHANISM_FACTS`."""
    facts = {"drive_ratio": m.get("drive_ratio", 1.0), "carried": on_reducer, "returns": cycle.moves > 1}
    facts["move_s"] = sum(phase.time_s for phase in cycle.phases if phase.speed_rpm) / cycle.moves
    if cycle.inertia_kgm2 > 0:
        facts["load_inertia_kgm2"] = cycle.inertia_kgm2
    if on_reducer and m["kind"] == "robot_joint" and m.get("incline_deg", 90) < 90:
        facts["axial_arm_mm"] = m["arm_mm"]
    incline_deg = m.get("incline_deg", 90.0 if m["kind"] == "robot_joint" else 0.0)
    tilts = {"rotary_table": 0.0, "robot_joint": incline_deg, "ball_screw": 90 - incline_deg}
    # Behind a further stage, and for a drum, pulley or pinion, the reducer's axis can lie any way.
    if facts["drive_ratio"] == 1 and m["kind"] in tilts:
        facts["axis_tilt_deg"] = tilts[m["kind"]]
        facts["nearly_level"] = m["kind"] != "rotary_table" and incline_deg < 45
    return {f"mechanism.{name}": value for name, value in facts.items()}


def with_drive_pull(duty: list[dict[str, float]], line: Mapping[str, Any]) -> list[dict[str, float]] | None:
    """A derived duty with the pull of the line's sprocket, gear or pulley, or None if the line describes none."""
    radius_mm, other_n = (_figure(line.get(name)) for name in ("overhung_radius_mm", "overhung_force_n"))
    factor = _PULL_FACTORS.get(str(line.get("overhung_element")))
    per_nm = 1000 * factor / radius_mm if factor and radius_mm else 0.0
    if not per_nm and not other_n:
        return None
    return [
        {"axial_n": 0.0, **row, "radial_n": row.get("radial_n", 0.0) + per_nm * abs(row["torque_nm"]) + other_n}
        for row in duty
    ]


def _figure(value: Any) -> float:
    """Validation complains of one that is no number."""
    return abs(value) if type(value) in (int, float) and abs(value) < 1e12 else 0.0
