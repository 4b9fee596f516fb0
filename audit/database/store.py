"""The database and its two kinds of transaction.

Writers take turns, on PostgreSQL as on SQLite. Nearly every write appends to the log, which has one end, so finer
locks would gain little; one lock rules out gaps, forks, deadlocks and check-then-act races. Evaluate, hash and
compress before `write()`, and never nest one `write()` in another. A nightly chunk stages its bulk before the lock.
"""

import os
import sqlite3
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import DBAPIError, OperationalError

from audit.database import migrations, sealing
from audit.errors import IntegrityError, NoStoreError, StoreError
from audit.settings import StoreSettings

LOCK_WAIT_S = 120
_WRITER_LOCK = int.from_bytes(b"gearprf")
_CANNOT_WRITE = ("25006", "42501")  # read_only_sql_transaction, insufficient_privilege
_PATIENCE = (
    f"SET LOCAL lock_timeout = '{LOCK_WAIT_S}s'; "
    # A writer whose host has vanished must not hold a lock for ever.
    f"SET LOCAL idle_in_transaction_session_timeout = '{LOCK_WAIT_S}s'"
)
_CROSSED = ("55P03", "40P01")  # lock_not_available, deadlock_detected
_STAGED_WAIT_S = 5
_engines: weakref.WeakSet[Engine] = weakref.WeakSet()


class CrossedError(Exception):
    """A staged write met another, and was rolled back. Work it out again under the lock."""


class Store:
    def __init__(self, settings: StoreSettings, *, any_encoding: bool = False) -> None:
        """Connects to nothing yet. Most callers want `Store.open`. `any_encoding` is for a backup, the way out."""
        self.settings = settings
        url = settings.url
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.engine = _sqlite_engine(url) if self.is_sqlite else _postgresql_engine(url)
        if not (self.is_sqlite or any_encoding):
            event.listen(self.engine, "connect", _require_utf8, insert=True)
        self.shipped_pack_checked = False
        self.locked_s = 0.0  # for how long this process has held the write lock, commits included
        _engines.add(self.engine)

    @classmethod
    def open(cls, where: StoreSettings | Path | str | None = None, *, create: bool = True) -> Self:
        """Open the store of these settings, this data folder or the environment, and bring its schema up to date."""
        if not isinstance(where, StoreSettings):
            where = StoreSettings() if where is None else StoreSettings(data_dir=Path(where))
        store = cls(where)
        try:
            store.migrate(create=create)
        except (DBAPIError, sqlite3.Error, OSError) as error:
            store.close()
            cause = getattr(error, "orig", error)
            kind = IntegrityError if _has_code(cause, sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB) else StoreError
            raise kind(f"Cannot open the store at {store.location}: {cause}") from error
        except StoreError:
            store.close()
            raise
        return store

    @property
    def location(self) -> str:
        return str(self.engine.url.database if self.is_sqlite else self.engine.url)

    def migrate(self, *, create: bool = True) -> None:
        if create:
            self.create_files()
        else:
            self.must_exist()
        with self.read() as db:
            revision = migrations.schema_revision(db)
        if revision != migrations.known_revisions()[-1]:
            with self.write() as db:
                migrations.upgrade(db)
                sealing.seal_plain_secrets(db, self.settings.key_path)

    def must_exist(self) -> None:
        # Connecting to SQLite would create the file.
        if not self.is_sqlite or Path(self.location).is_file():
            with self.read() as db:
                if migrations.schema_revision(db) is not None:
                    return
        raise NoStoreError(f"There is no store at {self.location}. Name the data folder with --data.")

    def create_files(self) -> None:
        """Make the data folder and an empty SQLite file, for their owner alone."""
        self.settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Opening and closing an existing file would drop the locks that SQLite holds on it in this process.
        if self.is_sqlite and not Path(self.location).exists():
            Path(self.location).touch(mode=0o600)

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """One consistent snapshot. It blocks no writer."""
        with self.engine.connect() as db:
            db.exec_driver_sql(
                "BEGIN" if self.is_sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"
            )
            yield db

    @contextmanager
    def write(self, staging: Callable[[Connection], None] | None = None) -> Iterator[Connection]:
        """The only writer for as long as the block lasts. Commits at its end, or rolls back on an exception.

        `staging` writes first, in the same transaction, and on PostgreSQL before the lock is taken. If that gets in
        another writer's way, it is this one that gives up, with a `CrossedError`.
        """
        locked_at = None
        try:
            with self.engine.begin() as db:
                if self.is_sqlite:
                    _begin_immediate(db)
                elif staging:
                    _stage_then_lock(db, staging)
                else:
                    db.exec_driver_sql(f"{_PATIENCE}; SELECT pg_advisory_xact_lock({_WRITER_LOCK})")
                locked_at = time.perf_counter()
                if staging and self.is_sqlite:
                    staging(db)
                yield db
        finally:
            self.locked_s += time.perf_counter() - locked_at if locked_at else 0

    @contextmanager
    def write_aside(self) -> Iterator[Connection]:
        """For what is no loss after a crash, such as a lease or unnamed content. It never touches the log."""
        if self.is_sqlite:
            with self.write() as db:
                yield db
        else:
            with self.engine.begin() as db:
                db.exec_driver_sql(f"{_PATIENCE}; SET LOCAL synchronous_commit = off")
                yield db

    def close(self) -> None:
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _stage_then_lock(db: Connection, staging: Callable[[Connection], None]) -> None:
    """Holding rows, it must never queue for the lock: its holder may be waiting for one of them."""
    db.exec_driver_sql(f"{_PATIENCE}; SET LOCAL lock_timeout = '200ms'")
    try:
        staging(db)
    except OperationalError as error:
        if getattr(error.orig, "sqlstate", None) in _CROSSED:
            raise CrossedError from error
        raise
    db.exec_driver_sql(_PATIENCE)
    deadline = time.monotonic() + _STAGED_WAIT_S
    in_the_way = (
        "SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid)))"
    )
    while not db.exec_driver_sql(f"SELECT pg_try_advisory_xact_lock({_WRITER_LOCK})").scalar():
        if time.monotonic() > deadline or db.exec_driver_sql(in_the_way).scalar():
            raise CrossedError
        time.sleep(0.003)


