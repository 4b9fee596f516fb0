"""Whether the database can take the service's work, and why not, in words that hold no address or password."""

import os
import shutil
from pathlib import Path

from sqlalchemy import text

from audit.database.store import Store

AWAY = "The database does not answer."
READ_ONLY = "The database is read-only."
FULL = "The database's disk is full."
NO_RIGHTS = "The database user lacks the right to read and write Gearproof's tables."
LEAST_FREE_BYTES = 2**20

# A failure to connect has no SQLSTATE, so its text is all there is to go by.
_CAUSES = {
    "password authentication failed": "The database refused the user name or password.",
    "no password supplied": "The database asks for a password, and none was given.",
    "pg_hba.conf": "The database does not admit this user from this host.",
    "certificate": "The database's TLS certificate was not accepted.",
    "does not support ssl": "The database does not offer TLS, which the address asks for.",
    "too many": "The database has no connection left.",
    "connection slots": "The database has no connection left.",
    "does not exist": "The database, its user or one of its tables does not exist.",
    "read-only": READ_ONLY,
    "readonly": READ_ONLY,
    "permission denied for": NO_RIGHTS,
    "disk is full": FULL,
    "no space left": FULL,
    "lock timeout": "The database is busy with another writer.",
    "is locked": "The database is busy with another writer.",
}
_BARRED_TABLES = text(
    "SELECT count(*) FROM pg_class, unnest(ARRAY['SELECT', 'INSERT', 'UPDATE']) AS needed "
    "WHERE relkind = 'r' AND relname IN ('log_entries', 'blobs', 'machines', 'revisions', 'validations', 'events') "
    "AND pg_table_is_visible(oid) AND NOT has_table_privilege(oid, needed) "
    "AND (needed <> 'UPDATE' OR relname IN ('machines', 'validations'))"
)


def database_cause(error: BaseException) -> str:
    said = str(getattr(error, "orig", error)).lower()
    return next((cause for words, cause in _CAUSES.items() if words in said), AWAY)


def write_fault(store: Store) -> str | None:
    """Why a write would fail. It takes no lock, so a busy store is not mistaken for a broken one."""
    if not store.is_sqlite:
        if _server_fault(store) is None:
            return None
        store.engine.dispose()  # After a failover, only a new connection finds the new primary.
        return _server_fault(store)
    file = Path(store.location)
    if "mode=ro" in str(store.engine.url) or not all(os.access(each, os.W_OK) for each in (file, file.parent)):
        return READ_ONLY
    return FULL if shutil.disk_usage(file.parent).free < LEAST_FREE_BYTES else None


def _server_fault(store: Store) -> str | None:
    with store.engine.connect() as db:
        if db.scalar(text("SHOW transaction_read_only")) == "on":
            return READ_ONLY
        return NO_RIGHTS if db.scalar(_BARRED_TABLES) else None
