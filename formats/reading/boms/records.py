"""JSON and YAML as BOM entries: a request's lines, a list of rows, or a nested structure."""

import re
from collections import defaultdict
from typing import Any, NamedTuple

from formats.reading import limits
from formats.reading.boms.entries import (
    PART_NUMBERS,
    Cell,
    CellRow,
    Entry,
    add_entry,
    check_line_count,
    name_order,
    read_level,
    settle_decimals,
)
from formats.reading.boms.strays import search_text
from formats.reading.cells.fields import SEGMENT_FIELDS
from formats.reading.cells.spelling import plain, quoted, squeezed, tidy
from formats.reading.cells.values import is_blank
from formats.reading.files.documents import Record
from formats.reading.files.upload import refusal
from formats.reading.meaning.columns import Column, Context
from rules.errors import Problem
from rules.language.fixed_fields import JOINTS

_CHILDREN = ("children", "components", "items", "parts", "lines", "bom", "bomlines", "bomitems", "partbom")
# An object under one of these keys says more about the same line, as Aras's `related_id` does.
_SAME_LINE = ("relatedid", "part", "item", "component", "product", "subpartdetail", "loads", "properties", "attributes")
_MAKERS_PARTS = ("partaml", "aml", "manufacturerpart", "manufacturerparts")
_STRUCTURED = ("duty", "bolts", "trace", "mechanism", "problems")
_DATABASE_KEY = re.compile(r"[0-9A-Fa-f]{32}|[0-9A-Fa-f]{8}(?:-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}")


class Document(NamedTuple):
    entries: list[Entry]
    # The request's own fields. `lines` is there, empty, if the file is a request and not a BOM.
    envelope: dict[str, Any]


def read_records(name: str, document: Any, context: Context, *, loads: bool = False) -> Document:
    if not isinstance(document, dict | list):
        raise refusal(name, "expected a request with `lines`, a list of lines, or a nested BOM")
    reader = _Reader(name, context)
    top = {squeezed(key): key for key in document} if isinstance(document, Record) else {}
    if isinstance(document, Record) and (document.repeated or (not loads and len(top) < len(document))):
        raise refusal(
            name, "is given twice" if document.repeated else "two keys differ only in spelling", *document.repeated[:1]
        )
    envelope: dict[str, Any] = {}
    if isinstance(document, Record) and "lines" in top and not _is_nested(document[top["lines"]]):
        envelope = {tidy(key).lower(): _scalar(value) for key, value in document.items() if key != top["lines"]}
        envelope["lines"] = []
        reader.request(document[top["lines"]])
    else:
        for key in top.keys() & {"machine", "revision"}:
            if isinstance(document, Record) and not isinstance(document[top[key]], dict | list):
                envelope[key] = _scalar(document.pop(top[key]))
        reader.structure(_keyed_by_position(document, top) if loads else document, "", 0)
        context.report(name, list(reader.columns.values()))
    has_loads = any(column.role == "load" for column in reader.columns.values())
    for column in reader.columns.values():
        column.beside_loads = has_loads
    typed: dict[Column, list[str]] = defaultdict(list)
    for entry in reader.entries:
        for column, raw in entry.cells():
            typed[column] += [text for text in (raw if isinstance(raw, list) else [raw]) if isinstance(text, str)]
        if not entry.exact:
            cells = [(row.place, cell) for row in entry.rows if row.form == "row" for cell in row.cells]
            entry.asides = (*cells, (entry.place, Cell(context.known_column("id"), entry.position)))
    settle_decimals(typed, context.mapping.decimal, ".")
    return Document(reader.entries, envelope)


def _scalar(value: Any) -> Any:
    return str(value) if isinstance(value, str) else value


def _is_cut_number(record: Record, key: str) -> bool:
    """YAML reads `{torque_nm: 1,450}` as the torque 1 and an empty key `450`. Only its records have a row."""
    return record.row is not None and record[key] is None and key[:1].isdigit()


def _is_nested(lines: Any) -> bool:
    keys = {key for line in lines if isinstance(line, dict) for key in line} if isinstance(lines, list) else set()
    return any(squeezed(key) in _CHILDREN for key in keys)


def _keyed_by_position(document: Any, top: dict[str, str]) -> Any:
    """Loads may be written `{"10.1": {...}}`."""
    if not top or not all(isinstance(value, Record) for value in document.values()):
        return document
    for position, record in document.items():
        record.setdefault("id", position)
    return list(document.values())


