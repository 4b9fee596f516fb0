"""JSON and YAML as lists, records and scalars. YAML scalars stay text: a field's kind decides what `no` means."""

import json
from dataclasses import dataclass
from typing import Any

import yaml

from formats.reading import limits
from formats.reading.cells.numerals import Numeral
from formats.reading.cells.spelling import quoted
from formats.reading.files.upload import refusal

_NULLS = ("", "~", "null", "Null", "NULL")
_TAGS = frozenset(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "seq", "map"))
_TOO_DEEP = f"nested deeper than the limit of {limits.NESTING} levels"


class Record(dict[str, Any]):
    """A JSON object or YAML mapping, which remembers the keys that it was given more than once."""

    repeated: tuple[str, ...] = ()
    row: int | None = None


def parse_json(name: str, text: str) -> Any:
    try:
        document = json.loads(
            text, object_pairs_hook=_record, parse_float=_real, parse_int=_whole, parse_constant=Numeral
        )
    except json.JSONDecodeError as error:
        comma = text[: error.pos].rstrip().endswith(",") and text[error.pos : error.pos + 1] in ("]", "}")
        cause = "a comma after the last item" if comma else error.msg
        if text[error.pos : error.pos + 1] in ("/", "#"):
            cause = "JSON has no comments"
        raise refusal(f"{name} line {error.lineno}, column {error.colno}", f"not valid JSON: {cause}") from error
    except RecursionError as error:
        raise refusal(name, _TOO_DEEP) from error
    _check_depth(name, document)
    return document


def _real(text: str) -> float | Numeral:
    number = float(text)
    return number if repr(number) == text else Numeral(text)


def _whole(text: str) -> int | Numeral:
    return int(text) if len(text) < 16 else Numeral(text)


def _record(pairs: list[tuple[str, Any]]) -> Record:
    record = Record(pairs)
    if len(record) < len(pairs):
        seen: set[str] = set()
        repeated = {}
        for key, _ in pairs:
            if key in seen:
                repeated[key] = True
            seen.add(key)
        record.repeated = tuple(repeated)
    return record


def _check_depth(name: str, document: Any) -> None:
    level = [document] if isinstance(document, dict | list) else []
    for _ in range(limits.NESTING):
        level = [
            child
            for node in level
            for child in (node.values() if isinstance(node, dict) else node)
            if isinstance(child, dict | list)
        ]
    if level:
        raise refusal(name, _TOO_DEEP)


@dataclass
class _Open:
    """A list or mapping whose end has not been read yet."""

    is_mapping: bool
    anchor: str | None
    row: int
    items: list[Any]
    size: int = 1


def parse_yaml(name: str, text: str) -> Any:
    try:
        # Pasted text often has no-break spaces, which YAML does not take for spaces.
        document = _build(name, text.replace("\xa0", " "))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or getattr(error, "reason", None) or error
        if mark and "\t" in "".join(text.splitlines()[mark.line : mark.line + 1])[: mark.column + 1]:
            cause = "indent with spaces, not tabs"
        raise refusal(f"{name} line {mark.line + 1}" if mark else name, f"not valid YAML: {cause}") from error
    _check_depth(name, document)
    return document


def _build(name: str, text: str) -> Any:
    # Built from the parser's events, because a loader expands aliases and nests without bound, drops repeated keys,
    # and reads 010 as 8 and 1:30 as 90.
    stack = [_Open(False, None, 1, [])]
    anchors: dict[str | None, tuple[Any, int]] = {}
    aliased = 0
    for event in yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
        row = event.start_mark.line + 1 if event.start_mark else 0
        if (tag := getattr(event, "tag", None)) and tag not in _TAGS:
            raise refusal(f"{name} line {row}", f"the YAML tag {quoted(tag)} is not supported")
        if isinstance(event, yaml.CollectionStartEvent):
            if len(stack) > limits.NESTING:
                raise refusal(f"{name} line {row}", _TOO_DEEP)
            stack.append(_Open(isinstance(event, yaml.MappingStartEvent), event.anchor, row, []))
            continue
        if isinstance(event, yaml.ScalarEvent):
            value: Any = None if not event.style and event.value in _NULLS else event.value
            size = 1 + len(event.value) // 20
            anchors[event.anchor] = value, size
        elif isinstance(event, yaml.CollectionEndEvent):
            done = stack.pop()
            value, size = _mapping(name, done) if done.is_mapping else done.items, done.size
            anchors[done.anchor] = value, size
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise refusal(f"{name} line {row}", f"the alias *{event.anchor} has no finished anchor before it")
            value, size = anchors[event.anchor]
            aliased += size
            if aliased > limits.ALIASED_VALUES:
                cause = f"aliases expand to more than the limit of {limits.ALIASED_VALUES:,} values"
                raise refusal(f"{name} line {row}", cause)
        else:
            continue
        stack[-1].items.append(value)
        stack[-1].size += size
    documents = [document for document in stack[0].items if document is not None]
    if len(documents) > 1:
        raise refusal(name, "the file holds several YAML documents: give each its own file")
    return documents[0] if documents else None


def _mapping(name: str, done: _Open) -> Record:
    pairs = list(zip(done.items[::2], done.items[1::2], strict=True))
    if not all(isinstance(key, str) for key, _ in pairs):
        raise refusal(f"{name} line {done.row}", "a key of this mapping is not text")
    record = _record(pairs)
    record.row = done.row
    merged = record.pop("<<", [])
    for source in merged if isinstance(merged, list) else [merged]:
        if not isinstance(source, Record):
            raise refusal(f"{name} line {done.row}", "`<<` takes a mapping or a list of mappings")
        record.repeated += tuple(key for key in source.repeated if key not in record)
        for key, value in source.items():
            record.setdefault(key, value)
    return record
