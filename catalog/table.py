"""One catalog table: rows found by key, and cells that know how far they can be trusted."""

import csv
import io
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import product
from typing import Literal

from catalog.errors import PackError

Kind = Literal["number", "boolean", "text"]
Figure = float | bool | str
TRUSTS = ("printed", "repaired", "doubtful", "absent")
ANY = "*"


@dataclass(frozen=True)
class Cell:
    value: Figure | None
    trust: str = "printed"
    source: str = ""
    printed: str = ""
    low: float | None = None
    high: float | None = None
    evidence: str = ""
    site: bool = False

    @property
    def usable(self) -> bool:
        return self.value is not None and self.trust in ("printed", "repaired")


NO_CELL = Cell(None, "absent")


@dataclass
class Row:
    place: str
    texts: dict[str, str]
    # Cells that are not simply as printed, or that a site supplied.
    annotated: dict[str, Cell] = field(default_factory=dict)


def read_rows(path: str, text: str, required: Sequence[str], delimiter: str = ",") -> tuple[list[str], list[Row]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter)
    try:
        records = [(reader.line_num, record) for record in reader if any(record)]
    except csv.Error as error:
        raise PackError(f"{path}:{reader.line_num}", f"not valid CSV: {error}") from None
    header = [name.strip() for name in records[0][1]] if records else []
    if lacking := [name for name in required if name not in header]:
        raise PackError(f"{path}:1", f"the comma-separated header lacks {', '.join(lacking)}")
    if len(set(header)) != len(header):
        raise PackError(f"{path}:1", "a column is named twice")
    rows = []
    for line, record in records[1:]:
        if len(record) != len(header):
            raise PackError(f"{path}:{line}", f"{len(record)} cells under {len(header)} column names")
        rows.append(Row(f"{path}:{line}", dict(zip(header, map(str.strip, record), strict=True))))
    return header, rows


def as_number(text: str) -> float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


@lru_cache(maxsize=4096, typed=True)
def key_text(value: Figure) -> str:
    """One spelling for each key value, so that 50, 50.0 and "50" find the same row."""
    if isinstance(value, bool):
        return str(value).lower()
    number = as_number(value) if isinstance(value, str) else value
    return str(value) if number is None else f"{number:.10g}"


@lru_cache(maxsize=4096)
def _key_texts(cell: str) -> tuple[str, ...]:
    return tuple(map(key_text, cell.split("|")))


def _kind(texts: set[str]) -> Kind:
    if all(as_number(text) is not None for text in texts):
        return "number"
    return "boolean" if texts <= {"true", "false"} else "text"


class Table:
    def __init__(self, name: str, title: str, keys: Sequence[str], header: Sequence[str], rows: list[Row]) -> None:
        self.name = name
        self.title = title
        self.keys = tuple(keys)
        self.header = list(header)
        self.rows = rows

    @cached_property
    def kinds(self) -> dict[str, Kind]:
        """The figure columns."""
        columns = (column for column in self.header if column not in (*self.keys, "source", "trust"))
        return {column: _kind({row.texts[column] for row in self.rows} - {""}) for column in columns}

    @cached_property
    def index(self) -> dict[tuple[str, ...], int]:
        index: dict[tuple[str, ...], int] = {}
        for number, row in enumerate(self.rows):
            for key in self.keys_of(row):
                if index.setdefault(key, number) != number:
                    raise PackError(row.place, f"{'/'.join(key)} already has a row, at {self.rows[index[key]].place}")
        return index

    @cached_property
    def _wildcards(self) -> list[tuple[bool, ...]]:
        """Which keys are `*` in any row, the most particular pattern first."""
        patterns = {tuple(text == ANY for text in key) for key in self.index if ANY in key}
        return sorted(patterns, key=lambda pattern: (sum(pattern), pattern))

    def keys_of(self, row: Row) -> Iterator[tuple[str, ...]]:
        """Each key that a row answers to."""
        return product(*[_key_texts(row.texts[name]) for name in self.keys])

    def label(self, row: int) -> str:
        """The row's key as `cells.csv` writes it."""
        return "/".join(self.rows[row].texts[name] for name in self.keys)

    def find(self, *key: Figure) -> int | None:
        """The number of the row for a key. A row that names a value comes before one with `*`."""
        texts = tuple(map(key_text, key))
        row = self.index.get(texts)
        for pattern in self._wildcards:
            if row is None:
                row = self.index.get(tuple(ANY if wild else text for wild, text in zip(pattern, texts, strict=True)))
        return row

    def cell(self, row: int | None, column: str) -> Cell:
        if row is None or column not in self.kinds:
            return NO_CELL
        found = self.rows[row]
        if column in found.annotated:
            return found.annotated[column]
        value = self.figure(found.texts[column], column, found.place)
        return Cell(value, "absent" if value is None else "printed", found.texts["source"])

    def get(self, column: str, *key: Figure) -> Cell:
        return self.cell(self.find(*key), column)

    def number(self, column: str, *key: Figure) -> float | None:
        """A usable figure, or None for one that is absent or doubtful."""
        cell = self.get(column, *key)
        return cell.value if cell.usable and isinstance(cell.value, float) else None

    def figure(self, text: str, column: str, place: str) -> Figure | None:
        kind = self.kinds[column]
        if not text or kind == "text":
            return text or None
        if _kind({text}) != kind:
            raise PackError(place, f"{column} holds {text!r}, which is not a {kind}")
        return float(text) if kind == "number" else text == "true"

    def with_cell(self, key: str, column: str, value: Figure | None) -> "Table":
        """A copy in which one cell is printed otherwise."""
        row = self.find(*(text.split("|")[0] for text in key.split("/", len(self.keys) - 1)))
        if row is None or column not in self.kinds:
            raise KeyError(f"{self.name} has no cell {key} {column}")
        old = self.rows[row]
        new = replace(
            old,
            texts=old.texts | {column: "" if value is None else key_text(value)},
            annotated={name: cell for name, cell in old.annotated.items() if name != column},
        )
        return Table(self.name, self.title, self.keys, self.header, [*self.rows[:row], new, *self.rows[row + 1 :]])

    def add_site_row(self, row: Row) -> None:
        """Lay a company's row over the maker's. Its blank cells keep the maker's figures."""
        if any(not row.texts[name] or ANY in row.texts[name] for name in self.keys):
            raise PackError(row.place, "a site row names every key; blank and * are not allowed")
        if not row.texts["source"]:
            raise PackError(row.place, "source must say where the figures come from")
        own = {
            column: Cell(self.figure(text, column, row.place), source=row.texts["source"], site=True)
            for column, text in row.texts.items()
            if column in self.kinds and text
        }
        for key in self.keys_of(row):
            under = self.find(*key)
            cells = {column: self.cell(under, column) for column in self.kinds}
            if any(cell.site for cell in cells.values()):
                raise PackError(row.place, f"{'/'.join(key)} already has a site row")
            texts = dict.fromkeys(self.header, "") | row.texts | dict(zip(self.keys, key, strict=True))
            self.index[key] = len(self.rows)
            self.rows.append(Row(row.place, texts, cells | own))
