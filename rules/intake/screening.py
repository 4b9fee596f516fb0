"""Finds the lines that are valid as they stand, several times quicker than pydantic can.

Its types are made from pydantic's schema, and never take what that would refuse. They may refuse more, such as a NumPy
number. Whatever is refused here goes to pydantic, which decides and words the faults.
"""

import math
import re
from collections.abc import Mapping, Sequence, Set
from contextlib import suppress
from functools import lru_cache
from itertools import compress
from typing import Annotated, Any, Literal, NamedTuple

import msgspec
from msgspec import Meta, defstruct

from rules.columns.segments import Segment, as_bytes

Schema = Mapping[str, Any]

_SURROGATE = re.compile("[\ud800-\udfff]")
_REFUSED = (msgspec.ValidationError, UnicodeError)
_NO_VALUE = Annotated[float, Meta(gt=1, lt=0)]


class Stated(NamedTuple):
    """The valid fields of some lines, as columns with None or NaN where a line gives none."""

    numbers: Sequence[int]
    fields: Mapping[str, Sequence[Any]]

    @classmethod
    def of(cls, numbers: Sequence[int], lines: Sequence[Mapping[str, Any]]) -> "Stated":
        return cls(numbers, {name: [line.get(name) for line in lines] for name in set().union(*lines)})

    def without(self, numbers: Set[int]) -> "Stated":
        if not numbers:
            return self
        kept = [number not in numbers for number in self.numbers]
        fields = {name: list(compress(values, kept)) for name, values in self.fields.items()}
        return Stated(list(compress(self.numbers, kept)), fields)


class Screen:
    def __init__(self, fields: Mapping[str, Schema]) -> None:
        self._fields = fields
        # A type with only the fields that a batch uses is quicker to fill.
        self._type_for = lru_cache(maxsize=512)(lambda names: _record({name: (fields[name], False) for name in names}))

    def passed(self, numbers: Sequence[int], lines: Sequence[dict[str, Any]]) -> Stated:
        """Those of the lines that need no closer look. Each `duty` is given `as_bytes`."""
        names = tuple(sorted(self._fields.keys() & set().union(*lines)))
        taken, records = _converted(numbers, lines, self._type_for(names))
        fields: dict[str, Sequence[Any]] = dict(
            zip(names, zip(*map(msgspec.structs.astuple, records), strict=True), strict=False)
        )
        if "duty" in fields:
            fields["duty"] = as_bytes(fields["duty"])
        stated = Stated(taken, fields)
        texts = (values for name, values in stated.fields.items() if self._fields[name]["type"] == "str")
        broken = (values for values in texts if not _is_whole("".join(filter(None, values))))
        return stated.without(
            {n for values in broken for n, text in zip(taken, values, strict=True) if not _is_whole(text or "")}
        )


def _converted(numbers: Sequence[int], lines: Sequence[dict[str, Any]], kind: Any) -> tuple[Sequence[int], list[Any]]:
    with suppress(*_REFUSED):
        return numbers, msgspec.convert(lines, list[kind])
    taken, records = [], []
    for number, line in zip(numbers, lines, strict=True):
        try:
            records.append(msgspec.convert(line, kind))
            taken.append(number)
        except _REFUSED:
            continue
    return taken, records


def _is_whole(text: str) -> bool:
    """Half a surrogate pair is no text to pydantic, and no report could store it."""
    return text.isascii() or not _SURROGATE.search(text)


def _record(fields: Mapping[str, tuple[Schema, bool]]) -> Any:
    """Its attributes are numbered, since an input can have a name that Python keeps for itself."""
    names = {f"field_{number}": name for number, name in enumerate(fields)}
    typed = [
        (own, _type(schema)) if required else (own, _type(schema) | None, _absent(schema))
        for own, (schema, required) in zip(names, fields.values(), strict=True)
    ]
    return defstruct("Record", typed, rename=names, forbid_unknown_fields=True, kw_only=True, gc=False)


def _absent(schema: Schema) -> float | None:
    return math.nan if schema["type"] in ("float", "bool") else None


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
            return Annotated[str, Meta(max_length=schema["max_length"])]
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
