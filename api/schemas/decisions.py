"""Open findings, decisions and the release state."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field

from api.parameters import ReleaseState, Status, Verdict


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


class Attachment(BaseModel):
    name: str
    size: int
    sha256: str
    actor: str
    time: datetime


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
    attachments: list[Attachment] = []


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
