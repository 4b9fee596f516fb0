"""Requests, reports and packs: compressed, stored once, and named by the SHA-256 of their content."""

from collections.abc import Iterable
from contextlib import suppress
from hashlib import sha256
from typing import NamedTuple, Self

import zstandard
from sqlalchemy import Connection, insert, select

from audit.database.bulk import batches
from audit.database.tables import blobs
from audit.errors import IntegrityError


class Blob(NamedTuple):
    hash: str
    data: bytes

    @classmethod
    def of(cls, content: bytes) -> Self:
        return cls(content_hash(content), zstandard.compress(content))


def content_hash(content: bytes) -> str:
    return sha256(content).hexdigest()


def has_blob(db: Connection, name: str) -> bool:
    return db.scalar(select(blobs.c.hash).where(blobs.c.hash == name)) is not None


def put_blobs(db: Connection, new: Iterable[Blob]) -> None:
    for batch in batches(new):
        absent = dict(batch)
        for name in db.scalars(select(blobs.c.hash).where(blobs.c.hash.in_(list(absent)))):
            del absent[name]
        if absent:
            db.execute(insert(blobs), [{"hash": name, "data": data} for name, data in absent.items()])


def get_blobs(db: Connection, names: Iterable[str]) -> dict[str, bytes]:
    """Contents by hash. Each is checked against its hash, so an edited report is never served."""
    wanted = set(names)
    contents = {
        name: _unpack(name, data)
        for batch in batches(wanted)
        for name, data in db.execute(select(blobs).where(blobs.c.hash.in_(batch)))
    }
    if absent := wanted - contents.keys():
        raise IntegrityError(f"The stored content {min(absent)} is missing.")
    return contents


def get_blob(db: Connection, name: str) -> bytes:
    return get_blobs(db, [name])[name]


def sound_blobs(db: Connection, names: Iterable[str]) -> set[str]:
    """Those of the hashes whose content is there and unaltered. Few are in memory at a time."""
    sound = set()
    for batch in batches(names, 25):
        for name, data in db.execute(select(blobs).where(blobs.c.hash.in_(batch))):
            with suppress(IntegrityError):
                _unpack(name, data)
                sound.add(name)
    return sound


def _unpack(name: str, data: bytes) -> bytes:
    try:
        # Streamed, because the size in a damaged header could be anything.
        content = zstandard.ZstdDecompressor().decompressobj().decompress(data)
    except (zstandard.ZstdError, TypeError):
        content = None
    if content is None or content_hash(content) != name:
        raise IntegrityError(f"The stored content {name} has been altered.")
    return content
