"""Requests, reports and packs: compressed, stored once, and named by the SHA-256 of their content."""

import threading
from collections.abc import Iterable, Sequence
from hashlib import sha256
from typing import NamedTuple, Self

import zstandard
from sqlalchemy import Connection, select

from audit.database.bulk import among, batches, insert_tuples
from audit.database.tables import blobs
from audit.errors import IntegrityError


class _Kept(threading.local):
    """Setting a compressor up takes a quarter of the time of a report, and no two threads may share one."""

    def __init__(self) -> None:
        # The default level takes twice as long over a report, to save 3%.
        self.compress = zstandard.ZstdCompressor(level=1).compress


_kept = _Kept()


class Content(NamedTuple):
    hash: str
    data: bytes
    base: "Content | None" = None  # what it is stored as a difference from


class Blob(NamedTuple):
    hash: str
    data: bytes
    base: str | None = None

    @classmethod
    def of(cls, content: bytes, known_hash: str = "") -> Self:
        return cls(known_hash or content_hash(content), _kept.compress(content))

    @classmethod
    def beside(cls, similar: Content, content: bytes) -> Self:
        """Holds only what differs from a whole blob. Differences never form a chain, so a read takes two rows."""
        base = similar.base or similar
        data = zstandard.ZstdCompressor(dict_data=_as_dictionary(base.data)).compress(content)
        return cls(content_hash(content), data, base.hash)


def content_hash(content: bytes) -> str:
    return sha256(content).hexdigest()


def has_blob(db: Connection, name: str) -> bool:
    return db.scalar(select(blobs.c.hash).where(blobs.c.hash == name)) is not None


def put_blobs(db: Connection, new: Iterable[Blob]) -> None:
    insert_tuples(db, blobs, list({blob.hash: blob for blob in new}.values()), or_skip=True)


def put_absent_blobs(db: Connection, wanted: Sequence[Blob]) -> None:
    """As `put_blobs`, where most are likely to be there."""
    asked = (among(db, blobs.c.hash, batch) for batch in batches(blob.hash for blob in wanted))
    stored = {name for named in asked for name in db.scalars(select(blobs.c.hash).where(named)).all()}
    put_blobs(db, (blob for blob in wanted if blob.hash not in stored))


def get_contents(db: Connection, names: Iterable[str]) -> dict[str, Content]:
    """Each is checked against its hash, so an edited report is never served."""
    wanted = set(names)
    found = _read(db, wanted)
    if absent := wanted - found.keys():
        raise IntegrityError(f"The stored content {min(absent)} is missing.")
    if altered := [name for name, content in found.items() if content is None]:
        raise IntegrityError(f"The stored content {min(altered)} has been altered.")
    return {name: content for name, content in found.items() if content}


def get_blobs(db: Connection, names: Iterable[str]) -> dict[str, bytes]:
    return {name: content.data for name, content in get_contents(db, names).items()}


def get_blob(db: Connection, name: str) -> bytes:
    return get_blobs(db, [name])[name]


def sound_contents(db: Connection, names: Iterable[str]) -> Iterable[Content]:
    """Those that are there and unaltered. Few are in memory at a time."""
    return (content for batch in batches(names, 25) for content in _read(db, batch).values() if content)


def sound_blobs(db: Connection, names: Iterable[str]) -> set[str]:
    return {content.hash for content in sound_contents(db, names)}


def _read(db: Connection, names: Iterable[str], *, whole: bool = False) -> dict[str, Content | None]:
    """None stands for content that does not match its name."""
    query = select(blobs).execution_options(binary=True)
    rows = [row for batch in batches(names) for row in db.execute(query.where(among(db, blobs.c.hash, batch))).all()]
    bases = {} if whole else _read(db, {row.base for row in rows} - {None}, whole=True)
    plain = zstandard.ZstdDecompressor()
    return {name: _unpack(name, data, bases.get(base), plain) for name, data, base in rows}


def _unpack(name: str, data: bytes, base: Content | None, plain: zstandard.ZstdDecompressor) -> Content | None:
    decompressor = zstandard.ZstdDecompressor(dict_data=_as_dictionary(base.data)) if base else plain
    try:
        # Streamed, because the size in a damaged header could be anything.
        content = decompressor.decompressobj().decompress(data)
    except (zstandard.ZstdError, TypeError):
        return None
    return Content(name, content, base) if content_hash(content) == name else None


def _as_dictionary(content: bytes) -> zstandard.ZstdCompressionDict:
    return zstandard.ZstdCompressionDict(content, dict_type=zstandard.DICT_TYPE_RAWCONTENT)
