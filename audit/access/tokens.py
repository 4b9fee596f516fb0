"""API tokens. A token's name is who the log says acted; only the hash of its secret is stored."""

import secrets
import unicodedata
from datetime import datetime
from enum import StrEnum
from hashlib import sha256
from typing import Any, NamedTuple

from sqlalchemy import Column, ColumnElement, Connection, Table, Text, and_, insert, or_, select, update

from audit import clock
from audit.database.columns import UserText, UtcTime, storable
from audit.database.tables import metadata
from audit.errors import NotFoundError
from audit.trail import log
from audit.trail.credentials import note_credential
from rules.errors import InputError, Problem

# A fixed prefix lets a secret scanner find a leaked token.
SECRET_PREFIX = "gp_"
MAX_NAME_LENGTH = 100
# The log keeps this much of a secret's hash, so that verification notices a swapped secret.
FINGERPRINT_LENGTH = 32
# The log gives these names to the service's own acts.
SERVICE_NAMES = ("gearproof", "worker")

tokens = Table(
    "tokens",
    metadata,
    Column("id", UserText, primary_key=True),
    Column("secret_hash", Text, nullable=False, unique=True),
    Column("name", UserText, nullable=False),
    Column("role", Text, nullable=False),
    Column("created_by", UserText, nullable=False),
    Column("created_at", UtcTime, nullable=False),
    Column("expires_at", UtcTime),
    Column("revoked_at", UtcTime),
)


class Role(StrEnum):
    """Each may do all that those before it may."""

    VIEWER = "viewer"
    SUBMITTER = "submitter"
    QUALITY = "quality"
    ADMIN = "admin"


class Token(NamedTuple):
    id: str
    name: str
    role: Role
    created_by: str
    created_at: datetime
    expires_at: datetime | None = None
    revoked_at: datetime | None = None

    def may(self, needed: Role) -> bool:
        ladder = list(Role)
        return ladder.index(self.role) >= ladder.index(needed)

    def to_dict(self) -> dict[str, Any]:
        expired = self.expires_at is not None and self.expires_at <= clock.now()
        return {
            "id": self.id,
            "name": self.name,
            "role": self.role.value,
            "state": "revoked" if self.revoked_at else "expired" if expired else "active",
            "created_by": self.created_by,
            **{name: clock.stamp(getattr(self, name)) for name in ("created_at", "expires_at", "revoked_at")},
        }


def create_token(
    db: Connection, name: str, role: Role | str, *, actor: str, reason: str = "", expires: datetime | None = None
) -> tuple[Token, str]:
    """The token and its secret, which cannot be had again. A name may have several, so one can replace another."""
    name, now = normal_name(name), clock.now()
    expires = expires and clock.in_utc(expires)
    checks = (
        ("name", 0 < len(name) <= MAX_NAME_LENGTH, f"must have 1 to {MAX_NAME_LENGTH} characters"),
        ("name", name.isprintable(), "must have no control or invisible character"),
        ("name", name.casefold() not in SERVICE_NAMES, "is the name that the log gives to the service itself"),
        ("role", role in list(Role), f"must be one of {', '.join(Role)}"),
        ("expires", expires is None or expires > now, "must be in the future"),
    )
    if problems := [Problem("token", field, cause) for field, holds, cause in checks if not holds]:
        raise InputError(problems)
    token = Token(secrets.token_hex(6), name, Role(role), actor, now, expires)
    secret = SECRET_PREFIX + secrets.token_urlsafe(32)
    db.execute(insert(tokens), {**token._asdict(), "role": token.role.value, "secret_hash": _hash(secret)})
    _log(
        db,
        "token.created",
        token,
        actor,
        reason or "A token was issued",
        now,
        fingerprint=_hash(secret)[:FINGERPRINT_LENGTH],
    )
    return token, secret


def authenticate(db: Connection, secret: str) -> Token | None:
    return next(iter(_find(db, tokens.c.secret_hash == _hash(secret), _active())), None)


def admit(db: Connection, token: Token | None) -> Token | None:
    """Have the log note this credential beside whatever its holder does in the present request."""
    if token:
        note_credential(token.name, token.id, token.role, log.log_size(db))
    return token


def active_token(db: Connection, token_id: str) -> Token | None:
    return next(iter(_find(db, tokens.c.id == token_id, _active())), None)


def has_active_token(db: Connection, role: Role = Role.VIEWER) -> bool:
    """Whether anybody can act in this role."""
    return any(token.may(role) for token in list_tokens(db))


def list_tokens(db: Connection, *, ended: bool = False) -> list[Token]:
    """The oldest first. `ended` adds those that were revoked or have expired."""
    return _find(db) if ended else _find(db, _active())


def revoke_tokens(db: Connection, id_or_name: str, *, actor: str, reason: str = "") -> list[Token]:
    """Revoke one token by its id, or all those of a name."""
    unrevoked, now = tokens.c.revoked_at.is_(None), clock.now()
    found = _find(db, unrevoked, tokens.c.id == id_or_name) or _find(
        db, unrevoked, tokens.c.name == normal_name(id_or_name)
    )
    if not found:
        raise NotFoundError(f"No token with the id or name {storable(id_or_name)} is left to revoke.")
    for token in found:
        db.execute(update(tokens).where(tokens.c.id == token.id).values(revoked_at=now))
        _log(db, "token.revoked", token, actor, reason or "The token was revoked", now)
    return [token._replace(revoked_at=now) for token in found]


def normal_name(name: str) -> str:
    """Names that look alike must be alike, because nobody may decide on their own submission."""
    return " ".join(unicodedata.normalize("NFKC", name).split())


def _hash(secret: str) -> str:
    # A secret is 256 random bits, so a slow password hash would add nothing but a cost to each request.
    return sha256(secret.encode(errors="replace")).hexdigest()


def _active() -> ColumnElement[bool]:
    return and_(tokens.c.revoked_at.is_(None), or_(tokens.c.expires_at.is_(None), tokens.c.expires_at > clock.now()))


def _find(db: Connection, *conditions: ColumnElement[bool]) -> list[Token]:
    query = select(*(tokens.c[name] for name in Token._fields)).where(*conditions)
    rows = db.execute(query.order_by(tokens.c.created_at, tokens.c.id))
    return [Token(*row)._replace(role=Role(row.role)) for row in rows]


def _log(db: Connection, kind: str, token: Token, actor: str, reason: str, time: datetime, **more: str) -> None:
    data = {"name": token.name, "role": token.role.value, "expires": clock.stamp(token.expires_at), **more}
    log.append(db, log.Entry(kind, actor, reason, subject=token.id, data=data), time=time)
