"""The fields of a request line that have a structure of their own, or that no rule reads."""

from typing import Any

from catalog.table import Kind
from rules.language.rule_format import InputSpec

JOINTS = ("output_flange", "internal_gear", "flex_gear")

TEXT_FIELDS = {
    "id": "The line's position in the BOM",
    "part": "The reducer's part number",
    "maker": "Who makes the part, by any of the maker's names",
    "edition": "The catalog edition to check against",
    "description": "The BOM's text for the line",
    "item": "The company's own part number",
    "place": "Where the line stands in the submitted file",
    "within_line": "The id of the assembly that the line is in, where its own id does not show that",
    "duty_source": "Where the duty cycle comes from",
    "loads_source": "Whose kept loads the line has. The store fills this in",
    "part_source": "Who named the part for the line's item number. The store fills this in",
    "duty_columns": "The columns, units and side of the log that the duty cycle was read from",
    "joint": "The line's joint in a robot model, or in a log of several joints",
}
# The store writes these, and the report repeats them.
SOURCE_FIELDS = ("loads_source", "part_source")
# A line with nothing but these carries no load data.
PLAIN_FIELDS = frozenset({*TEXT_FIELDS, "quantity", "problems"})
RESERVED = PLAIN_FIELDS | {"duty", "bolts", "trace", "mechanism", "value", "limit", "detail", "pi", "inf"}

_BOLT_FIELDS: dict[str, dict[str, Any]] = {
    "count": {"kind": "integer", "label": "Bolts", "about": "Number of bolts fitted"},
    "tightening_nm": {"unit": "Nm", "label": "Tightening torque", "about": "Tightening torque of each bolt"},
    "grade": {"above": 0, "maximum": 20, "label": "Bolt grade", "about": "Property class, such as 12.9"},
    "pins": {"kind": "boolean", "label": "Dowel pins", "about": "Dowel pins reinforce the joint"},
}
BOLT_FIELDS = {name: InputSpec(name=name, families=(), **spec) for name, spec in _BOLT_FIELDS.items()}
# Rules see each entry of `bolts` as plain inputs.
BOLT_INPUTS = {f"bolts.{joint}.{name}": spec for joint in JOINTS for name, spec in BOLT_FIELDS.items()}
# What rules can read of a line's mechanism, as docs/rule-format.md describes it.
MECHANISM_FACTS: dict[str, Kind] = {
    "mechanism.drive_ratio": "number",
    "mechanism.carried": "boolean",
    "mechanism.returns": "boolean",
    "mechanism.move_s": "number",
    "mechanism.load_inertia_kgm2": "number",
    "mechanism.axial_arm_mm": "number",
    "mechanism.axis_tilt_deg": "number",
    "mechanism.nearly_level": "boolean",
}
