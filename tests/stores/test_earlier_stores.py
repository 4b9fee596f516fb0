"""Each folder here is a store as that version wrote it. Never make one again: later versions must read these bytes."""

import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from audit.database.store import Store
from audit.register.reports import load_report
from audit.register.validations import select_validations
from formats.reports import render
from gearproof.cli.main import build_app
from tests.audit.conveyors import submit
from tests.rules.lines import WAVE

each_version = pytest.mark.parametrize(
    "folder", [file.parent for file in sorted(Path(__file__).parent.glob("*/backup.zip"))], ids=lambda path: path.name
)


def succeeds(*words, env=None):
    result = CliRunner().invoke(build_app(), [str(word) for word in words], env=env, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


@each_version
def test_a_backup_restores_verifies_and_shows_its_reports(folder, store_settings):
    env = store_settings.environment()
    succeeds("db", "restore", folder / "backup.zip", env=env)
    trusted = ("--checkpoint", folder / "checkpoint.txt", "--public-key", folder / "public-key.txt")
    succeeds("audit", "verify", *trusted, env=env)
    succeeds("decision", "status", "MX-9 slurry mixer", env=env)
    with Store.open(store_settings) as store, store.read() as db:
        stored = [load_report(db, row.id) for row in db.execute(select_validations()).all()]
    assert len(stored) == {"0.1.0": 8, "0.2.0": 14, "0.2.1": 32}[folder.name]
    assert all(validation.machine.encode() in render("html", report, request) for validation, request, report in stored)
    cells = [report for _, _, report in stored if report.machine == "PC-12 packaging cell"]
    assert {report.verdict for report in cells} == {"fail", "pass"}
    torque = next(finding for finding in cells[0].line(3)["findings"] if finding["rule"] == "worm.torque")
    assert (torque["status"], torque["value"], torque["limit"]) == ("pass", 437.5, 478)
    assert "437.5 ≤ 478 holds" in torque["working"][-1]


@each_version
def test_a_bundle_verifies(folder):
    succeeds("audit", "verify-bundle", folder / "bundle.zip", "--public-key", folder / "public-key.txt")


def test_what_version_0_2_added_is_still_there(tmp_path):
    data = ("--data", tmp_path / "data")
    succeeds("db", "restore", Path(__file__).parent / "0.2.0" / "backup.zip", *data)
    assert "WPU-50-100-CR" in succeeds("items", "list", "4711", *data)
    assert "31" in succeeds("loads", "show", "CV-30 belt line", *data)
    assert "1.01" in succeeds("standard", "show", *data)
    [decision] = re.findall("[0-9a-f-]{36}", succeeds("decision", "list", "--format", "json", *data))[:1]
    succeeds("decision", "attachments", decision, "--save", tmp_path / "letters", *data)
    [letter] = (tmp_path / "letters").glob("*letter.txt")
    assert b"2.5 l of oil" in letter.read_bytes()


def test_what_version_0_2_1_added_is_still_there(tmp_path):
    data = ("--data", tmp_path / "data")
    succeeds("db", "restore", Path(__file__).parent / "0.2.1" / "backup.zip", *data)
    assert "cannot reach them: 6." in succeeds("revalidate", "--show", "last", *data)
    # Size 50 failed on a shock, size 63 mended that, and then the line was removed.
    with Store.open(tmp_path / "data") as store:
        back = submit(store, WAVE | {"id": "J2"}, machine="RB-7 welding arm", revision="E")
    assert (back.verdict, back.release) == ("pass", "blocked")
