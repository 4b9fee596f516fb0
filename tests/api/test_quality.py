"""A quality engineer's routes."""

import json
from hashlib import sha256

from audit.quality.attachments import MAX_BYTES
from tests.api.site import conveyor

PAGE = b"<html><script>alert(1)</script></html>"


def test_from_the_queue_to_one_decision_with_its_letter(site):
    for name in ("CV-1", "CV-10", "CV-11"):
        site.validated(conveyor(name, 100, input_speed_rpm=500), site.quality if name == "CV-11" else None)
    [group] = site.get("/v1/review-queue/groups")["items"]
    assert (group["rule"], group["machines"]) == ("worm.low_speed", 3)
    assert [site.get("/v1/review-queue", machine=text)["total"] for text in ("CV-1", "cv", "CV-1*")] == [1, 3, 3]
    assert site.get("/v1/review-queue", machine="cv", part="WPU")["empty"]["filters"] == ["part"]

    findings = site.get("/v1/review-queue", rule=group["rule"])["items"]
    body = {
        "rule": group["rule"],
        "kind": "resolution",
        "reason": "Approved",
        "reference": "L-17",
        "findings": findings,
    }
    preview = site.quality.post("/v1/decision-batches/preview", json=body).json()["items"]
    assert [(row["release"], bool(row["refused"])) for row in preview] == [("released", False)] * 2 + [
        ("blocked", True)
    ]
    refused = site.quality.post("/v1/decision-batches", json=body)
    assert (refused.status_code, [error["place"] for error in refused.json()["errors"]]) == (409, ["CV-11"])
    for broken in (b"{", b'{"rule": 1}'):
        assert site.quality.post("/v1/decision-batches", content=broken).status_code == 422

    def send(content):
        form = {"decision": json.dumps(body | {"findings": findings[:2]})}
        return site.quality.post(
            "/v1/decision-batches", data=form, files={"attachment": ("a.html", content, "text/html")}
        )

    assert send(bytes(MAX_BYTES + 1)).status_code == 413
    assert site.get("/v1/decisions")["items"] == []
    first, _ = send(PAGE).json()["items"]
    assert site.get("/v1/machines/CV-1/release")["decisions"][0]["attachments"][0]["sha256"] == sha256(PAGE).hexdigest()
    address = f"/v1/decisions/{first['id']}/attachments"
    download = site.viewer.get(f"{address}/{sha256(PAGE).hexdigest()}")
    assert (download.content, download.headers["content-type"]) == (PAGE, "application/octet-stream")
    assert download.headers["content-disposition"].startswith('attachment; filename="a.html"')
    assert download.headers["x-content-type-options"] == "nosniff"
    assert len(site.quality.post(address, files={"attachment": ("b.txt", b"Later")}).json()["attachments"]) == 2


def test_quality_may_tighten_the_standard_and_only_an_admin_loosen_it(site):
    site.validated(conveyor(torque_nm=450))
    base, tighter = site.get("/v1/standard")["pack"], {"margins": {"worm.torque": 1.2}}
    tried = site.quality.post("/v1/standard/impact", json=tighter).json()
    assert (tried["impact"]["newly_blocked"], site.get("/v1/standard")["pack"]) == (1, base)
    assert site.quality.post("/v1/standard", json=tighter).status_code == 422
    assert site.quality.post("/v1/standard", json=tighter | {"reason": "Two broke"}).json()["pack"] == tried["pack"]
    assert list(site.get(f"/v1/packs/{tried['pack']}/overlay")["files"]) == ["rules/standard/worm.yaml"]

    looser = {"margins": {"worm.torque": 1}, "reason": "Too strict"}
    assert site.quality.post("/v1/standard", json=looser).status_code == 403
    assert site.admin.post("/v1/standard", json=looser | {"base": base}).status_code == 409
    assert site.admin.post("/v1/standard", json=looser).json()["pack"] == base


def test_a_recall_and_the_two_handouts(site):
    report = site.validated(conveyor())
    assert site.get("/v1/fleet/where-used", part="BP120")["total"]["machines"] == 1
    assert "CV-1,A,released,drive,BP120-60" in site.viewer.get("/v1/fleet/where-used/export?part=BP120").text
    address = f"/v1/validations/{report}/report"
    assert site.viewer.get(address, params={"brief": True}).content.startswith(b"%PDF")
    assert "2.5 L" in site.viewer.get(address, params={"assembly": True, "format": "text"}).text
    for options in ({"format": "csv"}, {"assembly": True}):
        assert site.viewer.get(address, params={"brief": True, **options}).status_code == 422
