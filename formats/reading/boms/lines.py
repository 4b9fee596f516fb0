"""An entry's cells as a request line. A value that cannot be read is left out, and becomes a problem of its line."""

import re
from typing import Any, NamedTuple

import numpy as np

from formats.reading import limits
from formats.reading.boms.entries import MAX_TEXT, Cell, CellRow, Entry, read_quantity, table_of
from formats.reading.cells.fields import SEGMENT_FIELDS
from formats.reading.cells.spelling import plain, quoted
from formats.reading.cells.values import read_value
from formats.reading.meaning.columns import Context
from rules.columns.duty import REQUIRED_FIELDS

Line = dict[str, Any]

_MAX_PROBLEMS = 20
_NOT_APPLICABLE = ("n/a", "na", "n.a.")
_UNREAD = object()
_REQUIRED = frozenset(REQUIRED_FIELDS)
# A cell as it was read: whether it is a segment's, its field, and its value. One that is passed over has no field.
_Read = tuple[bool, str, Any]
_PASSED_OVER = (False, "", None)


class _Family(NamedTuple):
    """For a reducer of a known family, a cell of a table means the same in every row."""

    segment_fields: frozenset[str]
    read: dict[Cell, _Read]


def build_lines(entries: list[Entry], context: Context) -> list[Line]:
    """Without their problems, which stay with each entry until its trace has been read."""
    inputs, counted = context.pack.inputs, any(use.field == "quantity" for use in context.uses)
    families = {
        family: _Family(frozenset(n for n in SEGMENT_FIELDS if n not in inputs or family not in inputs[n].families), {})
        for family in context.pack.catalog.families
    }
    lines = []
    for entry in entries:
        if line := entry.plain_line():
            line["id"] = entry.id
        else:
            line = _names(entry)
            if counted and not entry.exact:
                stated = (read_quantity(column, raw) for column, raw in entry.cells() if column.name == "quantity")
                if (quantity := next((each for each in stated if each is not None), None)) is not None:
                    line["quantity"] = quantity
            if entry.rows:
                _Loads(entry, context, families).add_to(line)
        lines.append(line)
    _name_assemblies(entries, lines)
    return lines


def _name_assemblies(entries: list[Entry], lines: list[Line]) -> None:
    """Say which assemblies hold each reducer, where the ids do not. Their quantities count in a concession."""
    pending = [entry for entry in entries if entry.parent and (entry.identity or entry.has_loads)]
    line_of = dict(zip(entries, lines, strict=True)) if pending else {}
    while pending:
        entry = pending.pop()
        if (above := entry.parent) and (line := line_of.pop(entry, None)):
            if above.id and not entry.id.startswith(f"{above.id}."):
                line["within_line"] = above.id
            pending.append(above)


def _names(entry: Entry) -> Line:
    line = {"id": entry.id, "part": entry.part[:MAX_TEXT]}
    for column, text in entry.names:
        if column.name in ("item", "description"):
            line.setdefault(column.name, text[:MAX_TEXT])
    line["place"] = "" if entry.exact else entry.place
    return line if all(line.values()) else {name: text for name, text in line.items() if text}


