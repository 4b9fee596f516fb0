"""Proofs for someone who holds a checkpoint. Hashes are in base64, as in a checkpoint."""

from base64 import b64encode
from typing import Any

from sqlalchemy import Connection, select

from audit.database.tables import log_entries
from audit.errors import NotFoundError
from audit.trail import log


def prove_inclusion(db: Connection, seq: int, size: int | None = None) -> dict[str, Any]:
    """That an entry is among the first `size` (by default, all)."""
    size = _reached(db, size)
    if not 0 <= seq < size:
        raise NotFoundError(f"Entry {seq} is not among the first {size} entries of the log.")
    return {
        "seq": seq,
        "entry": db.scalar(select(log_entries.c.body).where(log_entries.c.seq == seq)),
        "size": size,
        "root": _text(log.root_hash(db, size)),
        "proof": [_text(node) for node in log.inclusion_proof(db, seq, size)],
    }


def prove_consistency(db: Connection, old_size: int, size: int | None = None) -> dict[str, Any]:
    """That the first `size` entries (by default, all) start with the first `old_size`."""
    size = _reached(db, size)
    if not 0 <= old_size <= size:
        raise NotFoundError(f"A log of {size} entries does not extend one of {old_size}.")
    return {
        "old_size": old_size,
        "old_root": _text(log.root_hash(db, old_size)),
        "size": size,
        "root": _text(log.root_hash(db, size)),
        "proof": [_text(node) for node in log.consistency_proof(db, old_size, size)],
    }


def _reached(db: Connection, size: int | None) -> int:
    actual = log.log_size(db)
    if size is not None and not 0 <= size <= actual:
        raise NotFoundError(f"The log has {actual} entries, not {size}.")
    return actual if size is None else size


def _text(node: bytes) -> str:
    return b64encode(node).decode()
