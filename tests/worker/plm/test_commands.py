"""The commands and the service, with real workers."""

import json
import signal
import subprocess
import sys
from base64 import b64encode

import pytest

from examples.plm.windchill_stand_in import PASSWORD, USER, StandIn, running
from rules.errors import InputError
from tests.api.site import free_port, until
from tests.worker.plm.test_folder import BOM, SHEET, SMALLER
from worker.plm.config import read_config


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    (tmp_path / "in/CV-1.csv").write_text(BOM)
    (tmp_path / "loads.csv").write_text(SHEET)
    (tmp_path / "plm.yaml").write_text("kind: folder\npath: in\nresults: out\nsettle_s: 0.1\nevery_min: 0.01\n")

    def invoke(*arguments, code=0):
        done = subprocess.run([sys.executable, "-m", "gearproof", *arguments], capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return json.loads(done.stdout) if "json" in arguments else done.stdout + done.stderr

    return invoke


def release(folder):
    file = folder / "out/CV-1.json"
    return file.exists() and json.loads(file.read_text())["release"]


def test_under_serve_an_engineer_gives_the_loads_once_and_the_rest_follows(run, tmp_path, monkeypatch):
    monkeypatch.setenv("GEARPROOF_SWEEP_INTERVAL_S", "0.5")
    command = [sys.executable, "-m", "gearproof", "serve", "--plm", "plm.yaml", "--port", str(free_port())]
    with (tmp_path / "log").open("w") as log, subprocess.Popen(command, stdout=log, stderr=log) as serve:
        try:
            until(lambda: release(tmp_path) == "blocked", 300)
            assert run("loads", "set", "cv-1", "loads.csv", "--format", "json")["verdict"] == "pass"
            until(lambda: release(tmp_path) == "released")
            (tmp_path / "in/CV-1.csv").write_text(SMALLER)
            until(lambda: release(tmp_path) == "blocked")
        finally:
            serve.send_signal(signal.SIGINT)
    assert (tmp_path / "out/CV-1.pdf").read_bytes().startswith(b"%PDF-")
    typed = run("loads", "set", "CV-1", "--line", "10", "torque_nm=0.02 kNm", "--format", "json")
    assert (typed["changed"], typed["verdict"]) == (["10"], "pass")
    assert run("plm", "sync", "plm.yaml", "--format", "json")["machines"][0]["outcome"] == "unchanged"
    assert release(tmp_path) == "released"
    assert run("submit", "in/CV-1.csv", "--kept-loads", "--format", "json")["verdict"] == "pass"


def test_a_dry_run_shows_the_reducers_and_leaves_no_trace(run, tmp_path):
    before = sorted(tmp_path.rglob("*"))
    [machine] = run("plm", "sync", "plm.yaml", "--dry-run", "--format", "json")["machines"]
    assert (machine["outcome"], machine["reducers"]) == (
        "submitted",
        [{"line": "10", "part": "BP120-60", "loads": "none"}],
    )
    assert sorted(tmp_path.rglob("*")) == before


def test_no_credential_is_logged_or_stored(run, tmp_path, monkeypatch):
    monkeypatch.setenv("GEARPROOF_LOG_LEVEL", "debug")
    monkeypatch.setenv("WINDCHILL_PASSWORD", PASSWORD)
    with running(StandIn(interfere=lambda path: (500, {"echo": PASSWORD}))) as windchill:
        (tmp_path / "plm.yaml").write_text(f"kind: windchill\nurl: {windchill.url}\nuser: {USER}\n")
        said = run("plm", "sync", "plm.yaml", code=3)
    assert "HTTP 500" in said
    stored = b"".join(file.read_bytes() for file in (tmp_path / "gearproof-data").glob("*") if file.is_file())
    for secret in (PASSWORD.encode(), b64encode(f"{USER}:{PASSWORD}".encode())):
        assert secret not in stored + said.encode()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("kind: foldr", "plm.yaml:1: kind: must be folder, tryton or windchill"),
        ("kind: folder\npath: in\nresult: out", "plm.yaml:3: result: unknown key.*results"),
        ("kind: folder\npath: in\nresults: in/", "results must be another folder"),
        ("kind: tryton\nurl: http://127.0.0.1", "database: is required"),
        (
            "kind: tryton\nurl: http://127.0.0.1\ndatabase: plm\nkey: s3cret",
            "plm.yaml:4: key: a credential does not belong",
        ),
        ("kind: windchill\nurl: http://me:s3cret@127.0.0.1\nuser: me", "url: must hold no user name"),
        ("kind: windchill\nurl: http://127.0.0.1", "give either user"),
        ("- folder", "must be a mapping"),
    ],
)
def test_a_faulty_config_names_the_line_and_quotes_no_secret(tmp_path, text, cause):
    (tmp_path / "plm.yaml").write_text(text)
    with pytest.raises(InputError, match=cause) as caught:
        read_config(tmp_path / "plm.yaml")
    assert "s3cret" not in str(caught.value)
