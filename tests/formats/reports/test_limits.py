"""A minimum and a company's margin, in each form of a report."""

import csv
import io

import pytest

from formats.reports import render
from formats.reports.measures import of_utilisation
from rules.engine import evaluate
from rules.intake.request import parse_request
from rules.language.pack import with_overlay
from tests.formats.reports.samples import JOINT
from tests.formats.reports.test_documents import pdf_text

# At its rated 52 Nm and 2000 rpm in, the catalog gives WPU-50-100-CR a life of 10,000 h.
RATED = {"id": "J", **JOINT, "duty": [{"time_s": 1, "speed_rpm": 20, "torque_nm": 52}]}


@pytest.fixture(scope="module")
def strict_pack():
    return with_overlay({"rules/site.yaml": b"families: [flexwave]\nmargins: {wave.life: 2}\n"})


def judged(pack, required_life_h):
    request = parse_request({"machine": "M", "lines": [RATED | {"required_life_h": required_life_h}]})
    return evaluate(pack, request), request


def text_of(format, *judgement):
    text = pdf_text(*judgement) if format == "pdf" else render(format, *judgement).decode()
    return " ".join(text.replace(",000", "000").replace("</b>", "").split())


@pytest.mark.parametrize(
    ("utilisation", "reading"), [(1, "1× min."), (1.0001, "0.99× min."), (0.4, "2.5× min."), (0, ">99× min.")]
)
def test_a_shortfall_never_reads_as_enough(utilisation, reading):
    drawn = of_utilisation(utilisation, is_minimum=True)
    assert (drawn.reading, drawn.length >= drawn.tick) == (reading, utilisation <= 1)


@pytest.mark.parametrize("format", ["text", "html", "pdf"])
def test_a_life_is_shown_against_a_minimum(pack, format):
    text = text_of(format, *judged(pack, 20_000))
    assert "10000 h, minimum 20000 h" in text and "0.5× min." in text and "200%" not in text


@pytest.mark.parametrize("format", ["html", "pdf"])
def test_a_company_margin_is_not_blamed_on_the_catalog(strict_pack, format):
    text = text_of(format, *judged(strict_pack, 8000))
    assert "company minimum 16000 h" in text and "a limit that the company has set" in text
    assert "past a catalog limit" not in text
    assert "past a catalog limit" in text_of(format, *judged(strict_pack, 10_001))


def test_a_table_says_which_kind_each_limit_is(strict_pack):
    rows = csv.DictReader(io.StringIO(render("csv", *judged(strict_pack, 8000)).decode("utf-8-sig")))
    kinds = {row["rule"]: (row["limit_is"], row["company_margin"]) for row in rows}
    assert (kinds["wave.life"], kinds["wave.peak_torque"]) == (("minimum", "2.0"), ("maximum", ""))
