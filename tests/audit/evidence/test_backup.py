import zipfile

import pytest
from sqlalchemy import MetaData, select

from audit import clock
from audit.access.tokens import Role, authenticate, create_token
from audit.database import migrations
from audit.database.store import Store
from audit.errors import StoreError
from audit.evidence.backup import backup, restore
from audit.evidence.verify import verify_store
from audit.nightly.runs import start_run
from audit.settings import StoreSettings
from audit.trail import log
from audit.trail.checkpoints import public_key, sign_checkpoint
from tests.audit.conveyors import OVERLOADED, PASSING, grant, machine_state, queue, record, result_of, submit
from tests.servers import DATABASES


def contents(store):
    with store.read() as db:
        tables = MetaData()
        tables.reflect(db)
        return {
            name: [
                [clock.stamp(value) if hasattr(value, "tzinfo") else value for value in row]
                for row in db.execute(select(table).order_by(*table.primary_key))
            ]
            for name, table in tables.tables.items()
        }


@pytest.mark.parametrize("target", DATABASES)
def test_a_restored_store_has_every_row_and_goes_on_working(store, target, postgres, tmp_path):
    submit(store, OVERLOADED)
    grant(store)
    waiting = queue(store, PASSING, machine="搬送")
    start_run(store, actor="quinn")
    with store.write() as db:
        _, secret = create_token(db, "plm", Role.SUBMITTER, actor="root")
    checkpoint = sign_checkpoint(store)
    with store.write() as db:
        log.append(db, log.Entry("test.noted", "ann", "not committed while the backup runs"))
        original = contents(store)
        backup(store, tmp_path / "backup.zip")

    url = postgres.create_database() if target == "postgresql" else None
    settings = StoreSettings(data_dir=tmp_path / "new", database_url=url, signing_key_file=store.settings.key_path)
    with Store(settings) as restored:
        restore(restored, tmp_path / "backup.zip", actor="root", checkpoints=[checkpoint])
        copied = contents(restored)
        assert "store.restored" in copied["log_entries"].pop()
        assert copied == original
        assert machine_state(restored) == ("fail", "released_by_concession")
        with restored.read() as db:
            assert authenticate(db, secret).name == "plm"
        record(restored, result_of(restored, waiting))
        submit(restored, PASSING, machine="CV-3")
        assert verify_store(restored, [checkpoint, sign_checkpoint(restored)], public_key(store)).problems == []


def test_a_backup_of_an_older_schema_is_migrated(store_settings, tmp_path):
    with Store(StoreSettings(data_dir=tmp_path / "old")) as old:
        old.create_files()
        with old.write() as db:
            migrations.upgrade(db, "0001")
            db.exec_driver_sql(
                "INSERT INTO machines (name, updated_at, latest_number, reported_number, release) "
                "VALUES ('CV-1', '2026-01-01 00:00:00.000000', 0, 0, 'blocked')"
            )
        assert backup(old, tmp_path / "backup.zip")["schema"] == "0001"
    with Store(store_settings) as restored:
        restore(restored, tmp_path / "backup.zip", actor="root")
        with restored.read() as db:
            assert migrations.schema_revision(db) == migrations.known_revisions()[-1]
        assert submit(restored, PASSING, machine="cv-1").machine == "CV-1"
        assert machine_state(restored) == ("pass", "released")


def test_nothing_is_overwritten(store, tmp_path):
    queue(store, PASSING)
    backup(store, tmp_path / "backup.zip")
    before = contents(store)
    with pytest.raises(StoreError, match="already exists"):
        backup(store, tmp_path / "backup.zip")
    with pytest.raises(StoreError, match="is not empty"):
        restore(store, tmp_path / "backup.zip", actor="root")
    assert contents(store) == before


def test_a_damaged_backup_restores_nothing(store_settings, tmp_path):
    with Store.open(tmp_path / "source") as source:
        submit(source, PASSING)
        backup(source, good := tmp_path / "good.zip")
    (tmp_path / "cut.zip").write_bytes(good.read_bytes()[:-200])
    with zipfile.ZipFile(good) as archive, zipfile.ZipFile(tmp_path / "short.zip", "w") as short:
        for name in archive.namelist():
            lines = archive.read(name).splitlines(keepends=True)
            short.writestr(name, b"".join(lines[:-1] if name == "validations.jsonl" else lines))
    with Store(store_settings) as target:
        for name in ("cut.zip", "short.zip"):
            with pytest.raises(StoreError, match="Nothing was restored"):
                restore(target, tmp_path / name, actor="root")
        assert contents(target) == {}
        restore(target, good, actor="root")
        assert verify_store(target).intact
