"""Holding the kept loads and the item numbers to the log."""

from collections.abc import Iterator, Sequence
from typing import Any

import orjson
from sqlalchemy import Connection, select

from audit.database.blobs import sound_blobs
from audit.database.tables import log_entries
from audit.loads.items import LATER, NAMED, key_of
from audit.loads.kept import SAVED
from audit.loads.tables import item_numbers


def saved_loads_faults(db: Connection, entries: Sequence[dict[str, Any]]) -> Iterator[tuple[int, str]]:
    """Saved loads have no row: their entry is the record, and names the content."""
    saved = [entry for entry in entries if entry["kind"] == SAVED]
    sound = sound_blobs(db, {entry["data"]["loads"] for entry in saved})
    for entry in saved:
        if entry["data"]["loads"] not in sound:
            yield (
                entry["seq"],
                f"Entry {entry['seq']} ({SAVED} {entry['machine']}): the loads have been altered or removed.",
            )


def item_faults(db: Connection) -> Iterator[str]:
    # By item and machine: the part, and the entry that says so.
    logged: dict[tuple[str, str], tuple[str, int]] = {}
    for seq, body in db.execute(
        select(*log_entries.c["seq", "body"]).where(log_entries.c.kind == NAMED).order_by("seq")
    ):
        try:
            entry = orjson.loads(body)
            machine = (entry["machine"] or "") + (LATER if entry["data"].get("later") else "")
            logged |= {(key_of(item), machine): (part, seq) for item, part in entry["data"]["items"].items()}
        except (ValueError, LookupError, TypeError, AttributeError):
            continue  # The check of the log itself names a damaged entry.
    expected = {
        (key, machine, part, seq, int(seq < logged.get((key, ""), ("", 0))[1]))
        for (key, machine), (part, seq) in logged.items()
    }
    stored = set(map(tuple, db.execute(select(*item_numbers.c["key", "machine", "part", "log_seq", "settled"]))))
    for key in sorted({row[0] for row in expected ^ stored}):
        yield f"Item {key}: its stored part does not follow from the log."
