"""The fields that a file can state, taken from the pack's inputs, and the names under which each is found."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple

from formats.reading.cells.column_names import NUMBERED, SYNONYMS
from formats.reading.cells.spelling import plain, squeezed, words
from formats.reading.cells.units import conversion
from rules.intake.mechanisms import MECHANISM_INPUTS
from rules.language.fixed_fields import BOLT_INPUTS
from rules.language.pack import Pack
from rules.language.rule_format import InputSpec

# A "name" says which line or part this is, a "filter" narrows `select`, and a "detail" is neither that nor a load.
Role = Literal["name", "detail", "filter", "load"]

_BRACKETED = re.compile(r"(.*?)[\[(【{]([^\[(【{]*)[\])】}][\s*:]*")
_NO_UNIT = ("", "-", "1", "1/h", "/h", "pcs")
_LONGEST_HEADER = 200


class Field(NamedTuple):
    name: str
    role: Role = "load"
    kind: str = "number"
    unit: str = ""
    choices: tuple[str, ...] = ()
    about: str = ""


class Heading(NamedTuple):
    """A field as a header names it. `unit` is empty if the header gives none; a lower `rank` is a surer name."""

    field: Field
    unit: str = ""
    rank: int = 0


SEGMENT_FIELDS = {
    field.name: field
    for field in (
        Field("time_s", unit="s", about="Duration of a duty segment. Give each segment a row with the same id"),
        Field("speed_rpm", unit="rpm", about="Output speed in the segment"),
        Field("torque_nm", unit="Nm", about="Output torque: of the segment, or a worm unit's running torque"),
        Field("radial_n", unit="N", about="Radial force on the output in the segment"),
        Field("axial_n", unit="N", about="Axial force on the output in the segment"),
        Field("moment_nm", unit="Nm", about="Tilting moment on the output in the segment, besides that of the forces"),
    )
}
_LINE_FIELDS = (
    Field("id", "name", "text", about="The line's position in the BOM"),
    Field("part", "name", "text", about="The reducer's part number"),
    Field("description", "name", "text", about="What the reducer does in the machine"),
    *(Field(name, "name", "text") for name in ("level", "mpn", "item")),
    Field("quantity", "detail"),
    *(
        Field(name, "detail", "text")
        for name in ("place", "within_line", "duty_source", "duty_columns", "loads_source", "part_source")
    ),
    Field("joint", "detail", "text", about="The line's joint in a robot model, or in a log of several joints"),
    Field("face_offset_mm", unit="mm", about="From the joint's origin to the reducer's output face"),
    Field("form", "filter", "text"),
    *(Field(name, "filter") for name in ("ratio", "size", "min_ratio", "max_ratio", "min_size", "max_size")),
    Field("max_weight_kg", "filter", unit="kg"),
)
TRACE_COLUMNS = ("time", "speed", "position", "torque", "radial", "axial", "moment")
_TRACE_FIELDS = (
    Field("trace.file", kind="text", about="A servo log, in place of duty segments"),
    *(Field(f"trace.{name}", kind="text", about=f"Name of the log's {name} column") for name in TRACE_COLUMNS),
    *(Field(f"trace.{name}_unit", kind="text") for name in TRACE_COLUMNS),
    Field("trace.side", kind="choice", choices=("output", "motor"), about="The shaft on which the log was taken"),
    Field("trace.ratio", about="Motor turns for one turn of the output, if not the reducer's ratio"),
    Field("trace.efficiency", about="Share of the motor's torque that reaches the output, up to 1"),
    Field("trace.rated_torque_nm", unit="Nm", about="The torque that the log calls 100 %"),
    Field("trace.torque_constant_nm_a", unit="Nm/A", about="Torque for each ampere, where the log has the current"),
    Field("trace.joint_column", kind="text", about="Name of the log's column that says whose each row is"),
    Field("trace.joint", kind="text"),
    Field("trace.wraps", kind="boolean", about="The logged position starts again at each turn"),
)


def _declared(name: str, spec: InputSpec) -> Field:
    return Field(name, "load", spec.kind, spec.unit, tuple(spec.choices), spec.about)


def _fields_of(pack: Pack) -> Iterator[Field]:
    yield from _LINE_FIELDS
    if pack.catalog.knows_makers:
        yield Field("maker", "detail", "text", about="Who makes the reducer")
    yield Field("edition", "detail", "choice", choices=tuple(pack.catalog.editions), about="Catalog to check against")
    yield Field("family", "filter", "choice", choices=tuple(pack.catalog.families))
    yield from SEGMENT_FIELDS.values()
    yield from (_declared(name, spec) for name, spec in pack.inputs.items() if name not in SEGMENT_FIELDS)
    yield from (_declared(name, spec) for name, spec in BOLT_INPUTS.items())
    yield from _TRACE_FIELDS
    yield from (_declared(f"mechanism.{name}", spec) for name, spec in MECHANISM_INPUTS.items())


def _stem(field: Field) -> str | None:
    """The field's name without its unit, if it ends in one."""
    parts = words(field.name)
    for cut in range(max(len(parts) - 3, 1), len(parts)):
        if field.unit and conversion("".join(parts[cut:]), field.unit) == (1, 0):
            return "".join(parts[:cut])
    return None


