"""The signing key: a file outside the database. The log records only its public half."""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import orjson
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from sqlalchemy import Connection, select

from audit.database.tables import log_entries
from audit.errors import IntegrityError, StoreError
from audit.key_file import create_key, read_key
from audit.trail import log
from audit.trail.notes import PublicKey, public_half, sign_note

KEY_REGISTERED = "key.registered"


class Signer(NamedTuple):
    public: PublicKey
    private: Ed25519PrivateKey

    def sign(self, text: str) -> str:
        return sign_note(text, self.public.name, self.private)


def registered_keys(db: Connection) -> dict[int, PublicKey]:
    """Each key that the log names, by the entry that names it, the oldest first."""
    keys = {}
    query = select(log_entries.c.seq, log_entries.c.body).where(log_entries.c.kind == KEY_REGISTERED)
    for seq, body in db.execute(query.order_by(log_entries.c.seq)).all():
        try:
            keys[seq] = PublicKey.parse(orjson.loads(body)["data"]["public_key"])
        except (ValueError, LookupError, TypeError, AttributeError, StoreError):
            raise IntegrityError(f"Log entry {seq} should name a signing key, but is damaged.") from None
    return keys


def abandoned_checkpoints(db: Connection) -> Iterator[tuple[int, str]]:
    """Each with the entry that quotes it."""
    query = select(log_entries.c.seq, log_entries.c.body).where(log_entries.c.kind == KEY_REGISTERED)
    for seq, body in db.execute(query.order_by(log_entries.c.seq)).all():
        with suppress(ValueError, LookupError, TypeError):  # `registered_keys` reports a damaged entry
            data = orjson.loads(body)["data"]
            yield from ((seq, note) for note in (data["abandoned_checkpoint"], *data.get("also_abandoned", ())) if note)


def register_key(db: Connection, path: Path, *, actor: str, reason: str, abandoned: Sequence[str] = ()) -> Signer:
    """Start signing with the key at `path`, made if absent, under a name that no checkpoint has had."""
    private = read_key(path) or create_key(path)
    public = public_half(f"gearproof/{secrets.token_hex(8)}", private)
    data = {
        "public_key": str(public),
        "abandoned_checkpoint": next(iter(abandoned), None),
        "also_abandoned": list(abandoned[1:]),
    }
    log.append(db, log.Entry(KEY_REGISTERED, actor, reason, subject=public.name, data=data))
    return Signer(public, private)


def current_signer(db: Connection, path: Path) -> Signer | None:
    """None if the log names no key yet. A process with a missing or other key must not sign."""
    if not (keys := list(registered_keys(db).values())):
        return None
    private = read_key(path)
    if private is None or public_half(keys[-1].name, private) != keys[-1]:
        raise StoreError(
            f"The signing key {path} is {'missing' if private is None else 'not the one that this log names'}. "
            "Put the right key there, or run `gearproof audit rekey` if it is lost."
        )
    return Signer(keys[-1], private)
