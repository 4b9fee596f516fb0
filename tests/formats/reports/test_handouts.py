"""The brief and the assembly sheet, read back as a person would see them."""

import re

import pytest

from formats.reports import render
from rules.advice.assembly import heading_of_finding, headings
from rules.errors import InputError
from tests.audit.conveyors import PASSING
from tests.formats.reports.samples import RECORD, evaluated, joint, machine
from tests.formats.reports.test_documents import MARKUP, pdf_text


def words(format, report, request, **options):
    if format == "pdf":
        return pdf_text(report, request, **options)
    text = render(format, report, request, **options).decode()
    return " ".join((re.sub(r"<[^>]+>", " ", text) if format == "html" else text).split())


def test_forty_passing_reducers_take_at_most_three_pages():
    parts = ("WPU-50-100-CR", "CSF-40-120-2UH", "WPU-80-100-CR")
    kinds = [PASSING, *(joint("", part=part, holds_load=False) for part in parts)]
    lines = [kinds[n % 4] | {"id": f"Transfer station {n:02}, lift drive, left"} for n in range(40)]
    report, request = evaluated(lines)
    text = pdf_text(report, request, handout="brief")
    assert report.verdict == "pass"
    assert int(re.search(r"Page 1 of (\d+)", text)[1]) <= 3
    assert [n for n in range(40) if f"station {n:02}" not in text] == []
    assert "only a submitted machine can be released" in text


@pytest.mark.parametrize("format", ["pdf", "html", "text"])
def test_the_brief_holds_all_that_a_signature_vouches_for(format):
    text = words(format, *evaluated(machine()), record=RECORD, handout="brief")
    wanted = ["Release Blocked", "wrist", "120 Nm", "107 Nm", "113%", "wave.peak_torque", "ambient_c", "worm.low_speed"]
    wanted += ["NCR-204", "Prototype only", "Not checked", "Backlash", "transcriptions", "Approved", "Signature"]
    assert [each for each in wanted if each not in text] == []


@pytest.mark.parametrize("format", ["pdf", "html", "text"])
def test_a_superseded_brief_has_nowhere_to_sign(format):
    record = RECORD | {"release": None, "superseded": "The machine is now at revision D."}
    text = words(format, *evaluated([PASSING]), record=record, handout="brief")
    assert "now at revision D" in text and "not the machine" in text
    assert "Signature" not in text


@pytest.mark.parametrize("handout", ["brief", "assembly"])
def test_markup_stays_text(handout):
    report, request = evaluated([joint(MARKUP)], machine=MARKUP)
    assert MARKUP in pdf_text(report, request, handout=handout)
    assert b"<script>" not in render("html", report, request, handout=handout)
    with pytest.raises(InputError, match="comes as pdf, html or text, not as xlsx"):
        render("xlsx", report, request, handout=handout)


def test_the_sheet_gives_each_position_its_figures_and_the_design_before_the_catalog():
    fewer_bolts = [{"joint": "internal_gear", "count": 7}]
    lines = [
        PASSING,
        joint("J1"),
        joint("J2"),
        joint("J3", bolts=fewer_bolts),
        joint("J4", 120),
        {"id": "X", "part": "CSF5-50-2XH-F"},
    ]
    text = words("text", *evaluated(lines), handout="assembly")
    _, worm, alike, designed, failing, unknown = re.split(r"belt: BP120-60|J1, J2: WPU|J3: WPU|J4: WPU|X: CSF", text)
    assert all(figure in worm for figure in ("2.5 L", "first 50 hours", "every six months"))
    assert all(figure in alike for figure in ("Sumiplex", "location C", "grade 12.9", "Hold the fixture"))
    assert designed.index("bolts.internal_gear.count = 7") < designed.index("grade 12.9")
    assert "Its verdict is fail" in failing
    assert "No catalog gives instructions" in unknown
    assert "weighs" not in text


@pytest.mark.parametrize("state", ["active", "revoked"])
def test_the_sheet_gives_the_makers_condition_before_the_catalogs_oil(state):
    answer = {"line": "belt", "rule": "worm.low_speed", "kind": "resolution", "reason": "Only with 3.1 l of oil"}
    record = RECORD | {"decisions": [RECORD["decisions"][0] | answer | {"state": state}]}
    slow = PASSING | {"input_speed_rpm": 500}
    text = words("text", *evaluated([slow, slow | {"id": "other"}]), record=record, handout="assembly")
    if state == "active":
        decided, undecided = text.split("other: BP120-60")
        assert decided.index("3.1 l of oil") < decided.index("2.5 L") and "ask quality" not in decided
        assert "ask quality" in undecided and "3.1 l" not in undecided
    else:
        assert "ask quality" in text and "3.1 l" not in text


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (PASSING | {"part": "BP120-61"}, "No check was made against a catalog on: belt."),
        ({"id": "bare", "part": "TQ-090-10"}, "are among the open findings of: bare."),
        ({"id": "screw", "part": "ISO 4762 M6x20"}, "Nothing was checked."),
    ],
)
def test_the_brief_does_not_call_an_unchecked_line_fully_checked(line, said):
    text = words("text", *evaluated([line]), handout="brief")
    assert said in text and "No check was left out" not in text


def test_a_note_that_nothing_places_is_not_lost():
    assert heading_of_finding("site.paint", "note") == headings()[-1]
    assert heading_of_finding("site.paint", "pass") is None
    assert heading_of_finding("grease.change", "note") == "Change intervals and service"