class _Loads:
    def __init__(self, entry: Entry, context: Context, families: dict[str, _Family]) -> None:
        self.entry = entry
        self.context = context
        self.families = families
        self.values: dict[str, Any] = {}
        self.unreadable: set[str] = set()
        self.segments: list[tuple[CellRow, dict[str, Any]]] = []

    def add_to(self, line: Line) -> None:
        entry = self.entry
        if not (entry.identity or entry.exact or entry.from_loads or entry.search or self._has_figures()):
            return
        family = entry.identity.family if entry.identity else self._stated_family()
        for row in entry.rows:
            self._read_row(row, family)
        for name, value in self.values.items():
            if value is _UNREAD:
                continue
            if "." in name:
                _put(line, name, value)
            else:
                line[name] = value
        if "bolts" in line:
            line["bolts"] = [{"joint": joint, **fields} for joint, fields in line["bolts"].items()]
        if duty := self._duty(family):
            line["duty"] = duty

    def _has_figures(self) -> bool:
        """Whether a part that is no known reducer has load data. A screw's "n/a", "0" or "no" is only a default."""
        for column, raw in self.entry.cells():
            if column.role != "load" or not column.field:
                continue
            try:
                if read_value(raw, column.field, column.unit, column.decimals, self._meanings(column.name)):
                    return True
            except ValueError:
                if column.unit and re.search("[1-9]", plain(str(raw))):
                    return True
        return False

    def _meanings(self, name: str) -> dict[str, str]:
        return self.context.mapping.values.get(name, {})

    def _says_nothing(self, cell: Cell, family: str | None) -> bool:
        """Whether the cell stands for a blank. "n/a" may mean "not available", unless the field cannot apply."""
        column, raw = cell
        meanings = self._meanings(column.name)
        if meanings and meanings.get(plain(str(raw)).casefold()) == "":
            return True
        if not (family and column.role == "load" and isinstance(raw, str) and raw.strip().lower() in _NOT_APPLICABLE):
            return False
        spec = self.context.pack.inputs.get(column.name)
        by_duty = column.name in SEGMENT_FIELDS or column.name.startswith(("bolts.", "trace."))
        return family not in (*(spec.families if spec else ()), *(self.context.pack.cycle_families if by_duty else ()))

    def _stated_family(self) -> str | None:
        stated = (str(raw).strip().lower() for column, raw in self.entry.cells() if column.name == "family")
        return next((family for family in stated if family in self.context.pack.catalog.families), None)

    def _read_row(self, row: CellRow, family: str | None) -> None:
        entry, own = self.entry, self.values
        segment: dict[str, Any] = {}
        usual = family and entry.identity and row.form == "row" and not entry.exact
        segment_fields, known = self.families[str(family)] if usual else (None, {})
        for cell in row.cells:
            column, raw = cell
            if segment_fields and column.figures and raw in column.figures:
                name, value = column.name, column.figures[raw]
                values = segment if name in segment_fields else own
            else:
                read = known.get(cell) if type(raw) is str else None
                if read is None:
                    read = self._read_cell(row, cell, family)
                    if type(raw) is str and not entry.problems:
                        known[cell] = read
                in_segment, name, value = read
                values = segment if in_segment else own
            if name in values:
                self._keep_again(values, row, cell, value)
            elif name:
                values[name] = value
        if segment or row.form != "row":
            self.segments.append((row, segment))

    def _read_cell(self, row: CellRow, cell: Cell, family: str | None) -> _Read:
        entry, column = self.entry, cell.column
        if not entry.exact and (column.name == "quantity" or (column.role == "filter" and not entry.search)):
            return _PASSED_OVER
        if not column.field:
            self._note_unread(row, cell)
            return _PASSED_OVER
        if self._says_nothing(cell, family):
            return _PASSED_OVER
        return (
            row.form != "row" or self._belongs_to_segment(row, column.name, family),
            column.name,
            self._read(row, cell),
        )

    def _belongs_to_segment(self, row: CellRow, name: str, family: str | None) -> bool:
        if name not in SEGMENT_FIELDS or (self.entry.exact and not self.entry.from_loads):
            return False
        own = self.context.pack.inputs.get(name)
        if own is None:
            return True
        return family not in own.families if family else any(cell.column.name == "time_s" for cell in row.cells)

    def _note_unread(self, row: CellRow, cell: Cell) -> None:
        column = cell.column
        if column.nature == "ignored" or any(problem.field == column.header for problem in self.entry.problems[:50]):
            return
        if self.entry.exact and not column.letter:
            self.entry.complain(column.header, f"unknown field{self.context.hint(column.header)}", row.place)
        elif self.context.might_be_load(column, cell.raw):
            cause = (
                f"this column was not understood, and {quoted(cell.raw)} may be a load. "
                f"Rename the column, or map or ignore it in a mapping file{self.context.hint(column.header)}"
            )
            self.entry.complain(column.header, cause, row.place_of(cell))

    def _read(self, row: CellRow, cell: Cell) -> Any:
        column, raw = cell
        assert column.field
        field, meanings = column.field, self._meanings(column.name)
        try:
            if row.form == "samples" and column.unit == field.unit and set(map(type, raw)) <= {int, float}:
                return np.array(raw, float)
            if isinstance(raw, list) and (row.form == "samples" or column.role == "filter"):
                return [read_value(item, field, column.unit, column.decimals, meanings) for item in raw]
            return read_value(raw, field, column.unit, column.decimals, meanings)
        except ValueError as error:
            # A column without a unit has the same fault in each segment.
            if column.unit or not field.unit or column.name not in self.unreadable:
                self.entry.complain(column.name, str(error), row.place_of(cell))
            self.unreadable.add(column.name)
            return _UNREAD

    def _keep_again(self, values: dict[str, Any], row: CellRow, cell: Cell, value: Any) -> None:
        name = cell.column.name
        if value is _UNREAD or values[name] is _UNREAD:
            values[name] = _UNREAD
        elif name == "maker":
            # A list of approved makers has a column for each.
            values[name] += "" if value in values[name] else f" / {value}"
        elif value is not values[name] and not np.array_equal(value, values[name]):
            rows = self.entry.rows if values is self.values else [row]
            first = next(each.place_of(other) for each in rows for other in each.cells if other.column.name == name)
            cause = f"is {quoted(value)} here but {quoted(values[name])} at {first}"
            self.entry.complain(name, cause, row.place_of(cell))
            values[name] = _UNREAD

    def _duty(self, family: str | None) -> Any:
        """None unless every segment is whole, since a mean over some of them would mislead."""
        entry, segments = self.entry, self.segments
        if not segments:
            return None
        first, stated = segments[0]
        if family and family not in self.context.pack.cycle_families and first.form == "row":
            entry.complain(next(iter(stated)), f"belongs to a duty segment, and a {family} line has none", first.place)
            return None
        if len(segments) > limits.SEGMENTS:
            entry.complain("duty", f"more than the limit of {limits.SEGMENTS:,} segments: give it as a trace")
            return None
        if entry.from_loads and table_of(first.place) != table_of(segments[-1][0].place):
            entry.complain("duty", f"is also given at {first.place}: keep one of the two", segments[-1][0].place)
            return None
        # Beside a trace, forces alone are constant over the log.
        forces_only = len(segments) == 1 and "trace.file" in self.values and _REQUIRED.isdisjoint(stated)
        short = [(row, values) for row, values in segments if not values.keys() >= _REQUIRED]
        lacking = [(row, name) for row, values in short for name in REQUIRED_FIELDS if name not in values]
        for row, name in [] if forces_only else lacking[:_MAX_PROBLEMS]:
            entry.complain(name, "is required in each segment of a duty", row.place)
        unread = entry.problems and any(value is _UNREAD for _, values in segments for value in values.values())
        if unread or (lacking and not forces_only):
            return None
        if len(segments) > 1 and any(row.form == "samples" for row, _ in segments):
            entry.complain("duty", "is given twice")
            return None
        return stated if first.form == "samples" else [values for _, values in segments]


def _put(line: Line, dotted: str, value: Any) -> None:
    *outer, name = dotted.split(".")
    for key in outer:
        line = line.setdefault(key, {})
    line[name] = value


def with_problems(line: Line, entry: Entry) -> Line:
    if entry.plain or not entry.problems:
        return line
    problems = [{"field": p.field, "cause": p.cause, "place": p.place} for p in entry.problems[:_MAX_PROBLEMS]]
    if len(entry.problems) > _MAX_PROBLEMS:
        cause = f"and {len(entry.problems) - _MAX_PROBLEMS:,} more problems"
        problems.append({"field": "", "cause": cause, "place": entry.place})
    return line | {"problems": problems}
