"""The quick screen and pydantic give a line the same answer."""

import math
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic_core import ValidationError

from bench import fleet
from rules.engine import evaluate
from rules.intake.line_schema import line_validator
from rules.intake.request import parse_request
from rules.intake.screening import Screen, Stated
from rules.language.pack import shipped_pack
from tests.rules.strategies import lines

PACK = shipped_pack()
ODD = [None, True, 0, -0.0, -1, 1.5, 20, 101, 1e12, 2e12, -2e12, 10**400, math.nan, math.inf, np.float64(2), Decimal(2)]
ODD += ["", "12.9", "heavy", "x" * 201, "x" * 2001, "\ud800", b"x", [], {}, (), [{}], [None]]
BOLTS = [
    [{"joint": "output_flange", "count": 8, "pins": None}, {"joint": "internal_gear", "grade": grade}]
    for grade in (12.9, "12.9", 0, -1)
]
BOLTS += [
    [{"joint": "output_flange", **first}, {"joint": "output_flange"}] for first in ({}, {"count": 4.5}, {"count": 4})
]


@pytest.mark.parametrize("family", PACK.catalog.families)
def test_the_screen_takes_no_value_that_pydantic_refuses(family):
    validator = line_validator(PACK.ruleset(family))
    segment = {"time_s": 1, "speed_rpm": 1, "torque_nm": 1}
    tried = [{name: value} for name in [*validator.fields, "other"] for value in ODD + BOLTS]
    tried += [{"duty": [segment | {name: value}]} for name in [*validator.segment_fields, "other"] for value in ODD]
    passed = [tried[number] for number in validator.screen.passed(range(len(tried)), tried).numbers]
    assert len(passed) > len(validator.fields)
    for line in passed:
        try:
            validator.validate(line)
        except ValidationError:
            pytest.fail(f"the screen takes {line}")


def test_ordinary_lines_need_no_closer_look():
    for family in fleet.FAMILY_SHARES:
        screen = line_validator(PACK.ruleset(family)).screen
        assert len(screen.passed(range(100), fleet.lines(100, 1, [family])).numbers) == 100


@st.composite
def spoilt(draw):
    line = dict(draw(lines))
    if draw(st.booleans()):
        line["bolts"] = draw(st.sampled_from(BOLTS))
    if "duty" in line and draw(st.booleans()):
        line["duty"] = draw(st.sampled_from([list, tuple]))(dict(segment) for segment in line["duty"])
    for target in draw(st.lists(st.sampled_from([line, *line.get("duty", ())]), max_size=2)):
        target[draw(st.sampled_from(sorted(target.keys() - {"part"})))] = draw(st.sampled_from(ODD))
    return line


@settings(max_examples=40)
@given(st.lists(spoilt(), min_size=1, max_size=6))
def test_a_report_is_the_same_without_the_screen(lines):
    request = parse_request({"lines": lines})
    screened = evaluate(PACK, request).to_bytes()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Screen, "passed", lambda *_: Stated([], {}))
        assert evaluate(PACK, request).to_bytes() == screened
