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
    kind: Literal["concession", "resolution", "acceptance"]
    machine: str
    validation: str
    reason: str
    reference: str
    actor: str
    time: datetime
    expires: datetime | None
    state: Literal["active", "expired", "revoked", "lapsed"]
    cause: str | None
    quantity: float | None = Field(description="How many units it covers. A resolution covers any number.")
    attachments: list[Attachment] = []


class DecisionWithRelease(Decision):
    release: ReleaseState


class EarlierFailure(BaseModel):
    line: str
    part: str | None
    rule: str
    outcome: Literal["fixed", "removed", "dropped"]
    detail: str
    failed_in: str = Field(description="The last validation in which it failed.")


class DroppedCheck(EarlierFailure):
    accepted: bool


class QueuedDroppedCheck(EarlierFailure):
    machine: str
    validation: str


class Term(BaseModel):
    days: int | None = Field(description="The longest that a new concession may run. Null if there is no cap.")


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
    stale: bool = Field(description="The report was made with another pack than the active one.")
    pack: str | None
    active_pack: str | None
    error: str | None = Field(description="Why the latest revision, or the last nightly run, gave no report.")
    notices: list[str] = Field(description="What a reader should know, whether or not the machine is released.")
    dropped: list[DroppedCheck] = Field(description="Failures that ended because their check no longer runs.")
    ended_failures: list[EarlierFailure] = Field(description="Those that this revision fixed or removed.")
