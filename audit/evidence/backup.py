"""Backup and restore, in one format for both databases: a ZIP file with a JSON line for each row."""

import zipfile
import zlib
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any, BinaryIO

import orjson
from sqlalchemy import Column, Connection, Date, DateTime, LargeBinary, MetaData, Table, func, insert, select

from audit import clock
from audit.database import migrations, sealing
from audit.database.store import Store
from audit.errors import StoreError
from audit.files import whole_file
from audit.trail import log
from audit.trail.checkpoints import judge_restore
from audit.trail.restores import RESTORED
from rules.version import ENGINE_VERSION

BACKUP_FORMAT = 1
_BATCH_BYTES = 8 * 2**20


def _tables(db: Connection) -> list[Table]:
    """Read from the database itself, so that no table is forgotten and an older schema restores as it was."""
    reflected = MetaData()
    reflected.reflect(db)
    return [table for table in reflected.sorted_tables if table.name != "alembic_version"]


def backup(store: Store, path: Path, *, replace: bool = False) -> dict[str, Any]:
    """Write one consistent snapshot, while the service runs. An earlier file is replaced only by a whole one."""
    store.must_exist()
    if path.is_file() and not replace:
        raise StoreError(f"{path} already exists. Choose a new name for the backup, or add --replace.")
    if path.is_file() and not _could_be_a_backup(path):
        raise StoreError(f"{path} is not a backup, so it was not replaced. Choose another name.")
    # Through a link, the earlier backup would be written over in place.
    with whole_file(path.resolve() if path.is_file() else path) as file:
        return write_backup(store, file)


def _could_be_a_backup(path: Path) -> bool:
    """Even an empty or a broken one, but not the database or the signing key."""
    with path.open("rb") as file:
        return file.read(2) in (b"", b"PK")


def write_backup(store: Store, file: BinaryIO) -> dict[str, Any]:
    """The signing key is not part of it. The manifest comes last, so a backup that broke off cannot be restored."""
    store.must_exist()
    with store.read() as db, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, True, 1) as out:
        rows = {}
        for table in _tables(db):
            count = 0
            query = select(table).order_by(*table.primary_key).execution_options(yield_per=200)
            with out.open(f"{table.name}.jsonl", "w", force_zip64=True) as member:
                member.write(orjson.dumps([str(column.name) for column in table.columns]) + b"\n")
                for row in db.execute(query):
                    member.write(orjson.dumps(tuple(row), _encode, orjson.OPT_NAIVE_UTC | orjson.OPT_APPEND_NEWLINE))
                    count += 1
            rows[str(table.name)] = count
        manifest = {
            "format": BACKUP_FORMAT,
            "schema": migrations.schema_revision(db),
            "engine": ENGINE_VERSION,
            "time": clock.stamp(clock.now()),
            "rows": rows,
        }
        out.writestr("backup.json", orjson.dumps(manifest, option=orjson.OPT_INDENT_2))
    return manifest


def _encode(value: bytes) -> str:
    return b64encode(value).decode()


def restore(store: Store, path: Path, *, actor: str, checkpoints: Sequence[str] = ()) -> dict[str, Any]:
    """Fill an empty database, wholly or not at all, and bring it to this release's schema. Pass `Store(settings)`.

    `checkpoints` should hold the last one that was signed: see `audit.trail.restores`.
    """
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = dict(orjson.loads(archive.read("backup.json")))
            if manifest["format"] != BACKUP_FORMAT or manifest["schema"] not in migrations.known_revisions():
                raise StoreError(
                    f"{path} is from Gearproof {manifest['engine']}. Restore it with that release or later."
                )
            store.create_files()
            with store.write() as db:
                _make_empty_schema(db, store, manifest["schema"])
                for table in _tables(db):
                    if (count := _restore_table(db, table, archive)) != manifest["rows"][table.name]:
                        raise ValueError(f"{table.name} has {count} rows of {manifest['rows'][table.name]}")
                migrations.upgrade(db)
                sealing.seal_plain_secrets(db, store.settings.key_path)
                settled, lost = judge_restore(db, store, checkpoints)
                data = {
                    "backup_time": manifest["time"],
                    "entries": log.log_size(db),
                    "settled": settled,
                    "lost_checkpoints": lost,
                }
                log.append(db, log.Entry(RESTORED, actor, f"Restored from {path.name}", data=data))
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, StopIteration) as error:
        raise StoreError(f"{path} is not a whole Gearproof backup ({error}). Nothing was restored.") from error
    return manifest


def _make_empty_schema(db: Connection, store: Store, revision: str) -> None:
    existing = migrations.schema_revision(db)
    used = any(db.scalar(select(1).select_from(table).limit(1)) for table in _tables(db))
    if used or existing not in (None, revision):
        raise StoreError(f"{store.location} is not empty. Restore into a new data folder or a new database.")
    migrations.upgrade(db, revision)


def _restore_table(db: Connection, table: Table, archive: zipfile.ZipFile) -> int:
    count = 0
    with archive.open(f"{table.name}.jsonl") as member:
        decoders = {name: _decoder(table.columns[name]) for name in orjson.loads(next(member))}
        for lines in _batches_of_lines(member):
            rows = [
                {
                    name: None if value is None else decode(value)
                    for (name, decode), value in zip(decoders.items(), orjson.loads(line), strict=True)
                }
                for line in lines
            ]
            db.execute(insert(table), rows)
            count += len(rows)
    if count and db.dialect.name == "postgresql" and (serial := table.autoincrement_column) is not None:
        # Rows came with their ids, so the sequence that hands out new ones has not moved.
        sequence = func.pg_get_serial_sequence(table.name, serial.name)
        db.execute(select(func.setval(sequence, func.greatest(func.max(serial), 1))))
    return count


def _batches_of_lines(lines: Iterator[bytes]) -> Iterator[list[bytes]]:
    batch, size = [], 0
    for line in lines:
        batch.append(line)
        size += len(line) + 1000  # about what a decoded row costs beyond its text
        if size > _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _decoder(column: Column[Any]) -> Callable[[Any], Any]:
    if isinstance(column.type, LargeBinary):
        return b64decode
    if isinstance(column.type, DateTime):
        return lambda text: clock.in_utc(datetime.fromisoformat(text))
    if isinstance(column.type, Date):
        return date.fromisoformat
    return lambda value: value
