"""A long report is worded by column. It must read as it does line by line."""

from random import Random

import numpy as np
import orjson
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bench import fleet
from formats.reports import render
from rules.advice.trials import offers
from rules.engine import evaluate
from rules.findings.by_column import _rounded
from rules.findings.report import Report
from rules.findings.templates import _Blank
from rules.intake.request import parse_request
from rules.language.pack import shipped_pack, with_overlay
from rules.phrases import show

MARGINS = b"families: [flexwave, fht]\nmargins: {wave.peak_torque: 2.5, wave.life: 3}\n"


def mixed_lines(seed):
    """Sound lines, and lines with inputs left out, on other parts, and with damaged cells."""
    random, parts = Random(seed), [offer.part for offer in offers(shipped_pack()) if offer.family != "worm"]
    lines = fleet.lines(150, seed)
    for line in lines[::2]:
        for name in random.sample(sorted(line.keys() - {"id", "part"}), random.randint(0, 2)):
            del line[name]
        if "duty" in line:
            line["part"] = random.choice(parts)
    return lines


@pytest.mark.parametrize(("seed", "overlay"), [(1, {}), (2, {"rules/site.yaml": MARGINS})])
def test_all_three_ways_give_the_same_report(seed, overlay):
    pack = with_overlay(overlay) if overlay else shipped_pack()
    request = parse_request({"lines": mixed_lines(seed)})
    stored = evaluate(pack, request).to_bytes()
    report = Report.from_bytes(stored, pack)
    one_by_one = [report.line(index) for index in range(150)]
    assert report.to_dict()["lines"] == one_by_one
    assert orjson.loads(render("json", report, request))["lines"] == one_by_one


@pytest.mark.parametrize("count", [1, 16, 17, 24])
def test_the_pieces_of_json_join_into_the_document_that_one_call_writes(pack, count):
    request = parse_request({"machine": "A\\u0000", "lines": mixed_lines(3)[:count]})
    report, record = evaluate(pack, request), {"id": "\0"}
    whole = orjson.dumps(report.to_dict() | {"record": record}, option=orjson.OPT_INDENT_2)
    assert render("json", report, request, record=record) == whole + b"\n"


@given(st.lists(st.floats() | st.sampled_from([-0.0, 99_998.7, 99_999, 1e12]), min_size=1), st.sampled_from(["", "%"]))
def test_numbers_read_the_same_by_column(numbers, unit):
    worded = _Blank(np.array(numbers), "number", unit, False).many(np.arange(len(numbers)))
    assert worded.tolist() == [show(number, unit) for number in numbers]


@given(st.lists(st.floats(0, 1e20) | st.integers(10**7, 10**8).map(lambda n: (n + 0.5) / 1e8), min_size=1))
def test_utilisations_round_the_same_by_column(shares):
    assert _rounded(np.array(shares)).tolist() == [float(f"{share:.8g}") for share in shares]
