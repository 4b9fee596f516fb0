"""What a night after a change of pack stores, proves and blocks."""

import io
import threading

import orjson
import pytest
from sqlalchemy import func, select

from audit.database.ahead import send_ahead
from audit.database.blobs import content_hash, put_blobs
from audit.database.tables import blobs, log_entries
from audit.evidence.bundle import export_bundle
from audit.evidence.bundle_check import verify_bundle
from audit.evidence.replay import replay
from audit.evidence.verify import verify_store
from audit.fleet import changes
from audit.nightly import activation, results
from audit.nightly.runs import get_run, list_runs, start_run_for_new_pack
from audit.outbox.events import VERDICT_CHANGED, VERIFICATION_FAILED, poll
from audit.quality.standing import release_status
from audit.register.machines import retire_machine
from audit.register.reports import load_report
from audit.trail.checkpoints import public_key
from audit.trail.search import Query, search_log
from rules.engine import evaluate
from tests.audit.conveyors import tamper
from tests.worker.fleet import FAILING_NM, conveyor, eventually, lower_the_rating, night, reported, work_through
from worker import revalidation


def mixed(name, touched):
    """Eight drives, of which the first few have the rating that `lower_the_rating` changes."""
    lines = conveyor(name, 100, lines=8)["lines"]
    return conveyor(name) | {"lines": lines[:touched] + [line | {"part": "BP120-30"} for line in lines[touched:]]}


def answer(store, name):
    with store.read() as db:
        return release_status(db, name)


def blob_rows(store):
    with store.read() as db:
        return {row.hash: row for row in db.execute(select(blobs))}


@pytest.fixture
def renewed(store, pack):
    for name, touched in (("untouched", 0), ("few", 1), ("most", 6)):
        reported(store, mixed(name, touched))
    night(store)
    lower_the_rating(store, pack, 490)
    night(store)
    return lower_the_rating(store, pack, 480)


def test_a_report_stores_only_what_changed_and_still_replays_to_the_byte(store, renewed):
    before = blob_rows(store)
    run, drift = night(store)
    assert (run["reports"], run["drifted"]) == (3, 2)
    assert [(line["id"], line["causes"]) for line in drift["few"]["lines"]] == [("drive-0", ["catalog"])]
    difference, whole = sorted(
        (row for name, row in blob_rows(store).items() if name not in before), key=lambda row: len(row.data)
    )
    assert difference.base and not whole.base and len(difference.data) < len(whole.data) / 3
    with store.read() as db:
        assert db.scalar(select(func.count()).where(log_entries.c.kind == "report.recorded")) == 3
        for name in ("untouched", "few", "most"):
            standing = release_status(db, name)
            validation, request, report = load_report(db, standing["validation"])
            assert (standing["release"], standing["stale"], report.pack.hash) == ("released", False, renewed.hash)
            assert validation.report_hash == content_hash(evaluate(renewed, request).to_bytes())
            assert replay(db, validation.id)["identical"]
    assert night(store)[0]["reports"] == 0
    assert verify_store(store).problems == []


def test_a_bundle_proves_a_renewed_report_and_shows_no_other_machine(store, renewed):
    night(store)
    current = answer(store, "untouched")["validation"]
    for subject, reports in (({"validation_id": current}, 2), ({"machine": "untouched"}, 3)):
        check = verify_bundle(io.BytesIO(export_bundle(store, **subject)), public_key(store), replay=True)
        assert check.problems == []
        assert [check.facts[name] for name in ("validation", "pack", "release")] == [current, renewed.hash, "released"]
        assert [(each["machine"], each["identical"]) for each in check.replays] == [("untouched", True)] * reports


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE validations SET verdict = 'review' WHERE stored_as IS NOT NULL",
        "UPDATE validations SET pack_hash = (SELECT min(hash) FROM blobs) WHERE stored_as IS NOT NULL",
        "UPDATE validations SET stored_as = (SELECT min(request_hash) FROM revisions) WHERE stored_as IS NOT NULL",
        "UPDATE validations SET log_seq = 0 WHERE stored_as IS NOT NULL",
        "UPDATE blobs SET base = NULL",
    ],
)
@pytest.mark.parametrize("store_settings", ["sqlite"], indirect=True)
def test_an_edit_to_a_renewed_report_is_found(store, renewed, edit):
    tamper(store, edit)
    assert "reports.renewed" in verify_store(store).problems[0]


def test_figures_that_moved_are_counted_alike_whether_or_not_they_are_worded(sqlite_store, pack, monkeypatch):
    for number in range(3):
        reported(sqlite_store, mixed(f"CV-{number}", 2))
    lower_the_rating(sqlite_store, pack, 490)
    monkeypatch.setattr(changes, "_PAGE", 1)
    summary = changes.night_changes(sqlite_store, night(sqlite_store)[0]["id"])
    [group] = [each for each in summary["minor"] if each["rule"] == "worm.torque"]
    assert (summary["only_minor"], group["cause"], group["machines"], group["lines"]) == (3, "catalog", 3, 6)


def test_an_activation_starts_the_run_and_the_report_is_stale_until_then(store, pack):
    reported(store, conveyor("CV-1"))
    stricter = lower_the_rating(store, pack)
    assert "stale" in answer(store, "CV-1")["notices"][0]
    with store.read() as db:
        assert release_status(db, "CV-1", fresh=True)["release"] == "blocked"
    run = start_run_for_new_pack(store)
    assert start_run_for_new_pack(store) is None
    work_through(store)
    assert [answer(store, "CV-1")[name] for name in ("release", "stale", "pack")] == ["blocked", False, stricter.hash]
    back = activation.roll_back(store, actor="ada", reason="A mistake")
    assert [each["id"] for each in list_runs(store)] == [back["run"], run["id"]]
    assert get_run(store, back["run"])["pack"] == pack.hash


