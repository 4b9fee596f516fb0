from datetime import datetime, timedelta

import pytest

from audit import clock
from audit.fleet.timeline import parse_moment, state_as_of, timeline
from audit.packs.changes import activate
from audit.packs.stored import active_pack
from audit.quality.attachments import Attachment
from audit.quality.batches import attach_to
from audit.quality.decisions import revoke
from audit.quality.standing import release_status
from audit.register.machines import retire_machine
from rules.advice.standard import propose
from rules.errors import InputError
from tests.audit.conveyors import OVERLOADED, PASSING, grant, queue, record, result_of, submit
from tests.worker.fleet import night

COMPARED = (
    "release",
    "until",
    "verdict",
    "validation",
    "revision",
    "pack",
    "active_pack",
    "reasons",
    "blocking",
    "decisions",
)


def test_the_past_is_what_the_gate_answered_at_the_time(store, wait):
    answers = {}

    def a_day_passes():
        wait(days=1)
        with store.read() as db:
            answers[clock.now()] = release_status(db, "CV-1")
        wait(hours=1)

    def tighten(factor):
        activate(store, propose(active_pack(store), {"worm.torque": factor}, {}).pack, actor="ada", reason="Tighter")

    def write(change, *arguments):
        with store.write() as db:
            change(db, *arguments, actor="quinn", reason="Withdrawn")

    made, waiting, born = [], [], clock.now()
    for event in (
        lambda: submit(store, PASSING),
        lambda: tighten(1.1),
        lambda: night(store),
        lambda: waiting.append(queue(store, OVERLOADED, revision="B")),
        lambda: record(store, result_of(store, waiting[0])),
        lambda: made.append(grant(store, days=2.5)),
        lambda: attach_to(store, made[0]["id"], [Attachment.of("late.pdf", b"late")], actor="quinn"),
        lambda: None,
        lambda: made.append(grant(store)),
        lambda: write(revoke, made[1]["id"]),
        lambda: grant(store),
        lambda: submit(store, OVERLOADED | {"torque_nm": 950}, revision="C"),
        lambda: submit(store, PASSING, revision="D"),
        lambda: write(retire_machine, "CV-1"),
    ):
        event()
        a_day_passes()

    with store.read() as db:
        for time, answer in answers.items():
            past = state_as_of(db, "cv-1", time)
            assert {name: past[name] for name in COMPARED} == {name: answer[name] for name in COMPARED}
        before = state_as_of(db, "CV-1", born - timedelta(days=1))
        assert (before["release"], before["validation"]) == ("blocked", None)
        assert "first submitted" in before["reasons"][0]

        steps = timeline(db, "CV-1")
        conceded, blocked = ("B", "fail", "released_by_concession"), ("B", "fail", "blocked")
        assert [(step["revision"], step["verdict"], step["release"]) for step in steps] == [
            *(("A", "pass", "released"), ("A", "pass", "blocked"), blocked),
            *(conceded, blocked, conceded, blocked, conceded),
            *(("C", "fail", "blocked"), ("D", "pass", "released"), ("D", "pass", "blocked")),
        ]
        assert (steps[4]["event"], steps[4]["time"]) == ("A decision expired", made[0]["expires"])
        for step in steps:
            assert state_as_of(db, "CV-1", datetime.fromisoformat(step["time"]))["release"] == step["release"]


def test_a_date_is_the_end_of_its_day_and_never_in_the_future():
    assert parse_moment("2020-06-30").isoformat() == "2020-06-30T23:59:59.999999+00:00"
    assert parse_moment(clock.now().date().isoformat()) <= clock.now()
    for text, cause in (("2999-01-01", "has not come yet"), ("30.6.2020", "is not a date")):
        with pytest.raises(InputError, match=cause):
            parse_moment(text)
