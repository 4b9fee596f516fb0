"""Finds the lines that are valid as they stand, several times quicker than pydantic can.

Its types are made from pydantic's schema, and never take what that would refuse. They may refuse more, such as a NumPy
number. Whatever is refused here goes to pydantic, which decides and words the faults.
"""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import repeat
from typing import Annotated, Any, ClassVar, Literal

import msgspec
from msgspec import Meta, defstruct

from rules.columns.segments import Segment

Schema = Mapping[str, Any]

# Half a surrogate pair is no text to pydantic, and no report could store it.
_WHOLE_CHARACTERS = r"\A[^\ud800-\udfff]*\Z"
_LISTS = {list, type(None)}
_NO_VALUE = Annotated[float, Meta(gt=1, lt=0)]


class Screen:
    def __init__(self, fields: Mapping[str, Schema]) -> None:
        self._fields = fields
        # A type with only the fields that a batch uses is quicker to fill.
        self._type_for = lru_cache(maxsize=64)(self._line_type)

    def _line_type(self, names: frozenset[str]) -> Any:
        fields = {name: (self._fields[name], False) for name in sorted(names)}
        return _record(fields, bases=() if "duty" in names else (_NoDuty,))

    def passed(self, lines: Sequence[dict[str, Any]]) -> list[Any]:
        """For each line, None if it needs a closer look, or else a record whose `duty` is of `Segment`s."""
        used = frozenset(self._fields.keys() & set().union(*lines))
        kind, convert = self._type_for(used), msgspec.convert
        found: list[Any] = []
        for line in lines:
            try:
                found.append(convert(line, kind))
            except (msgspec.ValidationError, UnicodeError):
                found.append(None)
        # msgspec takes a tuple or a set for a list.
        for name in used & {"duty", "bolts"}:
            if not set(map(type, map(dict.get, lines, repeat(name)))) <= _LISTS:
                found = [
                    each if type(line.get(name)) in _LISTS else None for line, each in zip(lines, found, strict=True)
                ]
        return found


class _NoDuty(msgspec.Struct, gc=False):
    duty: ClassVar[None] = None


def _record(fields: Mapping[str, tuple[Schema, bool]], bases: tuple[type, ...] = ()) -> Any:
    """An input can have a name that Python keeps for itself, so only `duty` is an attribute by its own."""
    names = {name if name == "duty" else f"field_{number}": name for number, name in enumerate(fields)}
    typed = [
        (own, _type(schema)) if required else (own, _type(schema) | None, None)
        for own, (schema, required) in zip(names, fields.values(), strict=True)
    ]
    return defstruct(
        "Record", typed, bases=bases or None, rename=names, forbid_unknown_fields=True, kw_only=True, gc=False
    )


def _segment(fields: Mapping[str, tuple[Schema, bool]]) -> Any:
    typed = []
    for name in Segment.__struct_fields__:
        kind = _type(fields[name][0]) if name in fields else _NO_VALUE
        required = name in fields and fields[name][1]
        typed.append((name, kind) if required else (name, kind | None if name in fields else kind, math.nan))
    return defstruct("Segment", typed, bases=(Segment,), forbid_unknown_fields=True, gc=False)


def _type(schema: Schema, *, at_least: float = -math.inf) -> Any:
    match schema["type"]:
        case "nullable":
            return _type(schema["schema"])
        case "function-before":
            # These functions leave a number that is not negative as it is.
            return _type(schema["schema"], at_least=0)
        case "bool":
            return bool
        case "literal":
            return Literal[*schema["expected"]]
        case "str":
            return Annotated[str, Meta(max_length=schema["max_length"], pattern=_WHOLE_CHARACTERS)]
        case "float":
            above = schema.get("gt", -math.inf) >= at_least and "gt" in schema
            low = {"gt": schema["gt"]} if above else {"ge": max(schema.get("ge", at_least), at_least)}
            return Annotated[float, Meta(**low, le=schema["le"], multiple_of=schema.get("multiple_of"))]
        case "list":
            lengths = Meta(min_length=schema.get("min_length", 0), max_length=schema.get("max_length"))
            return Annotated[list[_type(schema["items_schema"])], lengths]  # type: ignore[misc]
        case "typed-dict":
            fields = {name: (each["schema"], each.get("required", True)) for name, each in schema["fields"].items()}
            return _segment(fields) if "time_s" in fields else _record(fields)
    raise TypeError(f"no quick type for a {schema['type']}")
