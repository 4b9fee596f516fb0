import base64
import hashlib
import hmac
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select

from audit.database.tables import log_entries
from audit.outbox.deliveries import claim_delivery, webhooks_due
from audit.outbox.events import NIGHTLY_FINISHED, REPORT_FINISHED, Event, emit, poll
from audit.outbox.webhooks import (
    add_webhook,
    delivery_counts,
    list_deliveries,
    list_webhooks,
    remove_webhook,
    retry_dead,
)
from rules.errors import InputError
from tests.worker.fleet import queue_settings
from worker.outbox.delivery import deliver


def announce(store, subject="搬送機 1", type=REPORT_FINISHED):
    with store.write() as db:
        return emit(db, [Event(type, subject, {"machine": subject})])


def send_due(store, **settings):
    with store.read() as db:
        due = webhooks_due(db)
    for webhook_id in due:
        while deliver(store, queue_settings(store, **settings), webhook_id):
            pass


def test_an_event_arrives_as_polled_and_signed(store, receiver):
    secret = add_webhook(store, receiver.url, actor="admin")["secret"]
    announce(store)
    send_due(store)
    send_due(store)
    [(_, headers, body)] = receiver.calls
    # The signature as the Standard Webhooks specification defines it, without the library that made it.
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    digest = hmac.digest(base64.b64decode(secret.removeprefix("whsec_")), signed, hashlib.sha256)
    assert headers["webhook-signature"] == "v1," + base64.b64encode(digest).decode()
    assert headers["content-type"].startswith("application/cloudevents+json")
    assert receiver.events() == poll(store)["events"]
    assert headers["webhook-id"] == receiver.events()[0]["id"]


def test_retries_wait_then_end_in_a_dead_letter_that_can_be_sent_again(store, receiver, skip_ahead):
    add_webhook(store, receiver.url, actor="admin")
    announce(store)
    receiver.behaviour, calls = 500, []
    for hours in (0, 0.5, 1, 5, 7, 100):
        skip_ahead(hours=hours)
        send_due(store, webhook_retries_s=(3600, 36000))
        calls.append(len(receiver.calls))
    assert calls == [1, 1, 2, 2, 3, 3]
    [dead] = list_deliveries(store, state="dead")
    assert (dead["attempts"], dead["error"], dead["next_attempt_at"]) == (3, "HTTP 500", None)
    receiver.behaviour = 200
    assert retry_dead(store, actor="admin", delivery_id=dead["id"] + 1) == 0
    assert retry_dead(store, actor="admin", delivery_id=dead["id"]) == 1
    send_due(store)
    assert delivery_counts(store) == {"pending": 0, "delivered": 1, "dead": 0}
    assert {headers["webhook-id"] for _, headers, _ in receiver.calls} == {dead["event"]}


@pytest.mark.parametrize("status", [301, 302, 307, 308])
def test_a_redirect_is_not_followed(sqlite_store, receiver, status):
    add_webhook(sqlite_store, receiver.url, actor="admin")
    announce(sqlite_store)
    receiver.behaviour = status
    send_due(sqlite_store, webhook_retries_s=())
    assert [path for path, _, _ in receiver.calls] == ["/hook"]
    assert list_deliveries(sqlite_store)[0]["error"] == f"HTTP {status}; redirects are not followed"


@pytest.mark.parametrize("behaviour", ["stall", "drip"])
def test_a_slow_answer_is_cut_off(sqlite_store, receiver, behaviour):
    add_webhook(sqlite_store, receiver.url, actor="admin")
    announce(sqlite_store)
    receiver.behaviour = behaviour
    send_due(sqlite_store, webhook_timeout_s=0.3, webhook_retries_s=())
    assert list_deliveries(sqlite_store)[0]["error"] == "No answer within 0.3 s"


def test_a_sender_that_dies_holds_its_webhook_only_for_the_lease(store, receiver, skip_ahead):
    webhook = add_webhook(store, receiver.url, actor="admin")
    announce(store)
    with store.write() as db:
        assert claim_delivery(db, webhook["id"], lease_s=3600)
    assert not deliver(store, queue_settings(store), webhook["id"])
    assert receiver.calls == []
    skip_ahead(hours=2)
    send_due(store)
    assert len(receiver.calls) == 1


def test_a_webhook_gets_its_types_from_registration_to_removal(store, receiver):
    assert announce(store, type=NIGHTLY_FINISHED) == 0
    webhook = add_webhook(store, receiver.url + "?key=hush", actor="admin", types=[NIGHTLY_FINISHED])
    assert (announce(store), announce(store, type=NIGHTLY_FINISHED)) == (0, 1)
    assert list_webhooks(store) == [{name: value for name, value in webhook.items() if name != "secret"}]
    assert [remove_webhook(store, webhook["id"], actor="admin") for _ in range(2)] == [True, False]
    assert (announce(store, type=NIGHTLY_FINISHED), list_deliveries(store), list_webhooks(store)) == (0, [], [])
    with store.read() as db:
        logged = db.execute(select(log_entries.c.kind, log_entries.c.body).order_by(log_entries.c.seq)).all()
    assert [kind for kind, _ in logged] == ["webhook.added", "webhook.removed"]
    assert not any("hush" in body or webhook["secret"] in body for _, body in logged)


@pytest.mark.parametrize(
    "url",
    ["", "{host}/hook", "ftp://{host}/", "http://", "http://{host}0000/", "http://a:b@{host}/", "http://{host}/\n"],
)
def test_a_bad_address_is_refused(sqlite_store, receiver, url):
    with pytest.raises(InputError, match="url"):
        add_webhook(sqlite_store, url.format(host=f"127.0.0.1:{receiver.server_port}"), actor="admin")


def test_an_unknown_type_is_refused_with_the_known_ones(sqlite_store):
    with pytest.raises(InputError, match=REPORT_FINISHED):
        poll(sqlite_store, types=["report.finished"])


def test_an_event_is_undone_with_its_transaction(store):
    with pytest.raises(ZeroDivisionError), store.write() as db:
        _ = emit(db, [Event(REPORT_FINISHED, "CV-1", {})]) / 0
    assert poll(store) == {"events": [], "cursor": 0}


def test_a_cursor_misses_and_repeats_nothing_under_concurrent_commits(store):
    subjects, seen, cursor = [f"CV-{number}" for number in range(200)], [], 0
    with ThreadPoolExecutor(8) as pool:
        writes = [pool.submit(announce, store, subject) for subject in subjects]
        while True:
            ended = all(write.done() for write in writes)
            page = poll(store, after=cursor, limit=7)
            seen, cursor = seen + [event["subject"] for event in page["events"]], page["cursor"]
            if ended and not page["events"]:
                break
    assert sorted(seen) == sorted(subjects)
