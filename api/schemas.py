"""The shapes of answers, for OpenAPI. Routes send plain dicts, and the tests hold each answer to its shape."""

from datetime import datetime
from typing import Any, Generic, Literal, TypeVar

from pydantic import BaseModel, Field

from api.parameters import ReleaseState, State, Status, Verdict
from audit.tokens import Role

Item = TypeVar("Item")


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    next: str | None = Field(description="Pass it as `cursor` for the next page. Null on the last.")


class Fault(BaseModel):
    place: str = Field(description="`query`, `header`, `path`, `body`, `form`, or a place in a file.")
    field: str
    detail: str
    pointer: str = Field("", description="A JSON Pointer into the body, where that is JSON.")


class Problem(BaseModel):
    """RFC 9457."""

    type: str
    title: str
    status: int
    detail: str
    errors: list[Fault]
    request_id: str = Field(description="Also in the X-Request-ID header and the service's log.")


class Finding(BaseModel):
    rule: str
    title: str
    status: Status
    value: float | None
    limit: float | None
    unit: str | None
    utilisation: float | None
    message: str
    remedy: str | None
    source: str
    working: list[str]


class Line(BaseModel):
    id: str
    part: str | None
    verdict: Verdict
    limiting: str | None = Field(description="The rule with the least margin.")
    utilisation: float | None = Field(description="Of the limiting rule. Above 1, it is exceeded.")
    findings: list[Finding] = Field([], description="Absent with `detail=summary`.")
    open: list[dict[str, str]] = Field([], description="With `detail=summary`: each fail, missing and review.")


class Report(BaseModel):
    verdict: Verdict
    pack: str
    lines: list[Line]


class Column(BaseModel):
    file: str
    header: str
    field: str | None = Field(description="Null if the column was not understood.")
    unit: str | None


class Accepted(BaseModel):
    id: str
    state: State
    columns: list[Column] = Field(description="How each column of an uploaded table was read.")


class Validation(BaseModel):
    id: str
    state: State
    machine: str
    revision: str | None
    revision_number: int
    lines: int
    verdict: Verdict | None
    error: str | None
    submitter: str
    run: int | None = Field(description="The nightly run that made it; null if it was submitted.")
    attempts: int
    created_at: datetime
    finished_at: datetime | None
    pack: str | None
    engine: str | None
    request_hash: str
    report_hash: str | None
    log_seq: int | None


class ValidationWithReport(Validation):
    release: ReleaseState = Field(description="The machine's state now; `blocked` if this revision is superseded.")
    superseded: bool = Field(description="The machine has a later revision.")
    report: Report | None


class Fix(BaseModel):
    kind: str
    summary: str
    changes: dict[str, Any]
    drop_in: bool | None


class Fixes(BaseModel):
    id: str
    pack: str
    fixes: list[Fix]


class Candidate(BaseModel):
    part: str


class SelectionLine(BaseModel):
    id: str
    candidates: list[Candidate]
    review: list[Candidate]
    near_misses: list[Candidate]


class Selection(BaseModel):
    lines: list[SelectionLine]


class Replay(BaseModel):
    validation: str
    same: bool = Field(description="Every finding is as it was.")
    identical: bool = Field(description="The report has the very same bytes.")
    engine_then: str
    engine_now: str
    differences: list[dict[str, Any]]


class Machine(BaseModel):
    name: str
    revision: str | None = Field(description="That of the current report.")
    revision_number: int | None
    revisions: int = Field(description="How many were submitted. Above `revision_number` while one has no report.")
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


class OpenFinding(BaseModel):
    line: str
    part: str | None
    rule: str
    status: Status


class QueuedFinding(OpenFinding):
    machine: str
    validation: str
    submitter: str
    decided: bool


class Decision(OpenFinding):
    id: str
    kind: Literal["concession", "resolution"]
    machine: str
    validation: str
    reason: str
    reference: str
    actor: str
    time: datetime
    expires: datetime | None
    state: Literal["active", "expired", "revoked", "lapsed"]
    cause: str | None


class DecisionWithRelease(Decision):
    release: ReleaseState


class Release(BaseModel):
    machine: str
    release: ReleaseState
    until: datetime | None = Field(description="When the first decision that the release rests on expires.")
    verdict: Verdict | None
    validation: str | None
    revision: str | None
    reasons: list[str]
    blocking: list[OpenFinding]
    decisions: list[Decision]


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


class LogEntry(BaseModel):
    seq: int
    time: datetime
    kind: str
    actor: str
    reason: str
    machine: str | None
    subject: str | None
    summary: str
    data: dict[str, Any]


class Proof(BaseModel):
    size: int
    root: str
    proof: list[str] = Field(description="SHA-256 hashes in base64, in the order of RFC 9162.")


class InclusionProof(Proof):
    seq: int
    entry: str = Field(description="The very text that was hashed.")


class ConsistencyProof(Proof):
    old_size: int
    old_root: str


class Verification(BaseModel):
    intact: bool
    entries: int
    first_bad: int | None
    problems: list[str]
    warnings: list[str]


class CloudEvent(BaseModel):
    specversion: Literal["1.0"]
    id: str
    type: str
    source: str
    subject: str
    time: datetime
    data: dict[str, Any]


class Events(BaseModel):
    events: list[CloudEvent]
    cursor: int = Field(description="Keep it, and pass it as `cursor` in the next poll.")


class Webhook(BaseModel):
    id: int
    url: str
    types: list[str]
    created_by: str
    created_at: datetime


class NewWebhook(Webhook):
    secret: str = Field(description="The Standard Webhooks signing secret. It is shown only here.")


class Delivery(BaseModel):
    id: int
    webhook: int
    event: str
    type: str
    state: Literal["pending", "delivered", "dead"]
    attempts: int
    next_attempt_at: datetime | None
    error: str | None


class Retried(BaseModel):
    retried: int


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


class Drift(BaseModel):
    machine: str
    before: Verdict | None
    after: Verdict | None
    release_before: ReleaseState | None
    release_after: ReleaseState | None
    lines: list[ChangedLine]
    lapsed: list[Decision]
    error: str | None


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


class Token(BaseModel):
    id: str
    name: str
    role: Role
    state: Literal["active", "revoked", "expired"]
    created_by: str
    created_at: datetime
    expires_at: datetime | None
    revoked_at: datetime | None


class NewToken(Token):
    token: str = Field(description="The secret. It is shown only here.")


class Health(BaseModel):
    status: str


class Readiness(Health):
    checks: dict[str, bool]
