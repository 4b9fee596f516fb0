import io
import zipfile

import pytest

from formats.reports import FILE_TYPES, render
from tests.formats.reports.samples import evaluated
from tests.formats.reports.test_documents import pdf_text


@pytest.mark.parametrize("format", FILE_TYPES)
def test_even_a_short_report_that_passes_names_whose_figures_it_used(pack, format):
    report, request = evaluated([pack.families[family].example | {"id": family} for family in ("fht", "planetary")])
    if format == "pdf":
        text = pdf_text(report, request)
    elif format == "xlsx":
        text = zipfile.ZipFile(io.BytesIO(render(format, report, request))).read("xl/worksheets/sheet1.xml").decode()
    else:
        text = render(format, report, request, verbose=False).decode()
    assert (report.verdict, "FHT (Fenghua)" in text, "Bonfiglioli" in text) == ("pass", True, True)
