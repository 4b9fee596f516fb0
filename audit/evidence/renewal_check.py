"""Holding renewed reports to the entry that they share."""

from collections.abc import Iterator

from sqlalchemy import Connection, and_, func, select

from audit import clock
from audit.database.blobs import sound_contents
from audit.database.tables import log_entries, validations
from audit.errors import IntegrityError
from audit.register.renewals import RENEWED, Leaf, renewed_by, root_of
from audit.register.reports import as_reported
from audit.release.ledger import Entry


def renewal_faults(db: Connection, entry: Entry) -> Iterator[str]:
    data, rows = entry["data"], renewed_by(db, entry)
    shared = ("done", entry["time"], entry["subject"], data["pack"], data["engine"])
    if root_of([Leaf.of(row) for row in rows]).hex() != data["root"] or any(
        (row.state, clock.stamp(row.finished_at), row.run_id, row.pack_hash, row.engine) != shared for row in rows
    ):
        yield "a validation that it records has been altered, added or removed."
        return
    unsound = {row.stored_as or str(row.report_hash): row for row in rows}
    for content in sound_contents(db, list(unsound)):
        try:
            as_reported(content, unsound[content.hash])
        except IntegrityError:
            continue
        del unsound[content.hash]
    for row in unsound.values():
        yield f"the stored report {row.report_hash} of {row.machine} has been altered or removed."


def unlogged_renewals(db: Connection) -> int:
    """How many rows say that they are renewals, and would not be found from any such entry."""
    row, entry = validations.c, log_entries.c
    logged = and_(entry.seq == row.log_seq, entry.kind == RENEWED, entry.time == row.created_at)
    query = select(func.count()).select_from(validations.outerjoin(log_entries, logged))
    return int(db.scalars(query.where(row.repeats_seq.is_not(None), entry.seq.is_(None))).one())
