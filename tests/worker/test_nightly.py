from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import func, select

from audit import clock
from audit.database.tables import log_entries, metadata
from audit.evidence.verify import verify_store
from audit.nightly import chunks, runs
from audit.nightly.chunks import claim_chunk, plan_chunks
from audit.nightly.runs import finish_run, get_run, list_runs, restart_if_stale, run_drift, start_run
from audit.outbox.events import NIGHTLY_FINISHED, VERDICT_CHANGED, poll
from audit.quality.decisions import decide, revoke
from audit.register.machines import get_machine, retire_machine
from audit.register.validations import current_validations
from audit.trail.checkpoints import public_key
from tests.worker.fleet import (
    FAILING_NM,
    activate_edited,
    conveyor,
    lower_the_rating,
    night,
    queue_settings,
    reported,
    work_through,
)
from worker import revalidation
from worker.revalidation import revalidate_next_chunk
from worker.upkeep import end_expired_decisions, start_night_if_due


def row_counts(store):
    with store.read() as db:
        return {name: db.scalar(select(func.count()).select_from(table)) for name, table in metadata.tables.items()}


def packs_in_use(store):
    with store.read() as db:
        return {validation.pack_hash for validation in current_validations(db, 0, 1000)}


def concede(store, machine, days=30):
    expires = clock.now() + timedelta(days=days)
    with store.write() as db:
        details = {"actor": "quality", "reason": "Spare held", "reference": "NCR-7", "expires": expires}
        return decide(db, machine, "drive-0", "worm.torque", **details)


def before_storing(monkeypatch, action):
    """Run `action` once, while a chunk is loaded and not yet stored."""
    evaluate_many, pending = revalidation.evaluate_many, [action]

    def interrupted(pack, requests):
        while pending:
            pending.pop()()
        return evaluate_many(pack, requests)

    monkeypatch.setattr(revalidation, "evaluate_many", interrupted)


def test_a_corrected_catalog_cell_is_named_as_the_cause(store, pack):
    reported(store, conveyor("CV-1"))
    reported(store, conveyor("slow", 100) | {"lines": [conveyor("", 100)["lines"][0] | {"part": "BP120-30"}]})
    lower_the_rating(store, pack, 430)
    run, drift = night(store)
    assert (run["state"], run["machines_done"], run["reports"], run["drifted"], run["errors"]) == ("done", 2, 2, 1, 0)
    entry = drift.pop("CV-1")
    assert not drift
    assert (entry["before"], entry["after"]) == ("pass", "fail")
    assert (entry["release_before"], entry["release_after"]) == ("released", "blocked")
    [line] = entry["lines"]
    finding = next(finding for finding in line["findings"] if finding["rule"] == "worm.torque")
    assert (line["causes"], finding["after"]) == (["catalog"], {"status": "fail", "value": 437.5, "limit": 430})
    [event] = poll(store, types=[VERDICT_CHANGED])["events"]
    assert (event["subject"], event["data"]["cause"], event["data"]["verdict"]) == ("CV-1", "nightly", "fail")
    assert night(store)[1] == {}
    assert verify_store(store).problems == []


def test_a_changed_rule_is_named_as_the_cause(sqlite_store, pack):
    reported(sqlite_store, conveyor("CV-1"))
    rule = "require: input_speed_rpm > 600"
    path = next(path for path, text in pack.files.items() if rule in text)
    activate_edited(sqlite_store, pack, path, rule, "require: input_speed_rpm > 1500")
    [line] = night(sqlite_store)[1]["CV-1"]["lines"]
    assert (line["before"], line["after"], line["causes"]) == ("pass", "review", ["rule"])


def test_revisions_since_the_last_run_show_once_as_input(store):
    first = reported(store, conveyor("CV-1"))
    assert night(store)[1] == {}
    reported(store, conveyor("CV-1", 360, revision="B"))
    last = reported(store, conveyor("CV-1", FAILING_NM, revision="C"))
    run, drift = night(store)
    entry = drift["CV-1"]
    assert (run["reports"], entry["validation_before"], entry["validation"]) == (0, first, last)
    assert [(line["before"], line["after"], line["causes"]) for line in entry["lines"]] == [("pass", "fail", ["input"])]
    assert night(store)[1] == {}


