"""The HTML page and the PDF, read back as a person would see them."""

import shutil
import subprocess

import pytest
import typst

from formats.reports import outline, pdf, render
from tests.browser import lacking
from tests.formats.reports.samples import FIXES, RECORD, evaluated, joint, machine

MARKUP = '<script>alert(1)</script> #panic("x") *b* $x$ {{7*7}}'
CJK = "減速機 减速机"


def pdf_text(report, request, **options):
    if not shutil.which("pdftotext"):
        lacking("pdftotext (poppler-utils) is needed to read the PDF back")
    document = render("pdf", report, request, **options)
    text = subprocess.run(["pdftotext", "-raw", "-", "-"], input=document, capture_output=True, check=True).stdout
    return " ".join(text.decode().split())


def wanted(report):
    """What a report on the sample machine must say."""
    findings = report.line(2)["findings"]
    note, unchecked = (next(f for f in findings if f["status"] == status) for status in ("note", "not_checked"))
    assumed = next(text for finding in findings for text in finding["assumed"])
    stated = ["120 Nm, limit 107 Nm", "113%", "120 ≤ 107", "Peak limit 107", "Nidec", "required_life_h", "NCR-204"]
    return [*stated, "Use WPU-63-100-CR", "1 other line skipped", note["title"], unchecked["title"], assumed]


def test_the_page_is_complete_loads_nothing_and_shows_markup_as_text(tmp_path, browser):
    report, request = evaluated([*machine(), joint(MARKUP, description=CJK)], machine=MARKUP, notices=[MARKUP])
    file = tmp_path / "report.html"
    file.write_bytes(render("html", report, request, record=RECORD, fixes=FIXES))
    page, requests, complaints = browser.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.goto(file.as_uri())
    text = " ".join(page.locator("main").text_content().split())
    assert page.locator("h1").inner_text() == f"{MARKUP}, revision C"
    assert page.locator("script").count() == 0
    assert (requests, complaints) == ([file.as_uri()], [])
    assert [each for each in (*wanted(report), CJK, report.pack.hash) if each not in text] == []


def test_the_pdf_is_complete_and_has_a_place_to_sign():
    report, request = evaluated(machine()[:3], machine=MARKUP)
    text = pdf_text(report, request, record=RECORD, fixes=FIXES)
    assert [each for each in (*wanted(report), MARKUP, "Signature", report.pack.hash) if each not in text] == []


def test_a_stored_report_gives_the_same_pdf_each_time():
    first, second = (render("pdf", *evaluated([joint("J")]), record=RECORD) for _ in range(2))
    assert first == second and b"pdfaid" in first


def test_cjk_text_is_set_where_a_font_has_it():
    if not any("CJK" in family for family in typst.Fonts().families()):
        lacking("Noto Sans CJK (fonts-noto-cjk) is needed to set CJK text")
    text = pdf_text(*evaluated([joint("J", description=CJK)]))
    assert CJK in text and "[U+" not in text


def test_without_a_font_a_character_is_spelt_out_and_the_pdf_says_so(monkeypatch):
    monkeypatch.setattr(pdf, "_fonts", lambda: typst.Fonts(include_system_fonts=False))
    text = pdf_text(*evaluated([joint("J", description="Größe μΩ Привод 減速 \ue000 \U0001f9d1\u200d\U0001f527")]))
    assert "Größe μΩ Привод [U+6E1B][U+901F] [U+E000] [U+1F9D1]" in text and "install Noto Sans CJK" in text


def test_a_long_word_stays_on_the_page():
    assert "".join(pdf_text(*evaluated([joint("J", description="W" * 400)])).split()).count("W" * 400) == 2


@pytest.mark.parametrize("format", ["html", "pdf"])
def test_a_long_document_says_that_only_the_worst_lines_have_a_section(monkeypatch, format):
    monkeypatch.setattr(outline, "DETAILED_LINES", 1)
    arguments = evaluated([joint("wrist"), joint("elbow", 120)])
    text = pdf_text(*arguments) if format == "pdf" else render("html", *arguments).decode()
    assert "Only the 1 worst of the 2 reducers" in text and "wrist" in text
    assert text.count("Inputs as stated") == 1 and "120 ≤ 107" in text
