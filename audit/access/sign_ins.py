"""Browsers that are signed in to the console.

A cookie holds a secret of its own and not the token: it is useless at the API, and worthless after signing out.
"""

import secrets
from datetime import timedelta
from hashlib import sha256

from sqlalchemy import Column, Connection, Table, Text, delete, insert, select

from audit import clock
from audit.access.tokens import Token, active_token
from audit.database.columns import UtcTime
from audit.database.tables import metadata

LIFETIME = timedelta(hours=12)

sign_ins = Table(
    "sign_ins",
    metadata,
    Column("secret_hash", Text, primary_key=True),
    Column("token_id", Text, nullable=False),
    Column("expires_at", UtcTime, nullable=False),
    # These two are set for a sign-in through the provider, whose `token_id` names its entry in the log.
    Column("name", Text),
    Column("role", Text),
)


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def sign_in(db: Connection, token: Token) -> str:
    """The secret for the browser's cookie."""
    secret, now = new_secret(), clock.now()
    db.execute(delete(sign_ins).where(sign_ins.c.expires_at <= now))
    db.execute(insert(sign_ins).values(secret_hash=_hash(secret), token_id=token.id, expires_at=now + LIFETIME))
    return secret


def signed_in(db: Connection, secret: str) -> Token | None:
    """None too once the token has expired or been revoked."""
    current = (sign_ins.c.secret_hash == _hash(secret), sign_ins.c.expires_at > clock.now())
    token_id = db.scalar(select(sign_ins.c.token_id).where(*current))
    return None if token_id is None else active_token(db, token_id)


def sign_out(db: Connection, secret: str) -> None:
    db.execute(delete(sign_ins).where(sign_ins.c.secret_hash == _hash(secret)))


def _hash(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()
