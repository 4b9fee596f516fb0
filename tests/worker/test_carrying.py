"""A run after a change of pack evaluates the machines that the change can reach, and carries the others over."""

import io

import pytest

from audit.database.blobs import content_hash
from audit.evidence.bundle import export_bundle
from audit.evidence.bundle_check import verify_bundle
from audit.evidence.replay import replay
from audit.evidence.verify import verify_store
from audit.nightly import carrying
from audit.nightly.runs import reports_carried
from audit.packs import stored
from audit.quality.standing import release_status
from audit.register.reports import load_report
from audit.trail.checkpoints import public_key
from audit.trail.search import Query, search_log
from rules.engine import evaluate, evaluate_many
from rules.language.pack import Pack
from tests.audit.conveyors import tamper
from tests.worker.fleet import conveyor, lower_the_rating, night, reported
from worker import revalidation


def other_gear(name, torque_nm=100, **details):
    request = conveyor(name, torque_nm, **details)
    return request | {"lines": [line | {"part": "BP120-30"} for line in request["lines"]]}


@pytest.fixture
def evaluated(monkeypatch):
    """The machines that nightly runs have put through the engine."""
    names = []

    def spy(pack, requests):
        requests = list(requests)
        names.extend(request.machine for request in requests)
        return evaluate_many(pack, requests)

    monkeypatch.setattr(revalidation, "evaluate_many", spy)
    return names


def answer(store, name):
    with store.read() as db:
        return release_status(db, name, fresh=True)


def test_a_carried_report_is_the_one_that_the_engine_gives_and_the_log_says_how_it_came(store, pack, evaluated):
    for request in (conveyor("reached"), other_gear("sound"), other_gear("failing", 5000)):
        reported(store, request)
    lowered = lower_the_rating(store, pack)
    run, drift = night(store)
    assert (evaluated, list(drift), run["reports"], run["machines_done"]) == (["reached"], ["reached"], 3, 3)
    for name, release in (("reached", "blocked"), ("sound", "released"), ("failing", "blocked")):
        standing = answer(store, name)
        assert (standing["release"], standing["stale"], standing["pack"]) == (release, False, lowered.hash)
        with store.read() as db:
            validation, request, _ = load_report(db, standing["validation"])
            assert validation.report_hash == content_hash(evaluate(lowered, request).to_bytes())
            assert replay(db, validation.id)["identical"]
    with store.read() as db:
        [renewal], [chunk] = (search_log(db, Query(kind=kind)) for kind in ("reports.renewed", "nightly.chunk"))
    assert (renewal["data"]["carried"], renewal["data"]["count"]) == (True, 2)
    assert reports_carried(store, run["id"]) == 2
    assert chunk["reason"] == "Evaluated 1 of 3 machines again, and carried 2 over"
    check = verify_bundle(io.BytesIO(export_bundle(store, machine="sound")), public_key(store), replay=True)
    assert (check.problems, check.facts["pack"]) == ([], lowered.hash)
    assert verify_store(store).problems == []


def test_the_next_run_evaluates_what_was_carried_and_would_mend_a_wrong_carry(sqlite_store, pack, monkeypatch):
    reported(sqlite_store, conveyor("CV-1"))
    lower_the_rating(sqlite_store, pack)
    monkeypatch.setattr(carrying.Reach, "reaches", lambda *_: False)
    assert night(sqlite_store)[1] == {}
    [line] = night(sqlite_store)[1]["CV-1"]["lines"]
    assert (line["after"], line["causes"], answer(sqlite_store, "CV-1")["release"]) == ("fail", ["engine"], "blocked")


def test_each_report_is_held_against_its_own_pack(sqlite_store, pack, evaluated):
    """Two changes with no run between them: the second, taken alone, is of another gear."""
    reported(sqlite_store, conveyor("early"))
    lowered = lower_the_rating(sqlite_store, pack)
    reported(sqlite_store, conveyor("late"))
    site_row = {"site/catalog/worm-jp/ratings.csv": "size,ratio,speed_rpm,torque_nm,source\n120,30,1800,90,Letter 9\n"}
    with sqlite_store.write() as db:
        stored.activate_pack(db, Pack(lowered.files | site_row), actor="admin", reason="A letter")
    assert (night(sqlite_store)[1]["early"]["after"], evaluated) == ("fail", ["early"])


def test_a_machine_that_was_revised_since_the_last_run_shows_in_the_drift(sqlite_store, pack):
    reported(sqlite_store, other_gear("CV-1"))
    night(sqlite_store)
    reported(sqlite_store, other_gear("CV-1", 5000, revision="B"))
    lower_the_rating(sqlite_store, pack)
    assert night(sqlite_store)[1]["CV-1"]["lines"][0]["causes"] == ["input"]


def test_a_machine_that_the_last_run_could_not_evaluate_is_not_carried(sqlite_store, pack, monkeypatch):
    reported(sqlite_store, other_gear("CV-1"))
    monkeypatch.setattr(revalidation, "evaluate_many", lambda *_: 1 / 0)
    night(sqlite_store)
    lower_the_rating(sqlite_store, pack)
    assert (night(sqlite_store)[0]["errors"], answer(sqlite_store, "CV-1")["release"]) == (1, "blocked")


def test_nothing_is_carried_across_an_upgrade(sqlite_store, pack, monkeypatch, evaluated):
    reported(sqlite_store, other_gear("CV-1"))
    monkeypatch.setattr(stored, "shipped_pack", lambda: Pack(pack.files | {"rules/new.yaml": "families: [fht]\n"}))
    lower_the_rating(sqlite_store, pack)
    night(sqlite_store)
    assert evaluated == ["CV-1"]


def test_an_altered_report_is_not_carried(sqlite_store, pack, evaluated):
    reported(sqlite_store, other_gear("CV-1"))
    tamper(sqlite_store, "UPDATE blobs SET data = x'00' WHERE hash IN (SELECT report_hash FROM validations)")
    lower_the_rating(sqlite_store, pack)
    night(sqlite_store)
    assert evaluated == ["CV-1"]
    assert verify_store(sqlite_store).problems


def test_a_machine_that_is_revised_while_it_is_carried_keeps_its_new_report(store, pack, monkeypatch):
    reported(store, other_gear("CV-1"))
    lower_the_rating(store, pack)
    record = revalidation.record_chunk

    def overtaken(*arguments):
        reported(store, other_gear("CV-1", 5000, revision="B"))
        return record(*arguments)

    monkeypatch.setattr(revalidation, "record_chunk", overtaken)
    assert (night(store)[0]["reports"], answer(store, "CV-1")["verdict"]) == (0, "fail")
    assert verify_store(store).problems == []
