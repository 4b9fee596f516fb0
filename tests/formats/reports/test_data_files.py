"""JSON, spreadsheets and JUnit XML, read back by other parsers than wrote them."""

import csv
import io
import json
import zipfile
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from formats.reports import FILE_TYPES, render, workbook
from tests.formats.reports.samples import CONVEYOR, FIXES, RECORD, evaluated, joint, machine

FORMULAS = ("=1+1", "+1", "-1", "@SUM(A1)", " =1", "{=1+1}", "http://example.com", "<r><t>x</t></r>", "_x0041_", "007")


def sheets(data):
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def csv_rows(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def test_json_is_strict_when_a_life_is_unlimited_and_an_input_is_nan():
    unloaded = joint("idle", duty=[{"time_s": 1, "speed_rpm": 5, "torque_nm": 0}])
    data = render("json", *evaluated([unloaded, joint("elbow", float("nan"))]), record=RECORD, fixes=FIXES)
    content = json.loads(data, parse_constant=pytest.fail)
    life = next(finding for finding in content["lines"][0]["findings"] if finding["rule"] == "wave.life")
    assert (life["status"], life["value"]) == ("pass", None)
    assert (content["verdict"], content["record"], content["lines"][1]["fixes"]) == (
        "incomplete",
        RECORD,
        FIXES["elbow"],
    )


def test_both_spreadsheets_hold_every_finding_with_figures_as_numbers():
    report, request = evaluated(machine(), notices=["A notice"])
    count = sum(len(line["findings"]) for line in report.to_dict()["lines"] if line["verdict"] != "skipped")
    book, rows = sheets(render("xlsx", report, request, fixes=FIXES)), csv_rows(render("csv", report, request))
    assert list(book) == ["Report", "Lines", "Findings", "Inputs", "Fixes", "Skipped"]
    assert len(book["Findings"]) - 1 == len([row for row in rows if row["rule"]]) == count
    assert book["Lines"][1][:3] == ["elbow", "WPU-50-100-CR", "fail"]
    assert book["Lines"][1][4:8] == [120, 107, "Nm", pytest.approx(120 / 107)]
    assert ["Rule pack", report.pack.hash] in book["Report"] and ["Notice", "A notice"] in book["Report"]
    assert book["Skipped"][1][:2] == ["screw", "ISO 4762 M6x20"]
    assert (rows[0]["rule"], float(rows[0]["value"]), rows[0]["pack"]) == ("wave.peak_torque", 120, report.pack.hash)
    assert (rows[-2]["message"], rows[-1]["line"], rows[-1]["verdict"]) == ("A notice", "screw", "skipped")


def test_text_never_becomes_a_formula_a_link_or_a_number():
    arguments = evaluated([{"id": text, "part": "screw"} for text in FORMULAS])
    data = render("xlsx", *arguments)
    assert [row[0].rstrip() for row in sheets(data)["Skipped"][1:]] == list(FORMULAS)
    archive = zipfile.ZipFile(io.BytesIO(data))
    assert not any(tag in archive.read(name) for name in archive.namelist() for tag in (b"<f>", b"<f ", b"<hyperlink"))
    assert [row["line"] for row in csv_rows(render("csv", *arguments))][:5] == [f"'{text}" for text in FORMULAS[:5]]


def test_what_excel_cannot_hold_is_continued_or_marked(monkeypatch):
    monkeypatch.setattr(workbook, "_SHEET_ROWS", 3)
    book = sheets(render("xlsx", *evaluated([{"id": n, "part": "screw"} for n in "abc"], notices=["x" * 40_000])))
    assert [row[0] for name in ("Skipped", "Skipped 2") for row in book[name][1:]] == ["a", "b", "c"]
    assert book["Report"][-1][1].endswith("[cut here; 40,000 characters in all]")


@pytest.mark.parametrize(
    ("line", "failures", "errors"),
    [
        (CONVEYOR, 0, 0),
        (joint("J", 108), 1, 0),
        (joint("J", ambient_c=None), 0, 1),
        (CONVEYOR | {"input_speed_rpm": 500}, 0, 1),
        ({"part": "screw"}, 0, 1),
    ],
)
def test_junit_is_green_only_for_a_pass(line, failures, errors):
    root = ElementTree.fromstring(render("junit", *evaluated([line])))
    assert (len(root.findall(".//failure")), len(root.findall(".//error"))) == (failures, errors)
    assert (root.get("failures"), root.get("errors")) == (str(failures), str(errors))
    assert int(root.get("tests")) == len(root.findall(".//testcase")) > 0


ANY_TEXT = st.text(st.characters(exclude_categories=()), max_size=12)
ANY_VALUE = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | ANY_TEXT,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(ANY_TEXT | st.just("time_s"), inner, max_size=2),
    max_leaves=4,
)
FIELDS = st.sampled_from(["id", "part", "description", "item", "quantity", "place", "duty", "bolts", "mechanism"])


@settings(max_examples=15)
@given(st.lists(st.dictionaries(FIELDS | ANY_TEXT, ANY_VALUE, max_size=3), max_size=2), ANY_TEXT)
def test_every_format_renders_any_line(changes, text):
    arguments = evaluated([joint("J", description=text) | change for change in changes], notices=[text])
    files = {format: render(format, *arguments) for format in FILE_TYPES}
    assert json.loads(files["json"])["verdict"].upper() == files["text"].split()[0].decode()
    assert ElementTree.fromstring(files["junit"]).tag == "testsuites"
    assert "Report" in sheets(files["xlsx"]) and files["pdf"].startswith(b"%PDF")