def split_unit(header: str) -> tuple[str, str]:
    """A header's name, and what stands in brackets after it."""
    match = _BRACKETED.fullmatch(plain(header[:_LONGEST_HEADER]))
    return (match[1].strip(), match[2].strip()) if match else (plain(header), "")


def fits(field: Field, unit: str) -> bool:
    """Whether a header may give this field in this unit."""
    if field.unit:
        # In "life (min)" it is as likely to mean minimum, which would shorten the life sixtyfold.
        return conversion(unit, field.unit) is not None and (squeezed(unit), field.unit) != ("min", "h")
    return field.role != "load" or unit in _NO_UNIT or (field.kind in ("boolean", "choice") and "/" in unit)


class Vocabulary:
    def __init__(self, pack: Pack) -> None:
        self.fields = {field.name: field for field in _fields_of(pack)}

    @cached_property
    def choices(self) -> set[str]:
        return {squeezed(choice) for field in self.fields.values() if field.role == "load" for choice in field.choices}

    @cached_property
    def _names(self) -> dict[str, list[Heading]]:
        names = defaultdict(list)
        for field in self.fields.values():
            names[squeezed(field.name)].append(Heading(field, field.unit))
        for field in self.fields.values():
            for rank, name in enumerate(filter(None, (_stem(field), *SYNONYMS.get(field.name, "").split(",")))):
                names[squeezed(name)].append(Heading(field, "", rank))
        return names

    def heading(self, header: str) -> Heading | None:
        if exact := self.fields.get(header.removeprefix("duty.")):
            return Heading(exact, exact.unit)
        if len(header) > _LONGEST_HEADER:
            return None
        name, unit = split_unit(header.removeprefix("duty."))
        found = self._named(words(name))
        if unit:
            found = [heading._replace(unit=unit) for heading in found if fits(heading.field, unit)]
        elif len({heading.field for heading in found}) > 1:
            # An exact name settles it. A bare "supply" may be the voltage or the frequency.
            found = [heading for heading in found if squeezed(heading.field.name) == squeezed(name)]
        return found[0] if found else None

    def _named(self, parts: list[str]) -> list[Heading]:
        if found := self._names.get("".join(parts)):
            return found
        unnumbered = self._names.get("".join(parts).translate(dict.fromkeys(range(ord("0"), ord("9") + 1))), [])
        if found := [heading._replace(rank=100) for heading in unnumbered if heading.field.name in NUMBERED]:
            return found
        return [
            Heading(heading.field, unit, heading.rank)
            for cut in range(min(len(parts) - 1, 8), 0, -1)
            for heading in self._names.get("".join(parts[:cut]), ())
            for unit in (" ".join(parts[cut:]), " ".join(parts[cut:]).removeprefix("in "))
            if heading.field.unit and not heading.unit and fits(heading.field, unit)
        ]
