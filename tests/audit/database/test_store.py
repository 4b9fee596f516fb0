import os
import pkgutil
import subprocess
import sys
from importlib import import_module

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import select, text
from sqlalchemy.exc import DBAPIError

import audit
from audit.database import migrations
from audit.database.blobs import Blob, get_blob, put_blobs
from audit.database.store import Store
from audit.database.tables import log_entries, metadata
from audit.errors import StoreError
from audit.settings import StoreSettings
from audit.trail import log
from tests.audit.rfc9162 import tree_hash

NOTE = log.Entry("test.noted", "ann", "because")


def test_migrations_and_table_definitions_agree(store):
    for module in pkgutil.walk_packages(audit.__path__, "audit."):
        if ".migrations." not in module.name:
            import_module(module.name)
    with store.read() as db:
        assert compare_metadata(MigrationContext.configure(db), metadata) == []
        assert migrations.schema_revision(db) == migrations.known_revisions()[-1]


def test_a_failed_write_leaves_nothing(store):
    with pytest.raises(ZeroDivisionError), store.write() as db:
        log.append(db, NOTE)
        raise ZeroDivisionError
    with store.write() as db:
        assert log.append(db, NOTE) == 0


def test_a_reader_keeps_its_snapshot_and_blocks_no_writer(store):
    with store.read() as reader:
        assert log.log_size(reader) == 0
        with store.write() as db:
            log.append(db, NOTE)
        assert log.log_size(reader) == 0
    with store.read() as reader:
        assert log.log_size(reader) == 1


WRITER = """
import sys
from audit.trail import log
from audit.database.store import Store
print(flush=True)
sys.stdin.read()
with Store.open() as store:
    for turn in range(15):
        with store.write() as db:
            log.append(db, *[log.Entry("test.noted", sys.argv[1], "because")] * (1 + turn % 3))
"""


def test_processes_that_start_at_once_migrate_once_and_leave_no_gap_or_fork(store_settings):
    environment = os.environ | store_settings.environment()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    writers = [subprocess.Popen([sys.executable, "-c", WRITER, name], env=environment, **pipes) for name in "abc"]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        writer.stdin.close()
    assert [writer.wait(300) for writer in writers] == [0, 0, 0]
    with Store.open(store_settings) as store, store.read() as db:
        rows = db.execute(select(log_entries).order_by(log_entries.c.seq)).all()
        assert [row.seq for row in rows] == list(range(90))
        assert log.root_hash(db, 90) == tree_hash([row.body.encode() for row in rows])


def test_the_database_refuses_to_change_the_log_or_a_blob(store):
    with store.write() as db:
        log.append(db, NOTE)
        put_blobs(db, [Blob.of(b"report")])
    for statement in (
        "UPDATE log_entries SET actor = 'bob'",
        "DELETE FROM log_entries",
        "REPLACE INTO log_entries SELECT * FROM log_entries" if store.is_sqlite else "TRUNCATE log_entries",
        "UPDATE blobs SET hash = 'x'",
        "DELETE FROM blobs",
    ):
        with pytest.raises(DBAPIError, match="append-only"), store.write() as db:
            db.execute(text(statement))


def test_a_blob_is_compressed_and_stored_once(store):
    blob = Blob.of(b"torque " * 1000)
    with store.write() as db:
        put_blobs(db, [blob, blob])
        put_blobs(db, [blob])
        assert db.scalar(text("SELECT sum(length(data)) FROM blobs")) < 100
        assert get_blob(db, blob.hash) == b"torque " * 1000


def test_the_data_folder_is_for_its_owner_alone(sqlite_store):
    folder = sqlite_store.settings.data_dir
    assert {path.stat().st_mode & 0o077 for path in (folder, *folder.iterdir())} == {0}


def test_a_newer_schema_is_refused(store):
    with store.write() as db:
        db.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(StoreError, match="newer Gearproof"):
        Store.open(store.settings)


def test_a_store_that_must_exist_is_not_created(store_settings):
    with pytest.raises(StoreError, match="There is no store"):
        Store.open(store_settings, create=False)
    assert not store_settings.data_dir.exists()


def test_a_file_that_is_no_database_is_named_and_left_alone(tmp_path):
    (tmp_path / "gearproof.db").write_text("part,torque\n" * 100)
    with pytest.raises(StoreError, match=r"gearproof\.db: file is not a database"):
        Store.open(tmp_path)
    assert (tmp_path / "gearproof.db").read_text() == "part,torque\n" * 100


@pytest.mark.parametrize(
    "url", ["mysql://ann:secret@db/x", "secret", "sqlite://", "postgresql://ann:secret@/x?host={}"]
)
def test_a_bad_database_url_is_explained_without_its_password(tmp_path, url):
    with pytest.raises(StoreError) as refusal:
        Store.open(StoreSettings(data_dir=tmp_path, database_url=url.format(tmp_path)))
    assert "secret" not in str(refusal.value)


def test_a_store_outlives_a_crash_of_postgresql(postgres, tmp_path):
    with Store.open(StoreSettings(data_dir=tmp_path, database_url=postgres.create_database())) as store:
        with store.write() as db:
            log.append(db, NOTE)
        postgres.stop(crash=True)
        postgres.start()
        with store.write() as db:
            assert log.append(db, NOTE) == 1
