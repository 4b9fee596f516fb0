"""The coverage ledger: every constraint, caution and footnote of an edition, with its rules or why it has none."""

from dataclasses import dataclass
from typing import Self

from pydantic import BaseModel, ConfigDict, model_validator

from catalog.edition import Edition
from catalog.errors import PackError
from catalog.library import Catalog
from catalog.located_yaml import Located, YamlFile, validated


class _Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)
    section: str
    page: str = ""
    item: str
    rules: list[str] = []
    reason: str = ""

    @model_validator(mode="after")
    def _accounted_for(self) -> Self:
        if not self.rules and not self.reason:
            raise ValueError("an entry needs rules or a reason")
        return self


@dataclass(frozen=True)
class LedgerEntry:
    edition: str
    section: str
    page: str
    item: str
    rules: list[str]
    reason: str


def read_ledger(catalog: Catalog) -> list[LedgerEntry]:
    return [entry for name in sorted(catalog.editions) for _, entry in ledger_of(catalog.editions[name])]


def ledger_of(edition: Edition) -> list[tuple[str, LedgerEntry]]:
    """Each entry with its place."""
    path = f"{edition.folder}/ledger.yaml"
    items = YamlFile(path, edition.files.get(path, "")).read() or []
    if not isinstance(items, list):
        raise PackError(f"{path}:1", "the ledger is a list")
    places = [item.place() if isinstance(item, Located) else f"{path}:1" for item in items]
    return [
        (place, LedgerEntry(edition.name, **validated(_Entry, item, place).model_dump()))
        for item, place in zip(items, places, strict=True)
    ]
