"""Which fields a form shows first. One that was once asked for keeps its place, so nothing moves while one types."""

from typing import NamedTuple

from api.console.workbench.controls import SEGMENT
from api.console.workbench.study import Study
from api.console.workbench.texts import MAX_ROWS, rows_of
from rules.intake.mechanisms import ALWAYS_DERIVED
from rules.intake.mechanisms.fields import KINDS

# The letter by which a sketch marks a field.
SYMBOLS = {
    "mechanism.mass_kg": "m",
    "mechanism.diameter_mm": "D",
    "mechanism.arm_mm": "r",
    "mechanism.lead_mm": "P",
    "mechanism.friction": "μ",
    "mechanism.incline_deg": "θ",
    "mechanism.falls": "z",
    "mechanism.belt_tension_n": "F₀",
    "mechanism.speed_rpm": "n",
    "mechanism.angle_deg": "φ",
    "mechanism.speed_m_s": "v",
    "mechanism.distance_m": "s",
    "mechanism.accel_time_s": "t₁",
    "mechanism.constant_time_s": "t₂",
    "mechanism.decel_time_s": "t₃",
    "mechanism.dwell_time_s": "t₄",
}
_FEWEST_ROWS = 4


class Layout(NamedTuple):
    first: list[str]
    further: list[str]
    # Of the mechanism or the log.
    loads_first: list[str]
    loads_further: list[str]
    columns: list[str]
    rows: range
    asked: str


def layout_of(study: Study) -> Layout:
    texts, controls = study.texts, study.controls
    # What is filled in when the page opens is in view. What is typed later under "further" stays there.
    asked = texts["_asked"].split() if "_asked" in texts else [name for name in texts if name in controls]
    asked = [name for name in dict.fromkeys([*asked, *study.needs]) if name in controls]
    asked += [name for name in study.errors if name in controls and name not in asked and not texts.get(name)]
    families = [study.family] if study.family else [study.pack.families[name] for name in study.families]
    derived = ALWAYS_DERIVED if study.way == "mechanism" else ()
    main = [name for family in families for name in family.main_inputs if name not in derived or texts.get(name)]
    own = [name for name in controls if not name.startswith(("duty.", "mechanism.", "trace.")) and name != "part"]
    first = [name for name in dict.fromkeys(main + asked) if name in own and (name not in derived or texts.get(name))]
    loads, loads_first = _of_the_loads(study, asked)
    last = max(rows_of({n: text for n, text in texts.items() if SEGMENT.fullmatch(n)}), default=0)
    return Layout(
        first,
        sorted((name for name in own if name not in first), key=lambda name: controls[name].title),
        loads_first,
        [name for name in loads if name not in loads_first],
        [name.removeprefix("duty.") for name in controls if name.startswith("duty.")],
        range(1, max(min(max(last + 1, _FEWEST_ROWS), MAX_ROWS), last) + 1),
        " ".join(["part", *(name for name in asked if name != "part" and name not in main)]),
    )


def _of_the_loads(study: Study, asked: list[str]) -> tuple[list[str], list[str]]:
    if study.way == "log":
        names = [name for name in study.controls if name.startswith("trace.")]
        return names, [name for name in names if name in asked]
    kind = study.texts.get("mechanism.kind", "")
    required, optional = ([f"mechanism.{name}" for name in names] for names in KINDS.get(kind, ((), ())))
    names = required + optional
    sketched = [name for name in SYMBOLS if name in names]
    decisive = [*required, "mechanism.own_bearings", *asked]
    return names, sketched + [name for name in names if name in decisive and name not in sketched]
