"""Loads derived from a description of the mechanism, as docs/selection.md explains."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from pydantic_core import SchemaValidator, ValidationError

from catalog.edition import Edition
from catalog.spelling import did_you_mean
from rules.columns.duty import REQUIRED_FIELDS
from rules.intake.faults import describe_faults
from rules.intake.line_schema import input_schema, record_schema
from rules.intake.mechanisms.fields import KINDS, MECHANISM_INPUTS
from rules.intake.mechanisms.move import Cycle, cycle_of
from rules.intake.mechanisms.shafts import Mechanism
from rules.intake.mechanisms.shown import facts_of, with_drive_pull
from rules.language.namespace import Namespace
from rules.phrases import listing, show

__all__ = ["ALWAYS_DERIVED", "MECHANISM_INPUTS", "mechanism_duty", "with_derived_loads"]

Faults = list[tuple[str, str]]
# What a steady duty must state, unless a mechanism gives it.
ALWAYS_DERIVED = ("torque_nm", "starts_per_hour", "holds_load")
# A mains motor's speed and a worm's true ratio are a little off the round figures.
_SPEED_TOLERANCE = 0.1


def with_derived_loads(
    line: Mapping[str, Any], names: Namespace, edition: Edition, part: str
) -> tuple[dict[str, Any], list[str], Faults, dict[str, float | bool]]:
    """The line with loads in place of its mechanism, the working, the faults, and what else the mechanism shows."""
    rest = {name: value for name, value in line.items() if name != "mechanism" and value is not None}
    if line["mechanism"] is None:
        return rest, [], [], {}
    mechanism, faults = _validated(line["mechanism"])
    if faults:
        return rest, [], [(f"mechanism.{field}".rstrip("."), cause) for field, cause in faults], {}
    cycle = cycle_of(mechanism)
    on_reducer = _on_reducer(mechanism)
    working = [*cycle.working, _bearing_note(cycle, on_reducer)]
    if names.is_input("duty"):
        derived, usual = _cycle_loads(mechanism, cycle, on_reducer)
        if names.reads_mechanism and (pulled := with_drive_pull(derived["duty"], rest)):
            derived["duty"], usual = pulled, {"axial_arm_mm": 0.0} | usual
            usual.pop("radial_arm_mm", None)
            pull_n = max(segment["radial_n"] for segment in pulled)
            working.append(f"With the pull of what it drives, the output carries up to {show(pull_n, 'N')} radial.")
    else:
        ratio = float(edition.attributes(part)["ratio"] or 0)
        derived, usual = _worm_loads(cycle, on_reducer, ratio)
        faults += _reconcile_worm(rest, usual)
        if isinstance(starts := rest.get("starts_per_hour"), int | float) and 0 <= starts < usual["starts_per_hour"]:
            del rest["starts_per_hour"]
        working += [
            f"{name} = {show(value)}" for name, value in ((usual | rest) | derived).items() if name in derived | usual
        ]
    if cycle.holds_load:
        derived["holds_load"] = True
    faults += [
        (name, "is derived from the mechanism, which gives another value; leave one of the two out")
        for name, value in derived.items()
        if name in rest and not (isinstance(value, bool) and rest[name] is value)
    ]
    return (
        usual | rest | derived,
        working,
        faults,
        facts_of(mechanism, cycle, on_reducer) if names.reads_mechanism else {},
    )


def mechanism_duty(described: Any) -> list[dict[str, float]] | None:
    mechanism, faults = _validated(described)
    return None if faults else _duty(cycle_of(mechanism), _on_reducer(mechanism))


def _on_reducer(m: Mechanism) -> bool:
    """Unless told otherwise, the reducer's output carries a mechanism that it drives directly."""
    return not m.get("own_bearings", m.get("drive_ratio", 1) != 1)


def _duty(cycle: Cycle, with_forces: bool) -> list[dict[str, float]]:
    return [
        {name: getattr(phase, name) for name in REQUIRED_FIELDS + ("radial_n", "axial_n") * with_forces}
        for phase in cycle.phases
    ]


@cache
def _validator(kind: str) -> SchemaValidator:
    required, optional = ({name: input_schema(MECHANISM_INPUTS[name]) for name in names} for names in KINDS[kind])
    return SchemaValidator(record_schema(required | {"kind": input_schema(MECHANISM_INPUTS["kind"])}, optional))


