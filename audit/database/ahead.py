"""Sending many blobs to PostgreSQL ahead of the transaction that will name them.

They are then on disk before its commit, which holds the write lock. Content that nothing names does no harm.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from audit.database.blobs import Blob, has_blob
from audit.database.store import Store


def send_ahead(store: Store, new: Sequence[Blob]) -> None:
    """It promises nothing, so that transaction must still call `put_absent_blobs`."""
    if store.is_sqlite or not new:
        return
    import psycopg

    with suppress(psycopg.Error), store.write_aside() as db:
        # COPY takes half the time of an INSERT, but fails on a blob that is there, as most are after a rollback.
        if not has_blob(db, new[0].hash):
            driver: Any = db.connection.driver_connection
            with driver.cursor().copy("COPY blobs (hash, data, base) FROM STDIN (FORMAT BINARY)") as copy:
                copy.set_types(["text", "bytea", "text"])
                for blob in new:
                    copy.write_row(blob)
