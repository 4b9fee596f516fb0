"""Integrity checks on the catalog tables: physics, and figures that the catalogs print twice."""

from dataclasses import dataclass
from importlib import import_module

from catalog.edition import Edition


@dataclass(frozen=True)
class Defect:
    table: str
    key: str
    column: str
    cause: str

    def __str__(self) -> str:
        return f"{self.table} {self.key} {self.column}: {self.cause}"


def lint(edition: Edition) -> list[Defect]:
    """What is out of line among an edition's usable cells."""
    return list(import_module(f"catalog.lint.{edition.family}").checks(edition))
