"""The log with its proofs, and tokens."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from audit.access.tokens import Role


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


class Person(BaseModel):
    name: str
    issuer: str | None
    subject: str | None
    aliases: list[str]
