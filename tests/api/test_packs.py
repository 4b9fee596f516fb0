import json

import pytest
from sqlalchemy import select

from audit.database.tables import metadata
from audit.fleet import impact
from audit.packs import changes as pack_changes
from audit.packs.stored import activate_pack, active_pack
from rules.errors import PackError
from rules.language.pack import Pack, with_overlay
from tests.api.site import RATED_NM, as_parts, conveyor, torque_margin
from tests.api.test_machines import CONCESSION


def contents(store):
    with store.read() as db:
        return {table.name: db.execute(select(table)).all() for table in metadata.sorted_tables}


def assess(site, **body):
    answer = site.quality.post("/v1/impact", **body)
    assert answer.status_code == 200, answer.text
    *items, summary = map(json.loads, answer.text.splitlines())
    return {item["machine"]: item for item in items if item["type"] != "progress"}, summary


def activate(site, factor):
    answer = site.admin.post("/v1/packs", files=as_parts(torque_margin(factor)), data={"reason": f"Margin {factor}"})
    assert answer.status_code == 201, answer.text
    return answer.json()["pack"]


def roll_back(site, **body):
    return site.admin.post("/v1/packs/rollback", json={"reason": "Too strict"} | body)


def test_impact_lists_what_would_change_and_touches_nothing(any_site):
    site = any_site
    # With a margin of 1.25, 508 Nm carries 406.4 Nm.
    for name, torque_nm in (("CV-1", 600), ("holds", 406), ("breaks", 407), ("retired", 500)):
        site.validated(conveyor(name, torque_nm))
    site.validated({"machine": "no reducer", "lines": [{"part": "Belt"}]})
    site.accept(conveyor("waiting"))
    site.quality.post("/v1/machines/retired/retire", json={"reason": "Sold"})
    concession = site.quality.post("/v1/decisions", json=CONCESSION).json()
    before = contents(site.store)

    changes, summary = assess(site, files=as_parts(torque_margin(1.25)))
    assert contents(site.store) == before
    assert {name: (each["after"], each["release_before"], each["release_after"]) for name, each in changes.items()} == {
        "CV-1": ("fail", "released_by_concession", "blocked"),
        "holds": ("pass", "released", "released"),
        "breaks": ("fail", "released", "blocked"),
    }
    [finding] = changes["breaks"]["lines"][0]["findings"]
    assert (finding["rule"], finding["cause"]) == ("worm.torque", "rule")
    assert finding["after"]["value"] / finding["after"]["limit"] == pytest.approx(407 * 1.25 / RATED_NM)
    assert [decision["id"] for decision in changes["CV-1"]["lapsing"]] == [concession["id"]]
    counts = ("machines", "machines_changed", "newly_blocked", "decisions_lapsing", "unreported", "verdict_changes")
    assert [summary[name] for name in counts] == [4, 3, 2, 1, 1, {"pass -> fail": 1}]
    assert assess(site, files={"shipped": (None, "true")})[0] == {}


def test_impact_reads_one_chunk_at_a_time_and_goes_on_past_a_damaged_record(site, monkeypatch):
    for number in range(5):
        site.validated(conveyor(f"CV-{number}", 450))
    load_requests, loaded = impact.load_requests, []

    def load_unless_damaged(db, chunk):
        loaded.append(len(chunk))
        if "CV-2" in [validation.machine for validation in chunk]:
            raise impact.IntegrityError("The stored content has been altered.")
        return load_requests(db, chunk)

    monkeypatch.setattr(impact, "load_requests", load_unless_damaged)
    items = impact.fleet_impact(site.store, with_overlay(torque_margin(2)), chunk_lines=2)
    assert (next(items)["machine"], loaded, site.store.engine.pool.checkedout()) == ("CV-0", [2], 0)
    *rest, summary = items
    listed = [(item["type"], item["machine"]) for item in rest if item["type"] != "progress"]
    assert listed == [("machine", "CV-1"), ("error", "CV-2"), ("machine", "CV-3"), ("machine", "CV-4")]
    assert (summary["machines"], summary["errors"], max(loaded)) == (5, 1, 2)


def test_an_activated_pack_judges_new_submissions_until_it_is_rolled_back(any_site, pack):
    site = any_site

    def outcome():
        validation = site.get(f"/v1/validations/{site.validated(conveyor(torque_nm=450))}", detail="none")
        return validation["verdict"], validation["pack"]

    strict = activate(site, 1.25)
    assert outcome() == ("fail", strict)
    assert site.get(f"/v1/packs/{strict[:8]}/overlay")["files"] == {
        "rules/site.yaml": torque_margin(1.25)["rules/site.yaml"].decode()
    }
    assert roll_back(site).json()["pack"] == pack.hash
    assert outcome() == ("pass", pack.hash)
    logged = [(entry["kind"], entry["reason"]) for entry in site.every("/v1/audit/entries", kind="pack", person="ada")]
    assert logged == [
        ("pack.rolled_back", "Too strict"),
        ("pack.activated", "Too strict"),
        ("pack.activated", "Margin 1.25"),
    ]
    assert site.viewer.post("/v1/audit/verify").json()["intact"]


def test_a_second_rollback_goes_further_back_and_never_to_the_pack_just_left(site, pack):
    first, second = activate(site, 1.1), activate(site, 1.2)
    assert [roll_back(site).json()["pack"] for _ in range(2)] == [first, pack.hash]
    assert roll_back(site).status_code == 409
    assert roll_back(site, to=second[:10]).json()["pack"] == second
    assert [roll_back(site, to=to).status_code for to in (second, second[:3], "f" * 64)] == [409, 404, 404]
    history = site.every("/v1/packs")
    assert [each["pack"] for each in history] == [second, pack.hash, first, second, first, pack.hash]
    assert [each["active"] for each in history] == [True, False, False, False, False, False]


def test_a_faulty_overlay_is_refused_with_its_place_and_changes_nothing(site):
    reason, good = {"reason": "Test"}, as_parts(torque_margin(1.1))
    cases = {
        "site.yaml:3": {"files": as_parts(torque_margin(0.5)), "data": reason},
        "path inside the overlay": {"files": as_parts({"rules/../site.yaml": b""}), "data": reason},
        "given twice": {"files": good + good, "data": reason},
        "or shipped=true": {"files": {"reason": (None, "The files were forgotten")}},
        "reason: is required": {"files": good},
    }
    for words, body in cases.items():
        answer = site.admin.post("/v1/packs", **body)
        assert answer.status_code == 422
        assert words in answer.json()["detail"]
    assert len(site.every("/v1/packs")) == 1


def test_an_overlay_that_an_upgrade_has_broken_can_be_replaced(sqlite_store, pack, monkeypatch):
    earlier_release = Pack(pack.files | {"catalog/worm-jp/dropped.csv": ""})
    outdated = "families: [worm]\nmargins:\n  worm.renamed_since: 1.2\n"
    with monkeypatch.context() as before, sqlite_store.write() as db:
        before.setattr("audit.packs.stored.shipped_pack", lambda: earlier_release)
        activate_pack(db, Pack(earlier_release.files | {"site/rules/site.yaml": outdated}), actor="ada", reason="Ours")
    with pytest.raises(PackError, match=r"site\.yaml:3"):
        active_pack(sqlite_store)
    mended = with_overlay(torque_margin(1.2))
    pack_changes.activate(sqlite_store, mended, actor="ada", reason="Mended for the upgrade")
    assert active_pack(sqlite_store).hash == mended.hash
