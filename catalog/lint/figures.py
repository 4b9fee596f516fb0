"""Runs an edition's `checks.yaml`: trends, physics and figures printed twice. Only usable cells are looked at."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from catalog.edition import Edition
from catalog.errors import PackError
from catalog.lint.rows import RowNames, Rows, row_formula
from catalog.located_yaml import Located, YamlFile, validated
from catalog.spelling import did_you_mean
from catalog.table import Table, as_number, key_text

_KINDS = ("rises_with", "falls_with", "in_order", "agrees_with", "require", "covers_parts")


@dataclass(frozen=True)
class Defect:
    place: str
    table: str
    key: str
    column: str
    cause: str
    row: int

    def __str__(self) -> str:
        return f"{self.place}: {self.table} {self.key} {self.column}: {self.cause}"


class TableCheck(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)
    table: str
    # All columns of numbers, if left out.
    columns: list[str] = []
    where: str = "true"
    rises_with: str | None = None
    falls_with: str | None = None
    in_order: list[str] | None = None
    strictly: bool = False
    agrees_with: str | None = None
    share: float = Field(0, ge=0)
    margin: float = Field(0, ge=0)
    require: str | None = None
    why: str = ""
    # With the values of the keys that a part does not fix.
    covers_parts: dict[str, list[str]] | None = None
    # The check holds for this maker's figures alone, so another maker's edition does not start with it.
    own: bool = False

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(getattr(self, kind) is not None for kind in _KINDS) != 1:
            raise ValueError(f"a check has one of {', '.join(_KINDS)}")
        return self


def read_checks(edition: Edition) -> list[tuple[TableCheck, Located]]:
    """An edition without checks has those of the edition that it is like, as far as it has their tables."""
    path = f"{edition.folder}/checks.yaml"
    borrowed = path not in edition.files
    if borrowed:
        path = f"catalog/{edition.like}/checks.yaml"
    entries = YamlFile(path, edition.files.get(path, "")).read() or []
    if not (isinstance(entries, list) and all(isinstance(entry, Located) for entry in entries)):
        raise PackError(f"{path}:1", "the file is a list of checks, each with a table")
    checks = [(validated(TableCheck, entry, entry.place()), entry) for entry in entries]
    return [
        (c, entry) for c, entry in checks if not borrowed or (c.table in edition and not (c.own and edition.is_own))
    ]


def lint(edition: Edition) -> list[Defect]:
    """What is out of line among an edition's usable cells."""
    return list(dict.fromkeys(defect for entry in read_checks(edition) for defect in defects_by(edition, *entry)))


def defects_by(edition: Edition, check: TableCheck, origin: Located) -> Iterator[Defect]:
    yield from _Run(edition, check, origin).defects()


