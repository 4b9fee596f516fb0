import pytest

from formats.reports import render
from tests.formats.reports.samples import CONVEYOR, evaluated, joint
from tests.formats.reports.test_data_files import sheets
from tests.formats.reports.test_documents import pdf_text

SENTENCE = "Not checked for lack of input: bearing loads on J1 and J2; shock on J2 and conveyor."


@pytest.mark.parametrize("format", ["text", "html", "pdf", "xlsx", "csv", "junit"])
def test_every_format_says_what_a_pass_left_out(format):
    report, request = evaluated([joint("J1", shock_torque_nm=80), joint("J2"), CONVEYOR])
    if format == "pdf":
        text = pdf_text(report, request)
    else:
        written = render(format, report, request)
        text = str(sheets(written)["Report"]) if format == "xlsx" else written.decode()
    assert report.verdict == "pass"
    assert SENTENCE in " ".join(text.split())
