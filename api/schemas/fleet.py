"""Machines, the fleet, and the nightly run over it."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from api.parameters import ReleaseState, State, Verdict
from api.schemas.common import Page
from api.schemas.decisions import Decision
from api.schemas.plm import Plm
from api.schemas.reports import Validation


class Machine(BaseModel):
    name: str
    revision: str | None = Field(description="That of the current report.")
    revision_number: int | None
    revisions: int = Field(description="The current revision's number. Above `revision_number` until it has a report.")
    lines: int | None
    validation: str | None
    verdict: Verdict | None
    utilisation: float | None
    release: ReleaseState
    updated_at: datetime
    retired_at: datetime | None


class Revision(BaseModel):
    number: int
    revision: str | None
    lines: int
    submitter: str
    submitted_at: datetime
    validation: str
    state: State
    verdict: Verdict | None
    set_aside: bool = Field(description="The machine had moved past its label, so it did not become current.")
    differs_from: int | None = Field(description="The last revision with this label, if its content is another.")


class ChangedLine(BaseModel):
    id: str
    part: str | None
    before: Verdict | None
    after: Verdict | None
    causes: list[Literal["input", "rule", "catalog", "engine"]]
    findings: list[dict[str, Any]]


class Difference(BaseModel):
    machine: str
    old: Validation
    new: Validation
    added: list[str]
    removed: list[str]
    inputs: list[dict[str, Any]]
    lines: list[ChangedLine]


class Fleet(BaseModel):
    machines: int
    retired: int
    verdicts: dict[str, int]
    releases: dict[str, int]


class FleetLine(BaseModel):
    machine: str
    revision: str | None
    validation: str
    release: ReleaseState
    line: str
    part: str | None
    verdict: Verdict
    limiting: str | None
    utilisation: float | None


class FleetPart(BaseModel):
    part: str
    machines: int
    lines: int
    utilisation: float | None = Field(description="The highest of its lines.")


class PartUses(BaseModel):
    part: str
    machines: int
    lines: int


class UseTotals(BaseModel):
    machines: int
    lines: int
    parts: list[PartUses]


class WhereUsed(Page[FleetLine]):
    total: UseTotals = Field(description="Over all pages.")


class Run(BaseModel):
    id: int
    night: str | None
    trigger: str
    started_by: str
    state: str
    pack: str
    engine: str
    started_at: datetime
    finished_at: datetime | None
    machines: int
    lines: int
    machines_done: int
    lines_done: int
    drifted: int
    errors: int
    plm: list[Plm] = Field(description="How old the BOMs from each PLM were when the run started.")


class Drift(BaseModel):
    machine: str
    before: Verdict | None
    after: Verdict | None
    release_before: ReleaseState | None
    release_after: ReleaseState | None
    lines: list[ChangedLine]
    lapsed: list[Decision]
    error: str | None
