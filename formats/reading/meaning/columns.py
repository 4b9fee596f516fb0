"""What each column of a file means, and whether one that is not understood might be a load."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Any, Literal, NamedTuple

from catalog.spelling import did_you_mean
from formats.reading.cells.column_names import CLERICAL_WORDS, LOAD_WORDS, SYNONYMS
from formats.reading.cells.fields import Field, Heading, Vocabulary, fits, split_unit
from formats.reading.cells.numerals import Decimals, unit_after_number
from formats.reading.cells.spelling import plain, squeezed, tidy, words
from formats.reading.cells.units import conversion, dimension_of
from formats.reading.cells.values import Damaged
from formats.reading.meaning.mapping import FileMapping
from rules.language.pack import Pack

_LOAD_DIMENSIONS = ("torque", "force", "rotation speed", "temperature", "power", "inertia")
_AS_COLUMNS = {
    "duty": "; a table gives each segment a row, with the columns time_s, speed_rpm and torque_nm",
    **dict.fromkeys(("bolts", "count"), "; a table gives bolts in columns such as bolts.output_flange.count"),
}
_ANSWERS = ("yes", "true", "ja", "x")


class ColumnUse(NamedTuple):
    """How a column was read. `field` is None for one that was not."""

    file: str
    header: str
    field: str | None
    unit: str
    remark: str


class Stray(NamedTuple):
    """A reducer that is named outside what was read, or with no `text`, a part of the structure that is missing."""

    name: str
    place: str
    text: str
    why: str
    # It may only repeat the name of a part that has its line.
    echo: bool = False


@dataclass(eq=False)
class Column:
    header: str
    field: Field | None = None
    unit: str = ""
    rank: int = 0
    letter: str = ""
    # For a column without a field: what its header suggests.
    nature: Literal["ignored", "clerical", "position", "unknown", "load"] = "unknown"
    beside_loads: bool = False
    decimals: Decimals = Decimals()  # noqa: RUF009 (a tuple, so it can be shared)

    def __post_init__(self) -> None:
        self.name = self.field.name if self.field else ""
        self.role = self.field.role if self.field else ""
        # The values of the cells that are bare numbers in the field's own unit, by their text.
        self.figures: dict[str, float] = {}

    def use(self, file: str) -> ColumnUse:
        remarks = {"ignored": "ignored", "load": "not understood, and may be a load"}
        remark = "" if self.field else remarks.get(self.nature, "not understood")
        if self.field and self.field.unit and not self.unit:
            remark = "each cell must give its unit"
        return ColumnUse(file, self.header, self.name or None, self.unit if self.role == "load" else "", remark)


class Context:
    """What the files of one request share while they are read."""

    def __init__(self, pack: Pack) -> None:
        self.pack = pack
        self.vocabulary = Vocabulary(pack)
        self.mapping = FileMapping()
        self.separate_loads = False
        self.notices: list[str] = []
        self.uses: list[ColumnUse] = []
        self.strays: list[Stray] = []
        self._hints: dict[str, str] = {}
        self.known_column = cache(self.column)

    def heading(self, header: str) -> Heading | None:
        mapped = self.mapping.columns
        key = self._mapped_as(header)
        if key is None:
            return self.vocabulary.heading(header)
        heading = mapped[key]
        if heading is None or key == squeezed(header):
            return heading
        # The mapping leaves out the header's unit, which holds unless the mapping states another.
        field, unit = heading.field, split_unit(header)[1]
        agrees = heading.unit == field.unit or conversion(unit, heading.unit) == (1, 0)
        return heading._replace(unit=unit) if agrees and fits(field, unit) else None

    def _mapped_as(self, header: str) -> str | None:
        keys = map(squeezed, (header, split_unit(header)[0])) if self.mapping.columns else ()
        return next((key for key in keys if key in self.mapping.columns), None)

    def column(self, header: str, letter: str = "") -> Column:
        header = tidy(header)
        if heading := self.heading(header):
            return Column(header, *heading, letter=letter)
        return self.unread_column(header, letter)

    def unread_column(self, header: str, letter: str = "") -> Column:
        column = Column(header, letter=letter)
        spaced = " ".join(words(header))
        unit = split_unit(header)[1] or spaced.rpartition(" ")[2]
        if (key := self._mapped_as(header)) is not None and self.mapping.columns[key] is None:
            column.nature = "ignored"
        elif key is not None or LOAD_WORDS.search(spaced) or dimension_of(unit) in ("torque", "rotation speed"):
            column.nature = "load"
        elif CLERICAL_WORDS.search(spaced) and not self._is_mistyped_load(header):
            column.nature = "clerical"
        elif self._is_mistyped_load(header) or dimension_of(split_unit(header)[1]) in _LOAD_DIMENSIONS:
            column.nature = "load"
        return column

    def hint(self, header: str) -> str:
        """The end of a sentence that names the nearest field."""
        if header not in self._hints:
            self._hints[header] = _AS_COLUMNS.get(_as_field_name(header)) or self._nearest(header)
        return self._hints[header]

    def _nearest(self, header: str) -> str:
        name, unit = _as_field_name(header), split_unit(header)[1]
        measured = dimension_of(unit) is not None
        fields = [f for f in self.vocabulary.fields.values() if not measured or (f.unit and fits(f, unit))]
        names = [field.name for field in fields] + ([] if measured else ["duty", "bolts", "trace", "mechanism"])
        parts = name.split("_")
        # Spelling alone would take a bare "Temperature" for the rare field that has the word in its name. People mean
        # the usual field of that kind, and those are the ones with synonyms.
        usual = [
            field.name
            for field in fields
            if field.unit and len(parts[-1]) > 1
            if any(squeezed(synonym).endswith(parts[-1]) for synonym in SYNONYMS.get(field.name, "").split(","))
        ]
        spelled = len(parts) > 1 and any(other.startswith(f"{parts[0]}_") for other in names)
        if usual and not spelled and not (len(parts) > 1 and get_close_matches(name, names, n=1, cutoff=0.85)):
            return f"; did you mean {' or '.join(usual[:3])}?"
        return did_you_mean(name, names)

    def _is_mistyped_load(self, header: str) -> bool:
        loads = [field.name for field in self.vocabulary.fields.values() if field.role == "load"]
        return bool(get_close_matches(_as_field_name(header), loads, n=1, cutoff=0.8))

    def might_be_load(self, column: Column, raw: Any) -> bool:
        """Whether a line must not pass while this cell of a column without a field goes unread."""
        if column.nature in ("load", "ignored"):
            return column.nature == "load"
        text = plain(str(raw))
        if column.nature == "position":
            # A second column of positions is harmless, unless "Position" means the mounting.
            return squeezed(text) in self.vocabulary.choices
        unit = unit_after_number(text)
        if unit and dimension_of(unit) in ("torque", "rotation speed"):
            return True
        if column.nature == "clerical":
            # A "Unit" column that says kgf·m changes what the figures beside it mean.
            return column.beside_loads and dimension_of(text[:30]) in ("torque", "rotation speed")
        if unit and dimension_of(unit) in _LOAD_DIMENSIONS and not re.fullmatch("[A-Za-z]|kg|lbs?", unit):
            return True
        plain_figure = unit == "" or (unit is not None and dimension_of(unit) is not None)
        stated = plain_figure or text.casefold() in _ANSWERS or squeezed(text) in self.vocabulary.choices
        return column.beside_loads and (stated or isinstance(raw, Damaged))

    def report(self, file: str, columns: list[Column]) -> None:
        self.uses += [column.use(file) for column in columns]
        unread = [column.header for column in columns if not column.field and column.nature != "ignored"]
        if unread:
            listed = ", ".join(header[:60] for header in unread[:40]) + (", ..." if len(unread) > 40 else "")
            self.notices.append(f"{file}: these columns were not understood, and were not read: {listed}.")


def _as_field_name(header: str) -> str:
    return "_".join(words(split_unit(header)[0]))[:60]
