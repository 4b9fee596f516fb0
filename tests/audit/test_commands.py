import json
import shlex
import shutil

import pytest
from typer.testing import CliRunner

from gearproof.cli.main import build_app
from tests.audit.conveyors import OVERLOADED, SLOW, submit, tamper


@pytest.fixture
def run(sqlite_store, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    submit(sqlite_store, OVERLOADED, SLOW)
    app = build_app(("audit", "decision", "db"))

    def invoke(command, code=0, user="quinn"):
        environment = {"GEARPROOF_DATA_DIR": "data", "GEARPROOF_USER": user}
        result = CliRunner().invoke(app, shlex.split(command), env=environment, catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result.stderr if code == 2 else result.stdout

    return invoke


def test_checkpoint_and_verify(run, sqlite_store, tmp_path):
    note = run("audit checkpoint")
    (tmp_path / "unix.txt").write_bytes(note.encode())
    (tmp_path / "windows.txt").write_bytes(note.replace("\n", "\r\n").encode("utf-16"))
    key = run("audit public-key").strip()
    verify = f"audit verify --checkpoint unix.txt --checkpoint windows.txt --public-key {key}"
    assert run(verify).startswith("Intact: 4 entries, 4 of them signed.")
    assert json.loads(run("audit prove --entry 2"))["root"] == note.split("\n")[2]
    assert json.loads(run("audit prove --old-size 3"))["size"] == 4

    tamper(sqlite_store, "UPDATE validations SET verdict = 'pass'")
    assert run(verify, 1).startswith("NOT INTACT. The first bad entry is 2.")
    assert json.loads(run("audit verify --format json", 1))["first_bad"] == 2


def test_decide_then_prove_it_to_an_outsider(run, tmp_path):
    assert "worm.low_speed" in run("decision queue --status review")
    assert "CV-1 is blocked" in run("decision status CV-1", 1)
    concede = (
        "decision concede CV-1 belt worm.torque --reason 'Prototype \x1b[2J' --reference DEV-7 --expires 2999-01-01"
    )
    assert "someone else" in run(concede, 2, user="sam")
    concession = json.loads(run(f"{concede} --format json"))
    resolve = "decision resolve CV-1 turner worm.low_speed --reason 'Maker agrees' --reference L-3"
    assert "CV-1 is released by concession" in run(resolve)
    assert "until 2999-01-01 23:59 UTC" in run("decision status CV-1")
    assert concession["id"] in run("decision list --machine CV-1")
    assert run("decision list --expiring 30") == "No decisions.\n"

    found = run("audit search --person quinn --rule worm.torque")
    assert "reference DEV-7" in found and "\x1b" not in found
    assert json.loads(run("audit search --limit 2 --format json"))["next"] == 3
    run("audit export --kind decision -o decisions.jsonl")
    assert len((tmp_path / "decisions.jsonl").read_text().splitlines()) == 2
    assert "byte for byte" in run("audit replay CV-1")

    run(f"audit bundle {concession['validation']} -o evidence.zip")
    (tmp_path / "key.pub").write_text(run("audit public-key"))
    assert "CV-1 is blocked" in run(f"decision revoke {concession['id']} --reason Failed")
    new_key = run("audit rekey --reason Yearly").strip()
    shutil.rmtree(tmp_path / "data")
    assert "released by concession until" in run("audit verify-bundle evidence.zip --public-key key.pub --replay")
    assert "NOT INTACT" in run(f"audit verify-bundle evidence.zip --public-key {new_key}", 1)
    assert not (tmp_path / "data").exists()


def test_every_listing_has_a_json_form(run):
    run("decision resolve CV-1 turner worm.low_speed --reason 'Maker agrees' --reference L-3")
    [waiting] = json.loads(run("decision queue --format json"))["findings"]
    assert (waiting["rule"], waiting["decidable"]) == ("worm.torque", True)
    [decision] = json.loads(run("decision list --all --format json"))["decisions"]
    assert json.loads(run("decision status CV-1 --format json", 1))["decisions"] == [decision]
    assert json.loads(run(f"decision revoke {decision['id']} --reason x --format json"))["state"] == "revoked"
    assert json.loads(run("audit replay CV-1 --format json"))["identical"]
    run("audit bundle CV-1 -o evidence.zip")
    checked = run(f"audit verify-bundle evidence.zip --public-key {run('audit public-key')} --format json")
    assert json.loads(checked)["facts"]["release"] == "blocked"


def test_backup_and_restore(run):
    assert "has schema" in run("db migrate")
    assert "3 log entries" in run("db backup backup.zip")
    assert "Intact: 4 entries" in run("db restore backup.zip --data moved")
    assert json.loads(run("decision status CV-1 --data moved --format json", 1))["verdict"] == "fail"


def test_mistakes_are_explained_and_leave_nothing_behind(run, tmp_path):
    for command, cause in [
        ("audit verify --data typo", "There is no store"),
        ("db backup backup.zip --data typo", "There is no store"),
        ("audit verify --checkpoint absent.txt", "absent.txt: No such file"),
        ("audit verify --public-key a+b+c", "not a public key"),
        ("audit search --since yesterday", "--since: 'yesterday' is not a date"),
        ("audit export --status failed -o out.csv", "must be one of"),
        ("audit replay CV-9", "no validation or machine CV-9"),
        ("audit bundle CV-1 -o absent/evidence.zip", "absent/evidence.zip: No such file"),
        ("audit prove", "either --entry or --old-size"),
        ("decision list --machine CV-9", "no machine named CV-9"),
        ("decision revoke 7 --reason x", "no decision 7"),
        ("decision resolve CV-1 belt worm.torque --reason x --reference y", "takes a concession"),
    ]:
        assert cause in run(command, 2)
    assert [path.name for path in tmp_path.iterdir()] == ["data"]
