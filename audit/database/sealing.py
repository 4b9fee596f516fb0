"""Secrets that the service must be able to read back, encrypted under a key derived from the signing key.

That key is in neither the database nor a backup, and the API and the workers share it already, so there is no
second file to hand round or to lose.
"""

from base64 import b64encode, urlsafe_b64encode
from contextlib import suppress
from pathlib import Path

import orjson
from cryptography.fernet import Fernet, InvalidToken
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from sqlalchemy import Connection, column, select, table, update

from audit.database.tables import log_entries
from audit.errors import StoreError
from audit.key_file import create_key, read_key

SEALED = "sealed:"
_HOLDERS = table("webhooks", column("id"), column("secret"))


def seal(db: Connection, key_path: Path, secret: str) -> str:
    """Call it inside `Store.write()`, so that two processes cannot each make the key."""
    return _encrypt(_own_key(db, key_path), secret)


def unseal(key_path: Path, stored: str) -> str:
    if not stored.startswith(SEALED):
        return stored
    if (key := read_key(key_path)) is None or (secret := _decrypt(key, stored)) is None:
        raise StoreError(
            f"The secret cannot be read, because the signing key {key_path} is "
            f"{'missing' if key is None else 'not the one that encrypted it'}. "
            "Put the right key there, or remove the destination and add it again."
        )
    return secret


def plain_secrets(db: Connection) -> dict[int, str]:
    return {id_: secret for id_, secret in _secrets(db).items() if not secret.startswith(SEALED)}


def seal_plain_secrets(db: Connection, key_path: Path) -> None:
    """Encrypt what version 0.1 stored. While the key is not at hand they stay as they are, and go on working."""
    if plain := plain_secrets(db):
        with suppress(StoreError):
            key = _own_key(db, key_path)
            _replace(db, {id_: _encrypt(key, secret) for id_, secret in plain.items()})


def reseal(db: Connection, old: Ed25519PrivateKey, new: Ed25519PrivateKey) -> None:
    opened = {id_: _decrypt(old, stored) for id_, stored in _secrets(db).items()}
    _replace(db, {id_: _encrypt(new, secret) for id_, secret in opened.items() if secret is not None})


def unreadable_secrets(db: Connection, key_path: Path) -> list[int]:
    """The destinations whose secret this key does not open."""
    sealed = {id_: stored for id_, stored in _secrets(db).items() if stored.startswith(SEALED)}
    key = read_key(key_path) if sealed else None
    return [id_ for id_, stored in sealed.items() if key is None or _decrypt(key, stored) is None]


def _own_key(db: Connection, path: Path) -> Ed25519PrivateKey:
    """The key that the log names, or while it names none, the one that it is going to name."""
    registered = select(log_entries.c.body).where(log_entries.c.kind == "key.registered")
    entry, key = db.scalar(registered.order_by(log_entries.c.seq.desc()).limit(1)), read_key(path)
    if entry is None:
        return key or create_key(path)
    named = orjson.loads(entry)["data"]["public_key"]
    if key is None or not named.endswith(b64encode(b"\x01" + key.public_key().public_bytes_raw()).decode()):
        raise StoreError(
            f"Secrets are encrypted with the signing key, and {path} is "
            f"{'missing' if key is None else 'not the one that this log names'}. "
            "Put the right key there, or run `gearproof audit rekey` if it is lost."
        )
    return key


def _secrets(db: Connection) -> dict[int, str]:
    return {row.id: row.secret for row in db.execute(select(_HOLDERS).where(_HOLDERS.c.secret.is_not(None)))}


def _replace(db: Connection, secrets: dict[int, str]) -> None:
    if db.dialect.name == "sqlite":
        db.exec_driver_sql("PRAGMA secure_delete = ON")  # or the old text would stay in a free part of the file
    for id_, secret in secrets.items():
        db.execute(update(_HOLDERS).where(_HOLDERS.c.id == id_).values(secret=secret))


def _cipher(key: Ed25519PrivateKey) -> Fernet:
    derived = HKDF(SHA256(), 32, salt=None, info=b"gearproof stored secrets").derive(key.private_bytes_raw())
    return Fernet(urlsafe_b64encode(derived))


def _encrypt(key: Ed25519PrivateKey, secret: str) -> str:
    return SEALED + _cipher(key).encrypt(secret.encode()).decode()


def _decrypt(key: Ed25519PrivateKey, stored: str) -> str | None:
    try:
        return _cipher(key).decrypt(stored.removeprefix(SEALED)).decode()
    except (InvalidToken, ValueError):
        return None
