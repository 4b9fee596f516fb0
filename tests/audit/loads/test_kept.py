import pytest
from sqlalchemy import text

from audit.errors import ConflictError, NotFoundError
from audit.loads.kept import loads_history, loads_versions
from audit.loads.saving import StaleLoadsError, confirm_matches, copy_loads, save_loads
from audit.packs.stored import active_pack
from audit.register.machines import retire_machine
from rules.errors import InputError
from tests.audit.conveyors import machine_state
from tests.audit.loads.machines import LOADS, bolt, causes, drive, judged, kept, send, torques


def test_a_later_revision_gets_the_loads_and_says_whose_they_are(store):
    send(store, drive("10", torque=200), revision="A", submitter="erin")
    later = send(store, bolt("5"), drive("10", "BP135-60"), revision="B")
    assert (later.report.verdict, torques(later)) == ("pass", {"10": 200})
    [notice] = later.report.notices
    assert notice.startswith("Kept loads: line 10 from CV-1 revision A, given by erin on 20")
    assert "revision A, given by erin" in send(store, drive("10"), revision="C").request.lines[0]["loads_source"]


def test_a_submission_that_does_not_ask_gets_none_and_loses_none(sqlite_store):
    send(sqlite_store, drive("10", torque=200))
    plain = send(sqlite_store, drive("10"), ask=False)
    assert (plain.report.verdict, plain.request.lines) == ("incomplete", [drive("10")])
    assert torques(send(sqlite_store, drive("10"))) == {"10": 200}


def test_saving_judges_the_current_revision_again(store):
    send(store, drive("10", torque=200), drive("20", torque=100), revision="A")
    saved = save_loads(store, "CV-1", {"10": LOADS | {"torque_nm": 900}}, actor="erin", version=kept(store).version)
    again = judged(store, saved.validation)
    assert (saved.changed, again.request.revision, torques(again)) == (["10"], "A", {"10": 900, "20": 100})
    assert machine_state(store) == ("fail", "blocked")
    assert save_loads(store, "CV-1", {"10": LOADS | {"torque_nm": 900}}, actor="erin").validation is None
    with store.read() as db:
        history = loads_history(db, "CV-1", active_pack(store))
    assert [(each["actor"], {at: x["torque_nm"] for at, x in each["positions"].items()}) for each in history] == [
        ("sam", {"10": 200, "20": 100}),
        ("erin", {"10": 900}),
    ]


def test_two_editors_do_not_overwrite_each_other(store):
    send(store, drive("10", torque=200))
    seen = kept(store).version
    save_loads(store, "CV-1", {"10": LOADS | {"torque_nm": 300}}, actor="erin", version=seen)
    with pytest.raises(StaleLoadsError):
        save_loads(store, "CV-1", {"10": LOADS | {"torque_nm": 100}}, actor="finn", version=seen)
    assert kept(store).positions["10"].loads["torque_nm"] == 300


@pytest.mark.parametrize(
    ("loads", "cause"),
    [
        ({"10": LOADS | {"torqe_nm": 5}}, "torque_nm"),
        ({"10": LOADS | {"torque_nm": float("nan")}}, "torque_nm"),
        ({"100": LOADS}, "no such position"),
        ({"10": {}}, "gives no loads"),
    ],
)
def test_loads_that_cannot_be_used_are_refused(sqlite_store, loads, cause):
    send(sqlite_store, drive("10", torque=200))
    with pytest.raises(InputError, match=cause):
        save_loads(sqlite_store, "CV-1", loads, actor="erin")
    assert kept(sqlite_store).version == 1


def test_removed_loads_leave_the_line_incomplete(sqlite_store):
    send(sqlite_store, drive("10", torque=200))
    saved = save_loads(sqlite_store, "CV-1", {"10": None}, actor="erin")
    assert judged(sqlite_store, saved.validation).report.verdict == "incomplete"
    assert torques(send(sqlite_store, drive("10"))) == {}


def test_a_load_that_could_not_be_read_is_still_missed_in_later_revisions(sqlite_store):
    unread = [{"field": "shock_torque_nm", "cause": '"9OO" is not a number'}]
    send(sqlite_store, drive("10", torque=200, problems=unread))
    for _ in range(2):
        later = send(sqlite_store, drive("10"))
        assert later.report.verdict == "incomplete"
        assert causes(later, "10").count("9OO") == 1
    saved = save_loads(sqlite_store, "CV-1", {"10": LOADS}, actor="erin")
    assert judged(sqlite_store, saved.validation).report.verdict == "pass"