@pytest.mark.parametrize("new_pack", [True, False])
def test_a_machine_that_the_run_cannot_evaluate_is_blocked_until_one_can(store, pack, monkeypatch, new_pack):
    reported(store, conveyor("CV-1"))
    if new_pack:
        lower_the_rating(store, pack, 490)
    with monkeypatch.context() as patch:
        patch.setattr(revalidation, "evaluate_many", lambda *_: 1 / 0)
        assert night(store)[1]["CV-1"]["release_after"] == "blocked"
    standing = answer(store, "CV-1")
    assert standing["release"] == "blocked" and "ZeroDivisionError" in standing["reasons"][0]
    with store.read() as db:
        assert search_log(db, Query(machine="CV-1"))[0]["kind"] == "revalidation.failed"
    assert verify_store(store).problems == []
    night(store)
    assert [event["data"]["release"] for event in poll(store, types=[VERDICT_CHANGED])["events"]] == [
        "blocked",
        "released",
    ]
    assert verify_store(store).problems == []


def test_a_run_that_writes_over_an_edited_row_says_so(sqlite_store, pack):
    reported(sqlite_store, conveyor("CV-1", FAILING_NM))
    tamper(sqlite_store, "UPDATE machines SET release = 'released'")
    lower_the_rating(sqlite_store, pack, 600)
    night(sqlite_store)
    [event] = poll(sqlite_store, types=[VERIFICATION_FAILED])["events"]
    assert "CV-1: its stored release state" in orjson.dumps(event).decode()


def test_a_machine_that_changes_after_its_chunk_was_worked_out_is_not_overwritten(store, pack, monkeypatch):
    reported(store, conveyor("CV-1"))
    lower_the_rating(store, pack, 490)
    plan, pending = results._ChunkRecord.__init__, [conveyor("CV-1", FAILING_NM, revision="B")]

    def overtaken(*arguments):
        plan(*arguments)
        while pending:
            reported(store, pending.pop())

    monkeypatch.setattr(results._ChunkRecord, "__init__", overtaken)
    assert night(store)[0]["reports"] == 0
    assert answer(store, "CV-1")["verdict"] == "fail"
    assert verify_store(store).problems == []


@pytest.mark.parametrize("store_settings", ["postgresql"], indirect=True)
def test_a_staged_chunk_gives_way_to_a_writer_that_needs_its_rows(store, pack, monkeypatch):
    for name in ("CV-1", "CV-2"):
        reported(store, conveyor(name))
    lower_the_rating(store, pack, 490)
    stage, has_the_lock = results._ChunkRecord.stage, threading.Event()

    def retire():
        with store.write() as db:
            has_the_lock.set()
            retire_machine(db, "CV-1", actor="quinn", reason="Scrapped")

    writer = threading.Thread(target=retire)

    def crossed(record, db):
        stage(record, db)
        if not has_the_lock.is_set():
            writer.start()
            eventually(has_the_lock.is_set)

    monkeypatch.setattr(results._ChunkRecord, "stage", crossed)
    assert night(store)[0]["reports"] == 1
    writer.join()
    assert answer(store, "CV-1")["reasons"] == ["The machine is retired."]
    assert verify_store(store).problems == []


def after_sending_ahead(monkeypatch, store, event):
    write, pending = store.write, [event]

    def late(staging=None):
        if staging and pending:
            pending.pop()()
        return write(staging)

    monkeypatch.setattr(store, "write", late)


@pytest.mark.parametrize("store_settings", ["postgresql"], indirect=True)
def test_reports_that_were_sent_ahead_and_lost_are_stored_again(store, pack, monkeypatch):
    reported(store, conveyor("CV-1"))
    lower_the_rating(store, pack, 490)
    before, lost = blob_rows(store).keys(), set()

    def fail_over():
        lost.update(blob_rows(store).keys() - before)
        tamper(store, "".join(f"DELETE FROM blobs WHERE hash = '{name}'" for name in lost))

    after_sending_ahead(monkeypatch, store, fail_over)
    assert night(store)[0]["reports"] == 1
    assert len(lost) == 1 and lost < blob_rows(store).keys()
    assert verify_store(store).problems == []


def test_reports_that_were_sent_ahead_for_an_overtaken_chunk_change_nothing(store, pack, monkeypatch):
    reported(store, conveyor("CV-1"))
    lower_the_rating(store, pack, 490)
    before = answer(store, "CV-1")["validation"]
    after_sending_ahead(monkeypatch, store, lambda: lower_the_rating(store, pack, 400))
    start_run_for_new_pack(store)
    assert work_through(store) is None
    assert answer(store, "CV-1")["validation"] == before
    assert verify_store(store).problems == []
    assert night(store)[1]["CV-1"]["after"] == "fail"


@pytest.mark.parametrize("known", [0, 1], ids=["the first", "a later one"])
def test_a_report_that_is_there_already_does_not_keep_the_others_out(store, pack, monkeypatch, known):
    for name in ("CV-1", "CV-2"):
        reported(store, conveyor(name))
    lower_the_rating(store, pack, 490)

    def after_another_worker(store, new):
        with store.write() as db:
            put_blobs(db, [new[known]])
        send_ahead(store, new)

    monkeypatch.setattr(results, "send_ahead", after_another_worker)
    run, _ = night(store)
    assert (run["reports"], run["errors"]) == (2, 0)
    assert verify_store(store).problems == []
