import io
import subprocess
import sys

import pytest
from rich.cells import cell_len

from formats.reports.terminal import print_report
from tests.formats.reports.samples import CONVEYOR, FIXES, RECORD, evaluated, joint, machine


@pytest.fixture
def printed(capsys, monkeypatch):
    monkeypatch.delenv("FORCE_COLOR", raising=False)

    def run(lines, **options):
        print_report(*evaluated(lines), **options)
        return capsys.readouterr().out

    return run


def test_the_worst_line_comes_first_and_the_verdict_also_last(printed):
    rows = printed(machine()).splitlines()
    first = rows.index("") + 2
    table = [row.split()[:2] for row in rows[first : rows.index("", first)] if not row.startswith(" ")]
    expected = ["FAIL elbow", "INCOMPLETE base", "REVIEW slow", "PASS conveyor", "PASS wrist"]
    assert [" ".join(row) for row in table] == expected
    assert rows[-1] == "FAIL  5 reducers: 1 fail, 1 incomplete, 1 review, 2 pass. 1 other line skipped."


def test_a_failure_has_its_margin_working_remedy_source_decision_and_fix(printed):
    text = " ".join(printed(machine(), record=RECORD, fixes=FIXES).split())
    for expected in (
        "120 Nm, limit 107 Nm, 113%",
        "120 ≤ 107",
        "Remedy: ",
        "Source: Nidec",
        "NCR-204",
        "not a drop-in",
    ):
        assert expected in text


def test_the_worm_catalogs_worked_example_shows_without_verbose(printed):
    text = printed([CONVEYOR])
    assert "437.5 Nm" in text and "2187.5 N" in text and " 3614" in text


def test_verbose_names_every_finding_and_the_default_only_the_open_ones(printed):
    brief, full = printed(machine()), printed(machine(), verbose=True)
    for finding in evaluated(machine())[0].line(1)["findings"]:
        assert f"[{finding['rule']}]" in full
    assert "[wave.average_torque]" not in brief and "not checked" in brief


def test_checks_that_wait_for_the_same_input_make_one_entry(printed):
    text = printed([joint("J", duty=None)])
    assert text.count("Cannot be checked without duty.") == 1
    assert "wave.average_torque" in text and "wave.peak_speed" in text


def test_skipped_lines_are_counted_and_not_listed(printed):
    text = printed([*({"part": f"screw {number}"} for number in range(100_000)), CONVEYOR])
    assert "100,000 other lines skipped" in text and "screw" not in text and len(text.splitlines()) < 50


def test_a_users_text_cannot_drive_the_terminal_or_forge_a_row(printed):
    text = printed([joint("[red]a[/]", 120, description="x\x1b[2J\x9b1m\u202e\nPASS  forged")])
    assert "[red]a[/]" in text and "x[U+001B][2J[U+009B]1m[U+202E] PASS" in text
    assert not any(row.startswith("PASS") for row in text.splitlines())


class Terminal(io.TextIOWrapper):
    def isatty(self):
        return True


@pytest.mark.parametrize("encoding", ["utf-8", "ascii", "cp932"])
def test_a_narrow_terminal_in_any_encoding(monkeypatch, encoding):
    stream = Terminal(io.BytesIO(), encoding=encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("NO_COLOR", "1")
    print_report(*evaluated([*machine(), joint("肩関節" * 20, 120)]))
    rows = stream.buffer.getvalue().decode(encoding).splitlines()
    assert rows[0].startswith("FAIL  RB-6")
    assert max(map(cell_len, rows)) <= 80


def test_the_terminal_report_loads_none_of_the_document_libraries():
    script = "import sys, formats.reports.terminal; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"jinja2", "typst", "xlsxwriter", "rich.console"} & set(loaded)


def test_past_the_detailed_lines_each_reducer_keeps_its_row(printed, monkeypatch):
    monkeypatch.setattr("formats.reports.terminal.DETAILED_LINES", 1)
    text = " ".join(printed(machine()).split())
    assert "Only the 1 worst of the 5 reducers are shown in detail." in text
    assert "REVIEW slow" in text
    assert "92%" in text.partition("PASS conveyor")[2].partition("PASS wrist")[0]
    assert "[worm.low_speed]" not in text
    assert "[worm.low_speed]" in printed(machine(), verbose=True)
