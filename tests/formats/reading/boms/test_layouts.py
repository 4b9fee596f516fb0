"""The example exports, and the same BOM saved in other ways."""

import csv
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.reading import Upload, read_request
from rules.engine import evaluate
from tests.formats.reading.samples import EXAMPLES, delimited, lines, reading, without, workbook

TURRET = {
    "duty": [
        {"time_s": 0.25, "speed_rpm": 12, "torque_nm": 55},
        {"time_s": 2.5, "speed_rpm": 18, "torque_nm": 28},
        {"time_s": 0.25, "speed_rpm": 12, "torque_nm": -40},
        {"time_s": 1.5, "speed_rpm": 0, "torque_nm": 0},
    ],
    "required_life_h": 12000,
    "ambient_c": 30,
    "mounting": "horizontal",
}
BELT = {"torque_nm": 300, "ambient_c": 30, "mounting": "standard", "input_speed_rpm": 1500, "hours_per_day": 16}
BELT |= {"starts_per_hour": 4, "load_class": "uniform", "holds_load": False}
BOM, LOADS = (
    list(csv.reader((EXAMPLES / name).read_text().splitlines())) for name in ("labeller.csv", "labeller-loads.csv")
)


def loads_of(found):
    names = ("id", "part", "item", "description", "quantity", "place", "within_line", "maker")
    stated = (without(line, *names) for line in found)
    return [loads for loads in stated if loads]


@pytest.mark.parametrize(
    ("bom", "loads", "ids"),
    [
        ("labeller.csv", "labeller-loads.csv", ["1.1", "2.1"]),
        ("solidworks.csv", "labeller-loads.csv", ["1.1", "2.1"]),
        ("aras.json", "labeller-loads.csv", ["1.1", "2.1"]),
        ("odoo.csv", "loads-by-part-number.csv", ["P-3051", "P-3120"]),
        ("sap-cs12.txt", "loads-by-part-number.csv", ["0010.0010", "0020.0010"]),
        ("onshape.json", "labeller-loads.csv", ["A-7100.P-3051", "A-7200.P-3120"]),
        ("teamcenter.xml", "loads-by-part-number.csv", ["10.10", "20.10"]),
        ("inventree.csv", "loads-by-part-number.csv", ["P-3051", "P-3120"]),
    ],
)
def test_each_export_gives_the_same_two_reducers(pack, bom, loads, ids):
    request = read_request(EXAMPLES / bom, pack, loads=EXAMPLES / loads).request
    checked = [
        (line.id, line.part, line.verdict) for line in evaluate(pack, request).summaries if line.verdict != "skipped"
    ]
    assert checked == [(ids[0], "WPU-50-100-CR", "pass"), (ids[1], "BP120-60", "pass")]
    assert loads_of(request.lines) == [TURRET, BELT]
    assert request.machine == ("LB-40" if bom.endswith(".xml") else bom.partition(".")[0])


def test_reducers_without_loads_are_incomplete(pack):
    report = evaluate(pack, read_request(EXAMPLES / "labeller.csv", pack).request)
    assert [line.id for line in report.summaries if line.verdict == "incomplete"] == ["1.1", "2.1"]


def test_a_line_keeps_what_the_bom_says_of_it(pack):
    found = reading(pack, delimited(BOM), machine="LB-40", revision="B")
    assert (found.request.machine, found.request.revision) == ("LB-40", "B")
    assert found.request.lines[-1] == {
        "id": "2.10",
        "part": "P-0444",
        "item": "P-0444",
        "description": "Roller chain 08B-1",
        "quantity": 1,
        "place": "bom.csv row 10",
    }
    assert [use.field for use in found.columns] == ["level", "id", "item", "mpn", "description", "quantity", None]
    assert "Unit Price" in found.request.notices[0]


def full_width(text):
    return "".join(chr(ord(letter) + 0xFEE0) if "!" <= letter <= "~" else letter for letter in text)


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252", "cp932", "gb18030"]),
    separator=st.sampled_from(",;\t|"),
    case=st.sampled_from([str, str.upper, str.title]),
    newline=st.sampled_from(["\r\n", "\n", "\r"]),
    changes=st.sets(st.sampled_from(["decimal comma", "wide", "dashes", "titles", "blanks", "padding", "reversed"])),
)
def test_the_way_of_saving_changes_nothing(pack, encoding, separator, case, newline, changes):
    def cell(text, figure):
        text = case(text.replace(".", ",") if figure and "decimal comma" in changes else text)
        if "wide" in changes and encoding != "cp1252":
            text = full_width(text)
        elif "dashes" in changes and encoding != "cp932":
            text = text.replace("-", "–")
        return f" {text} " if "padding" in changes else text

    def saved(rows, figures):
        rows = [[cell(text, figures and index > 0) for index, text in enumerate(row)] for row in rows]
        rows = [row[::-1] for row in rows] if "reversed" in changes else rows
        rows = [spaced for row in rows for spaced in (row, [], ["", ""])] if "blanks" in changes else rows
        rows = [["Part number", "A-7000"], ["Printed; page 1, of 1"], [], *rows] if "titles" in changes else rows
        return delimited(rows, separator).replace("\r\n", newline).encode(encoding)

    request = reading(pack, saved(BOM, False), loads=saved(LOADS, True)).request
    assert loads_of(request.lines) == [TURRET, BELT]
    named = {line["id"]: identity.part for line in request.lines if (identity := pack.catalog.identify(line["part"]))}
    assert named == {"1.1": "WPU-50-100-CR", "2.1": "BP120-60"}


@pytest.mark.parametrize("order", [("BOM", "Loads", "Notes"), ("Notes", "Loads", "BOM")])
def test_a_workbook_with_a_loads_sheet(pack, order):
    typed = [[row[0], *(float(c) if c[-1:].isdigit() else c for c in row[1:])] for row in LOADS]
    sheets = {"BOM": BOM, "Loads": typed, "Notes": [["Description"], ["Released for the pilot run"]]}
    request = reading(pack, workbook({name: sheets[name] for name in order})).request
    assert loads_of(request.lines) == [TURRET, BELT]
    assert any("Notes was not read" in notice for notice in request.notices)


def test_tables_saved_as_json_records(pack):
    bom = json.dumps([dict(zip(BOM[2], row, strict=True)) for row in BOM[3:]])
    loads = json.dumps([dict(zip(LOADS[0], row, strict=True)) for row in LOADS[1:]])
    assert loads_of(lines(pack, bom, "bom.json", loads=Upload("loads.json", loads.encode()))) == [TURRET, BELT]


def test_loads_keyed_by_position_in_json(pack):
    loads = Upload("loads.json", json.dumps({"1.1": TURRET, "2.1": BELT}).encode())
    assert loads_of(lines(pack, delimited(BOM), loads=loads)) == [TURRET, BELT]


@pytest.mark.parametrize("top", ["lines", "bom"])
def test_a_nested_bom_with_its_loads_inside(pack, top):
    turret = {"id": "1.1", "part_number": "P-3051", "mpn": "WPU-50-100-CR", **TURRET}
    belt = {"id": "2", "name": "Worm reducer BP120-60", "loads": BELT}
    document = {"machine": "LB-40", top: [{"id": "1", "name": "Turret", "children": [turret]}, belt]}
    request = reading(pack, json.dumps(document), "bom.json").request
    assert (request.machine, [line["id"] for line in request.lines]) == ("LB-40", ["1", "1.1", "2"])
    assert loads_of(request.lines) == [TURRET, BELT]
