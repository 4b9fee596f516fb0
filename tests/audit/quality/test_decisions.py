from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from audit import clock
from audit.errors import ConflictError, ForbiddenError, NotFoundError
from audit.evidence.verify import verify_store
from audit.outbox.events import VERDICT_CHANGED, poll
from audit.quality.decisions import expire_decisions, get_decision, list_decisions, parse_expiry, revoke
from audit.quality.queue import QueueFilter, review_queue
from audit.quality.standing import release_status, report_record
from audit.register.reports import load_report
from audit.register.validations import get_validation
from audit.release.state import work_out_release
from rules.errors import InputError
from tests.audit.conveyors import (
    BOLT,
    INCOMPLETE,
    OVERLOADED,
    PASSING,
    SLOW,
    grant,
    machine_state,
    queue,
    revalidate,
    site_pack,
    submit,
)

CONCEDED = ("fail", "released_by_concession")
BLOCKED = ("fail", "blocked")


def read(store, function, *arguments, **options):
    with store.read() as db:
        return function(db, *arguments, **options)


def release_events(store):
    events = poll(store, types=[VERDICT_CHANGED])["events"]
    return [(event["data"]["release_before"], event["data"]["release"]) for event in events]


def test_a_machine_is_released_once_every_open_finding_is_decided(store):
    report_id = submit(store, OVERLOADED, SLOW).validation_id
    before = read(store, load_report, report_id).report.to_bytes()
    assert [(each["line"], each["status"]) for each in read(store, review_queue)] == [
        ("belt", "fail"),
        ("turner", "review"),
    ]

    concession = grant(store)
    assert (concession["kind"], concession["release"], concession["state"]) == ("concession", "blocked", "active")
    assert concession["value"] >= 900 > concession["limit"]
    assert [each["rule"] for each in read(store, release_status, "CV-1")["blocking"]] == ["worm.low_speed"]
    assert [each["line"] for each in read(store, review_queue)] == ["turner"]

    assert grant(store, "turner", "worm.low_speed", days=None)["kind"] == "resolution"
    status = read(store, release_status, "CV-1")
    assert (status["release"], status["until"], status["reasons"]) == (CONCEDED[1], concession["expires"], [])
    assert [each["decided"] for each in read(store, review_queue, QueueFilter(undecided=False))] == [True, True]
    assert read(store, load_report, report_id).report.to_bytes() == before
    assert release_events(store) == [("blocked", "released_by_concession")]
    assert verify_store(store).problems == []


def test_a_resolved_review_is_a_plain_release(sqlite_store):
    submit(sqlite_store, SLOW)
    grant(sqlite_store, "turner", "worm.low_speed", days=None)
    assert machine_state(sqlite_store) == ("review", "released")


def test_a_missing_input_can_never_be_released(sqlite_store):
    submit(sqlite_store, INCOMPLETE | {"torque_nm": 900}, OVERLOADED | {"id": "lift"})
    assert [(each["line"], each["decidable"]) for each in read(sqlite_store, review_queue)] == [
        ("belt", False),
        ("lift", True),
    ]
    for finding in read(sqlite_store, release_status, "CV-1")["blocking"][:-1]:
        with pytest.raises(ConflictError, match="lacks a required input"):
            grant(sqlite_store, "belt", finding["rule"])
    assert grant(sqlite_store, "lift")["release"] == "blocked"
    assert read(sqlite_store, release_status, "CV-1")["reasons"][-1].startswith(
        "A required input is missing on 1 line,"
    )


def test_a_machine_without_a_reducer_is_not_released(sqlite_store):
    submit(sqlite_store, BOLT)
    status = read(sqlite_store, release_status, "CV-1")
    assert (status["release"], status["reasons"]) == ("blocked", ["No reducer was found, so nothing was validated."])


def test_a_bad_decision_is_refused_with_its_cause_and_leaves_no_trace(sqlite_store):
    submit(sqlite_store, OVERLOADED)
    for changes, error, cause in [
        ({"actor": "sam"}, ForbiddenError, "someone else"),
        ({"actor": " SAM"}, ForbiddenError, "someone else"),
        ({"reason": "  "}, InputError, "reason: is required"),
        ({"reference": " \u200b"}, InputError, "reference: is required"),
        ({"reference": ""}, InputError, "reference: is required"),
        ({"reason": "x" * 4001}, InputError, "longer than"),
        ({"days": None}, InputError, "needs an expiry"),
        ({"days": -1}, InputError, "in the future"),
        ({"machine": "CV-9"}, NotFoundError, "no machine"),
        ({"line": "lift"}, NotFoundError, "no line lift"),
        ({"rule": "worm.max_speed"}, ConflictError, r"Open findings: worm.torque \(fail\)"),
        ({"kind": "resolution"}, ConflictError, "takes a concession"),
        ({"validation_id": "an older one"}, ConflictError, "newer report"),
    ]:
        with pytest.raises(error, match=cause):
            grant(sqlite_store, **changes)
    queue(sqlite_store, OVERLOADED, revision="B")
    with pytest.raises(ConflictError, match="has no report"):
        grant(sqlite_store)
    assert read(sqlite_store, list_decisions) == []


