"""The example client, as its own process, against the API with real workers behind it."""

import json
import os
import socket
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from tests.api.site import as_parts, conveyor, free_port, serving, torque_margin, until
from tests.api.test_machines import CONCESSION
from tests.api.test_validations import BOM, LOADS
from worker.embedded import services
from worker.settings import QueueSettings

CLIENT = [sys.executable, str(Path(__file__).parents[2] / "examples" / "plm_client.py")]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    options = {"database_url": None, "redis_url": None, "nightly_time": None, "sweep_interval_s": 0.5}
    settings = QueueSettings(data_dir=tmp_path_factory.mktemp("data"), webhook_retries_s=(0.1,), **options)
    with services(settings) as reachable, serving(reachable) as running:
        yield running


def environment(url, token, **more):
    return os.environ | {"GEARPROOF_URL": url, "GEARPROOF_TOKEN": token, "NO_PROXY": "127.0.0.1"} | more


def run(site, *arguments, role="submitter"):
    variables = environment(site.url, site.token("plm", role))
    return subprocess.run([*CLIENT, *map(str, arguments)], env=variables, capture_output=True, text=True, timeout=180)


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_the_gate_opens_only_for_a_released_machine(site, tmp_path):
    (tmp_path / "bom.csv").write_bytes(BOM)
    (tmp_path / "loads.csv").write_bytes(LOADS)
    gate = ["gate", tmp_path / "bom.csv", "--loads", tmp_path / "loads.csv", "--machine", "CV-1", "--revision"]
    blocked = run(site, *gate, "A")
    assert (blocked.returncode, blocked.stdout) == (1, "CV-1: fail, blocked\n  drive BP120-60: worm.torque fail\n")
    assert site.quality.post("/v1/decisions", json=CONCESSION).status_code == 201
    conceded = run(site, *gate, "B")
    assert (conceded.returncode, conceded.stdout.splitlines()[0]) == (0, "CV-1: fail, released_by_concession")
    refused = run(site, *gate, "C", role="viewer")
    assert refused.returncode == 2
    assert "needs the role submitter" in refused.stderr


def test_the_gate_outlasts_an_api_that_drops_its_connection(site, tmp_path):
    (bom := tmp_path / "cv.json").write_text(json.dumps(conveyor("CV-2")))
    with socket.create_server(("127.0.0.1", 0)) as dying:
        dying.settimeout(120)
        port = dying.getsockname()[1]
        variables = environment(f"http://127.0.0.1:{port}", site.token("plm", "submitter"))
        client = subprocess.Popen([*CLIENT, "gate", bom], env=variables, stdout=subprocess.PIPE, text=True)
        dying.accept()[0].close()
    try:
        with serving(site.service.settings, port):
            assert client.communicate(timeout=180)[0] == "CV-2: pass, released\n"
    finally:
        client.kill()
    assert (client.wait(), site.get("/v1/machines/CV-2")["revisions"]) == (0, 1)


def test_polling_gives_each_event_once(site, tmp_path):
    def poll():
        return [json.loads(line) for line in run(site, "poll", tmp_path / "cursor").stdout.splitlines()]

    poll()
    done = site.plm.post("/v1/validations", json=conveyor("CV-3"), params={"wait": 120}).json()
    assert [(event["type"], event["data"]["validation"]) for event in poll()] == [
        ("gearproof.report.finished", done["id"])
    ]
    assert poll() == []
    assert site.viewer.get("/v1/events", params={"type": "finished"}).status_code == 422


def test_a_dead_letter_reaches_the_receiver_once_it_is_up_and_forgeries_do_not(site, tmp_path):
    port, received = free_port(), tmp_path / "received"
    address = f"http://127.0.0.1:{port}/"
    webhook = site.admin.post("/v1/webhooks", json={"url": address, "types": ["gearproof.report.finished"]}).json()
    assert "secret" not in site.every("/v1/webhooks")[0]
    site.accept(conveyor("CV-4"))
    until(lambda: site.every("/v1/deliveries", state="dead"))

    variables = environment("", "", GEARPROOF_WEBHOOK_SECRET=webhook["secret"])
    with (
        received.open("w") as output,
        subprocess.Popen([*CLIENT, "listen", str(port)], env=variables, stdout=output) as receiver,
    ):
        try:
            until(lambda: listens(port))
            assert httpx.post(address, json={"id": "unsigned"}, trust_env=False).status_code == 401
            assert site.admin.post("/v1/deliveries/retry", params={"webhook": webhook["id"]}).json() == {"retried": 1}
            until(lambda: site.every("/v1/deliveries", state="delivered"))
        finally:
            receiver.kill()
    assert [json.loads(line)["data"]["machine"] for line in received.read_text().splitlines()] == ["CV-4"]
    assert [site.admin.delete(f"/v1/webhooks/{webhook['id']}").status_code for _ in range(2)] == [204, 404]
    assert site.admin.post("/v1/webhooks", json={"url": "nowhere"}).json()["errors"][0]["pointer"] == "#/url"


def test_the_nightly_run_does_what_impact_foretold(site):
    site.plm.post("/v1/validations", json=conveyor("CV-5", 450), params={"wait": 120})
    overlay = as_parts(torque_margin(1.25))
    items = map(json.loads, site.quality.post("/v1/impact", files=overlay).text.splitlines())
    compared = ("before", "after", "release_before", "release_after", "lines")
    foretold = {item["machine"]: [item[key] for key in compared] for item in items if item["type"] == "machine"}
    assert foretold["CV-5"][:4] == ["pass", "fail", "released", "blocked"]

    def finished(activation):
        path = f"/v1/nightly-runs/{activation.json()['run']}"
        until(lambda: site.get(path)["state"] == "done")
        return path

    activation = site.admin.post("/v1/packs", files=overlay, data={"reason": "More margin"})
    try:
        drift = site.every(f"{finished(activation)}/drift")
        assert {item["machine"]: [item[key] for key in compared] for item in drift} == foretold
        assert [run["started_by"] for run in site.every("/v1/nightly-runs")] == ["ada"]
        [revision] = site.every("/v1/machines/CV-5/revisions")
        assert (revision["verdict"], site.get(f"/v1/validations/{revision['validation']}")["run"]) == ("fail", 1)
        assert f"gearproof_nightly_drifted_machines {len(foretold)}.0" in site.viewer.get("/metrics").text
        assert site.viewer.get("/v1/nightly-runs/2/drift").status_code == 404
    finally:
        finished(site.admin.post("/v1/packs/rollback", json={"reason": "End of the test"}))
    assert site.get("/v1/machines/CV-5/release")["release"] == "released"
