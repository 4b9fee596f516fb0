"""Browsers that are signed in to the console.

A cookie holds a secret of its own and not the token: it is useless at the API, and worthless after signing out.
"""

import secrets
from datetime import datetime, timedelta
from hashlib import sha256

from sqlalchemy import Column, Connection, Table, Text, delete, insert, select

from audit import clock
from audit.access.tokens import Role, Token, active_token
from audit.database.columns import UserText, UtcTime
from audit.database.tables import metadata
from audit.trail import log

LIFETIME = timedelta(hours=12)

sign_ins = Table(
    "sign_ins",
    metadata,
    Column("secret_hash", Text, primary_key=True),
    Column("token_id", Text, nullable=False),
    Column("expires_at", UtcTime, nullable=False),
    # These two are set for a sign-in through the provider, whose `token_id` names its entry in the log.
    Column("name", UserText),
    Column("role", Text),
)


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def sign_in(db: Connection, token: Token) -> str:
    """The secret for the browser's cookie."""
    return _open(db, token.id, clock.now() + LIFETIME)


def sign_in_person(db: Connection, name: str, role: Role, **vouched: object) -> str:
    """The same for someone whom the provider vouches for. The log records it, as it does the issue of a token."""
    credential, expires = secrets.token_hex(8), clock.now() + LIFETIME
    data = {"name": name, "role": role.value, "expires": clock.stamp(expires), **vouched}
    log.append(db, log.Entry("person.signed_in", name, "Signed in through the provider", subject=credential, data=data))
    return _open(db, credential, expires, name=name, role=role.value)


def _open(db: Connection, credential: str, expires: datetime, **person: str) -> str:
    secret = new_secret()
    db.execute(delete(sign_ins).where(sign_ins.c.expires_at <= clock.now()))
    db.execute(insert(sign_ins).values(secret_hash=_hash(secret), token_id=credential, expires_at=expires, **person))
    return secret


def signed_in(db: Connection, secret: str) -> Token | None:
    """None too once the token has expired or been revoked. A sign-in through the provider stands in for a token."""
    current = (sign_ins.c.secret_hash == _hash(secret), sign_ins.c.expires_at > clock.now())
    if (row := db.execute(select(sign_ins).where(*current)).first()) is None:
        return None
    if row.name is None:
        return active_token(db, row.token_id)
    return Token(row.token_id, row.name, Role(row.role), row.name, row.expires_at - LIFETIME, row.expires_at)


def signed_in_roles(db: Connection) -> dict[str, str]:
    """Of the people who are signed in through the provider now."""
    current = select(sign_ins).where(sign_ins.c.name.is_not(None), sign_ins.c.expires_at > clock.now())
    return {row.name: row.role for row in db.execute(current)}


def end_sign_ins(db: Connection, name: str, *, actor: str, reason: str, unless_role: Role | None = None) -> None:
    """Sign a person out of every browser, or of those in which they have another role."""
    theirs = (sign_ins.c.name == name, sign_ins.c.role != str(unless_role), sign_ins.c.expires_at > clock.now())
    ended = db.scalars(delete(sign_ins).where(*theirs).returning(sign_ins.c.token_id)).all()
    log.append(
        db, *(log.Entry("person.signed_out", actor, reason, subject=each, data={"name": name}) for each in ended)
    )


def sign_out(db: Connection, secret: str) -> None:
    db.execute(delete(sign_ins).where(sign_ins.c.secret_hash == _hash(secret)))


def _hash(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()