class _Run:
    def __init__(self, edition: Edition, check: TableCheck, origin: Located) -> None:
        if check.table not in edition:
            hint = did_you_mean(check.table, edition.specs)
            raise PackError(origin.place("table"), f"{edition.name} has no table {check.table}{hint}")
        self.edition, self.check, self.origin = edition, check, origin
        self.table = edition[check.table]
        named = check.in_order or check.columns
        if origin.path.startswith(f"{edition.folder}/"):
            for column in set(named) - self.table.kinds.keys():
                hint = did_you_mean(column, self.table.kinds)
                raise PackError(origin.place(), f"{check.table} has no column {column}{hint}")
        numbers = [column for column, kind in self.table.kinds.items() if kind == "number"]
        self.columns = [column for column in named if column in self.table.kinds] if named else numbers

    def defects(self) -> Iterator[Defect]:
        check = self.check
        if check.covers_parts is not None:
            yield from self._covers_parts(check.covers_parts)
        elif check.in_order:
            yield from self._in_order()
        else:
            for column in self.columns:
                along = check.rises_with or check.falls_with
                yield from self._trend(column, along) if along else self._by_formula(column)

    def _rows(self, table: Table, column: str = "") -> Iterator[RowNames]:
        where = row_formula(self.check.where, self.origin.place("where"), self.edition, table)
        return (row for row in Rows(self.edition, table, column) if (row.attempt(where) or [False])[0])

    def _defect(self, row: RowNames, column: str, cause: str) -> Defect:
        table = row.rows.table
        return Defect(table.rows[row.number].place, table.name, table.label(row.number), column, cause, row.number)

    def _trend(self, column: str, along: str) -> Iterator[Defect]:
        """With the other keys fixed, the column never falls, or never rises, by more than `share`."""
        if along not in self.table.keys:
            raise PackError(self.origin.place(), f"{along} is none of the keys {', '.join(self.table.keys)}")
        series = defaultdict(list)
        for row in self._rows(self.table, column):
            step, figure = as_number(row.key[along]), _number(row, column)
            if step is not None and figure is not None:
                series[tuple(text for name, text in row.key.items() if name != along)].append((step, figure, row))
        rising, share, label = bool(self.check.rises_with), self.check.share, self.table.label
        trend = f"should {'rise' if rising else 'fall'} with {along}"
        for points in series.values():
            for (_, before, first), (_, after, second) in pairwise(sorted(points, key=lambda point: point[0])):
                if after < before * (1 - share) if rising else after > before * (1 + share):
                    # Either of the two can be the damaged one.
                    yield self._defect(
                        first, column, f"{before:g} is followed by {after:g} at {label(second.number)}; {trend}"
                    )
                    yield self._defect(
                        second, column, f"{after:g} follows {before:g} at {label(first.number)}; {trend}"
                    )

    def _in_order(self) -> Iterator[Defect]:
        for row in self._rows(self.table):
            figures = [(column, figure) for column in self.columns if (figure := _number(row, column)) is not None]
            for (lower, low), (upper, high) in pairwise(figures):
                if low > high or (low == high and self.check.strictly):
                    cause = f"{upper} ({high:g}) should be above {lower} ({low:g})"
                    yield from (self._defect(row, column, cause) for column in (lower, upper))

    def _by_formula(self, column: str) -> Iterator[Defect]:
        check = self.check
        key = "require" if check.require else "agrees_with"
        formula = row_formula(getattr(check, key), self.origin.place(key), self.edition, self.table)
        why = check.why or formula.text
        for row in self._rows(self.table, column):
            if (result := row.attempt(formula)) is None:
                continue
            expected, figure = result[0], _number(row, column)
            if check.require:
                if not expected:
                    shown = "blank" if (value := row.cell(column).value) is None else key_text(value)
                    yield self._defect(row, column, f"{shown}, but {why}")
            elif not isinstance(expected, float):
                raise PackError(formula.place, f"{formula.text} is not a number")
            elif figure is not None and abs(figure - expected) > check.share * abs(expected) + check.margin:
                yield self._defect(row, column, f"{figure:g}, but {why} gives {expected:.4g}")

    def _covers_parts(self, others: dict[str, list[str]]) -> Iterator[Defect]:
        """Every part finds a row. Of the parts that lack the same one, the first is named."""
        parts, seen = self.edition["parts"], set()
        if lacking := set(self.table.keys) - others.keys() - set(parts.header):
            raise PackError(self.origin.place(), f"no part says its {min(lacking)}; list its values in covers_parts")
        for row in self._rows(parts):
            texts = parts.rows[row.number].texts
            for key in product(*(others.get(name) or [texts[name]] for name in self.table.keys)):
                if key not in seen and all(key) and self.table.find(*key) is None:
                    seen.add(key)
                    wanted = ", ".join(f"{name} {text}" for name, text in zip(self.table.keys, key, strict=True))
                    yield self._defect(row, "part", f"{self.table.name}.csv has no row for {wanted}")


def _number(row: RowNames, column: str) -> float | None:
    cell = row.cell(column)
    return cell.value if cell.usable and isinstance(cell.value, float) else None
