"""A restore must never lead to two signed roots for one size of one log."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from audit.database.store import Store
from audit.evidence.backup import backup
from audit.outbox.destinations import WEBHOOK, add_destination, destination_secret
from audit.trail.checkpoints import public_key, sign_checkpoint, signing_fault
from audit.trail.keys import abandoned_checkpoints
from gearproof.cli.main import build_app
from tests.audit.trail.test_checkpoints import add_entries


@pytest.fixture
def run(store_settings, tmp_path, monkeypatch):
    """Runs a command on a new folder with the old key, beside a backup and the checkpoints early, at and late."""
    monkeypatch.chdir(tmp_path)
    with Store.open("lost") as lost:
        for name in ("early", "at", "late"):
            add_entries(lost, 2)
            Path(name).write_text(sign_checkpoint(lost), encoding="utf-8")
            if name == "at":
                backup(lost, Path("backup.zip"))
    store_settings.data_dir.mkdir()
    shutil.copy("lost/signing-key.pem", store_settings.key_path)
    app = build_app(("db", "audit"))

    def run(command, code=0, **options):
        result = CliRunner().invoke(app, command, env=store_settings.environment(), catch_exceptions=False, **options)
        assert result.exit_code == code, result.output
        return result.output

    return run


def name_of(checkpoint):
    return checkpoint.partition("\n")[0]


def test_nothing_is_signed_until_the_last_checkpoint_is_shown(run, store_settings):
    assert "Nothing will be signed yet" in run("db restore -", input=Path("backup.zip").read_bytes())
    assert "may lack signed entries" in run("audit checkpoint -o at", 2)
    assert "has not been settled" in run("audit verify")
    with Store.open(store_settings) as store:
        assert "was restored" in signing_fault(store)
    assert "holds a later one" in run("db settle --checkpoint early", 2)
    with Store.open("another") as another:
        Path("foreign").write_text(sign_checkpoint(another), encoding="utf-8")
    assert "a log that the backup does not know" in run("db settle --checkpoint foreign", 2)
    run("audit checkpoint", 2)
    run("db settle --checkpoint at")
    assert name_of(run("audit checkpoint")) == name_of(Path("at").read_text("utf-8"))


def test_a_backup_that_holds_all_that_was_signed_goes_on_at_once(run):
    Path("forged").write_text(Path("at").read_text("utf-8").replace("\n5\n", "\n4\n"), encoding="utf-8")
    assert "signature does not match" in run("db restore backup.zip --checkpoint forged", 2)
    assert "Nothing will be signed" not in run("db restore backup.zip --checkpoint at")
    run("audit checkpoint -o next")
    run("audit verify --checkpoint at --checkpoint next")


@pytest.mark.parametrize("given_to", ["restore", "settle", "rekey"])
def test_lost_entries_end_the_logs_name_and_their_checkpoint_is_kept(run, store_settings, given_to):
    late = Path("late").read_text("utf-8")
    if given_to == "restore":
        assert "lacks entries that were signed" in run("db restore backup.zip --checkpoint late", 1)
    else:
        run("db restore backup.zip")
    if given_to == "settle":
        assert "cannot keep its name" in run("db settle --checkpoint late", 2)
    if given_to != "rekey":
        assert "cannot keep its name" in run("db settle --checkpoint at", 2)
    run("audit checkpoint", 2)
    run("audit rekey --reason Fire" + " --checkpoint late" * (given_to == "rekey"))
    assert name_of(run("audit checkpoint")) != name_of(late)
    assert "signed entries were given up" in run("audit verify --checkpoint at")
    assert "It is the one that was given" in run("audit verify --checkpoint late", 1)
    with Store.open(store_settings) as store, store.read() as db:
        assert [note for _, note in abandoned_checkpoints(db)] == [late]


def test_a_replaced_key_carries_the_secrets_over(run, store_settings):
    with Store.open(store_settings) as store:
        added = add_destination(store, WEBHOOK, "http://127.0.0.1:1", actor="ada", secret="hush")["id"]
        before = public_key(store)
        store_settings.key_path.rename("old.pem")
        assert f"Add them again: {added}." in run("audit rekey --reason Rotation")
        assert "Add them again" not in run("audit rekey --reason Rotation --old-key old.pem")
        assert (destination_secret(store, added, WEBHOOK), public_key(store) == before) == ("hush", False)


def test_the_documented_backup_line_keeps_the_last_backup_while_the_database_is_down(postgres, tmp_path):
    page = (Path(__file__).parents[3] / "docs/operations.md").read_text("utf-8")
    line = re.search(r"^docker compose exec -T api gearproof (db backup.*)$", page, re.MULTILINE)[1]
    url = postgres.create_database()
    env = {"GEARPROOF_DATABASE_URL": url, "GEARPROOF_DATA_DIR": str(tmp_path / "data")}
    CliRunner().invoke(build_app(("db",)), "db migrate", env=env)

    def documented(**changes):
        variables = os.environ | env | changes | {"PYTHONPATH": str(Path(__file__).parents[3])}
        return subprocess.run(
            f"{sys.executable} -m gearproof {line}", shell=True, cwd=tmp_path, env=variables
        ).returncode

    (tmp_path / "backup.part").write_text("left by a run that was killed")
    assert documented() == 0
    whole = (tmp_path / "backup.zip").read_bytes()
    assert documented(GEARPROOF_DATABASE_URL=url + "/down") == 2
    assert (tmp_path / "backup.zip").read_bytes() == whole
    words = ["db", "restore", str(tmp_path / "backup.zip"), "--data", str(tmp_path / "new")]
    assert CliRunner().invoke(build_app(("db",)), words).exit_code == 0


@pytest.mark.parametrize("store_settings", ["sqlite"], indirect=True)
def test_a_backup_never_replaces_the_database_or_the_key(run):
    for name in ("gearproof.db", "signing-key.pem"):
        assert "is not a backup" in run(f"db backup lost/{name} --replace --data lost", 2)
    run("audit verify --data lost")


def test_a_backup_is_replaced_only_by_a_whole_one(run):
    before = Path("backup.zip").read_bytes()
    run("db backup backup.zip --replace", 2)
    assert Path("backup.zip").read_bytes() == before
    run("db restore backup.zip")
    run("db backup backup.zip --replace")
    assert Path("backup.zip").read_bytes() != before