def test_an_expiry_blocks_at_once_and_is_logged_later(store, wait):
    submit(store, OVERLOADED)
    decision = grant(store, days=2)
    wait(days=1)
    assert machine_state(store) == CONCEDED
    assert len(read(store, list_decisions, expiring_before=clock.now() + timedelta(days=2))) == 1
    wait(days=1)
    assert machine_state(store) == BLOCKED
    assert read(store, get_decision, decision["id"])["state"] == "expired"
    assert (len(read(store, review_queue)), len(read(store, list_decisions, active=False))) == (1, 1)
    assert verify_store(store).problems == []
    with store.write() as db:
        assert [(each["id"], each["cause"]) for each in expire_decisions(db)] == [(decision["id"], "expired")]
        assert expire_decisions(db) == []
    assert release_events(store)[-1] == ("released_by_concession", "blocked")
    assert verify_store(store).problems == []


def test_a_renewal_bridges_the_expiry(sqlite_store, wait):
    submit(sqlite_store, OVERLOADED)
    grant(sqlite_store, days=2)
    grant(sqlite_store, days=20)
    wait(days=3)
    assert machine_state(sqlite_store) == CONCEDED
    with sqlite_store.write() as db:
        assert expire_decisions(db) == []
        assert [each["cause"] for each in list_decisions(db)] == [None, "replaced"]


def test_a_revoked_decision_blocks_again(store):
    report_id = submit(store, OVERLOADED).validation_id
    decision = grant(store)
    with store.write() as db:
        assert revoke(db, decision["id"], actor="quinn", reason="Field failure")["release"] == "blocked"
        with pytest.raises(ConflictError, match="it is revoked"):
            revoke(db, decision["id"], actor="quinn", reason="Again")
        assert [each["state"] for each in report_record(db, get_validation(db, report_id))["decisions"]] == ["revoked"]
    assert verify_store(store).problems == []


def test_a_decision_carries_over_nights_and_revisions_that_leave_its_line_alone(store):
    first = submit(store, OVERLOADED | {"place": "row 2"}).validation_id
    grant(store)
    [nightly] = revalidate(store, site_pack(5000))
    assert (nightly.release, nightly.lapsed) == (CONCEDED[1], [])
    moved = OVERLOADED | {"place": "row 3", "torque_nm": 900.0, "brake": None}
    moved |= {"description": "Belt drive", "item": "100-234", "quantity": 1}
    assert submit(store, BOLT, moved, revision="B").release == CONCEDED[1]
    assert read(store, report_record, read(store, get_validation, first))["release"] is None
    assert verify_store(store).problems == []


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (OVERLOADED | {"torque_nm": 899}, "input_changed"),
        (OVERLOADED | {"ambient_c": 21}, "input_changed"),
        (OVERLOADED | {"id": "lift"}, "line_removed"),
    ],
)
def test_a_decision_lapses_for_good_when_its_line_changes(sqlite_store, line, cause):
    submit(sqlite_store, OVERLOADED)
    grant(sqlite_store)
    recorded = submit(sqlite_store, line, revision="B")
    assert (recorded.release_before, recorded.release) == (CONCEDED[1], "blocked")
    assert [(each["state"], each["cause"]) for each in recorded.lapsed] == [("lapsed", cause)]
    assert submit(sqlite_store, OVERLOADED, revision="C").release == "blocked"


def test_a_part_in_no_catalog_is_known_only_by_its_labels(sqlite_store):
    unlisted = PASSING | {"part": "100-234", "description": "Worm reducer, size 120"}
    submit(sqlite_store, unlisted)
    assert grant(sqlite_store, rule="part.known", days=None)["release"] == "released"
    assert submit(sqlite_store, unlisted | {"place": "row 9"}, revision="B").release == "released"
    recorded = submit(sqlite_store, unlisted | {"description": "Worm reducer, size 50"}, revision="C")
    assert (recorded.release, recorded.lapsed[0]["cause"]) == ("blocked", "input_changed")


def test_a_decision_lapses_when_a_new_pack_moves_the_limit(store):
    submit(store, PASSING)
    revalidate(store, site_pack(150))
    assert grant(store, rule="site.torque")["release"] == CONCEDED[1]
    [recorded] = revalidate(store, site_pack(140))
    assert [each["cause"] for each in recorded.lapsed] == ["finding_changed"]
    assert machine_state(store) == BLOCKED
    assert verify_store(store).problems == []


findings = st.tuples(st.sampled_from("ab"), st.sampled_from("xy"), st.sampled_from(["fail", "review", "missing"]))


@given(st.sets(findings, min_size=1, max_size=3), st.sets(findings, max_size=12))
def test_nothing_is_released_with_an_undecided_or_missing_finding(still_open, decided):
    statuses = {status for *_, status in still_open}
    verdict = "fail" if "fail" in statuses else "incomplete" if "missing" in statuses else "review"
    in_force = [{"line_id": line, "rule": rule, "status": status, "expires_at": None} for line, rule, status in decided]
    released = work_out_release(verdict, still_open, in_force).state != "blocked"
    assert released == (still_open <= decided and "missing" not in statuses)


def test_an_expiry_date_includes_its_day():
    assert parse_expiry("2031-06-30") == datetime(2031, 6, 30, 23, 59, 59, 999_999, UTC)
    assert parse_expiry("2031-06-30T17:00+09:00") == datetime(2031, 6, 30, 8, tzinfo=UTC)
    for text in ("30/06/2031", "2031-02-30", "", "9999-12-31T23:59-12:00"):
        with pytest.raises(InputError, match="expires"):
            parse_expiry(text)
