import json

import pytest
from typer.testing import CliRunner

from audit.fleet.exports import find_exports
from gearproof.cli.main import build_app
from tests.api.site import RATED_NM, conveyor, torque_margin
from tests.api.test_validations import BOM, LOADS

APP = build_app(("token", "machines", "fleet", "impact", "pack"))


@pytest.fixture
def gearproof(settings, monkeypatch):
    # The runner's standard error is closed after each call, so no log handler may keep it.
    monkeypatch.setattr("gearproof.cli.common.queue_settings.configure_logging", lambda *_: None)

    def run(*arguments, exits=0):
        options = {"env": {"GEARPROOF_USER": "olga"}, "catch_exceptions": False}
        result = CliRunner().invoke(APP, [*map(str, arguments), "--data", str(settings.data_dir)], **options)
        assert result.exit_code == exits, result.output
        return result

    return run


def folder_of(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data if isinstance(data, bytes) else json.dumps(data).encode())
    return folder


def test_token_create_prints_only_a_token_that_works_until_revoked(gearproof, site):
    [token] = gearproof("token", "create", "erp", "--role", "submitter", "--days", 30).stdout.splitlines()
    me = site.client(token).get("/v1/me").json()
    assert (me["name"], me["role"], me["created_by"]) == ("erp", "submitter", "olga")
    assert me["expires_at"][:10] in gearproof("token", "list").stdout
    assert me["id"] in gearproof("token", "revoke", "erp").stdout
    assert site.client(token).get("/v1/me").status_code == 401
    assert "erp" in gearproof("token", "revoke", "erp", exits=2).stderr


def test_a_command_that_only_reads_does_not_make_a_store(gearproof, settings):
    for command in (("machines", "list"), ("fleet", "summary"), ("impact", "--shipped"), ("pack", "list")):
        assert "There is no store" in gearproof(*command, exits=2).stderr
    assert not settings.data_dir.exists()


def test_machines_and_fleet(gearproof, site):
    site.validated(conveyor("CV-1", 600))
    site.validated(conveyor("[bold]CV-2", 254))
    assert "[bold]CV-2" in gearproof("machines", "list", "--release", "released").stdout
    shown = gearproof("machines", "show", "CV-1").stdout
    assert shown.startswith("CV-1: fail, blocked\n")
    assert "worm.torque" in shown
    used = json.loads(gearproof("fleet", "where-used", "bp120-60", "--format", "json").stdout)
    assert [line["utilisation"] for line in used] == pytest.approx([600 / RATED_NM, 0.5])
    assert "50" in gearproof("fleet", "margins", "--verdict", "pass").stdout.splitlines()[-1]
    assert "must not be empty" in gearproof("fleet", "where-used", "", exits=2).stderr
    gearproof("machines", "retire", "CV-1", "--reason", "Sold")
    assert gearproof("fleet", "summary").stdout.startswith("1 machine in service, 1 retired.")
    assert gearproof("fleet", "parts").stdout.splitlines()[-1].split()[:3] == ["BP120-60", "1", "1"]
    assert "no machine named CV-3" in gearproof("machines", "show", "CV-3", exits=2).stderr


def test_impact_activate_and_rollback(gearproof, site, tmp_path, pack):
    site.validated(conveyor("CV-1", 450))
    site.validated(conveyor("CV-2", 100))
    overlay = folder_of(tmp_path / "site", torque_margin(1.25))
    text = gearproof("impact", overlay, exits=1).stdout
    assert "CV-1 revision A: pass -> fail, released -> blocked" in text
    assert "CV-2" not in text
    assert "CV-2" in gearproof("impact", overlay, "--verbose", exits=1).stdout
    whole = json.loads(gearproof("impact", overlay, "--format", "json", exits=1).stdout)
    lines = gearproof("impact", overlay, "--format", "jsonl", exits=1).stdout.splitlines()
    assert [*whole["changes"], whole["summary"]] == list(map(json.loads, lines))
    assert "No finding would change" in gearproof("impact", "--shipped").stdout

    assert whole["summary"]["pack"][:12] in gearproof("pack", "activate", overlay, "--reason", "More margin").stdout
    assert "already active" in gearproof("pack", "activate", overlay, "--reason", "Again", exits=2).stderr
    assert pack.hash[:12] in gearproof("pack", "rollback", "--reason", "Too strict").stdout
    assert "active, shipped, rollback" in gearproof("pack", "list").stdout
    (tmp_path / "empty").mkdir()
    for wrong in ([tmp_path / "empty"], [tmp_path / "absent"], [], [overlay, "--shipped"]):
        gearproof("pack", "activate", *wrong, "--reason", "Test", exits=2)


def test_loads_are_paired_with_their_bom_by_name(tmp_path):
    names = ["a.csv", "a.loads.csv", "B-export.xlsx", "b_Loads.csv", "c.csv", "c-loads.csv", "c-loads.xlsx"]
    folder_of(
        tmp_path, dict.fromkeys([*names, "downloads.csv", "lost-loads.csv", "~$a.xlsx", "map.yaml", "x.pdf"], b"")
    )
    found = {
        export.bom.name: "refused" if export.problem else export.loads and export.loads.name
        for export in find_exports(tmp_path, tmp_path / "map.yaml")
    }
    assert found == {
        "a.csv": "a.loads.csv",
        "B-export.xlsx": "b_Loads.csv",
        "c.csv": "refused",
        "downloads.csv": None,
        "lost-loads.csv": "refused",
    }


def test_import_goes_through_the_queue_and_takes_only_what_changed(gearproof, tmp_path):
    trace = {"file": "j2.csv", "time": "time [s]", "speed": "speed [rpm]", "torque": "torque [Nm]"}
    joint = {"part": "WPU-50-100-CR", "ambient_c": 25, "mounting": "horizontal", "required_life_h": 100, "trace": trace}
    files = {
        "CV-7.csv": BOM,
        "CV-7.loads.csv": LOADS,
        "RB-6.json": {"lines": [joint]},
        "j2.csv": b"time [s],speed [rpm],torque [Nm]\n0,20,10\n1,20,10\n2,20,10\n",
        "broken.json": b"{",
        "second.json": conveyor("CV-7"),
    }
    folder = folder_of(tmp_path / "exports", files)
    first = gearproof("machines", "import", folder, "--format", "json", exits=2)
    assert {row["file"]: (row["outcome"], row["verdict"]) for row in json.loads(first.stdout)} == {
        "CV-7.csv": ("submitted", "fail"),
        "RB-6.json": ("submitted", "pass"),
        "broken.json": ("refused", None),
        "second.json": ("refused", None),
    }
    assert "Validated 2 of 2 machines" in first.stderr

    for refused in ("broken.json", "second.json"):
        (folder / refused).unlink()
    (folder / "CV-7.loads.csv").write_bytes(LOADS.replace(b",600,", b",300,"))
    assert "2 files: 1 submitted, 1 unchanged." in gearproof("machines", "import", folder).stdout
    machines = json.loads(gearproof("machines", "list", "--format", "json").stdout)
    assert [(each["name"], each["revisions"], each["verdict"]) for each in machines] == [
        ("CV-7", 2, "pass"),
        ("RB-6", 1, "pass"),
    ]