class _Reader:
    def __init__(self, name: str, context: Context) -> None:
        self.name = name
        self.context = context
        self.entries: list[Entry] = []
        self.columns: dict[str, Column] = {}
        self.keys: dict[str, str] = {}

    def request(self, lines: Any) -> None:
        if not isinstance(lines, list):
            raise refusal(self.name, "must be a list", "lines")
        check_line_count(self.name, len(lines))
        for index, line in enumerate(lines):
            entry = Entry(self.place(line, f"lines[{index}]"), exact=True)
            if isinstance(line, Record):
                self.fill(entry, line, entry.place)
            else:
                entry.complain("", "a line must be an object with fields")
            self.entries.append(entry)

    def structure(self, node: Any, path: str, level: int, owner: Entry | None = None) -> None:
        """Adds an entry for each object that names a part, wherever it is, so that no reducer can hide."""
        if isinstance(node, list):
            for index, child in enumerate(node):
                self.structure(child, f"{path}[{index}]", level, owner)
            return
        if isinstance(node, str) and path.endswith("]") and self.context.pack.catalog.identify(node):
            node = Record(part=node)
        if not isinstance(node, Record):
            return
        entry = Entry(self.place(node, path))
        below = self.fill(entry, node, entry.place)
        if owner and not (entry.names or entry.position):
            # What names no part says more about the line around it, and may be a load.
            owner.rows += entry.rows
            owner.problems += entry.problems
        elif entry.names or entry.position or entry.has_loads:
            entry.level = level if entry.level is None else entry.level
            add_entry(self.entries, entry, self.context)
            level, owner = level + 1, self.entries[-1]
        elif node.repeated:
            raise refusal(entry.place, "is given twice", node.repeated[0])
        else:
            for column, raw in entry.cells():
                for text in (str(raw), column.header):
                    at = f"{path}.{column.header}".lstrip(".")
                    search_text(at, f"{self.name} {at}", text, "is in no line of the BOM", self.context)
        for key, child in below:
            self.structure(child, f"{path[-200:]}.{tidy(key)}".lstrip("."), level, owner)

    def place(self, node: Any, path: str) -> str:
        row = node.row if isinstance(node, Record) else None
        return f"{self.name} line {row}" if row else f"{self.name} {path}".strip()

    def column(self, header: str) -> Column:
        if header not in self.columns:
            if len(self.columns) >= limits.COLUMNS:
                raise refusal(self.name, f"more than the limit of {limits.COLUMNS:,} different keys")
            self.columns[header] = self.context.column(header)
        return self.columns[header]

    def key(self, key: str) -> str:
        if key not in self.keys:
            self.keys[key] = squeezed(key)
        return self.keys[key]

    def fill(self, entry: Entry, record: Record, place: str) -> list[tuple[str, Any]]:
        """Puts a record's values into the entry, and returns what is nested in it besides."""
        cells: list[Cell] = []
        below = self.collect(entry, record, cells, "")
        positions = []
        for cell in [cell for cell in cells if cell.column.role == "name"]:
            cells.remove(cell)
            if isinstance(cell.raw, dict | list | bool):
                entry.complain(cell.column.name, "must be text")
            elif cell.column.name == "level":
                entry.level = read_level(str(cell.raw))
            elif cell.column.name != "id":
                entry.names.append(Cell(cell.column, tidy(str(cell.raw))))
            elif entry.exact or not _DATABASE_KEY.fullmatch(str(cell.raw)):
                whole = isinstance(cell.raw, float) and not entry.exact
                positions.append((cell.column.rank, str(cell.raw).removesuffix(".0" if whole else "")))
        entry.names.sort(key=lambda cell: name_order(cell.column))
        if positions:
            entry.position = (tidy if entry.exact else plain)(min(positions)[1])
        if cells:
            entry.rows.insert(0, CellRow(place, cells))
        return below

    def collect(self, entry: Entry, record: Record, cells: list[Cell], prefix: str) -> list[tuple[str, Any]]:
        below = []
        for key in record.repeated:
            entry.complain(tidy(prefix + key), "is given twice")
        for key, value in record.items():
            word = self.key(key)
            if _is_cut_number(record, key):
                entry.complain(tidy(prefix + key), "a comma inside { } has cut a number in two: write it without one")
            annotation = "@" in key and not self.context.heading(key)
            if annotation and isinstance(value, str) and not entry.exact:
                search_text(key, f"{entry.place} {tidy(key)}", value, "annotation is not read", self.context, echo=True)
            if is_blank(value) or (not entry.exact and (annotation or (value in ([], {}) and word != "duty"))):
                continue
            if not prefix and word in _STRUCTURED and (isinstance(value, dict | list) or word in ("duty", "bolts")):
                self.structured(entry, word, value, cells)
            elif entry.exact or not isinstance(value, dict | list):
                cells.append(Cell(self.column(prefix + key), value))
            elif word in _MAKERS_PARTS:
                cells += [Cell(self.column("mpn"), number) for number in self.part_numbers(value)]
            elif isinstance(value, Record) and word in _SAME_LINE and (self.names_part(record) or word != "part"):
                below += self.collect(entry, value, cells, prefix)
            elif isinstance(value, Record) and word not in _CHILDREN and not self.names_part(value, deep=True):
                below += self.collect(entry, value, cells, f"{prefix}{key}.")
            elif (
                isinstance(value, list)
                and not any(isinstance(item, dict | list) for item in value)
                and word not in _CHILDREN
            ):
                cells.append(Cell(self.column(prefix + key), value))
            else:
                below.append((key, value))
        return below

    def names_part(self, record: Record, *, deep: bool = False) -> bool:
        """Whether the record is a line of its own. `deep` asks for a part number, or lines nested inside."""
        wanted = PART_NUMBERS if deep else (*PART_NUMBERS, "id", "quantity", "description")
        return any(
            (deep and self.key(key) in (*_CHILDREN, *_SAME_LINE))
            if isinstance(value, dict | list)
            else (heading := self.context.heading(key)) is not None and heading.field.name in wanted
            for key, value in record.items()
        )

    def part_numbers(self, node: Any) -> list[Any]:
        if isinstance(node, list):
            return [number for item in node for number in self.part_numbers(item)]
        if not isinstance(node, Record):
            return [node] if isinstance(node, str) else []
        return [
            number
            for key, value in node.items()
            if isinstance(value, dict | list)
            or ((heading := self.context.heading(key)) and heading.field.name in PART_NUMBERS)
            for number in self.part_numbers(value)
        ]

    def structured(self, entry: Entry, word: str, value: Any, cells: list[Cell]) -> None:
        if word == "duty":
            self.duty(entry, value)
        elif word == "problems":
            for stated in value if isinstance(value, list) else [value]:
                told = stated if isinstance(stated, dict) else {"cause": stated}
                entry.problems.append(Problem(*(tidy(str(told.get(key) or "")) for key in ("place", "field", "cause"))))
        elif word == "bolts" and isinstance(value, list):
            self.bolts(entry, value, cells)
        elif isinstance(value, Record) and value:
            self.members(entry, word, value, cells)
        else:
            entry.complain(word, "must be a list of joints" if word == "bolts" else "must be an object with fields")

    def members(self, entry: Entry, prefix: str, record: Record, cells: list[Cell]) -> None:
        """The fields of a `trace`, `mechanism`, joint or segment, where an unknown one is always an error."""
        for key in record.repeated:
            entry.complain(tidy(f"{prefix}.{key}"), "is given twice")
        for key, value in record.items():
            column = self.column(f"{prefix}.{key}")
            if isinstance(value, Record) and not column.field and value:
                self.members(entry, f"{prefix}.{key}", value, cells)
            elif _is_cut_number(record, key):
                entry.complain(column.header, "a comma inside { } has cut a number in two: write it without one")
            elif is_blank(value) or column.nature == "ignored":
                continue
            elif column.name in SEGMENT_FIELDS if prefix == "duty" else column.field:
                cells.append(Cell(column, value))
            else:
                entry.complain(
                    column.header, f"unknown field{self.context.hint(key if prefix == 'duty' else column.header)}"
                )

    def bolts(self, entry: Entry, joints: list[Any], cells: list[Cell]) -> None:
        seen = set()
        for record in joints:
            rest = Record(record if isinstance(record, Record) else {})
            rest.repeated, rest.row = getattr(record, "repeated", ()), getattr(record, "row", None)
            stated = next((rest.pop(key) for key in list(rest) if self.key(key) == "joint"), "")
            joint = next((joint for joint in JOINTS if squeezed(joint) == squeezed(str(stated))), None)
            if joint is None:
                entry.complain("bolts.joint", f"{quoted(stated)} is not one of {', '.join(JOINTS)}")
            elif joint in seen:
                entry.complain("bolts", f"{joint} is listed twice")
            else:
                seen.add(joint)
                self.members(entry, f"bolts.{joint}", rest, cells)

    def duty(self, entry: Entry, duty: Any) -> None:
        if isinstance(duty, Record) and duty and all(isinstance(samples, list | None) for samples in duty.values()):
            row = CellRow(entry.place, [], "samples")
            self.members(entry, "duty", duty, row.cells)
            entry.rows.append(row)
        elif not isinstance(duty, list) or not all(isinstance(segment, Record) for segment in duty):
            entry.complain("duty", "must be a list of segments, each with time_s, speed_rpm and torque_nm")
        elif not duty:
            entry.complain("duty", "is empty; it needs at least one segment")
        else:
            for index, segment in enumerate(duty):
                place = f"{self.name} line {segment.row}" if segment.row else f"{entry.place}.duty[{index}]"
                row = CellRow(place, [], "segment")
                self.members(entry, "duty", segment, row.cells)
                entry.rows.append(row)
