"""The release gate as a PLM, a quality engineer at the console and someone at a terminal meet it."""

import json
import shutil
import subprocess
from contextlib import closing

import pytest
from typer.testing import CliRunner

from gearproof.cli.main import build_app
from tests.api.console.visitor import Visitor, words
from tests.api.site import as_parts, conveyor, torque_margin
from tests.audit.conveyors import sprocket, tamper
from tests.browser import lacking
from tests.worker.fleet import night, queue_settings, work_through
from worker.upkeep import verify_after_run

ACCEPTANCE = {"line": "drive", "rule": "worm.overhung_load", "reason": "Now a coupling", "reference": "ECO-7"}


@pytest.fixture
def command(site, monkeypatch):
    def run(*words, code=0):
        monkeypatch.setenv("LOGNAME", "quentin")
        result = CliRunner().invoke(build_app(), [*words, "--data", str(site.service.settings.data_dir)])
        assert result.exit_code == code, result.output
        return " ".join(result.output.split())

    return run


def release(site, name="CV-1", **query):
    return site.get(f"/v1/machines/{name}/release", **query)


def test_a_request_says_that_it_goes_back_in_its_body_its_form_or_the_query(site, command):
    site.validated(conveyor())
    site.validated(conveyor("cv\u20111", 900, "B"))
    again = site.plm.post("/v1/validations", json=conveyor()).json()
    assert (again["machine"], again["set_aside"]) == ("CV-1", True)
    site.work(again["id"])
    stored = site.get(f"/v1/validations/{again['id']}")
    assert [stored[name] for name in ("verdict", "release", "superseded")] == ["pass", "blocked", True]
    assert [each["set_aside"] for each in site.every("/v1/machines/cv-1/revisions")] == [True, False, False]
    assert "set aside" in command("machines", "show", "cv-1")
    file = {"bom": ("cv.json", json.dumps(conveyor()))}
    for sent in (
        {"json": conveyor() | {"go_back": True}},
        {"json": conveyor(), "params": {"go_back": True}},
        {"files": file, "data": {"go_back": "true"}},
    ):
        site.work(site.plm.post("/v1/validations", **sent).json()["id"])
        assert (release(site)["release"], release(site)["revision"]) == ("released", "A")
        site.validated(conveyor(torque_nm=900, revision="B") | {"go_back": True})
    for sent in ({"json": conveyor() | {"go_back": "no"}}, {"files": file, "data": {"go_back": "perhaps"}}):
        assert "true or false" in site.plm.post("/v1/validations", **sent).text


def test_a_dropped_check_is_accepted_by_route_page_or_command(site, command):
    for name in ("CV-1", "CV-2", "CV-3"):
        site.validated(conveyor(name, **sprocket(25)))
        site.validated(conveyor(name, revision="B"))
    assert [each["machine"] for each in site.every("/v1/dropped-checks")] == ["CV-1", "CV-2", "CV-3"]
    assert "no longer gives overhung_element" in command("decision", "status", "CV-3", code=1)
    assert "CV-3" in command("decision", "queue")

    assert site.quality.post("/v1/decisions", json=ACCEPTANCE | {"machine": "CV-1"}).json()["release"] == "released"
    with closing(Visitor(site, site.token("quincy", "quality"))) as browser:
        assert "Checks that failed and no longer run" in browser.read("/review")
        form = f"/machine/accept?name=CV-2&validation={release(site, 'CV-2')['validation']}"
        typed = {"check": "worm.overhung_load drive", "reason": "Now a coupling"}
        assert "Now a coupling" in words(browser.send_form(form, **typed, reference=" "))
        assert "Accepted" in words(browser.send_form(form, **typed, reference="ECO-7"))
    said = ("--reason", "Now a coupling", "--reference", "ECO-7")
    assert "CV-3 is released" in command("decision", "accept", "CV-3", "drive", "worm.overhung_load", *said)
    assert (site.every("/v1/dropped-checks"), site.get("/v1/fleet")["releases"]["released"]) == ([], 3)


def test_an_admin_caps_the_term(site, command):
    site.validated(conveyor(torque_nm=900))
    assert site.admin.post("/v1/concession-term", json={"days": 30, "reason": "Manual"}).status_code == 200
    concession = ACCEPTANCE | {"machine": "CV-1", "rule": "worm.torque", "expires": "2099-01-01"}
    assert "at 30 days" in site.quality.post("/v1/decisions", json=concession).json()["errors"][0]["detail"]
    with closing(Visitor(site, site.token("adam", "admin"))) as browser:
        assert "at most 60 days" in words(browser.send_form("/decisions/term", days="60", reason="Manual"))
    assert "60 days" in command("decision", "term")
    assert "no cap" in command("decision", "term", "--lift", "--reason", "Manual")
    assert site.quality.post("/v1/decisions", json=concession).status_code == 201


def test_an_activation_starts_the_run(site, command):
    site.validated(conveyor())
    run = site.admin.post("/v1/packs", files=as_parts(torque_margin(2)), data={"reason": "Manual"}).json()["run"]
    assert site.get(f"/v1/nightly-runs/{run}")["state"] == "running"
    assert [release(site)["stale"], release(site)["release"], release(site, fresh=True)["release"]] == [
        True,
        "released",
        "blocked",
    ]
    assert "stale" in command("decision", "status", "CV-1")
    with closing(Visitor(site, site.token("vic", "viewer"))) as browser:
        assert "The report is stale" in browser.read("/machine", name="CV-1")
    work_through(site.store)
    assert (release(site)["stale"], release(site)["release"]) == (False, "blocked")


def test_the_last_event_gives_the_state_when_revisions_are_queued_together(site):
    site.validated(conveyor(torque_nm=900))
    for validation_id in [site.accept(conveyor(revision=label)) for label in "BC"]:
        site.work(validation_id)
    changes = [each["data"] for each in site.get("/v1/events")["events"] if each["type"].endswith("verdict.changed")]
    assert (changes[-1]["revision"], changes[-1]["release"]) == ("C", "released")


def test_the_night_raises_an_event_for_an_edited_release(site):
    site.validated(conveyor(torque_nm=900))
    tamper(site.store, "UPDATE machines SET release = 'released'")
    assert release(site)["release"] == site.get("/v1/machines")["items"][0]["release"] == "blocked"
    night(site.store)
    verify_after_run(site.store, queue_settings(site.store))
    alarm = site.get("/v1/events")["events"][-1]
    assert alarm["type"] == "gearproof.verification.failed" and "CV-1" in alarm["data"]["problems"][0]


def test_a_superseded_report_is_marked_on_every_page(site):
    if not shutil.which("pdftotext"):
        lacking("pdftotext (poppler-utils) is needed to read the PDF back")

    def pages(validation_id):
        pdf = site.viewer.get(f"/v1/validations/{validation_id}/report", params={"format": "pdf"}).content
        return (
            subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True)
            .stdout.decode()
            .split("\f")[:-1]
        )

    first = site.validated(conveyor())
    assert "superseded" not in "".join(pages(first)).lower()
    site.accept(conveyor(torque_nm=900, revision="B"))
    marked = pages(first)
    assert len(marked) > 1 and all("SUPERSEDED" in page for page in marked) and "Signature" not in "".join(marked)
    assert "Superseded." in site.viewer.get(f"/v1/validations/{first}/report", params={"format": "html"}).text
