"""A failure ends by a fix, with its line, or because its check no longer runs. Only the last blocks."""

from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from audit.errors import ForbiddenError
from audit.evidence.verify import verify_store
from audit.fleet.impact import fleet_impact
from audit.nightly import activation
from audit.quality.standing import dropped_checks, release_status
from audit.release.ledger import ledger_of
from rules.language.pack import with_overlay
from tests.audit.conveyors import (
    BOLT,
    OVERLOADED,
    PASSING,
    grant,
    queue,
    record,
    result_of,
    site_pack,
    sprocket,
    submit,
)
from tests.rules.lines import WAVE, without
from tests.worker.fleet import night

IDLER = PASSING | {"id": "idler", "part": "BP100-30", "torque_nm": 100}
JOINT = WAVE | {"id": "J2", "item": "4711"}
# FLEXWAVE size 50, ratio 100 stands a shock of about 200 Nm, and a moment of about 100 Nm.
SHOCKED = JOINT | {"shock_torque_nm": 900}
ARMS = {"radial_arm_mm": 0, "axial_arm_mm": 0, "load_class": "uniform"}
BENT = JOINT | ARMS | {"duty": [each | {"radial_n": 20_000} for each in WAVE["duty"]]}
PULLED = PASSING | sprocket(25)
HOIST = PASSING | {"holds_load": True, "brake": False}
CASES = {
    "shock left out": ([SHOCKED], [JOINT], "wave.shock_torque", "dropped"),
    "shock set to null": ([SHOCKED], [JOINT | {"shock_torque_nm": None}], "wave.shock_torque", "dropped"),
    "shock set to 0": ([SHOCKED], [JOINT | {"shock_torque_nm": 0}], "wave.shock_torque", "dropped"),
    "a check that passes on less": ([SHOCKED], [JOINT], "bolts.output_flange", "dropped"),
    "force left out of the duty": ([BENT], [JOINT | ARMS], "bearing.moment", "dropped"),
    "sprocket left out": ([PULLED], [PASSING], "worm.overhung_load", "dropped"),
    "internal number": ([SHOCKED], [{"id": "J2", "part": "100-234"}], "wave.shock_torque", "dropped"),
    "internal number, new id": ([SHOCKED], [{"id": "X", "part": "4711"}], "wave.shock_torque", "dropped"),
    "new id, shock left out": ([SHOCKED], [JOINT | {"id": "elbow"}], "wave.shock_torque", "dropped"),
    "internal number, id respelt": ([SHOCKED], [{"id": "j02", "part": "100-234"}], "wave.shock_torque", "dropped"),
    "shifted by a new row": ([SHOCKED], [BOLT | {"id": "J2"}, JOINT | {"id": "J3"}], "wave.shock_torque", "dropped"),
    "larger part, shock left out": ([SHOCKED], [JOINT | {"part": "WPU-63-100-CR"}], "wave.shock_torque", "dropped"),
    "smaller shock": ([SHOCKED], [JOINT | {"shock_torque_nm": 80}], "wave.shock_torque", "fixed"),
    "smaller load, other input left out": ([OVERLOADED | sprocket(500)], [PASSING], "worm.torque", "fixed"),
    "brake added": ([HOIST], [HOIST | {"brake": True}], "worm.self_lock", "fixed"),
    "another family": ([OVERLOADED], [WAVE | {"id": "belt"}], "worm.torque", "fixed"),
    "line removed": ([OVERLOADED], [], "worm.torque", "removed"),
    "its id goes to the next row": ([OVERLOADED, BOLT], [BOLT | {"id": "belt"}], "worm.torque", "removed"),
}


def answer(store):
    with store.read() as db:
        return release_status(db, "CV-1")


def outcomes(store):
    standing = answer(store)
    return {each["rule"]: each["outcome"] for each in standing["dropped"] + standing["ended_failures"]}


