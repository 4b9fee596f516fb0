"""The small JSON bodies. A request's own schema comes from the pack; see `api.openapi`."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from audit.access.tokens import Role
from audit.outbox.events import EVENT_TYPES, VERDICT_CHANGED
from audit.quality.decisions import MAX_TEXT_LENGTH, parse_expiry
from audit.release.terms import MOST_DAYS

Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=MAX_TEXT_LENGTH)]
Name = Annotated[str, StringConstraints(min_length=1, max_length=200)]


class _Body(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _Expiring(_Body):
    expires: str | None = Field(
        None, max_length=40, description="A time, or a date for the end of that day in UTC.", examples=["2040-06-30"]
    )

    def expiry(self) -> datetime | None:
        return None if self.expires is None else parse_expiry(self.expires)


class Reason(_Body):
    reason: Text = Field(description="Why, for the audit log.", examples=["Replaced under change order 4711"])


class TermRequest(Reason):
    days: int | None = Field(ge=1, le=MOST_DAYS, strict=True, description="Null lifts the cap.", examples=[180])


class DecisionRequest(_Expiring):
    machine: Name = Field(examples=["RB-6"])
    line: Name = Field(examples=["J2"])
    rule: Name = Field(examples=["wave.peak_torque"])
    reason: Text = Field(examples=["The drive limits the torque; measured on the prototype"])
    reference: Text = Field(description="The maker's letter, test report or ticket.", examples=["TR-0042"])
    validation: Name | None = Field(None, description="The report that was read. If there is a newer one, 409.")
    kind: Literal["concession", "resolution", "acceptance"] | None = Field(
        None,
        description="A `fail` takes a concession, with `expires`; a `review` a resolution; and a check that failed and "
        "no longer runs an acceptance. If not this, 409.",
    )


class TokenRequest(_Expiring):
    name: Name = Field(description="The person or system, as the audit log will show it.", examples=["plm"])
    role: Role = Field(examples=["submitter"])
    reason: str = Field("", max_length=MAX_TEXT_LENGTH)


class Rollback(Reason):
    to: Name | None = Field(None, description="A pack's hash. Left out, the last activation is undone.")


class RunRequest(_Body):
    reason: str = Field("", max_length=MAX_TEXT_LENGTH, examples=["A new pack was activated"])


class WebhookRequest(_Body):
    url: str = Field(examples=["https://plm.example.com/hooks/gearproof"])
    types: list[str] = Field([], description=f"Left out, all: {', '.join(EVENT_TYPES)}.", examples=[[VERDICT_CHANGED]])


class DestinationRequest(_Body):
    url: str = Field(
        description="An Apprise URL.", examples=["mailtos://smtp.example.com?from=g@example.com&to=q@example.com"]
    )
    name: str = Field("", description="What the lists call it.", examples=["Quality team"])
    occasions: list[str] = Field([], description="Left out, all: digest, night-failed, verification-failed, expiring.")


class LinkRequest(_Body):
    person: Name = Field(description="Any name of a listed person, or a token's name.", examples=["ann@example.com"])
    alias: Name = Field(description="Another name of theirs.", examples=["ann-laptop"])
    reason: str = Field("", max_length=MAX_TEXT_LENGTH)


class VerificationRequest(_Body):
    checkpoints: list[str] = Field([], max_length=100, description="Signed checkpoints that were kept elsewhere.")
    public_key: str | None = Field(None, max_length=500, description="The key to trust, in place of the service's.")
