"""The pydantic schema of a request line, built from the inputs that the rule files declare."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

from pydantic_core import CoreSchema, SchemaValidator, core_schema

from catalog.edition import Edition
from catalog.makers import MAKERS_FILE
from rules.columns.duty import FORCE_FIELDS, REQUIRED_FIELDS
from rules.intake.screening import Screen
from rules.language.fixed_fields import BOLT_FIELDS, BOLT_INPUTS, JOINTS, TEXT_FIELDS
from rules.language.namespace import Namespace
from rules.language.pack import Pack
from rules.language.rule_format import InputSpec
from rules.language.ruleset import RuleSet

# Far above any load, and low enough that no power of it overflows.
MAX_MAGNITUDE = 1e12
MAX_TEXT = 2000
MAX_SEGMENTS = 5_000_000


def _number(*, ge: float | None = -MAX_MAGNITUDE, gt: float | None = None, le: float = MAX_MAGNITUDE) -> CoreSchema:
    return core_schema.float_schema(strict=True, allow_inf_nan=False, ge=ge, gt=gt, le=le)


def input_schema(spec: InputSpec) -> CoreSchema:
    if spec.kind == "boolean":
        return core_schema.bool_schema(strict=True)
    if spec.kind == "choice":
        return core_schema.literal_schema(list(spec.choices))
    if spec.kind == "text":
        return core_schema.str_schema(strict=True, max_length=200)
    lowest = spec.minimum if spec.minimum is not None else -MAX_MAGNITUDE if spec.signed else 0
    number = core_schema.float_schema(
        strict=True,
        allow_inf_nan=False,
        ge=lowest if spec.above is None else None,
        gt=spec.above,
        le=MAX_MAGNITUDE if spec.maximum is None else spec.maximum,
        multiple_of=1 if spec.kind == "integer" else None,
    )
    bounded = spec.above is not None or spec.minimum is not None or spec.maximum is not None
    return core_schema.no_info_before_validator_function(_magnitude, number) if spec.signed and bounded else number


def _magnitude(value: Any) -> Any:
    return abs(value) if isinstance(value, float) or type(value) is int else value


def record_schema(required: Mapping[str, CoreSchema], optional: Mapping[str, CoreSchema]) -> CoreSchema:
    fields = {name: core_schema.typed_dict_field(schema) for name, schema in required.items()}
    for name, schema in optional.items():
        fields[name] = core_schema.typed_dict_field(core_schema.nullable_schema(schema), required=False)
    return core_schema.typed_dict_schema(fields, extra_behavior="forbid", strict=True)


def _grade(value: Any) -> Any:
    """A property class is a name as much as a number, so "12.9" is taken too."""
    return float(value) if isinstance(value, str) and value.replace(".", "", 1).isdecimal() else value


def duty_schema(forces: Sequence[str] = FORCE_FIELDS) -> CoreSchema:
    required = {"time_s": _number(ge=0), "speed_rpm": _number(), "torque_nm": _number()}
    segment = record_schema(required, dict.fromkeys(forces, _number()))
    return core_schema.list_schema(segment, min_length=1, max_length=MAX_SEGMENTS)


_BOLTS = core_schema.list_schema(
    record_schema(
        {"joint": core_schema.literal_schema(list(JOINTS))},
        {name: input_schema(spec) for name, spec in BOLT_FIELDS.items()}
        | {"grade": core_schema.no_info_before_validator_function(_grade, input_schema(BOLT_FIELDS["grade"]))},
    )
)


def _line(inputs: Mapping[str, InputSpec], editions: Sequence[str], forces: Sequence[str]) -> dict[str, CoreSchema]:
    """`forces` are those that a segment may give. A steady duty has no segments, and so none."""
    fields: dict[str, CoreSchema] = {
        name: core_schema.str_schema(max_length=MAX_TEXT, strict=True) for name in TEXT_FIELDS
    }
    fields |= {"edition": core_schema.literal_schema(list(editions)), "quantity": _number(ge=0)}
    fields |= {name: input_schema(spec) for name, spec in inputs.items() if name not in BOLT_INPUTS}
    return fields | ({"duty": duty_schema(forces), "bolts": _BOLTS} if forces else {})


class LineValidator:
    def __init__(self, inputs: Mapping[str, InputSpec], editions: Sequence[Edition], forces: Sequence[str]) -> None:
        self._schemas = _line(inputs, [edition.name for edition in editions], forces)
        if MAKERS_FILE not in editions[0].files and "maker" not in inputs:
            # In a pack of version 0.1 it is an unknown field.
            del self._schemas["maker"]
        self.segment_fields = (*REQUIRED_FIELDS, *forces)
        self.fields = frozenset(self._schemas)
        self.screen = Screen(self._schemas)

    def validate(self, line: Mapping[str, Any]) -> dict[str, Any]:
        valid: dict[str, Any] = self._whole.validate_python(line)
        return valid

    @cached_property
    def _whole(self) -> SchemaValidator:
        return SchemaValidator(record_schema({}, self._schemas))


_VALIDATORS: WeakKeyDictionary[Namespace, LineValidator] = WeakKeyDictionary()


def line_validator(ruleset: RuleSet) -> LineValidator:
    if (names := ruleset.names) not in _VALIDATORS:
        forces = ruleset.force_fields if names.is_input("duty") else ()
        _VALIDATORS[names] = LineValidator(names.inputs, names.editions, forces)
    return _VALIDATORS[names]


def request_schema(pack: Pack) -> dict[str, Any]:
    """A request as JSON Schema, with the fields of all families."""
    from pydantic.json_schema import GenerateJsonSchema

    line = GenerateJsonSchema().generate(
        record_schema({}, _line(pack.inputs, list(pack.catalog.editions), FORCE_FIELDS))
    )
    about = TEXT_FIELDS | {name: spec.about for name, spec in pack.inputs.items()}
    for name, text in about.items():
        line["properties"][name]["description"] = text
    line["properties"]["mechanism"] = {"type": "object", "description": "A mechanism to derive the loads from"}
    return {
        "type": "object",
        "required": ["lines"],
        "additionalProperties": False,
        "properties": {
            "machine": {"type": "string", "minLength": 1, "maxLength": 200},
            "revision": {"type": "string", "maxLength": 200},
            "notices": {"type": "array", "items": {"type": "string"}},
            "go_back": {"type": "boolean", "description": "The machine returns to a label that it has moved past."},
            "lines": {"type": "array", "items": line},
        },
    }
