from audit.fleet.changes import impact_changes, in_words, night_changes
from audit.packs.changes import activate
from audit.packs.stored import active_pack
from rules.advice.standard import propose
from tests.audit.conveyors import PASSING, grant, submit
from tests.worker.fleet import night


def test_a_night_is_told_worst_first_and_by_cause_as_its_impact_foretold(store):
    # BP120-60 is rated 508 Nm, so a margin of 1.25 leaves 406.4 Nm.
    for name, torque_nm in {"light": 100, "easy": 400, "close": 410, "closer": 500, "conceded": 600}.items():
        submit(store, PASSING | {"torque_nm": torque_nm, "humidity_pct": 40}, machine=name)
    submit(store, PASSING, machine="dry")
    grant(store, machine="conceded")
    assert in_words(night_changes(store, night(store)[0]["id"])) == ["Nothing changed."]

    pack = propose(active_pack(store), {"worm.torque": 1.25}, {"worm:humidity_pct": True}).pack
    foretold = impact_changes(store, pack)
    activate(store, pack, actor="quinn", reason="A tighter standard")
    changes = night_changes(store, night(store)[0]["id"])

    for summary in (foretold, changes):
        assert [(each["before"], each["after"], each["machines"]) for each in summary["verdicts"]] == [
            ("pass", "fail", 2),
            ("pass", "incomplete", 1),
        ]
        assert [
            (group["kind"], group["rule"], [item["machine"] for item in group["items"]]) for group in summary["causes"]
        ] == [
            ("finding", "worm.torque", ["closer", "close"]),
            ("finding", "site.required.humidity_pct", ["dry"]),
            ("decision", "worm.torque", ["conceded"]),
        ]
        assert (summary["newly_blocked"], summary["only_minor"], summary["matters"]) == (4, 2, True)
    assert in_words(changes)[:7] == [
        "2 machines: pass to fail.",
        "1 machine: pass to incomplete.",
        "Newly blocked: 4. Newly released: 0.",
        "",
        "worm.torque: pass to fail, because a rule or margin changed (2 machines, 2 lines)",
        "  the site's margin changed",
        "  On closer and close",
    ]


def test_a_night_in_which_only_figures_moved_does_not_matter(sqlite_store):
    submit(sqlite_store, PASSING)
    activate(sqlite_store, propose(active_pack(sqlite_store), {"worm.torque": 1.1}, {}).pack, actor="q", reason="r")
    changes = night_changes(sqlite_store, night(sqlite_store)[0]["id"])
    assert (changes["matters"], changes["causes"], changes["only_minor"]) == (False, [], 1)


def test_an_impact_says_when_it_includes_a_pack_that_the_fleet_has_not_met(sqlite_store):
    submit(sqlite_store, PASSING)
    pack = propose(active_pack(sqlite_store), {"worm.torque": 3}, {}).pack
    assert impact_changes(sqlite_store, pack)["stale"] == 0
    activate(sqlite_store, pack, actor="q", reason="r")
    assert "has yet to reach 1 machine" in in_words(impact_changes(sqlite_store, pack))[-1]
