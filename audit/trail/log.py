"""The append-only log: who did what, when and why, as the leaves of a Merkle tree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import orjson
from sqlalchemy import Connection, bindparam, func, select

from audit import clock
from audit.database.bulk import batches, insert_tuples
from audit.database.columns import storable
from audit.database.tables import log_entries
from audit.errors import IntegrityError
from audit.trail import merkle
from audit.trail.credentials import credential_of

SYSTEM_ACTOR = "gearproof"
ENTRY_FORMAT = 1
_LAST = select(func.max(log_entries.c.seq))
_HASHES = select(log_entries.c.seq, log_entries.c.hashes).where(log_entries.c.seq.in_(bindparam("numbers")))


@dataclass(frozen=True)
class Entry:
    kind: str  # "thing.happened"
    actor: str
    reason: str
    machine: str | None = None
    subject: str | None = None  # the id of the validation, decision, run, pack or token
    data: Mapping[str, Any] = field(default_factory=dict)


def append(db: Connection, *entries: Entry, time: datetime | None = None) -> int:
    """Append inside the `Store.write()` that stores the thing recorded. Returns the first entry's number."""
    time = time or clock.now()
    size = log_size(db)
    if not entries:
        return size
    tree = frontier(db, size)
    rows, stamp = [], clock.stamp(time)
    for seq, entry in enumerate(entries, size):
        columns = {
            "seq": seq,
            "kind": entry.kind,
            "actor": storable(entry.actor),
            "machine": entry.machine and storable(entry.machine),
            "subject": entry.subject and storable(entry.subject),
        }
        fields = {
            "format": ENTRY_FORMAT,
            "time": stamp,
            **columns,
            "reason": storable(entry.reason),
            "data": entry.data,
        }
        if credential := credential_of(entry.actor):
            fields["by"] = credential
        # These very bytes are stored, hashed and exported, so no verifier has to reproduce the encoding.
        body = orjson.dumps(fields)
        rows.append((*columns.values(), body.decode(), tree.append(body)))
    insert_tuples(db, log_entries, rows, columns=(*columns, "body", "hashes"), shared={"time": time})
    return size


def frontier(db: Connection, size: int) -> merkle.Frontier:
    """The tree of the first entries, ready for the next."""
    peaks = merkle.full_subtrees((0, size))
    stored = _stored_hashes(db, peaks)
    return merkle.Frontier(size, (stored[peak] for peak in peaks))


def log_size(db: Connection) -> int:
    last = db.scalar(_LAST)
    return 0 if last is None else int(last) + 1


def root_hash(db: Connection, size: int) -> bytes:
    return _span_hashes(db, [(0, size)])[0]


def inclusion_proof(db: Connection, seq: int, size: int) -> list[bytes]:
    return _span_hashes(db, merkle.inclusion_spans(seq, size))


def consistency_proof(db: Connection, old_size: int, size: int) -> list[bytes]:
    return _span_hashes(db, merkle.consistency_spans(old_size, size))


def _span_hashes(db: Connection, spans: Sequence[merkle.Span]) -> list[bytes]:
    subtrees = [merkle.full_subtrees(span) for span in spans]
    stored = _stored_hashes(db, [subtree for group in subtrees for subtree in group])
    return [merkle.fold([stored[subtree] for subtree in group]) for group in subtrees]


def _stored_hashes(db: Connection, subtrees: Sequence[tuple[int, int]]) -> dict[tuple[int, int], bytes]:
    rows = {
        seq: hashes
        for batch in batches({last for last, _ in subtrees})
        for seq, hashes in db.execute(_HASHES, {"numbers": batch})
    }
    found = {}
    for last, height in subtrees:
        node = rows.get(last, b"")[height * merkle.HASH_BYTES : (height + 1) * merkle.HASH_BYTES]
        if len(node) != merkle.HASH_BYTES:
            raise IntegrityError(f"Log entry {last} is missing or damaged. Run `gearproof audit verify`.")
        found[last, height] = node
    return found
