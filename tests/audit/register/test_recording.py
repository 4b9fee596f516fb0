from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import func, select, update
from sqlalchemy.exc import DBAPIError

from audit.database.store import Store
from audit.database.tables import blobs, machine_lines, open_findings, validations
from audit.errors import ConflictError, NotFoundError
from audit.evidence.verify import verify_store
from audit.outbox.events import poll
from audit.packs import stored as packs
from audit.packs.stored import activate_pack, active_pack, pack_history, stored_pack
from audit.register.machines import get_machine, retire_machine
from audit.register.reports import load_report
from audit.register.validations import claim, extend_lease, get_validation, record_error
from audit.trail import log
from rules.errors import PackError
from rules.language import pack as pack_module
from rules.language.pack import Pack
from tests.audit.conveyors import (
    BOLT,
    OVERLOADED,
    PASSING,
    SLOW,
    machine_state,
    queue,
    record,
    result_of,
    revalidate,
    site_pack,
    submit,
)


def rows(store, *columns):
    with store.read() as db:
        return sorted(map(tuple, db.execute(select(*columns))))


def test_a_report_comes_back_with_its_request_pack_and_submitter(store, pack):
    recorded = submit(store, OVERLOADED, BOLT, SLOW)
    with store.read() as db:
        validation, request, report = load_report(db, recorded.validation_id)
    assert (validation.state, validation.submitter, validation.pack_hash) == ("done", "sam", pack.hash)
    assert request.lines == [OVERLOADED, BOLT, SLOW]
    assert [line.verdict for line in report.summaries] == ["fail", "skipped", "review"]
    assert rows(store, machine_lines.c.position, machine_lines.c.part, machine_lines.c.verdict) == [
        (0, "BP120-60", "fail"),
        (2, "BP100-30", "review"),
    ]
    assert rows(store, open_findings.c.rule, open_findings.c.status) == [
        ("worm.low_speed", "review"),
        ("worm.torque", "fail"),
    ]


def test_one_key_gives_one_validation_however_many_send_it_at_once(store):
    with ThreadPoolExecutor(6) as pool:
        ids = set(pool.map(lambda _: queue(store, PASSING, idempotency_key="k"), range(6)))
    assert len(ids) == 1
    with pytest.raises(ConflictError, match="different request"):
        queue(store, OVERLOADED, idempotency_key="k")
    assert queue(store, PASSING, idempotency_key="k", submitter="sue") not in ids


def test_a_validation_gets_exactly_one_report(store):
    result = result_of(store, queue(store, PASSING))
    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(lambda _: len(record(store, result, result)), range(4))) == 1
    with store.write() as db:
        assert record_error(db, result.validation.id, "too late") is None
        assert claim(db, result.validation.id, lease_s=60) is None
    with pytest.raises(DBAPIError, match="append-only"), store.write() as db:
        db.execute(update(validations).values(verdict="fail"))


@pytest.mark.parametrize("together", [False, True])
def test_an_older_revision_that_finishes_late_does_not_become_current(store, together):
    old, new = result_of(store, queue(store, PASSING)), result_of(store, queue(store, OVERLOADED, revision="B"))
    recorded = record(store, new, old) if together else record(store, new) + record(store, old)
    assert [each.current for each in recorded] == [True, False]
    assert machine_state(store) == ("fail", "blocked")
    assert rows(store, machine_lines.c.verdict) == [("fail",)]
    assert verify_store(store).problems == []


def test_a_machine_is_blocked_while_its_latest_revision_has_no_report(store):
    submit(store, PASSING)
    assert machine_state(store) == ("pass", "released")
    waiting = queue(store, OVERLOADED, revision="B")
    assert machine_state(store) == ("pass", "blocked")
    with store.write() as db:
        assert record_error(db, waiting, "killed its worker").error == "killed its worker"
    assert machine_state(store) == ("pass", "blocked")
    with store.read() as db, pytest.raises(ConflictError, match="its state is error"):
        load_report(db, waiting)
    assert verify_store(store).problems == []


def test_a_lease_keeps_others_off_until_it_runs_out(store, wait):
    id_ = queue(store, PASSING)
    with store.write() as db:
        assert claim(db, id_, lease_s=100).attempts == 1
        extend_lease(db, id_, lease_s=200)
        wait(seconds=150)
        assert claim(db, id_, lease_s=100) is None
        wait(seconds=100)
        assert claim(db, id_, lease_s=100).attempts == 2


def test_a_night_without_change_stores_nothing_and_a_new_pack_stores_new_reports(store):
    first = [submit(store, PASSING, machine=name) for name in ("CV-1", "CV-2")]
    before = rows(store, func.count(blobs.c.hash)), verify_store(store).entries
    assert revalidate(store) == []
    assert (rows(store, func.count(blobs.c.hash)), verify_store(store).entries) == before

    changed = revalidate(store, site_pack(150))
    assert [(each.previous_id, each.verdict_before, each.verdict, each.release) for each in changed] == [
        (each.validation_id, "pass", "fail", "blocked") for each in first
    ]
    with store.read() as db:
        assert load_report(db, first[0].validation_id).report.verdict == "pass"
    assert verify_store(store).problems == []


