from urllib.parse import quote

import pytest

from tests.api.site import RATED_NM, conveyor, drive

CONCESSION = {
    "machine": "CV-1",
    "line": "drive",
    "rule": "worm.torque",
    "reason": "A torque limiter is fitted",
    "reference": "TR-7",
    "expires": "2099-01-01",
}


def test_each_submission_is_a_revision_and_two_can_be_compared(any_site):
    site = any_site
    site.validated(conveyor(torque_nm=300))
    site.validated({"machine": "CV-1", "revision": "B", "lines": [drive(600), drive(id="second")]})
    site.accept(conveyor(revision="C"))
    history = [
        (each["number"], each["revision"], each["verdict"]) for each in site.every("/v1/machines/CV-1/revisions")
    ]
    assert history == [(3, "C", None), (2, "B", "fail"), (1, "A", "pass")]
    machine = site.get("/v1/machines/CV-1")
    assert (machine["revision"], machine["revisions"], machine["verdict"]) == ("B", 3, "fail")

    difference = site.get("/v1/machines/CV-1/difference", old=1, new=2)
    assert difference["inputs"] == [{"id": "drive", "field": "torque_nm", "before": 300, "after": 600}]
    assert (difference["added"], difference["removed"]) == (["second"], [])
    assert [(line["before"], line["after"]) for line in difference["lines"]] == [("pass", "fail"), (None, "pass")]
    for new, status in ((3, 409), (4, 404)):
        assert site.viewer.get("/v1/machines/CV-1/difference", params={"old": 1, "new": new}).status_code == status


def test_any_name_can_be_reached_by_its_path(site):
    names = ["RB-6", "RB-6/release", "RB-6%2Frelease", "100% a+b?#", "搬送機 7"]
    for name in names:
        site.accept(conveyor(name))
    for name in names:
        path = "/v1/machines/" + quote(name, safe="")
        assert site.get(path)["name"] == site.get(f"{path}/release")["machine"] == name


def test_machines_are_paged_and_filtered(any_site):
    site = any_site
    for name, torque_nm, part in (("A1", 100, "BP120-60"), ("A2", 600, "BP120-60"), ("B_", 600, "BP135-60")):
        site.validated(conveyor(name, torque_nm, part=part))
    site.accept(conveyor("B4"))

    def names(**filters):
        return sorted(machine["name"] for machine in site.every("/v1/machines", **filters))

    assert names() == ["A1", "A2", "B4", "B_"]
    assert (names(search="a"), names(search="_"), names(search="%")) == (["A1", "A2"], ["B_"], [])
    assert (names(verdict="fail"), names(release="blocked")) == (["A2"], ["A2", "B4"])
    assert names(part="bp135-60") == ["B_"]
    summary = site.get("/v1/fleet")
    assert {name: n for name, n in summary["verdicts"].items() if n} == {"pass": 2, "fail": 1, "pending": 1}
    assert summary["releases"] == {"released": 2, "released_by_concession": 0, "blocked": 2}


def test_where_used_and_margins_follow_the_current_revisions(any_site):
    site = any_site
    site.validated(conveyor("redesigned", 500))
    site.validated(conveyor("redesigned", 500, revision="B", part="BP135-60"))
    site.validated({"machine": "twin", "lines": [drive(100, id="left"), drive(600, id="right"), {"part": "Belt"}]})
    site.validated(conveyor("tight", 450))
    site.validated(conveyor("old", 505))
    site.quality.post("/v1/machines/old/retire", json={"reason": "Out of production"})

    def lines(path, **filters):
        return [(each["machine"], each["line"], each["utilisation"]) for each in site.every(path, **filters)]

    used = [("twin", "right", 600), ("tight", "drive", 450), ("twin", "left", 100)]
    for spelling in ("BP120-60", "ｂｐ１２０‐６０", "bp12*"):
        found = lines("/v1/fleet/where-used", part=spelling)
        assert [line[:2] for line in found] == [line[:2] for line in used]
        assert [line[2] for line in found] == pytest.approx([line[2] / RATED_NM for line in used])
    assert lines("/v1/fleet/where-used", part="BP1_0*") == []
    # B-16 rates size 135 at 697 Nm.
    closest = lines("/v1/fleet/margins", verdict="pass")[:2]
    assert closest == [("tight", "drive", pytest.approx(450 / 508)), ("redesigned", "drive", pytest.approx(500 / 697))]
    parts = [(each["part"], each["machines"], each["lines"]) for each in site.every("/v1/fleet/parts")]
    assert parts == [("BP120-60", 2, 3), ("BP135-60", 1, 1)]


def test_a_retired_machine_is_blocked_until_it_is_submitted_again(site):
    site.validated(conveyor())
    assert site.quality.post("/v1/machines/CV-1/retire", json={"reason": " "}).status_code == 422
    assert site.quality.post("/v1/machines/CV-1/retire", json={"reason": "Sold"}).json()["release"] == "blocked"
    assert site.quality.post("/v1/machines/CV-1/retire", json={"reason": "Sold"}).status_code == 409
    assert (len(site.every("/v1/machines")), len(site.every("/v1/machines", retired=True))) == (0, 1)
    change = site.get("/v1/events", type="gearproof.verdict.changed")["events"][-1]["data"]
    assert (change["release_before"], change["release"]) == ("released", "blocked")
    site.validated(conveyor(revision="B"))
    assert site.get("/v1/machines/CV-1/release")["release"] == "released"


def test_a_concession_releases_a_machine_until_it_is_revoked(any_site):
    site = any_site
    validation_id = site.validated(conveyor(torque_nm=600))
    assert [(each["machine"], each["rule"]) for each in site.every("/v1/review-queue")] == [("CV-1", "worm.torque")]
    granted = site.quality.post("/v1/decisions", json=CONCESSION | {"validation": validation_id}).json()
    assert (granted["actor"], granted["kind"], granted["release"]) == ("quinn", "concession", "released_by_concession")
    gate = site.get(f"/v1/validations/{validation_id}", detail="none")
    assert (gate["verdict"], gate["release"]) == ("fail", "released_by_concession")
    assert site.every("/v1/review-queue") == []
    assert [each["id"] for each in site.every("/v1/decisions", expiring_before="2099-01-01")] == [granted["id"]]

    revoked = site.quality.post(f"/v1/decisions/{granted['id']}/revoke", json={"reason": "It was removed"}).json()
    assert (revoked["release"], site.get(f"/v1/decisions/{granted['id']}")["state"]) == ("blocked", "revoked")
    assert site.get("/v1/machines/CV-1/release")["blocking"][0]["rule"] == "worm.torque"


def test_nobody_decides_on_their_own_submission_even_with_another_token(site):
    site.validated(conveyor(torque_nm=600))
    assert site.person("PLM", "quality").post("/v1/decisions", json=CONCESSION).status_code == 403
    assert site.quality.post("/v1/decisions", json=CONCESSION | {"actor": "ada"}).status_code == 422
    undated = site.quality.post("/v1/decisions", json=CONCESSION | {"expires": None})
    assert undated.json()["errors"][0]["pointer"] == "#/expires"
    assert site.get("/v1/machines/CV-1")["release"] == "blocked"