def _postgresql_engine(url: URL) -> Engine:
    engine = create_engine(
        url,
        isolation_level="READ COMMITTED",  # a writer must see what was committed while it waited for the lock
        pool_pre_ping=True,
        max_overflow=20,
        hide_parameters=True,
        connect_args={"client_encoding": "utf8"}
        | ({} if "connect_timeout" in url.query else {"connect_timeout": "10"}),
    )
    event.listen(engine, "handle_error", _count_as_outage)
    event.listen(engine, "do_execute", _fetch_in_binary)
    return engine


def _fetch_in_binary(cursor: Any, statement: str, parameters: Any, context: Any) -> bool:
    """For a query with the option `binary`. As text, bytes travel in hexadecimal, and at twice their size."""
    if wanted := bool(context and context.execution_options.get("binary")):
        cursor.execute(statement, parameters, binary=True)
    return wanted


def _require_utf8(connection: Any, _: object) -> None:
    if (encoding := connection.info.parameter_status("server_encoding")) != "UTF8":
        name = connection.info.dbname
        connection.close()
        raise StoreError(
            f"The database {name} has the encoding {encoding}, and Gearproof needs UTF8 to hold any machine's name. "
            "Make one with `CREATE DATABASE NAME ENCODING 'UTF8' TEMPLATE template0`. "
            "If this one holds a store, `gearproof db backup` and `gearproof db restore` move it."
        )


def _count_as_outage(context: ExceptionContext) -> Exception | None:
    """A standby or a withdrawn right is no fault of the request, which must wait as for a server that is away."""
    if getattr(context.original_exception, "sqlstate", None) in _CANNOT_WRITE:
        # After a failover, only a new connection finds the new primary.
        context.is_disconnect = True
        return OperationalError(context.statement, None, context.original_exception, hide_parameters=True)
    return None


def _sqlite_engine(url: URL) -> Engine:
    engine = create_engine(
        url, max_overflow=-1, hide_parameters=True, connect_args={"timeout": LOCK_WAIT_S, "isolation_level": None}
    )
    event.listen(engine, "connect", _configure_sqlite)
    return engine


def _configure_sqlite(connection: sqlite3.Connection, _: object) -> None:
    deadline = time.monotonic() + LOCK_WAIT_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            # Two processes switching a new file to WAL get "busy" at once, whatever the timeout.
            if not _has_code(error, sqlite3.SQLITE_BUSY) or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
    # FULL, because what was accepted must survive a power cut.
    for pragma in ("synchronous = FULL", "foreign_keys = ON", "cache_size = -16000", "journal_size_limit = 67108864"):
        connection.execute(f"PRAGMA {pragma}")


def _begin_immediate(db: Connection) -> None:
    # SQLite's own wait backs off to 100 ms a try, so a submission would keep missing the gaps between nightly chunks.
    deadline = time.monotonic() + LOCK_WAIT_S
    db.exec_driver_sql("PRAGMA busy_timeout = 8")
    try:
        while True:
            try:
                db.exec_driver_sql("BEGIN IMMEDIATE")
                return
            except OperationalError as error:
                if not _has_code(error.orig, sqlite3.SQLITE_BUSY) or time.monotonic() > deadline:
                    raise
    finally:
        db.exec_driver_sql(f"PRAGMA busy_timeout = {LOCK_WAIT_S * 1000}")


def _has_code(error: BaseException | None, *codes: int) -> bool:
    return isinstance(error, sqlite3.Error) and getattr(error, "sqlite_errorcode", 0) & 0xFF in codes


def _forget_inherited_connections() -> None:
    for engine in _engines:
        engine.dispose(close=False)


os.register_at_fork(after_in_child=_forget_inherited_connections)
