"""Seeded walks through all that people and the night do to one machine. After each step the gate must agree."""

import shutil
from collections import Counter
from datetime import timedelta
from functools import cache
from unittest.mock import patch

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from audit import clock
from audit.database.store import Store
from audit.errors import ConflictError, ForbiddenError
from audit.evidence.verify import verify_store
from audit.fleet.overview import list_machines
from audit.nightly import activation
from audit.nightly.runs import start_run
from audit.outbox.events import poll
from audit.packs.stored import active_pack
from audit.quality.decisions import decide, expire_decisions, list_decisions, revoke
from audit.quality.standing import release_status
from audit.register.machines import retire_machine
from rules.language.pack import with_overlay
from tests.audit.conveyors import PASSING, queue, sprocket
from tests.audit.release.model import LARGE_MM, TINY_MM, Drive, Model
from tests.worker.fleet import queue_settings, work_through
from worker import revalidation, validation

WALKS = 14
PEOPLE = st.sampled_from(["sam", "sue"])
SPELLINGS = st.sampled_from(["ZZ-6", "zz-6", "ZZ\u20116", "ZZ-\u200b6"])
LABELS = st.sampled_from("ABCD")
QUANTITIES = st.sampled_from([1, 1, 500])
RATED = st.builds(
    Drive, st.just("rated"), st.sampled_from([200, 450, 900]), st.sampled_from([TINY_MM, None, LARGE_MM]), QUANTITIES
)
DRIVES = st.one_of(RATED, RATED, st.sampled_from([Drive("internal"), Drive("absent")]))
SELDOM = st.sampled_from([False, False, False, True])


@cache
def pack_with(margin):
    return with_overlay(
        {"rules/site.yaml": f"families: [worm]\nmargins: {{worm.torque: {margin}}}".encode()} if margin > 1 else {}
    )


def lines_of(drive):
    loads = {"item": "4711", "torque_nm": drive.torque_nm, "quantity": drive.quantity}
    loads |= sprocket(drive.radius_mm) if drive.radius_mm else {}
    own = {"rated": [PASSING | loads], "internal": [{"id": "belt", "part": "4711"}], "absent": []}
    return [*own[drive.form], PASSING | {"id": "idler", "part": "BP100-30", "torque_nm": 100}]


def breaking(module, name, error):
    return patch.object(module, name, (lambda *_: 1 / 0) if error else getattr(module, name))