def test_an_unchanged_night_evaluates_everything_and_stores_nothing_per_machine(store, monkeypatch):
    for number in range(12):
        reported(store, conveyor(f"CV-{number}", 300 + number))
    night(store)
    before, evaluated, evaluate_many = row_counts(store), [], revalidation.evaluate_many
    monkeypatch.setattr(
        revalidation,
        "evaluate_many",
        lambda pack, requests: evaluated.extend(listed := list(requests)) or evaluate_many(pack, listed),
    )
    night(store)
    added = {name: count - before[name] for name, count in row_counts(store).items() if count != before[name]}
    assert added == {"nightly_runs": 1, "log_entries": 3, "checkpoints": 1, "events": 1}
    assert len(evaluated) == 12


@pytest.mark.parametrize("cause", ["expired", "revoked", "finding_changed", "input_changed"])
def test_a_lapse_shows_as_drift_once(store, pack, skip_ahead, cause):
    reported(store, conveyor("CV-1", FAILING_NM))
    decision = concede(store, "CV-1")
    assert night(store)[1] == {}
    if cause == "expired":
        skip_ahead(days=31)
        end_expired_decisions(store)
    elif cause == "revoked":
        with store.write() as db:
            revoke(db, decision["id"], actor="quality", reason="The spare was used")
    elif cause == "finding_changed":
        lower_the_rating(store, pack)
    else:
        reported(store, conveyor("CV-1", FAILING_NM + 1))
    entry = night(store)[1]["CV-1"]
    assert [(lapse["id"], lapse["cause"]) for lapse in entry["lapsed"]] == [(decision["id"], cause)]
    assert (entry["release_before"], entry["release_after"]) == ("released_by_concession", "blocked")
    releases = [event["data"]["release"] for event in poll(store, types=[VERDICT_CHANGED])["events"]]
    assert releases == ["released_by_concession", "blocked"]
    assert night(store)[1] == {}


def test_the_closing_event_has_a_checkpoint_over_the_whole_run(store):
    reported(store, conveyor("CV-1"))
    night(store)
    assert finish_run(store) is None
    [event] = poll(store, types=[NIGHTLY_FINISHED])["events"]
    checkpoint = event["data"]["checkpoint"]
    with store.read() as db:
        closing = db.scalar(select(log_entries.c.seq).where(log_entries.c.kind == "nightly.finished"))
    assert int(checkpoint.splitlines()[1]) > closing
    assert verify_store(store, checkpoints=[checkpoint], public_key=public_key(store)).intact


def test_a_run_ends_and_says_so_when_the_key_is_gone(sqlite_store):
    assert start_run(sqlite_store, actor="quality")["state"] == "done"
    sqlite_store.settings.key_path.unlink()
    assert start_run(sqlite_store, actor="quality")["checkpoint"] is None
    assert "key" in poll(sqlite_store)["events"][-1]["data"]["checkpoint_error"]


def test_chunks_cover_each_machine_in_service_once(store):
    for number, lines in enumerate((2, 3, 1, 9, 1, 1, 4)):
        reported(store, conveyor(f"CV-{number}", lines=lines))
    with store.write() as db:
        retire_machine(db, "CV-4", actor="quality", reason="Scrapped")
        spans = plan_chunks(db, chunk_lines=5)
    assert [(span.machines, span.lines) for span in spans] == [(2, 5), (1, 1), (1, 9), (2, 5)]
    run, _ = night(store, chunk_lines=5)
    assert (run["machines"], run["machines_done"], run["lines"], run["lines_done"]) == (6, 6, 20, 20)


def test_asking_twice_gives_the_run_under_way(sqlite_store):
    reported(sqlite_store, conveyor("CV-1"))
    assert start_run(sqlite_store, actor="a") == start_run(sqlite_store, actor="b")


def test_one_run_a_night_with_many_schedulers_a_clock_change_and_downtime(store, monkeypatch):
    now = datetime(2026, 10, 23, 12, tzinfo=UTC)
    monkeypatch.setattr(clock, "now", lambda: now)
    reported(store, conveyor("CV-1"))
    settings = queue_settings(store, nightly_time="02:30", timezone="Europe/Berlin")
    # Berlin has 02:30 twice on 25 October. Then the service is down for four days.
    ticks = [now + timedelta(minutes=50 * tick) for tick in range(56)] + [datetime(2026, 10, 29, 9, tzinfo=UTC)] * 2
    with ThreadPoolExecutor(3) as schedulers:
        for tick in ticks:
            now = tick
            list(schedulers.map(lambda _: start_night_if_due(store, settings), range(3)))
            work_through(store)
    nights = [(run["night"], run["started_at"][:16], run["state"]) for run in reversed(list_runs(store))]
    assert nights == [
        ("2026-10-24", "2026-10-24T00:30", "done"),
        ("2026-10-25", "2026-10-25T00:40", "done"),
        ("2026-10-29", "2026-10-29T09:00", "done"),
    ]


