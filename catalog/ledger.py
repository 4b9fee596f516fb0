"""The coverage ledger: every constraint, caution and footnote of an edition, with its rules or why it has none."""

from dataclasses import dataclass
from typing import Self

from pydantic import BaseModel, ConfigDict, model_validator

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


def read_ledger(catalog: Catalog, *, own_only: bool = False) -> list[LedgerEntry]:
    entries = []
    for name in sorted(name for name, edition in catalog.editions.items() if edition.is_own or not own_only):
        path = f"{catalog.editions[name].folder}/ledger.yaml"
        items = YamlFile(path, catalog.files.get(path, "")).read() or []
        if not isinstance(items, list):
            raise PackError(f"{path}:1", "the ledger is a list")
        for item in items:
            entry = validated(_Entry, item, item.place() if isinstance(item, Located) else f"{path}:1")
            entries.append(LedgerEntry(name, **entry.model_dump()))
    return entries
