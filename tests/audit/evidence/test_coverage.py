"""Verification of what is derived from the log: runs, drift, utilisations, and the credential behind each act."""

from datetime import timedelta

import pytest

from audit import clock
from audit.access.people import link_names
from audit.access.tokens import admit, authenticate, create_token, revoke_tokens
from audit.evidence.verify import verify_store
from audit.evidence.watch import verify_new
from audit.outbox.events import VERIFICATION_FAILED, poll
from audit.trail.credentials import one_request
from tests.audit.conveyors import OVERLOADED, grant, submit, tamper
from tests.worker.fleet import conveyor, lower_the_rating, night, queue_settings, reported
from worker.upkeep import verify_after_run

EDITS = {
    "UPDATE nightly_drift SET summary = replace(summary, '\"fail\"', '\"pass\"')": "drift report",
    "UPDATE nightly_drift SET summary = replace(summary, 'blocked', 'released')": "drift report",
    "UPDATE nightly_drift SET lines = NULL": "drift report",
    "DELETE FROM nightly_drift": "drift report",
    "INSERT INTO nightly_drift SELECT id + 9, run_id, summary, lines FROM nightly_drift": "drift report",
    "UPDATE nightly_runs SET drifted = 0": "stored drifted",
    "UPDATE nightly_runs SET night = '2031-01-01' WHERE id = 1": "stored night",
    "UPDATE nightly_runs SET started_by = 'eve'": "stored started_by",
    "UPDATE nightly_runs SET checkpoint = 'x'": "stored checkpoint",
    "UPDATE nightly_runs SET finished_at = '2999-01-01 00:00:00.000000'": "stored finished_at",
    "UPDATE validations SET error = 'Timed out'": "an outcome that is not in the log",
    "UPDATE machines SET utilisation = 0.1": "stored utilisation",
    "UPDATE machine_lines SET utilisation = 0.1": "with their utilisations",
    "UPDATE machine_lines SET limiting = 'worm.ambient'": "with their utilisations",
    "DELETE FROM aliases": "link of two names",
}


def test_each_edit_to_runs_drift_and_figures_is_found(store, pack):
    reported(store, conveyor("CV-1"))
    night(store)
    lower_the_rating(store, pack)
    night(store)
    with store.write() as db:
        link_names(db, "ann", "ann-laptop", actor="ada")
    for edit, words in EDITS.items():
        assert verify_store(store).problems == []
        table = next(word for word in edit.split() if word.islower())
        tamper(store, f"CREATE TABLE kept AS SELECT * FROM {table}", edit)
        assert words in " ".join(verify_store(store).problems), edit
        undo = "PRAGMA defer_foreign_keys = ON" if store.is_sqlite else "SELECT 1"
        tamper(store, undo, f"DELETE FROM {table}", f"INSERT INTO {table} SELECT * FROM kept", "DROP TABLE kept")


@pytest.mark.parametrize(
    ("edit", "undo", "words"),
    [
        ("role = 'quality'", "role = 'viewer'", "in the role quality, but"),
        ("name = 'quinn'", "name = 'vera'", "which was issued to vera"),
        ("expires_at = NULL", "id = id", "which had expired"),
        ("revoked_at = NULL", "id = id", "had ended"),
    ],
)
def test_a_token_that_was_edited_for_one_decision_shows(sqlite_store, wait, edit, undo, words):
    submit(sqlite_store, OVERLOADED)
    with sqlite_store.write() as db:
        _, secret = create_token(db, "vera", "viewer", actor="ada", expires=clock.now() + timedelta(days=1))
        if "revoked" in edit:
            revoke_tokens(db, "vera", actor="ada")
    wait(days=2 if "expires" in edit else 0)
    tamper(sqlite_store, f"UPDATE tokens SET {edit}")
    with one_request():
        with sqlite_store.read() as db:
            token = admit(db, authenticate(db, secret))
        grant(sqlite_store, actor=token.name)
    tamper(sqlite_store, f"UPDATE tokens SET {undo}")
    assert any("decision.made" in each and words in each for each in verify_store(sqlite_store).problems)


def test_each_night_verifies_what_is_new_and_what_stays_in_force(store):
    def alarms():
        night(store)
        for _ in range(2):
            assert verify_after_run(store, queue_settings(store))
        return [event["data"]["problems"][0] for event in poll(store, types=[VERIFICATION_FAILED])["events"]]

    old = submit(store, OVERLOADED).validation_id
    grant(store)
    assert alarms() == []
    tamper(store, "UPDATE validations SET engine = 'x' WHERE id = :id", id=old)
    assert (verify_new(store).intact, verify_store(store).intact) == (True, False)
    tamper(store, "UPDATE decisions SET reference = 'forged'")
    assert any("forged" in problem for problem in verify_new(store).problems)
    tamper(store, "UPDATE decisions SET reference = 'DEV-1'")
    before = len(alarms())
    new = reported(store, conveyor("CV-2"))
    tamper(
        store,
        "UPDATE revisions SET submitter = 'eve' WHERE id = (SELECT revision_id FROM validations WHERE id = :id)",
        id=new,
    )
    assert "eve" in alarms()[-1]
    assert len(alarms()) >= before + 2