class Gate(RuleBasedStateMachine):
    def __init__(self, folder, seen):
        super().__init__()
        self.store, self.model, self.ids, self.seen = Store.open(folder), Model(), {}, seen
        self.cursor, self.announced, start = 0, "blocked", clock.now()
        self.clock = patch.object(clock, "now", lambda: start + timedelta(days=self.model.day))
        self.clock.start()

    def teardown(self):
        try:
            assert verify_store(self.store).problems == []
        finally:
            self.clock.stop()
            self.store.close()

    @initialize(drive=RATED)
    def begin(self, drive):
        self.submit("A", drive, "sam", "ZZ-6", False, False)

    @rule(label=LABELS, drive=DRIVES, person=PEOPLE, name=SPELLINGS, go_back=st.booleans(), left_queued=SELDOM)
    def submit(self, label, drive, person, name, go_back, left_queued):
        number = self.model.submit(label, drive, person, go_back).number
        order = {"machine": name, "revision": label, "submitter": person, "go_back": go_back}
        self.ids[number] = queue(self.store, *lines_of(drive), **order)
        if not left_queued:
            self._finish(number, False)

    @rule(person=PEOPLE, quantity=QUANTITIES, without_sprocket=st.booleans())
    def resubmit(self, person, quantity, without_sprocket):
        latest = self.model.in_line[-1]
        drive = latest.drive
        if drive.form == "rated":
            drive = drive._replace(quantity=quantity, radius_mm=None if without_sprocket else drive.radius_mm)
        self.submit(latest.label, drive, person, "ZZ-6", False, False)

    @precondition(lambda self: self.model.waiting)
    @rule(pick=st.sampled_from([min, max]), error=SELDOM)
    def work(self, pick, error):
        self._finish(pick(self.model.waiting), error)

    def _finish(self, number, error):
        self.model.finish(number, error=error)
        with breaking(validation, "evaluate", error):
            validation.validate(self.store, queue_settings(self.store), self.ids[number])

    @precondition(lambda self: self.model.open)
    @rule(person=st.sampled_from(["quinn", "quinn", "sam", "sue"]), days=st.sampled_from([5, 50]))
    def decide(self, person, days):
        terms = {"actor": person, "reason": "Judged", "reference": "Q-1", "expires": clock.now() + timedelta(days=days)}
        for check in self.model.open:
            refusal = ConflictError if not self.model.up_to_date else self.model.is_barred(person) and ForbiddenError
            with self.store.write() as db:
                if refusal:
                    with pytest.raises(refusal):
                        decide(db, "ZZ-6", "belt", check, **terms)
                else:
                    decide(db, "ZZ-6", "belt", check, **terms)
                    self.model.decide(check, days)

    @precondition(lambda self: self.model.decisions)
    @rule()
    def revoke(self):
        with self.store.write() as db:
            newest = list_decisions(db, "ZZ-6", active=True)[0]
            revoke(db, newest["id"], actor="quinn", reason="Field failure")
        del self.model.decisions[newest["rule"]]

    @precondition(lambda self: not self.model.retired)
    @rule(meant=SELDOM)
    def retire(self, meant):
        if meant:
            self.model.retire()
            with self.store.write() as db:
                retire_machine(db, "zz-6", actor="quinn", reason="Unsafe")

    @rule(margin=st.sampled_from([1.0, 1.05, 1.2]))
    def change_pack(self, margin):
        if margin != self.model.margin:
            self.model.margin = margin
            activation.activate(self.store, pack_with(margin), actor="ada", reason="Design manual")

    @rule(error=SELDOM)
    def run(self, error):
        self.model.run(error=error)
        with breaking(revalidation, "evaluate_many", error):
            start_run(self.store, actor="quinn")
            work_through(self.store)

    @rule(days=st.sampled_from([1, 10]))
    def move_the_clock(self, days):
        self.model.wait(days)
        assert self._answer()["release"] == self.model.release
        with self.store.write() as db:
            expire_decisions(db)

    def _answer(self):
        with self.store.read() as db:
            return release_status(db, "ZZ-6")

    @invariant()
    def the_gate_the_list_and_the_last_event_agree_with_the_model(self):
        answer, expected = self._answer(), self.model.release
        assert (answer["release"], answer["stale"]) == (expected, self.model.stale), answer
        assert bool(answer["reasons"]) == (expected == "blocked")
        assert {each["rule"] for each in answer["decisions"]} == self.model.decisions.keys()
        with self.store.read() as db:
            assert [each["release"] for each in list_machines(db)] == ([] if self.model.retired else [expected])
        page = poll(self.store, after=self.cursor)
        about_it = [event["data"]["release"] or "blocked" for event in page["events"] if event["subject"] == "ZZ-6"]
        self.cursor, self.announced = page["cursor"], [self.announced, *about_it][-1]
        assert self.announced == expected
        self.seen.update([expected, *(f"{each['accepted']=}" for each in answer["dropped"])])
        self.seen.update(["stale"] * answer["stale"] + ["error"] * bool(answer["error"]))


def test_the_gate_agrees_with_the_model_after_every_step(tmp_path, monkeypatch):
    monkeypatch.setattr("audit.packs.stored._PACKS_KEPT", 10)
    for module in (validation, revalidation):
        monkeypatch.setattr(module.log, "exception", lambda *_, **__: None, raising=False)
    with Store.open(tmp_path / "empty") as empty:
        active_pack(empty)
    seen = Counter()

    def walk():
        shutil.rmtree(tmp_path / "data", ignore_errors=True)
        return Gate(shutil.copytree(tmp_path / "empty", tmp_path / "data"), seen)

    # Chance seldom leads to a concession, so one walk is laid down.
    conceded = walk()
    try:
        conceded.begin(Drive("rated", 900))
        conceded.decide("quinn", 5)
        conceded.the_gate_the_list_and_the_last_event_agree_with_the_model()
        conceded.resubmit("sue", 500, False)
        conceded.the_gate_the_list_and_the_last_event_agree_with_the_model()
    finally:
        conceded.teardown()
    # No shrinking, which takes minutes: a walk that fails is printed step by step.
    run_state_machine_as_test(
        walk, settings=settings(max_examples=WALKS, stateful_step_count=30, phases=[Phase.generate])
    )
    # Otherwise the walks would show little.
    assert seen.keys() >= {"blocked", "released", "released_by_concession", "each['accepted']=False", "stale"}, seen
