"""The fields that a form offers for some families of reducer. All of them come from the pack."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from formats.reading.cells.fields import SEGMENT_FIELDS, TRACE_COLUMNS, Field, Vocabulary
from formats.reports.stated import DUTY_HEADINGS
from formats.reports.wording import label
from rules.intake.line_schema import line_validator
from rules.intake.mechanisms import MECHANISM_INPUTS
from rules.language.fixed_fields import BOLT_INPUTS
from rules.language.pack import Pack
from rules.language.rule_format import InputSpec
from rules.phrases import listing

SEGMENT = re.compile(r"duty\.([1-9][0-9]{0,2})\.(\w+)")
_NAME = re.compile(r"(?<![\w'\".])(?:bolts\.\w+\.\w+|[a-z]+(?:_[a-z0-9]+)+)\b")
_OF_A_LOG = {
    **{name: f"{label(name)} column" for name in TRACE_COLUMNS},
    **{f"{name}_unit": f"Unit of the {name} column" for name in TRACE_COLUMNS},
    "side": "Logged at",
    "ratio": "Ratio while logging",
    "efficiency": "Efficiency while logging",
    "rated_torque_nm": "Torque at 100 %",
    "torque_constant_nm_a": "Torque constant",
    "wraps": "Position wraps",
}


class Control(NamedTuple):
    title: str
    field: Field

    @property
    def label(self) -> str:
        return f"{self.title} ({self.field.unit})" if self.field.unit else self.title

    @property
    def choices(self) -> tuple[str, ...]:
        return ("yes", "no") if self.field.kind == "boolean" else self.field.choices


Controls = Mapping[str, Control]


def _declared(name: str, spec: InputSpec, title: str = "") -> Control:
    return Control(title or spec.title, Field(name, "load", spec.kind, spec.unit, spec.choices, spec.about))


def own_control(name: str, title: str, kind: str = "text", about: str = "", unit: str = "") -> Control:
    return Control(title, Field(name, "load", kind, unit, about=about))


@lru_cache(maxsize=32)
def controls_of(pack: Pack, families: tuple[str, ...]) -> Controls:
    """By name. A field that the families share has the choices of all; a duty's columns are `duty.FIELD`."""
    found = [
        own_control("part", "Part number", about="Leave it empty to see the parts that pass"),
        own_control("description", "Description", about="What the reducer does in the machine"),
    ]
    for family in families:
        ruleset = pack.ruleset(family)
        found += [_declared(name, spec) for name, spec in ruleset.names.inputs.items() if name not in BOLT_INPUTS]
        editions = pack.catalog.editions_of(family)
        names = tuple(edition.name for edition in editions)
        found.append(Control("Catalog edition", Field("edition", "detail", "choice", choices=names)))
        if pack.families[family].has_cycle:
            found += _of_a_cycle(pack, line_validator(ruleset).segment_fields)
    found.append(own_control("maker", "Maker", about="Who supplies the part, if that is fixed"))
    found += [_declared(f"mechanism.{name}", spec) for name, spec in MECHANISM_INPUTS.items()]
    merged: dict[str, Control] = {}
    for control in found:
        first = merged.get(control.field.name, control)
        choices = tuple(dict.fromkeys(first.field.choices + control.field.choices))
        merged[control.field.name] = first._replace(field=first.field._replace(choices=choices))
    return merged


def _of_a_cycle(pack: Pack, columns: tuple[str, ...]) -> list[Control]:
    logs = {name[6:]: field for name, field in Vocabulary(pack).fields.items() if name.startswith("trace.")}
    return [
        *(Control(DUTY_HEADINGS[c].partition(" (")[0], SEGMENT_FIELDS[c]._replace(name=f"duty.{c}")) for c in columns),
        *(_declared(name, s, f"{label(name.split('.')[1])}: {s.title.lower()}") for name, s in BOLT_INPUTS.items()),
        *(Control(_OF_A_LOG.get(name, label(name)), field) for name, field in logs.items() if name != "file"),
        *(own_control(f"trace.{way}_n", f"Constant {way} force", "number", unit="N") for way in ("radial", "axial")),
    ]


def all_controls(pack: Pack) -> Controls:
    return controls_of(pack, tuple(pack.families))


def control_for(controls: Controls, name: str) -> Control | None:
    segment = SEGMENT.fullmatch(name)
    return controls.get(f"duty.{segment[2]}" if segment else name)


def label_of(controls: Controls, name: str) -> str:
    control, segment = control_for(controls, name), SEGMENT.fullmatch(name)
    if control is None:
        return label(name.replace(".", " "))
    return f"Segment {segment[1]}: {control.label}" if segment else control.label


def fields_lacked(pack: Pack, finding: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Name and title of each field of the form that a `missing` finding asks for."""
    if finding["status"] != "missing":
        return []
    controls = all_controls(pack)
    names = [*finding.get("lacking", ()), *(problem["field"] for problem in finding.get("problems", ()))]
    found = dict.fromkeys("duty" if name.startswith("duty") else name for name in names)
    titles = {"duty": "the duty cycle"} | {name: controls[name].label for name in found if name in controls}
    return [(name, titles[name]) for name in found if name in titles]


def in_plain_words(text: str, controls: Controls) -> str:
    """With each field's name replaced by its title."""

    def title(name: re.Match[str]) -> str:
        control = controls.get(name[0]) or controls.get(f"mechanism.{name[0]}")
        return f"“{control.title}”" if control else name[0]

    return _NAME.sub(title, text.partition(", or set `decimal`")[0])


def kinds_of(pack: Pack) -> dict[str, str]:
    """What is sized on each kind of duty, such as "Strain wave gear or planetary gearbox"."""
    kinds: dict[str, dict[str, None]] = {}
    for family in pack.families.values():
        kinds.setdefault(family.duty, {})[family.kind if family.kind != "reducer" else family.title] = None
    return {duty: label(listing(list(names), "or")) for duty, names in kinds.items()}


def families_of(pack: Pack, duty: str) -> tuple[str, ...]:
    return tuple(name for name, family in pack.families.items() if family.duty == duty)