def test_the_index_of_lines_follows_each_new_report(store):
    submit(store, PASSING)
    columns = machine_lines.c.verdict, machine_lines.c.limiting, machine_lines.c.utilisation
    [original] = rows(store, *columns)
    for limit_nm, expected in [
        (5000, original),
        (201, ("pass", "site.torque", pytest.approx(200 / 201))),
        (100, ("fail", "site.torque", 2.0)),
        (6000, original),
    ]:
        assert len(revalidate(store, site_pack(limit_nm))) == 1
        assert rows(store, *columns) == [expected]
        assert len(rows(store, open_findings)) == (expected[0] == "fail")


def test_a_nightly_result_is_dropped_if_the_machine_has_moved_on(store):
    stale = result_of(store, submit(store, PASSING).validation_id, site_pack(250))
    submit(store, OVERLOADED, revision="B")
    assert record(store, stale, run_id="1") == []
    assert machine_state(store) == ("fail", "blocked")


def test_a_retired_machine_leaves_the_fleet_until_it_is_submitted_again(store):
    submit(store, PASSING)
    with store.write() as db:
        retire_machine(db, "CV-1", actor="quinn", reason="Scrapped")
    assert (machine_state(store), rows(store, machine_lines)) == (("pass", "blocked"), [])
    assert revalidate(store, site_pack(150)) == []
    assert verify_store(store).problems == []
    assert [(event["data"]["release"], event["data"]["cause"]) for event in poll(store)["events"]] == [
        ("blocked", "retirement")
    ]
    back = submit(store, PASSING, revision="B")
    assert (back.release_before, back.release) == ("blocked", "released")
    assert rows(store, machine_lines.c.line_id) == [("belt",)]
    assert verify_store(store).problems == []


def test_requests_without_a_name_are_not_revisions_of_each_other(sqlite_store):
    assert len({submit(sqlite_store, line, machine=None).machine for line in (PASSING, OVERLOADED)}) == 2


def test_text_that_a_database_refuses_causes_no_error(store):
    odd = "a\0b\ud800'%_;"
    submit(
        store,
        PASSING | {"id": "帯", "part": "BP120-" + "7" * 5000 + odd},
        machine="機械 'x'",
        submitter=odd,
        reason=odd,
    )
    assert verify_store(store).problems == []
    with store.read() as db:
        for look_up in (get_machine, get_validation):
            with pytest.raises(NotFoundError):
                look_up(db, odd)


def upgrade_to(monkeypatch, shipped, version):
    for module in (packs, pack_module):
        monkeypatch.setattr(module, "shipped_pack", lambda: shipped)
    monkeypatch.setattr(packs, "ENGINE_VERSION", version)


def test_an_upgrade_activates_the_new_shipped_pack_with_the_overlay(store, pack, monkeypatch):
    site = site_pack(150)
    with store.write() as db:
        activate_pack(db, site, actor="ada", reason="Design manual")
    newer = Pack(pack.files | {"rules/worm/more.yaml": "families: [worm]\n"})
    with monkeypatch.context() as patch, Store.open(store.settings) as upgraded:
        upgrade_to(patch, newer, "99.0.0")
        active = active_pack(upgraded)
    assert active.files == site.files | newer.files

    packs._loaded.clear()
    with Store.open(store.settings) as of_the_old_release:
        assert active_pack(of_the_old_release).hash == active.hash
    with store.read() as db:
        assert [row.actor for row in pack_history(db)] == ["gearproof", "ada"]
        assert log.log_size(db) == 2
        assert stored_pack(db, site.hash).to_bytes() == site.to_bytes()


def test_an_overlay_that_no_longer_fits_stops_evaluation_instead_of_being_dropped(sqlite_store, pack, monkeypatch):
    site = Pack(
        {path: text.replace("torque_nm <= 150", "humidity_pct <= 50") for path, text in site_pack(150).files.items()}
    )
    with sqlite_store.write() as db:
        activate_pack(db, site, actor="ada", reason="Design manual")
    # The later version has renamed the input that the overlay's rule reads.
    renamed = {path: text.replace("humidity_pct", "moisture_pct") for path, text in pack.files.items()}
    upgrade_to(monkeypatch, Pack(renamed), "99.0.0")
    with pytest.raises(PackError, match=r"site\.yaml:\d+: .* does not fit the rules of Gearproof 99"):
        active_pack(sqlite_store)


def test_processes_that_start_together_log_the_shipped_pack_once(store):
    stores = [Store.open(store.settings) for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        assert len({pack.hash for pack in pool.map(active_pack, stores)}) == 1
    for each in stores:
        each.close()
    with store.read() as db:
        assert len(pack_history(db)) == 1