def test_a_few_fields_change_the_kept_loads_and_a_new_statement_replaces_them(sqlite_store):
    send(sqlite_store, drive("10", torque=200, shock_torque_nm=400))
    warmer = send(sqlite_store, drive("10", ambient_c=30)).request.lines[0]
    assert (warmer["ambient_c"], warmer["shock_torque_nm"]) == (30, 400)
    assert "the line itself gives ambient_c" in warmer["loads_source"]
    send(sqlite_store, drive("10", torque=150))
    assert send(sqlite_store, drive("10")).request.lines[0].keys() == {"id", "part", "loads_source", *LOADS}


def test_moved_positions_wait_for_a_person_however_they_are_confirmed(sqlite_store):
    store = sqlite_store
    send(store, drive("1", torque=110), drive("2", torque=120), drive("3", torque=130))
    moved = [bolt("1"), drive("2"), drive("3"), drive("4")]
    stored = send(store, *moved)
    assert (stored.report.verdicts, torques(stored)) == (["skipped", *["incomplete"] * 3], {})
    assert "likely match is the loads kept for position 2 " in causes(stored, "3")
    assert torques(judged(store, confirm_matches(store, "CV-1", {"2": None}, actor="erin").validation)) == {"2": 110}
    assert torques(send(store, *moved)) == {"2": 110}
    done = judged(store, confirm_matches(store, "CV-1", actor="erin").validation)
    assert (done.report.verdict, torques(done)) == ("pass", {"2": 110, "3": 120, "4": 130})
    assert torques(send(store, *moved)) == {"2": 110, "3": 120, "4": 130}
    with pytest.raises(ConflictError, match="No reducer"):
        confirm_matches(store, "CV-1", actor="erin")


def test_a_new_machine_starts_from_the_loads_of_another(store):
    send(store, drive("10", torque=200), revision="A")
    assert copy_loads(store, "CV-2", "CV-1", actor="erin").validation is None
    first = send(store, drive("10", "BP135-60"), machine="CV-2")
    assert torques(first) == {"10": 200}
    assert "from CV-1 revision A" in first.report.notices[0]
    send(store, drive("10"), drive("20", torque=100), machine="CV-3")
    assert torques(judged(store, copy_loads(store, "CV-3", "CV-1", actor="erin").validation)) == {"10": 200, "20": 100}
    with pytest.raises(NotFoundError):
        copy_loads(store, "CV-3", "CV-9", actor="erin")


def test_saving_does_not_bring_back_a_retired_machine(sqlite_store):
    send(sqlite_store, drive("10"))
    with sqlite_store.write() as db:
        retire_machine(db, "CV-1", actor="quinn", reason="Unsafe")
    assert save_loads(sqlite_store, "CV-1", {"10": LOADS}, actor="erin").validation is None


def test_a_retry_is_the_same_request_even_if_the_loads_have_changed(sqlite_store):
    send(sqlite_store, drive("10", torque=200))
    first = send(sqlite_store, drive("10"), idempotency_key="k")
    save_loads(sqlite_store, "CV-1", {"10": LOADS | {"torque_nm": 300}}, actor="erin")
    assert send(sqlite_store, drive("10"), idempotency_key="k").validation.id == first.validation.id
    with pytest.raises(ConflictError):
        send(sqlite_store, drive("10", "BP135-60"), idempotency_key="k")


def test_a_request_cannot_put_its_loads_in_the_name_of_another(sqlite_store):
    send(sqlite_store, drive("10", torque=900), submitter="erin")
    line = send(sqlite_store, drive("10")).request.lines[0]
    assert "loads_source" not in send(sqlite_store, line | {"torque_nm": 100}, ask=False).request.lines[0]
    assert kept(sqlite_store).positions["10"].origin.actor == "sam"


def test_a_machine_from_before_starts_with_the_loads_of_its_current_revision(sqlite_store):
    send(sqlite_store, drive("10", torque=200), drive("20", torque=100), ask=False)
    send(sqlite_store, drive("10", torque=250), drive("20"), ask=False)
    with sqlite_store.write() as db:
        db.execute(text("INSERT INTO loads_start SELECT id, latest_number FROM machines"))
    assert torques(send(sqlite_store, drive("10"), drive("20"))) == {"10": 250}


def test_a_confirmed_match_does_not_undo_what_the_line_itself_says(sqlite_store):
    send(sqlite_store, drive("10", torque=200))
    send(sqlite_store, drive("20", ambient_c=70))
    [line] = judged(sqlite_store, confirm_matches(sqlite_store, "CV-1", actor="erin").validation).request.lines
    assert (line["ambient_c"], line["torque_nm"]) == (70, 200)


def test_loads_wait_for_a_new_machine_in_any_spelling(store):
    save_loads(store, "cv-1", {"10": LOADS | {"part": "BP120-60"}}, actor="erin")
    assert torques(send(store, drive("10"))) == {"10": 200}
    with store.read() as db:
        assert loads_versions(db) == {"CV-1": kept(store).version} == {"CV-1": 2}
