import json
import shlex

import pytest
from typer.testing import CliRunner

from audit import clock
from gearproof.cli.main import build_app
from tests.audit.conveyors import PASSING, SLOW, machine_state, submit


@pytest.fixture
def run(sqlite_store, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    app = build_app(("decision", "machines", "fleet", "standard", "check"))

    def invoke(command, code=0):
        environment = {"GEARPROOF_DATA_DIR": "data", "GEARPROOF_USER": "quinn"}
        result = CliRunner().invoke(app, shlex.split(command), env=environment, catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result.stderr if code == 2 else result.stdout

    return invoke


def test_one_answer_is_previewed_recorded_and_found_again(run, sqlite_store, tmp_path):
    for name in ("CV-1", "CV-2", "own"):
        submit(sqlite_store, SLOW, machine=name, submitter="quinn" if name == "own" else "sam")
    (tmp_path / "letter.pdf").write_bytes(b"Approved")
    assert "worm.low_speed" in run("decision queue --grouped")
    assert "filter part" in run("decision queue --machine cv --part WPU")
    answer = "decision resolve-all worm.low_speed --reason Approved --reference L-17 --attach letter.pdf"
    assert "With --yes, it covers 2 findings on 2 machines. Left out: 1." in run(answer, 1)
    assert "No such file" in run(f"{answer} --attach absent.pdf --yes", 2)
    assert "whole id" in run(answer.replace("worm.low_speed", "low_speed"), 2)
    assert machine_state(sqlite_store)[1] == "blocked"
    undecided = clock.stamp(clock.now())
    first, _ = json.loads(run(f"{answer} --machine CV --yes --format json"))["decisions"]
    assert "filter machine" in run(f"{answer} --machine CV --yes", 2)
    assert "Recorded for 2 findings" in run(f"{answer} --machine CV --yes --renew")

    run(f"decision attachments {first['id']} --save letters")
    assert [file.read_bytes() for file in (tmp_path / "letters").iterdir()] == [b"Approved"]
    assert "CV-1 was released" in run(f"machines as-of CV-1 {clock.now():%Y-%m-%d}")
    assert "Resolution for worm.low_speed" in run("machines history CV-1")
    assert "letter.pdf" in run("machines report CV-1 --brief")
    before, since = (
        " ".join(run(f"machines report CV-1 --brief --as-of {time}").split())
        for time in (undecided, clock.stamp(clock.now()))
    )
    assert "the machine was blocked" in before and "was in force" not in before
    assert "the machine was released" in since and "was in force for worm.low_speed" in since
    assert "had no report by" in run("machines report CV-1 --as-of 2001-01-01", 2)
    assert "In all: 3 lines on 3 machines." in run("fleet where-used bp100 --export recall.csv")
    assert len((tmp_path / "recall.csv").read_text("utf-8").splitlines()) == 4


def test_the_standard_is_changed_and_exported_as_an_overlay(run, sqlite_store, tmp_path):
    submit(sqlite_store, PASSING)
    assert "1 machine: pass to fail." in run("standard impact --margin worm.torque=3", 1)
    assert "such as wave.life=1.5" in run("standard impact --margin worm.torque", 2)
    run("standard activate --margin worm.torque=3 --reason Tighter")
    assert [each["factor"] for each in json.loads(run("standard show --format json"))["margins"]] == [3]
    run("standard export site")
    (tmp_path / "belt.json").write_text(json.dumps({"lines": [PASSING]}))
    assert "169.33 Nm" in run("check belt.json --overlay site --brief", 1)
    assert "two files" in run("check belt.json --brief --assembly", 2)
