import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import gearproof
from gearproof.cli.main import COMMANDS, build_app
from tests.rules.lines import WORM

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"


def run(*words):
    return CliRunner().invoke(build_app(), [str(word) for word in words], catch_exceptions=False)


@pytest.mark.parametrize(
    ("change", "code"), [({}, 0), ({"torque_nm": 400}, 1), ({"mounting": "side"}, 3), ({"ambient_c": None}, 3)]
)
def test_check_exits_by_verdict(tmp_path, change, code):
    file = tmp_path / "request.json"
    file.write_text(json.dumps({"machine": "M", "lines": [WORM | change]}))
    result = run("check", file, "--format", "json")
    assert result.exit_code == code
    assert json.loads(result.stdout) == gearproof.check(file).to_dict()


def test_unusable_input_exits_2_with_nothing_on_standard_output(tmp_path):
    result = run("check", tmp_path / "absent.json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "absent.json" in result.stderr


def test_the_examples_give_what_the_readme_says():
    passing, failing = run("check", EXAMPLES / "packaging-cell.yaml"), run("check", EXAMPLES / "palletiser.yaml")
    assert (passing.exit_code, failing.exit_code) == (0, 1)
    assert all(figure in passing.stdout for figure in ("437.5 Nm", "2187.5 N", "3614 N"))
    assert all(text in failing.stdout for text in ("bolts.output_flange", "worm.self_lock", "Add a brake"))


def test_the_demo_fleet_shows_every_verdict():
    verdicts = {gearproof.check(file).verdict for file in (ROOT / "gearproof" / "demo").glob("*.yaml")}
    assert verdicts == {"pass", "fail", "review", "incomplete"}


def test_the_output_files_suffix_picks_the_format(tmp_path):
    assert run("check", EXAMPLES / "packaging-cell.yaml", "-o", tmp_path / "r.html").exit_code == 0
    assert (tmp_path / "r.html").read_text().lower().startswith("<!doctype html>")
    assert run("check", EXAMPLES / "packaging-cell.yaml", "-o", tmp_path / "no" / "r.html").exit_code == 2


def test_select():
    result = run("select", EXAMPLES / "select.yaml", "--format", "json")
    assert (result.exit_code, json.loads(result.stdout)["lines"][0]["candidates"][0]["part"]) == (0, "BP120-60")
    assert "Near miss" in run("select", EXAMPLES / "select.yaml").stdout


@pytest.mark.parametrize(
    ("words", "code", "text"),
    [
        (("rules", "list", "--family", "worm"), 0, "worm.low_speed"),
        (("rules", "show", "worm.low_speed"), 0, "input_speed_rpm > 600"),
        (("rules", "show", "worm.lowspeed"), 2, "did you mean worm.low_speed?"),
        (("rules", "coverage", "600 rpm", "--edition", "worm-jp"), 0, "worm.low_speed"),
        (("rules", "test", "--overlay", EXAMPLES / "overlay"), 0, " 0 faults"),
        (("catalog", "show", "BP120-60"), 0, "478"),
        (("catalog", "show", "WPC-50-100-DC"), 2, "WPC-50-100-CD"),
        (("catalog", "lint"), 0, " 0 defects"),
    ],
)
def test_look_ups(words, code, text):
    result = run(*words)
    assert result.exit_code == code
    assert text in result.output


def test_rules_test_reports_a_site_example_that_disagrees(tmp_path):
    (tmp_path / "rules").mkdir()
    text = (EXAMPLES / "overlay" / "rules" / "company.yaml").read_text()
    (tmp_path / "rules" / "company.yaml").write_text(text.replace("require: not washdown", "require: washdown"))
    result = run("rules", "test", "--overlay", tmp_path)
    assert result.exit_code == 1
    assert "site/rules/company.yaml:22: site.washdown: status is pass, expected review" in result.stdout


def test_help_lists_every_command():
    text = run("--help").stdout
    assert [name for name in COMMANDS if f" {name} " not in text] == []


@pytest.mark.parametrize(
    ("command", "flag"), [("", "--version"), ("check", "--verbose"), ("machines list", "--retired")]
)
def test_help_shows_no_value_after_a_flag(command, flag):
    text = run(*command.split(), "--help").stdout
    assert flag in text and "--help" in text and "<bool>" not in text


@pytest.mark.parametrize("format", ["json", "text"])
def test_a_reader_that_stops_early_leaves_the_exit_code_to_the_verdict(format):
    unread, pipe = os.pipe()
    os.close(unread)
    request = ROOT / "examples" / "packaging-cell.yaml"
    command = [sys.executable, "-m", "gearproof", "check", request, "--format", format]
    with os.fdopen(pipe, "wb") as stdout:
        done = subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_site_row_that_no_check_reads_is_warned_of(tmp_path):
    (table := tmp_path / "site" / "catalog" / "worm-jp" / "ratings.csv").parent.mkdir(parents=True)
    table.write_text("size,ratio,speed_rpm,torque_nm,source\n120,60,1750,400,Letter 7\n")
    (file := tmp_path / "request.json").write_text(json.dumps({"lines": [WORM]}))
    site, data = tmp_path / "site", ("--data", tmp_path / "data")
    for words in (
        ("check", file, "--overlay", site),
        ("pack", "activate", site, "--reason", "Letter 7", *data),
        ("impact", site, *data),
    ):
        assert "ratings.csv:2: no check reads this row: speed_rpm is 1750" in run(*words).stderr