def test_a_worker_with_another_engine_leaves_the_run_alone(store, monkeypatch, skip_ahead):
    reported(store, conveyor("CV-1"))
    run = start_run(store, actor="quality")
    for module in (runs, chunks):
        monkeypatch.setattr(module, "ENGINE_VERSION", "99.0.0")
    assert not revalidate_next_chunk(store, queue_settings(store))
    assert not restart_if_stale(store, stalled_after_s=3600)
    skip_ahead(hours=2)
    assert restart_if_stale(store, stalled_after_s=3600)
    finished = work_through(store)
    assert (finished["id"], finished["engine"]) == (run["id"], "99.0.0")


def test_a_run_never_mixes_two_packs(store, pack, monkeypatch):
    for number in range(3):
        reported(store, conveyor(f"CV-{number}"))
    lower_the_rating(store, pack, 430)
    run = start_run(store, actor="quality", chunk_lines=1)
    revalidate_next_chunk(store, queue_settings(store))
    newer = []
    before_storing(monkeypatch, lambda: newer.append(lower_the_rating(store, pack, 440)))
    assert work_through(store) is None
    assert get_run(store, run["id"])["machines_done"] == 1
    assert restart_if_stale(store, stalled_after_s=3600)
    finished = work_through(store)
    assert (finished["id"], finished["pack"], finished["machines_done"]) == (run["id"], newer[0].hash, 3)
    assert packs_in_use(store) == {newer[0].hash}


def test_a_revision_that_arrives_during_its_chunk_is_not_overwritten(store, pack, monkeypatch):
    reported(store, conveyor("CV-1"))
    night(store)
    lower_the_rating(store, pack, 440)
    before_storing(monkeypatch, lambda: reported(store, conveyor("CV-1", FAILING_NM, revision="B")))
    assert night(store)[1] == {}
    with store.read() as db:
        assert get_machine(db, "CV-1").verdict == "fail"
    assert night(store)[1]["CV-1"]["after"] == "fail"


def test_a_chunk_done_twice_is_stored_once(store, pack, monkeypatch, skip_ahead):
    reported(store, conveyor("CV-1"))
    lower_the_rating(store, pack)
    before_storing(monkeypatch, lambda: (skip_ahead(hours=1), revalidate_next_chunk(store, queue_settings(store))))
    run, _ = night(store)
    assert (run["machines_done"], run["reports"], len(run_drift(store, run["id"]))) == (1, 1, 1)


def test_one_machine_that_cannot_be_evaluated_spares_its_chunk(store, pack, monkeypatch):
    for number in range(5):
        reported(store, conveyor(f"CV-{number}"))
    lower_the_rating(store, pack)
    evaluate_many = revalidation.evaluate_many

    def faulty(pack, requests):
        requests = list(requests)
        return evaluate_many(pack, requests) if all(request.machine != "CV-3" for request in requests) else 1 / 0

    with monkeypatch.context() as patch:
        patch.setattr(revalidation, "evaluate_many", faulty)
        run, drift = night(store)
    assert (run["reports"], run["errors"], drift["CV-3"]["after"]) == (4, 1, None)
    assert drift["CV-3"]["error"] == "The evaluation failed. ZeroDivisionError: division by zero"
    assert {name: entry["after"] for name, entry in night(store)[1].items()} == {"CV-3": "fail"}


def test_a_machine_that_kills_its_worker_is_singled_out(store, skip_ahead):
    for number in range(3):
        reported(store, conveyor(f"CV-{number}"))
    run = start_run(store, actor="quality")
    died_on = []
    for _ in range(4):
        with store.write() as db:
            died_on.append(claim_chunk(db, lease_s=60, max_attempts=2).machines)
        skip_ahead(minutes=2)
    assert died_on == [3, 3, 1, 1]
    assert work_through(store, max_attempts=2)["machines_done"] == 3
    [entry] = run_drift(store, run["id"])
    assert (entry["machine"], entry["error"][:28]) == ("CV-0", "No attempt out of 2 finished")
