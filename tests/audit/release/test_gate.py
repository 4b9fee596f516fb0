"""Labels, names, decisions and edited rows: what ordinary use does to a machine's release."""

from datetime import timedelta

import pytest
from sqlalchemy import text

from audit import clock
from audit.errors import ConflictError, ForbiddenError
from audit.evidence.verify import verify_store
from audit.fleet.overview import describe_machine, list_machines
from audit.quality import decisions
from audit.quality.standing import release_status
from audit.register import machines
from audit.register.machines import retire_machine
from audit.release.terms import set_longest_term
from audit.trail.search import Query, search_log, summarise
from rules.errors import InputError
from tests.audit.conveyors import BOLT, OVERLOADED, PASSING, SLOW, grant, machine_state, submit, tamper
from tests.rules.lines import WAVE
from tests.worker.fleet import night


def answer(store, name="CV-1"):
    with store.read() as db:
        return release_status(db, name)


def retire(store, name="CV-1"):
    with store.write() as db:
        retire_machine(db, name, actor="quinn", reason="Unsafe")


def submissions(store):
    with store.read() as db:
        return [summarise(entry) for entry in search_log(db, Query(machine="cv-1", kind="request.submitted"))]


@pytest.mark.parametrize("again", ["A", "a", "\uff21", "A\u200b", "Rev. A"])
def test_a_label_that_was_left_behind_is_stored_and_changes_nothing(sqlite_store, again):
    submit(sqlite_store, PASSING)
    submit(sqlite_store, OVERLOADED, revision="B")
    assert not submit(sqlite_store, PASSING, revision=again).current
    standing = answer(sqlite_store)
    assert (standing["release"], standing["revision"]) == ("blocked", "B")
    assert "is not current" in standing["notices"][0] and "set aside" in submissions(sqlite_store)[0]
    assert submit(sqlite_store, PASSING, revision=again, go_back=True).release == "released"
    assert answer(sqlite_store)["notices"] == [f"The machine went back from B to {again}."]
    assert verify_store(sqlite_store).problems == []


def test_leading_zeros_make_no_new_label(sqlite_store):
    labels = ["01", "02", "1", "rev2", "10", "review"]
    assert [label for label in labels if not submit(sqlite_store, PASSING, revision=label).current] == ["1"]


def test_an_old_label_does_not_bring_a_retired_machine_back(store):
    submit(store, PASSING)
    submit(store, PASSING, revision="B")
    retire(store)
    submit(store, PASSING)
    assert answer(store)["reasons"] == ["The machine is retired."]
    assert verify_store(store).problems == []


def test_a_label_with_other_content_or_out_of_order_is_shown(sqlite_store):
    submit(sqlite_store, PASSING | {"place": "a.csv row 2"}, BOLT, revision="C")
    submit(sqlite_store, BOLT, PASSING | {"place": "b.csv row 3", "torque_nm": 200.0}, revision="C")
    assert answer(sqlite_store)["notices"] == []
    submit(sqlite_store, PASSING | {"torque_nm": 210}, revision="C")
    assert answer(sqlite_store)["notices"] == ["Revision C (no. 3) has other content than it had as no. 2."]
    assert submissions(sqlite_store)[0].endswith("same label as no. 2, with other content")
    assert submit(sqlite_store, PASSING, revision="B").current
    assert "arrived after C" in answer(sqlite_store)["notices"][0]


ALIKE = ["ZZ - 6", "zz-6", "ZZ\u20116", "ZZ-\u200b6", "\ufeffZZ\u22126", "\uff3a\uff3a\uff0d\uff16", "\u0396Z-6\u00ad"]


def test_names_that_read_the_same_are_one_machine(store):
    for revision, name in enumerate(ALIKE):
        submit(store, PASSING, machine="ZZ-6", revision=f"{revision}a")
        assert submit(store, OVERLOADED, machine=name, revision=f"{revision}b").machine == "ZZ-6"
        assert answer(store, "ZZ-6")["release"] == answer(store, name)["release"] == "blocked"
    assert [submit(store, PASSING, machine=name).machine for name in ("ZZ6", "ZZ-60")] == ["ZZ6", "ZZ-60"]


def test_a_store_that_has_two_spellings_keeps_both_and_refuses_a_third(store, monkeypatch):
    submit(store, PASSING, machine="ZZ-6")
    with monkeypatch.context() as earlier_version:
        earlier_version.setattr(machines, "spelt_alike", lambda db, name: [])
        submit(store, OVERLOADED, machine="zz-6")
    assert [answer(store, name)["release"] for name in ("ZZ-6", "zz-6")] == ["released", "blocked"]
    assert "also holds 'zz-6'" in answer(store, "ZZ-6")["notices"][0]
    with pytest.raises(ConflictError, match="'ZZ-6' and 'zz-6'"):
        submit(store, PASSING, machine="Zz-6")
    retire(store, "zz-6")
    assert submit(store, OVERLOADED, machine="zz-6", revision="B").machine == "ZZ-6"
    assert verify_store(store).problems == []


