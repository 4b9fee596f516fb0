"""One edition of a maker's catalog, read from its folder of tables."""

from collections import defaultdict
from collections.abc import Mapping
from copy import copy
from functools import cached_property
from weakref import WeakValueDictionary

from pydantic import BaseModel, ConfigDict

from catalog.errors import PackError
from catalog.located_yaml import Located, YamlFile, validated
from catalog.spelling import did_you_mean
from catalog.table import TRUSTS, Cell, Figure, Row, Table, as_number, read_rows
from catalog.typed_tables import read_typed_rows, typed_table

_CELL_COLUMNS = ("table", "key", "column", "trust", "printed", "low", "high", "evidence")
# Packs differ in a file or two, and nothing changes a table once it is read.
_TABLES: WeakValueDictionary[tuple[object, ...], Table] = WeakValueDictionary()


class TableSpec(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)
    title: str
    keys: list[str]


class Additions(BaseModel):
    """What a site's `edition.yaml` can add to a shipped edition."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)
    tables: dict[str, TableSpec] = {}
    maker_names: list[str] = []


class EditionSpec(Additions):
    # Blank in the files that `catalog new` writes.
    maker: str | None
    title: str | None
    family: str
    default: bool = False
    maker_known: bool = True
    like: str | None = None
    draft: bool = False


class Edition:
    """Tables are parsed when first asked for. `site_folder` holds a company's additions, if it has any.

    An edition of the site's own takes the names, keys and columns of its tables from a `model`, and never a row.
    """

    def __init__(self, name: str, files: Mapping[str, str], folder: str, site_folder: str | None = None) -> None:
        self.name = name
        self.files = files
        self.folder = folder
        self.is_own = folder.startswith("site/")
        self.model: Edition | None = None
        self._site_folder = site_folder
        self._tables: dict[str, Table] = {}
        path = f"{folder}/edition.yaml"
        self._written = YamlFile(path, files[path]).read()
        spec = validated(EditionSpec, self._written, f"{path}:1")
        self.maker, self.title = (spec.maker or "").strip(), (spec.title or "").strip()
        self.family, self.default, self.like, self.draft = spec.family, spec.default, spec.like, spec.draft
        self.maker_known, self.maker_names = spec.maker_known, spec.maker_names
        self.specs = {"parts": TableSpec(title="Part numbers", keys=["part"])} | spec.tables
        path = f"{site_folder}/edition.yaml"
        if path in files:
            self._written = YamlFile(path, files[path]).read()
            if isinstance(self._written, Located) and "maker" in self._written:
                raise PackError(self.place("maker"), f"{name} is a shipped edition; give the folder another name")
            added = validated(Additions, self._written, f"{path}:1")
            if taken := sorted(added.tables.keys() & self.specs.keys()):
                raise PackError(f"{path}:1", f"{name} already has the table {taken[0]}")
            self.specs |= added.tables
            self.maker_names = self.maker_names + added.maker_names

    def place(self, key: str) -> str:
        """Where a key of `edition.yaml` is written."""
        return str(self._written.place(key))

    def shape_like(self, model: "Edition") -> None:
        for name in self.specs.keys() & model.specs.keys():
            if self.specs[name].keys != (keys := model.specs[name].keys):
                raise PackError(self.place("tables"), f"the rules look {name} up by {', '.join(keys)}")
        self.model = model.as_published
        self.specs = self.model.specs | self.specs

    def inherit_tables(self, waiting: tuple[str, ...] = ()) -> None:
        """Also those that its model took from another. `waiting` are the editions that take theirs from this one."""
        if self.name in waiting:
            circle = " -> ".join((*waiting[waiting.index(self.name) :], self.name))
            raise PackError(self.place("family"), f"these editions take their tables from each other: {circle}")
        if self.model:
            self.model.inherit_tables((*waiting, self.name))
            self.specs = self.model.specs | self.specs

    @property
    def lineage(self) -> tuple[str, ...]:
        """Its name, its model's, and so on."""
        return (self.name, *(self.model.lineage if self.model else ()))

    @property
    def citation(self) -> str:
        return f"{self.maker}, {self.title} ({self.name})"

    def __contains__(self, table: str) -> bool:
        return table in self.specs

    def __getitem__(self, table: str) -> Table:
        if table not in self._tables:
            self._tables[table] = self._read(table) if self.is_own else self._shared(table)
        return self._tables[table]

    @property
    def tables(self) -> dict[str, Table]:
        return {name: self[name] for name in self.specs}

    @cached_property
    def parts(self) -> dict[str, int]:
        """Each part number with its row in the `parts` table."""
        return {row.texts["part"]: number for number, row in enumerate(self["parts"].rows)}

    def attributes(self, part: str) -> dict[str, Figure | None]:
        table = self["parts"]
        return {"part": part} | {name: table.cell(self.parts[part], name).value for name in table.kinds}

    @cached_property
    def as_published(self) -> "Edition":
        """This edition without a company's additions."""
        return Edition(self.name, self.files, self.folder) if self._site_folder else self

    def with_cell(self, table: str, key: str, column: str, value: Figure | None) -> "Edition":
        """A copy in which one cell is printed otherwise. `key` is written as in `cells.csv`."""
        changed = copy(self)
        changed._tables = self._tables | {table: self[table].with_cell(key, column, value)}
        return changed

    def _shared(self, name: str) -> Table:
        paths = (f"{self.folder}/{name}.csv", f"{self._site_folder}/{name}.csv", f"{self.folder}/cells.csv")
        spec = self.specs[name]
        made_of = (paths[0], spec.title, tuple(spec.keys), *map(self.files.get, paths))
        return _TABLES.get(made_of) or _TABLES.setdefault(made_of, self._read(name))

    def _read(self, name: str) -> Table:
        spec = self.specs[name]
        path, site_path = f"{self.folder}/{name}.csv", f"{self._site_folder}/{name}.csv"
        required = [*spec.keys, "source"]
        if self.is_own:
            model = self.model[name] if self.model and name in self.model else None
            table = typed_table(name, spec.title, spec.keys, path, self.files.get(path), model)
            self._annotate(table)
        elif path in self.files:
            table = Table(name, spec.title, spec.keys, *read_rows(path, self.files[path], [*required, "trust"]))
            self._annotate(table)
        elif site_path in self.files:
            return Table(name, spec.title, spec.keys, *read_rows(site_path, self.files[site_path], required))
        else:
            raise PackError(f"{self._site_folder or self.folder}/edition.yaml:1", f"there is no {name}.csv")
        if site_path in self.files:
            header, rows = read_rows(site_path, self.files[site_path], required)
            for column in header:
                if column not in table.header:
                    raise PackError(f"{site_path}:1", f"unknown column {column}{did_you_mean(column, table.header)}")
            for row in rows:
                if row.texts.get("trust", "") not in ("", "printed"):
                    raise PackError(row.place, "a site's figures are taken as printed; leave out one that is in doubt")
                table.add_site_row(row)
        return table

    @cached_property
    def _annotations(self) -> dict[str, list[Row]]:
        path = f"{self.folder}/cells.csv"
        by_table = defaultdict(list)
        read = read_typed_rows if self.is_own else read_rows
        for row in read(path, self.files[path], _CELL_COLUMNS)[1] if path in self.files else []:
            if row.texts["table"] not in self.specs:
                raise PackError(row.place, f"{self.name} has no table {row.texts['table']}")
            by_table[row.texts["table"]].append(row)
        return dict(by_table)

    def _annotate(self, table: Table) -> None:
        entries = self._annotations.get(table.name, [])
        rows = {table.label(number): row for number, row in enumerate(table.rows if entries else [])}
        for entry in entries:
            row, column = rows.get(entry.texts["key"]), entry.texts["column"]
            if row is None or column not in table.kinds:
                raise PackError(entry.place, f"{table.name} has no cell {entry.texts['key']} {column}")
            row.annotated[column] = _annotated_cell(table.figure(row.texts[column], column, row.place), row, entry)
        for row in table.rows:
            worst = (
                max([cell.trust for cell in row.annotated.values()], key=TRUSTS.index) if row.annotated else "printed"
            )
            if self.is_own and not row.texts.get("trust"):
                row.texts["trust"] = worst
            if row.texts["trust"] != worst:
                raise PackError(row.place, f"trust is {row.texts['trust']!r}, but by cells.csv it is {worst}")
            # `catalog.lint.files` lists such rows of a site's own edition all at once.
            if not (row.texts["source"] or self.is_own):
                raise PackError(row.place, "the row has no source")


def _annotated_cell(value: Figure | None, row: Row, entry: Row) -> Cell:
    trust, evidence = entry.texts["trust"], entry.texts["evidence"]
    low, high = as_number(entry.texts["low"]), as_number(entry.texts["high"])
    if trust not in TRUSTS or not evidence:
        raise PackError(entry.place, f"an entry needs its evidence and a trust out of {', '.join(TRUSTS)}")
    if (low is None and entry.texts["low"]) or (high is None and entry.texts["high"]):
        raise PackError(entry.place, "low and high are numbers")
    if low is not None and high is not None and low > high:
        raise PackError(entry.place, "low is above high")
    if value is not None and trust == "absent":
        raise PackError(entry.place, "the cell is marked absent but holds a figure")
    if value is None and trust in ("printed", "repaired"):
        raise PackError(entry.place, f"the cell is marked {trust} but is blank")
    return Cell(value, trust, row.texts["source"], entry.texts["printed"], low, high, evidence)