def test_how_each_kind_of_failure_ends(sqlite_store):
    found = {}
    for name, (failing, later, rule, _) in CASES.items():
        assert submit(sqlite_store, *failing, IDLER, machine=name).verdict == "fail", name
        recorded = submit(sqlite_store, *later, IDLER, machine=name, revision="B")
        with sqlite_store.read() as db:
            standing = release_status(db, name)
        ended = {each["rule"]: each["outcome"] for each in standing["dropped"] + standing["ended_failures"]}
        found[name] = (recorded.verdict, ended.get(rule), standing["release"])
    releases = {"dropped": "blocked", "fixed": "released", "removed": "released"}
    assert found == {name: ("pass", case[-1], releases[case[-1]]) for name, case in CASES.items()}
    assert verify_store(sqlite_store).problems == []


def test_quality_accepts_a_dropped_check_for_that_input_alone(store):
    submit(store, PULLED)
    submit(store, PASSING, revision="B", submitter="sue")
    assert answer(store)["blocking"] == [
        {"line": "belt", "part": "BP120-60", "rule": "worm.overhung_load", "status": "not_checked"}
    ]
    with store.read() as db:
        assert [each["detail"] for each in dropped_checks(db)] == [
            "The line no longer gives overhung_element and overhung_radius_mm."
        ]
    with pytest.raises(ForbiddenError):
        grant(store, rule="worm.overhung_load", actor="sue")
    accepted = grant(store, rule="worm.overhung_load", days=None)
    assert (accepted["kind"], accepted["release"]) == ("acceptance", "released")
    assert submit(store, PASSING, BOLT, revision="C").release == "released"
    assert submit(store, PASSING | {"torque_nm": 210}, revision="D").release == "blocked"
    assert submit(store, PASSING | sprocket(500), revision="E").release == "released"
    assert outcomes(store) == {"worm.overhung_load": "fixed"}
    assert submit(store, PASSING, revision="F").release == "released"
    assert verify_store(store).problems == []


@pytest.mark.parametrize("between", [[without(PASSING, "ambient_c")], [], [BOLT | {"id": "belt"}]])
def test_a_revision_in_between_does_not_hide_the_failure(sqlite_store, between):
    submit(sqlite_store, PULLED, IDLER)
    submit(sqlite_store, *between, IDLER, revision="B")
    assert submit(sqlite_store, PASSING, IDLER, revision="C").release == "blocked"
    assert outcomes(sqlite_store) == {"worm.overhung_load": "dropped"}


@pytest.mark.parametrize(("size", "release"), [(50, "blocked"), (42, "blocked"), (80, "released")])
def test_a_larger_part_in_between_does_not_either(sqlite_store, size, release):
    shocked = JOINT | {"shock_torque_nm": 400, "duty": [{"time_s": 1, "speed_rpm": 10, "torque_nm": 15}]}
    assert submit(sqlite_store, shocked).verdict == "fail"
    for revision in "BC":
        assert submit(sqlite_store, shocked | {"part": "WPU-80-100-CR"}, revision=revision).release == "released"
    assert outcomes(sqlite_store) == {}
    last = submit(sqlite_store, without(shocked, "shock_torque_nm") | {"part": f"WPU-{size}-100-CR"}, revision="D")
    assert (last.verdict, last.release) == ("pass", release)
    assert verify_store(sqlite_store).problems == []


def under_shock(size, torque_nm=None):
    """FLEXWAVE ratio 100 stands a shock of 191 Nm in size 50, and of 369 Nm in size 63."""
    duty = [{"time_s": 1, "speed_rpm": 10, "torque_nm": 15}]
    return JOINT | {"part": f"WPU-{size}-100-CR", "shock_torque_nm": torque_nm, "duty": duty}


OTHERS_ID = PASSING | {"id": "J2"}
ON_THE_LARGER_PART = {
    "it fails too": [under_shock(63, 400), under_shock(63, 220)],
    "it fails later": [under_shock(63, 220), under_shock(63, 400), under_shock(63, 220)],
    "the line goes": [under_shock(63, 220), BOLT],
    "the line goes and comes back": [under_shock(63, 220), BOLT, under_shock(63, 220)],
    "another line has its id": [under_shock(63, 220), BOLT, OTHERS_ID],
}


