"""Packs, and the rules and catalogs in them."""

from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field


class Activation(BaseModel):
    pack: str
    active: bool
    shipped: bool = Field(description="It is the pack of the release that was running, with no overlay.")
    rollback: bool
    engine: str
    actor: str
    reason: str
    activated_at: datetime
    log_seq: int
    run: int | None = Field(None, description="The run that it started. Only in the answer to the change itself.")


class Overlay(BaseModel):
    pack: str
    files: dict[str, str]


class Rule(BaseModel):
    id: str
    title: str
    families: list[str]
    when: dict[str, Any]
    require: str | None
    message: str
    remedy: str
    sources: list[str]
    examples: list[dict[str, Any]]


class LedgerEntry(BaseModel):
    edition: str
    section: str
    item: str
    rules: list[str]
    reason: str = Field(description="Why it has no rule.")


class Edition(BaseModel):
    edition: str
    family: str
    maker: str
    title: str
    parts: int


class CatalogPart(BaseModel):
    part: str
    family: str
    editions: list[str]


class DataSheet(CatalogPart):
    edition: str
    attributes: dict[str, Any]
    tables: list[dict[str, Any]]
