"""The PLMs that are synced, kept loads and item numbers."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field


class Plm(BaseModel):
    name: str
    kind: str
    running: bool
    tried_at: datetime | None
    synced_at: datetime | None = Field(description="When the last sync started that got through the PLM's list.")
    age_s: int | None
    error: str | None = Field(description="Why the last sync did not.")
    current: int
    refused: int
    unread: int
    gone: int
    summary: str


class BomProblem(BaseModel):
    source: str
    key: str
    machine: str | None
    state: Literal["refused", "unread", "gone"]
    cause: str | None
    since: datetime


class Origin(BaseModel):
    machine: str
    revision: str | None
    number: int
    position: str
    part: str
    actor: str
    time: datetime


class KeptPosition(BaseModel):
    id: str
    part: str
    state: Literal["placed", "absent", "doubted", "ambiguous"] = Field(description="Only `placed` loads are in use.")
    loads: dict[str, Any] = Field(description="The fields of a request line.")
    faults: list[str] = Field(description="What could not be read when they were given.")
    origin: Origin | None


class Doubt(BaseModel):
    id: str
    cause: str
    likely: list[str] = Field(description="The positions whose kept loads may be this line's.")


class KeptLoads(BaseModel):
    machine: str
    version: int = Field(description="Send it with a change, to be refused with 409 if someone else was quicker.")
    positions: list[KeptPosition]
    doubts: list[Doubt]


class Saved(BaseModel):
    machine: str
    version: int
    changed: list[str]
    validation: str | None = Field(description="Of the current revision with the new loads, if they changed it.")


class LoadsChange(BaseModel):
    seq: int
    time: datetime
    kind: str
    actor: str
    reason: str
    revision: str | None
    positions: dict[str, dict[str, Any] | None]


class Lacking(BaseModel):
    machine: str
    revision: str | None
    validation: str
    line: str
    part: str | None
    lacks: Literal["all", "some", "match"]
    fields: list[str] = Field(description="With `some`, those that are missing.")
    cause: str | None = Field(description="With `match`, the doubt and the likely match.")


class Naming(BaseModel):
    part: str
    machine: str | None
    actor: str
    time: datetime


class Item(BaseModel):
    item: str
    part: str | None = Field(description="Null where machines disagree. Empty for an item that is no reducer.")
    named: list[Naming]


class ItemsNamed(BaseModel):
    validations: list[str] = Field(description="Of the machines that are judged again.")
