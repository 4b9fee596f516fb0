import threading

import pytest

from audit.outbox.events import REPORT_FINISHED, VERDICT_CHANGED, poll
from audit.register.machines import retire_machine
from audit.register.validations import claim, get_validation
from tests.worker.fleet import FAILING_NM, accepted, conveyor, queue_settings, reported
from worker import validation
from worker.attempts import renewing
from worker.validation import validate


def stored(store, validation_id):
    with store.read() as db:
        return get_validation(db, validation_id)


def abandon(store, validation_id):
    """What a worker that dies leaves behind."""
    with store.write() as db:
        assert claim(db, validation_id, lease_s=3600)


def test_a_second_delivery_changes_nothing(store):
    validation_id = accepted(store, conveyor("CV-1"), request_id="r-1")
    for _ in range(3):
        validate(store, queue_settings(store), validation_id)
    done = stored(store, validation_id)
    assert (done.state, done.verdict, done.attempts) == ("done", "pass", 1)
    [event] = poll(store)["events"]
    assert (event["type"], event["subject"], event["specversion"]) == (REPORT_FINISHED, "CV-1", "1.0")
    assert event["data"] == {
        "validation": validation_id,
        "machine": "CV-1",
        "revision": "A",
        "submitter": "plm",
        "request_id": "r-1",
        "state": "done",
        "verdict": "pass",
        "release": "released",
        "pack": done.pack_hash,
        "error": None,
    }


def test_an_unknown_id_is_ignored(sqlite_store):
    assert validate(sqlite_store, queue_settings(sqlite_store), "from-another-database") is False


def test_a_lease_keeps_others_off_until_it_runs_out(store, skip_ahead):
    validation_id = accepted(store, conveyor("CV-1"))
    abandon(store, validation_id)
    validate(store, queue_settings(store), validation_id)
    assert stored(store, validation_id).state == "running"
    skip_ahead(hours=2)
    validate(store, queue_settings(store), validation_id)
    assert (stored(store, validation_id).state, stored(store, validation_id).attempts) == ("done", 2)


def test_the_last_attempt_is_not_given_up_while_it_runs(store, skip_ahead):
    validation_id = accepted(store, conveyor("CV-1"))
    abandon(store, validation_id)
    validate(store, queue_settings(store, max_attempts=1), validation_id)
    assert stored(store, validation_id).state == "running"
    skip_ahead(hours=2)
    validate(store, queue_settings(store, max_attempts=1), validation_id)
    assert stored(store, validation_id).error.startswith("No attempt out of 1 finished")


def test_a_working_attempt_renews_its_lease(sqlite_store):
    renewals = threading.Semaphore(0)
    with renewing(sqlite_store, lambda db: renewals.release(), lease_s=0.03):
        assert all(renewals.acquire(timeout=60) for _ in range(3))


def test_an_engine_fault_is_a_stated_error_and_never_a_pass(store, monkeypatch):
    monkeypatch.setattr(validation, "evaluate", lambda *_: 1 / 0)
    failed = stored(store, reported(store, conveyor("CV-1")))
    assert (failed.state, failed.verdict) == ("error", None)
    assert failed.error == "The evaluation failed. ZeroDivisionError: division by zero"
    [event] = poll(store)["events"]
    assert (event["data"]["state"], event["data"]["error"]) == ("error", failed.error)


def test_only_a_different_verdict_is_a_change(store):
    for revision, torque_nm in zip("ABC", (350, 340, FAILING_NM), strict=True):
        last = reported(store, conveyor("CV-1", torque_nm, revision=revision))
    [event] = poll(store, types=[VERDICT_CHANGED])["events"]
    assert event["data"] == {
        "machine": "CV-1",
        "revision": "C",
        "validation": last,
        "verdict_before": "pass",
        "verdict": "fail",
        "release_before": "released",
        "release": "blocked",
        "cause": "submission",
    }


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_an_overtaken_revision_never_announces_a_release(sqlite_store, order):
    ids = [accepted(sqlite_store, conveyor("CV-1", torque_nm)) for torque_nm in (350, FAILING_NM)]
    for index in order:
        validate(sqlite_store, queue_settings(sqlite_store), ids[index])
    assert "released" not in {event["data"]["release"] for event in poll(sqlite_store)["events"]}


def test_retiring_announces_a_block_only_if_the_machine_was_released(store):
    for name, torque_nm in (("sound", 350), ("overloaded", FAILING_NM)):
        reported(store, conveyor(name, torque_nm))
        with store.write() as db:
            retire_machine(db, name, actor="quality", reason="Scrapped")
    [event] = poll(store, types=[VERDICT_CHANGED])["events"]
    assert [event["data"][name] for name in ("machine", "release", "cause")] == ["sound", "blocked", "retirement"]
