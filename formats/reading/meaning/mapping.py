"""A mapping file: how to read what the built-in names and detection do not cover."""

import codecs
from dataclasses import dataclass, field
from typing import Any

from catalog.spelling import did_you_mean
from formats.reading.cells.fields import Heading, Vocabulary, fits, split_unit
from formats.reading.cells.spelling import plain, quoted, squeezed
from formats.reading.files.documents import Record, parse_json, parse_yaml
from formats.reading.files.encoding import decode
from formats.reading.files.upload import Upload
from rules.errors import InputError, Problem

_KEYS = ("version", "columns", "ignore", "values", "decimal", "encoding", "sheets", "skip")
_MARKS = {".": ".", "point": ".", ",": ",", "comma": ","}


@dataclass
class FileMapping:
    # By the squeezed header. None means that the column is to be ignored.
    columns: dict[str, Heading | None] = field(default_factory=dict)
    values: dict[str, dict[str, str]] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None
    sheets: dict[str, str] = field(default_factory=dict)
    skip: frozenset[str] = frozenset()


def read_mapping(upload: Upload, vocabulary: Vocabulary, notices: list[str]) -> FileMapping:
    parse = parse_json if upload.suffix == ".json" else parse_yaml
    reader = _Reader(upload.name, vocabulary)
    mapping = reader.read(parse(upload.name, decode(upload, None, notices)))
    if reader.problems:
        raise InputError(reader.problems)
    return mapping


class _Reader:
    def __init__(self, name: str, vocabulary: Vocabulary) -> None:
        self.name = name
        self.fields = vocabulary.fields
        self.problems: list[Problem] = []

    def read(self, document: Any) -> FileMapping:
        content = self.record("", document, _KEYS)
        if str(content.get("version", 1)) != "1":
            self.complain("version", "only version 1 exists")
        mapping = FileMapping(skip=frozenset(plain(text).casefold() for text in self.texts("skip", content)))
        mapping.columns = dict.fromkeys(map(squeezed, self.texts("ignore", content)))
        for header, target in self.record("columns", content.get("columns")).items():
            if squeezed(header) in mapping.columns:
                self.complain(f"columns.{header}", "this column is named twice")
            mapping.columns[squeezed(header)] = None if target == "ignore" else self.heading(header, target)
        for name, meanings in self.record("values", content.get("values"), tuple(self.fields)).items():
            listed = self.record(f"values.{name}", meanings).items()
            mapping.values[name] = {plain(word).casefold(): "" if to is None else str(to) for word, to in listed}
        sheets = self.record("sheets", content.get("sheets"), ("bom", "loads"))
        mapping.sheets = {role: str(sheet) for role, sheet in sheets.items()}
        if "decimal" in content:
            mapping.decimal = _MARKS.get(str(content["decimal"]).lower())
            if not mapping.decimal:
                self.complain("decimal", "must be point or comma")
        if "encoding" in content:
            mapping.encoding = self.encoding(str(content["encoding"]))
        return mapping

    def complain(self, key: str, cause: str) -> None:
        self.problems.append(Problem(self.name, plain(key), cause))

    def record(self, key: str, value: Any, allowed: tuple[str, ...] = ()) -> dict[str, Any]:
        if not isinstance(value, Record):
            if value is not None:
                self.complain(key, "must be a mapping of names to values")
            return {}
        for name in value.repeated:
            self.complain(f"{key}.{name}".lstrip("."), "is given twice")
        for name in value:
            if allowed and name not in allowed:
                self.complain(f"{key}.{name}".lstrip("."), f"unknown key{did_you_mean(name, allowed)}")
        return value

    def texts(self, key: str, content: dict[str, Any]) -> list[str]:
        value = content.get(key) or []
        if isinstance(value, list) and not any(isinstance(entry, dict | list) for entry in value):
            return [str(entry) for entry in value]
        self.complain(key, "must be a list of texts")
        return []

    def heading(self, header: str, target: Any) -> Heading | None:
        key = f"columns.{header}"
        stated = self.record(key, target, ("field", "unit")) if isinstance(target, dict) else {"field": target}
        name = plain(str(stated.get("field") or "")).lower()
        if name not in self.fields:
            self.complain(key, f"there is no field {quoted(name)}{did_you_mean(name, self.fields)}")
            return None
        known = self.fields[name]
        # A unit in the header outweighs the one in the field's name, and one that is not understood must be stated.
        unit = str(stated.get("unit") or (known.unit and split_unit(header)[1]) or known.unit)
        if not fits(known, unit):
            self.complain(key, f"{quoted(unit)} is not a unit of {name}: give the column as {{field: ..., unit: ...}}")
        return Heading(known, unit, -1)

    def encoding(self, name: str) -> str | None:
        try:
            b"text".decode(name, "replace")
            return codecs.lookup(name).name
        except (LookupError, ValueError):
            self.complain("encoding", f"there is no text encoding {quoted(name)}")
            return None
