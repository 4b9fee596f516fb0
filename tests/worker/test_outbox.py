"""What receivers may ask for, how secrets are kept, and how long events are."""

import zipfile
from datetime import timedelta
from email.utils import format_datetime

import pytest
import trustme
from sqlalchemy import select, update
from standardwebhooks import Webhook

from audit import clock
from audit.database import migrations
from audit.database.store import Store
from audit.errors import StoreError
from audit.evidence.backup import backup
from audit.evidence.verify import verify_store
from audit.outbox.events import poll
from audit.outbox.tables import webhooks
from audit.outbox.webhooks import add_webhook, delivery_counts, list_deliveries, list_webhooks, retry_dead
from audit.trail.checkpoints import sign_checkpoint
from tests.worker.fleet import conveyor, queue_settings, reported
from tests.worker.receiver import Receiver
from tests.worker.test_delivery import announce, send_due
from worker.outbox import webhook
from worker.upkeep import tidy_outbox


def test_gone_disables_the_webhook_until_an_admin_names_it(store, receiver, skip_ahead):
    added = add_webhook(store, receiver.url, actor="admin")
    assert announce(store) + announce(store) == 2
    receiver.behaviour = 410
    send_due(store)
    skip_ahead(days=1)
    assert (announce(store), retry_dead(store, actor="admin")) == (0, 0)
    send_due(store)
    assert (len(receiver.calls), list_webhooks(store)[0]["state"], delivery_counts(store)["dead"]) == (1, "disabled", 2)
    receiver.behaviour = 204
    assert (retry_dead(store, actor="admin", webhook_id=added["id"]), announce(store)) == (2, 1)
    send_due(store)
    assert delivery_counts(store) == {"pending": 0, "delivered": 3, "dead": 0}


@pytest.mark.parametrize(("header", "hours"), [("7200", 2), ("date", 2), ("9" * 400, 24), ("soon", 0), ("-5", 0)])
def test_retry_after_holds_back_every_event_of_that_webhook(sqlite_store, receiver, skip_ahead, header, hours):
    add_webhook(sqlite_store, receiver.url, actor="admin")
    announce(sqlite_store)
    date = format_datetime(clock.now() + timedelta(hours=2), usegmt=True)
    receiver.behaviour, receiver.answer_headers = 429, {"Retry-After": date if header == "date" else header}
    send_due(sqlite_store, webhook_retries_s=(600,))
    receiver.behaviour = 204
    announce(sqlite_store)
    if hours:
        skip_ahead(hours=hours - 0.2)
        send_due(sqlite_store)
        assert len(receiver.calls) == 1
    skip_ahead(hours=0.4)
    send_due(sqlite_store)
    assert delivery_counts(sqlite_store)["delivered"] == 2


@pytest.mark.parametrize(
    ("name", "trusted", "calls"), [("127.0.0.1", True, 1), ("127.0.0.1", False, 0), ("plm.test", True, 0)]
)
def test_https_needs_a_trusted_certificate_for_that_host(sqlite_store, tmp_path, monkeypatch, name, trusted, calls):
    authority = trustme.CA()
    (authority if trusted else trustme.CA()).cert_pem.write_to_path(tmp_path / "ca.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
    monkeypatch.setattr(webhook, "_certificates", webhook._certificates.__wrapped__)
    with Receiver(certificate=authority.issue_cert(name)) as receiver:
        secret = add_webhook(sqlite_store, receiver.url, actor="admin")["secret"]
        announce(sqlite_store)
        send_due(sqlite_store, webhook_retries_s=())
    assert [Webhook(secret).verify(body, headers)["subject"] for _, headers, body in receiver.calls] == [
        "搬送機 1"
    ] * calls
    assert calls or "certificate verify failed" in list_deliveries(sqlite_store)[0]["error"]


def test_a_secret_is_in_no_backup_and_needs_the_key(store, receiver, tmp_path):
    secret = add_webhook(store, receiver.url, actor="admin")["secret"]
    sign_checkpoint(store)
    backup(store, tmp_path / "b.zip")
    with zipfile.ZipFile(tmp_path / "b.zip") as archive:
        assert not any(secret[6:].encode() in archive.read(name) for name in archive.namelist())
    store.settings.key_path.rename(tmp_path / "key")
    announce(store)
    send_due(store, webhook_retries_s=())
    assert "signing key" in list_deliveries(store, state="dead")[0]["error"]
    with pytest.raises(StoreError, match="is missing"):
        add_webhook(store, receiver.url, actor="admin")


def test_an_upgrade_encrypts_the_secrets_that_it_finds(store_settings, receiver):
    secret = "whsec_" + "c2VjcmV0" * 4
    with Store(store_settings) as old:
        old.create_files()
        with old.write() as db:
            migrations.upgrade(db, "0004")
            values = f"'{receiver.url}', '', '{secret}', 'ada', '2026-01-01 00:00:00'"
            db.exec_driver_sql(f"INSERT INTO webhooks (url, types, secret, created_by, created_at) VALUES ({values})")
    with Store.open(store_settings) as store:
        announce(store)
        send_due(store)
        with store.write() as db:
            assert db.scalar(select(webhooks.c.secret)).startswith("sealed:")
    [(_, headers, body)] = receiver.calls
    Webhook(secret).verify(body, headers)
    assert not any(secret.encode() in file.read_bytes() for file in store_settings.data_dir.iterdir())
    with Store.open(store_settings) as store:
        with store.write() as db:
            db.execute(update(webhooks).values(secret=secret))
        tidy_outbox(store, queue_settings(store))
        with store.read() as db:
            assert db.scalar(select(webhooks.c.secret)).startswith("sealed:")


def test_only_old_events_that_need_no_delivery_are_pruned(store, receiver, skip_ahead):
    add_webhook(store, receiver.url, actor="admin")
    reported(store, conveyor("CV-1"))
    send_due(store)
    announce(store, "undelivered")
    skip_ahead(days=91)
    announce(store, "recent")

    def kept(**settings):
        tidy_outbox(store, queue_settings(store, **settings))
        return [event["subject"] for event in poll(store)["events"]]

    assert kept(event_retention_days="off") == ["CV-1", "undelivered", "recent"]
    assert kept() == ["undelivered", "recent"]
    send_due(store)
    assert (kept(), len(list_deliveries(store))) == (["recent"], 1)
    assert verify_store(store).intact