@pytest.mark.parametrize("between", ON_THE_LARGER_PART)
def test_nor_does_anything_that_befalls_the_larger_part(sqlite_store, between):
    for revision, line in zip("ABCD", [under_shock(50, 220), *ON_THE_LARGER_PART[between]], strict=False):
        recorded = submit(sqlite_store, line, IDLER, revision=revision)
    assert recorded.release == "released"
    assert submit(sqlite_store, under_shock(50), IDLER, revision="E").release == "blocked"
    assert outcomes(sqlite_store)["wave.shock_torque"] == "dropped"
    assert submit(sqlite_store, under_shock(50, 80), IDLER, revision="F").release == "released"
    assert verify_store(sqlite_store).problems == []


SHOCK_LIMITS = {50: 191, 63: 369}
SIZES = st.sampled_from(list(SHOCK_LIMITS))
REVISIONS = st.tuples(SIZES, st.sampled_from([80, 220, 220, 400, None]), st.sampled_from(["", "", "", "gone", "cut"]))


def test_no_order_of_revisions_hides_a_shock_that_was_never_mended_on_its_own_part(sqlite_store):
    names = count()

    @settings(max_examples=40)
    @given(st.lists(REVISIONS, min_size=2, max_size=5), SIZES)
    def check(revisions, last_size):
        machine, unmended = f"M{next(names)}", {}
        for number, (size, shock_nm, flaw) in enumerate(revisions):
            line = {"gone": BOLT, "cut": without(under_shock(size, shock_nm), "ambient_c")}.get(flaw)
            submit(sqlite_store, line or under_shock(size, shock_nm), IDLER, machine=machine, revision=str(number))
            if shock_nm and flaw != "gone":
                unmended[size] = shock_nm if shock_nm > SHOCK_LIMITS[size] else 0
        last = submit(sqlite_store, under_shock(last_size), IDLER, machine=machine, revision="last")
        if max(unmended.values(), default=0) > SHOCK_LIMITS[last_size]:
            assert last.release == "blocked"

    check()


def test_a_force_that_is_set_to_0_is_named(sqlite_store):
    submit(sqlite_store, BENT)
    submit(sqlite_store, BENT | {"duty": [each | {"radial_n": 0} for each in BENT["duty"]]}, revision="B")
    assert all("radial_n in duty" in each["detail"] for each in answer(sqlite_store)["dropped"])
    assert outcomes(sqlite_store)["bearing.moment"] == "dropped"


# BP120-60 is rated 508 Nm at 1500 rpm, for the running torque and the starting torque alike.
JERKED = PASSING | {"start_torque_nm": 600}
IN_BETWEEN = {
    "dropped, then failing": [PASSING, OVERLOADED],
    "failing": [OVERLOADED],
    "failing twice": [OVERLOADED, OVERLOADED | {"torque_nm": 800}],
    "failing, then incomplete": [OVERLOADED, without(PASSING, "ambient_c")],
    "failing, then gone": [OVERLOADED, BOLT | {"id": "belt"}],
    "fixed by a larger part, then failing": [JERKED | {"part": "BP155-60"}, OVERLOADED],
}


@pytest.mark.parametrize("between", IN_BETWEEN)
def test_nor_does_another_failure_of_the_same_check(sqlite_store, between):
    for revision, line in zip("ABC", [JERKED, *IN_BETWEEN[between]], strict=False):
        submit(sqlite_store, line, IDLER, revision=revision)
    assert submit(sqlite_store, PASSING, IDLER, revision="D").release == "blocked"
    standing = answer(sqlite_store)
    assert [(each["rule"], each["detail"]) for each in standing["dropped"]] == [
        ("worm.torque", "The line no longer gives start_torque_nm, with which it would still fail.")
    ]
    assert standing["ended_failures"] == []
    assert submit(sqlite_store, JERKED | {"start_torque_nm": 400}, IDLER, revision="E").release == "released"
    assert [each["outcome"] for each in answer(sqlite_store)["ended_failures"]] == ["fixed"]
    assert verify_store(sqlite_store).problems == []