def test_revoking_a_renewal_leaves_nothing_in_force(sqlite_store):
    submit(sqlite_store, OVERLOADED)
    first, renewal = grant(sqlite_store), grant(sqlite_store, days=10)
    with sqlite_store.write() as db:
        assert decisions.get_decision(db, first["id"])["cause"] == "replaced"
        assert decisions.revoke(db, renewal["id"], actor="quinn", reason="Field failure")["release"] == "blocked"


@pytest.mark.parametrize("left_by", ["renewal", "retirement"])
def test_a_run_ends_what_an_earlier_version_left_in_force(sqlite_store, monkeypatch, left_by):
    submit(sqlite_store, OVERLOADED)
    grant(sqlite_store)
    with monkeypatch.context() as earlier_version:
        earlier_version.setattr(decisions, "_unended_on", lambda *_: [])
        earlier_version.setattr(machines, "_end_decisions", lambda *_: None)
        if left_by == "renewal":
            renewal = grant(sqlite_store)
            with sqlite_store.write() as db:
                decisions.revoke(db, renewal["id"], actor="quinn", reason="Field failure")
        else:
            retire(sqlite_store)
            submit(sqlite_store, OVERLOADED)
    assert answer(sqlite_store)["release"] == "released_by_concession"
    causes = {each["cause"] for each in night(sqlite_store)[1]["CV-1"]["lapsed"]}
    assert {"renewal": "replaced", "retirement": "retired"}[left_by] in causes
    assert answer(sqlite_store)["release"] == "blocked"


def test_a_concession_covers_the_units_that_there_were(sqlite_store):
    def bom(assemblies, each):
        above = {"id": "10", "part": "Drive unit", "place": "row 1", "quantity": assemblies}
        return above, OVERLOADED | {"id": "10.1", "place": "row 2", "quantity": each}, SLOW | {"quantity": assemblies}

    submit(sqlite_store, *bom(2, 2))
    grant(sqlite_store, "turner", "worm.low_speed", days=None)
    assert grant(sqlite_store, "10.1")["quantity"] == 4
    for units in ((1, 1), (4, 1)):
        assert submit(sqlite_store, *bom(*units)).release == "released_by_concession"
    assert [(each["line"], each["cause"]) for each in submit(sqlite_store, *bom(500, 1)).lapsed] == [
        ("10.1", "quantity_rose")
    ]


def test_a_site_can_cap_the_term(sqlite_store):
    submit(sqlite_store, OVERLOADED, SLOW)
    with sqlite_store.write() as db:
        set_longest_term(db, 90, actor="ada", reason="Quality manual")
    with pytest.raises(InputError, match=f"{clock.now().date() + timedelta(days=90)} or earlier.*90 days"):
        grant(sqlite_store, days=92)
    grant(sqlite_store, "turner", "worm.low_speed", days=None)
    assert grant(sqlite_store, days=90)["release"] == "released_by_concession"


@pytest.mark.parametrize("dressed", [{}, {"id": "drive"}, {"description": "Belt", "quantity": 3}, {"part": "bp120-60"}])
def test_nobody_decides_on_an_input_that_they_once_submitted(sqlite_store, dressed):
    line = OVERLOADED | dressed
    submit(sqlite_store, OVERLOADED | {"torque_nm": 800}, submitter="quinn")
    submit(sqlite_store, OVERLOADED, revision="B")
    submit(sqlite_store, line, BOLT, revision="C", submitter="sue")
    with pytest.raises(ForbiddenError, match=r"same input for this line in revision no\. 2"):
        grant(sqlite_store, line["id"], actor="Sam")
    assert grant(sqlite_store, line["id"])["release"] == "released_by_concession"


def test_nor_on_that_input_in_another_layout(sqlite_store):
    line = WAVE | {"id": "J2", "shock_torque_nm": 900}
    columns = {name: [segment[name] for segment in WAVE["duty"]] for name in WAVE["duty"][0]}
    submit(sqlite_store, line, submitter="quinn")
    submit(sqlite_store, line | {"duty": columns, "edition": "flexwave-cn"}, revision="B")
    with pytest.raises(ForbiddenError, match="same input"):
        grant(sqlite_store, "J2", "wave.shock_torque")


@pytest.mark.parametrize(
    "edit",
    [
        "release = 'released'",
        "release = 'released', verdict = 'pass'",
        "release = 'released', verdict = 'pass', latest_number = 1, reported_number = 1, "
        "validation_id = (SELECT id FROM validations WHERE verdict = 'pass')",
    ],
)
def test_an_edited_row_releases_nothing(sqlite_store, edit):
    submit(sqlite_store, PASSING)
    submit(sqlite_store, OVERLOADED, revision="B")
    tamper(sqlite_store, f"UPDATE machines SET {edit}")
    standing = answer(sqlite_store)
    assert (standing["verdict"], standing["release"], standing["revision"]) == ("fail", "blocked", "B")
    assert "does not follow from the audit log" in standing["notices"][0]
    with sqlite_store.read() as db:
        assert describe_machine(db, "CV-1")["release"] == "blocked"
        if db.scalar(text("SELECT verdict FROM machines")) == "fail":
            assert (list_machines(db)[0]["release"], machine_state(sqlite_store)[1]) == ("blocked", "blocked")