def _validated(described: Any) -> tuple[Mechanism, Faults]:
    if not isinstance(described, Mapping):
        return {}, [("", "must be an object with fields")]
    kind = described.get("kind")
    if not isinstance(kind, str) or kind not in KINDS:
        return {}, [("kind", f"must be {listing(list(KINDS), 'or')}")]
    fields = [name for names in KINDS[kind] for name in names]
    try:
        m = _validator(kind).validate_python({name: value for name, value in described.items() if value is not None})
    except ValidationError as error:
        hint = f"is no field of a {kind}"
        return {}, describe_faults(error.errors(), lambda location: hint + did_you_mean(str(location[-1]), fields))
    faults = []
    speed, travel = ("speed_rpm", "angle_deg") if "speed_rpm" in fields else ("speed_m_s", "distance_m")
    if (speed in m) == (travel in m):
        faults.append((speed, f"give either this or {travel}"))
    geared = m.get("drive_ratio", 1) != 1
    if geared and m.get("own_bearings") is False:
        faults.append(("own_bearings", "a mechanism behind a drive_ratio cannot sit on the reducer's output"))
    if geared and "efficiency_pct" not in m:
        faults.append(("efficiency_pct", "is required with a drive_ratio"))
    if kind == "belt_conveyor" and _on_reducer(m) and "belt_tension_n" not in m:
        faults.append(("belt_tension_n", "is required unless the pulley has own_bearings"))
    return m, faults


def _bearing_note(cycle: Cycle, on_reducer: bool) -> str:
    if not on_reducer:
        return "The mechanism's own bearings take its forces. The pull of a chain, belt or gear stage is not derived."
    radial, axial = max(p.radial_n for p in cycle.phases), max(p.axial_n for p in cycle.phases)
    return f"The reducer's output carries the mechanism: up to {show(radial, 'N')} radial and {show(axial, 'N')} axial."


def _cycle_loads(m: Mechanism, cycle: Cycle, on_reducer: bool) -> tuple[dict[str, Any], dict[str, Any]]:
    """What the mechanism fixes, and what it suggests unless the line says otherwise."""
    usual = {}
    if on_reducer:
        usual["axial_arm_mm"] = m.get("arm_mm", 0.0)
        if not any(phase.radial_n for phase in cycle.phases):
            usual["radial_arm_mm"] = 0.0
    if cycle.inertia_kgm2 > 0:
        usual["load_inertia_kgm2"] = cycle.inertia_kgm2
    return {"duty": _duty(cycle, on_reducer)}, usual


def _worm_loads(cycle: Cycle, on_reducer: bool, ratio: float) -> tuple[dict[str, Any], dict[str, Any]]:
    def largest(quantity: str, phase_name: str = "") -> float:
        return float(max(abs(getattr(p, quantity)) for p in cycle.phases if phase_name in ("", p.name)))

    derived = {
        "torque_nm": largest("torque_nm", "run"),
        "start_torque_nm": largest("torque_nm", "accelerate"),
        "stop_torque_nm": largest("torque_nm", "decelerate"),
    }
    forces = {"overhung_force_n": largest("radial_n"), "thrust_n": largest("axial_n")}
    usual = {
        "input_speed_rpm": largest("speed_rpm") * ratio,
        "starts_per_hour": cycle.moves * 3600 / sum(phase.time_s for phase in cycle.phases),
        "holds_load": cycle.holds_load,
    }
    return derived | {name: force for name, force in forces.items() if on_reducer and force > 0}, usual


def _reconcile_worm(line: Mapping[str, Any], usual: Mapping[str, Any]) -> Faults:
    """A stated motor speed is the better figure, but it must be the one that makes this move."""
    stated, needed = line.get("input_speed_rpm"), usual["input_speed_rpm"]
    if isinstance(stated, int | float) and abs(stated) < 1e12 and abs(abs(stated) - needed) > _SPEED_TOLERANCE * needed:
        return [
            ("input_speed_rpm", f"is {show(float(stated))}, but the move needs {show(needed, 'rpm')} at this ratio")
        ]
    return []