def test_nor_does_a_pack_under_which_the_check_fails_for_a_while(sqlite_store):
    submit(sqlite_store, JERKED)
    submit(sqlite_store, PASSING, revision="B")
    strict = with_overlay({"rules/site.yaml": b"families: [worm]\nmargins: {worm.torque: 3}"})
    activation.activate(sqlite_store, strict, actor="ada", reason="Design manual")
    assert night(sqlite_store)[1]["CV-1"]["after"] == "fail"
    activation.roll_back(sqlite_store, actor="ada", reason="A mistake")
    assert night(sqlite_store)[1]["CV-1"]["release_after"] == "blocked"
    assert outcomes(sqlite_store) == {"worm.torque": "dropped"}


def test_two_hidden_failures_of_one_check_block_as_one_finding_until_both_end(sqlite_store):
    submit(sqlite_store, JERKED)
    submit(sqlite_store, PASSING | sprocket(500) | {"torque_nm": 900}, revision="B")
    submit(sqlite_store, {"id": "belt", "part": "100-234"}, IDLER, revision="D")
    assert [each["rule"] for each in answer(sqlite_store)["blocking"]] == ["worm.torque"]
    assert submit(sqlite_store, PASSING | sprocket(500), IDLER, revision="E").release == "blocked"
    assert grant(sqlite_store, days=None)["release"] == "released"
    assert verify_store(sqlite_store).problems == []


def test_whoever_decides_on_the_later_failure_is_told_of_the_earlier(sqlite_store):
    submit(sqlite_store, JERKED)
    assert answer(sqlite_store)["notices"] == []
    submit(sqlite_store, PASSING | {"torque_nm": 510}, revision="B")
    assert answer(sqlite_store)["notices"] == [
        "worm.torque on line belt also failed earlier, and may be worse than it now shows. "
        "The line no longer gives start_torque_nm."
    ]


def test_a_check_that_keeps_failing_on_the_same_inputs_is_followed_once(sqlite_store):
    for revision, torque_nm in zip("ABCD", (900, 800, 700, 200), strict=True):
        recorded = submit(sqlite_store, PASSING | {"torque_nm": torque_nm}, revision=revision)
    with sqlite_store.read() as db:
        assert (recorded.release, len(ledger_of(db, "CV-1").failures)) == ("released", 1)


def test_nor_does_overtaking_it_in_the_queue(sqlite_store):
    failing, hiding = queue(sqlite_store, PULLED), queue(sqlite_store, PASSING, revision="B")
    record(sqlite_store, result_of(sqlite_store, hiding))
    assert "An earlier revision still waits" in answer(sqlite_store)["reasons"][0]
    record(sqlite_store, result_of(sqlite_store, failing))
    assert (answer(sqlite_store)["release"], outcomes(sqlite_store)) == ("blocked", {"worm.overhung_load": "dropped"})
    assert verify_store(sqlite_store).problems == []


@pytest.mark.parametrize(("rolled_back", "release"), [(False, "blocked"), (True, "released")])
def test_a_rule_that_goes_takes_its_failures_along_only_in_a_rollback(sqlite_store, pack, rolled_back, release):
    submit(sqlite_store, PASSING)
    activation.activate(sqlite_store, site_pack(150), actor="ada", reason="Design manual")
    assert night(sqlite_store)[1]["CV-1"]["after"] == "fail"
    if rolled_back:
        activation.roll_back(sqlite_store, actor="ada", reason="A mistake")
    else:
        assert next(fleet_impact(sqlite_store, pack))["release_after"] == "blocked"
        activation.activate(sqlite_store, pack, actor="ada", reason="Too strict")
    assert night(sqlite_store)[1]["CV-1"]["release_after"] == answer(sqlite_store)["release"] == release
