import math

import numpy as np
import pytest

import gearproof
from tests.rules.lines import WAVE, WORM, findings_of, report_on, segment, without


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"duty": [segment(1, 5, math.nan)]}, "duty[0].torque_nm", "must be a finite number"),
        ({"duty": [segment(1, 5, 5), segment(-2, 5, 5)]}, "duty[1].time_s", "must be at least 0, not -2"),
        ({"duty": []}, "duty", "is empty"),
        ({"duty": [segment(1, 0, 5)]}, "duty", "never turns"),
        ({"duty": [segment(0, 5, 5)]}, "duty", "never turns"),
        ({"duty": [{"time_s": 1, "speed_rpm": 5}]}, "duty[0].torque_nm", "is required"),
        ({"duty": [segment(1, 5, 5, radial=9)]}, "duty[0].radial", "did you mean radial_n?"),
        ({"duty": {"time_s": [1, 1], "speed_rpm": [5], "torque_nm": [5]}}, "duty", "one length"),
        ({"duty": {"time_s": [-1], "speed_rpm": [5], "torque_nm": [5]}}, "duty.time_s", "none negative"),
        ({"shock_torqe_nm": 900}, "shock_torqe_nm", "did you mean shock_torque_nm?"),
        ({"shock_torque_nm": True}, "shock_torque_nm", "must be a number"),
        ({"shock_count": 1.5}, "shock_count", "whole number"),
        ({"thrust_n": 500}, "thrust_n", "does not apply to this family"),
        ({"mounting": "inverted"}, "mounting", "must be 'horizontal', 'output_up' or 'output_down'"),
        ({"edition": "worm-jp"}, "edition", "flexwave-cn"),
        ({"trace": {"file": "log.csv"}}, "trace", "was not supplied"),
        ({"bolts": [{"joint": "output_flange", "count": n} for n in (2, 8)]}, "bolts", "listed twice"),
    ],
)
def test_a_fault_names_line_field_and_cause_and_spares_other_lines(change, field, cause):
    report = report_on({"id": "J2", **WAVE, **change}, WORM)
    assert report.verdicts == ["incomplete", "pass"]
    finding = next(finding for finding in report.line(0)["findings"] if finding["rule"] == "input.valid")
    assert finding["message"].startswith(f"line J2: {field}: ")
    assert cause in finding["message"]


def test_a_duty_that_never_turns_is_still_held_to_the_peak_torque():
    verdict, findings = findings_of(WAVE | {"duty": [segment(1, 0, 108)]})
    assert (verdict, findings["wave.peak_torque"]["limit"], findings["wave.life"]["status"]) == ("fail", 107, "missing")


def test_signs_are_directions():
    verdict, findings = findings_of(WORM | {"input_speed_rpm": -1800, "torque_nm": -350})
    assert (verdict, findings["worm.torque"]["value"]) == ("pass", 437.5)


def test_null_is_absent_in_any_familys_field():
    assert findings_of(WAVE | {"shock_torque_nm": None, "thrust_n": None, "mechanism": None})[0] == "pass"


def test_an_unlimited_life_is_null_with_a_message():
    life = findings_of(WAVE | {"duty": [segment(1, 10, 0)]})[1]["wave.life"]
    assert (life["status"], life["value"], life["utilisation"]) == ("pass", None, 0)
    assert "unlimited" in life["message"].lower()


def test_equal_to_a_limit_passes_despite_the_cube_root():
    duty = [segment(0.1, 3, 52), segment(0.7, 11, -52)]
    assert findings_of(WAVE | {"duty": duty})[1]["wave.average_torque"]["status"] == "pass"
    assert findings_of(WAVE | {"duty": [segment(1, 3, 52.001)]})[1]["wave.average_torque"]["status"] == "fail"


def test_a_repeated_id_is_reported_and_both_lines_are_kept():
    report = report_on({"id": "A", **WORM}, {"id": "A", **WORM}, "text")
    assert [(s.id, s.verdict) for s in report.summaries] == [("A", "pass"), ("A#2", "incomplete"), ("3", "incomplete")]


def test_a_part_that_the_named_edition_lacks_is_not_rated_by_another():
    verdict, findings = findings_of(WAVE | {"edition": "flexwave-us"})
    assert (verdict, list(findings)) == ("review", ["part.known"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"line": []}, "request: line: unknown field; did you mean lines?"),
        ({"lines": {}}, "request: lines: must be a list"),
        ({"machine": "a\0b", "lines": []}, "request: machine: holds a control character"),
        ([], "request: must be an object"),
    ],
)
def test_an_unusable_request_raises(content, message):
    with pytest.raises(gearproof.InputError) as raised:
        gearproof.check(content)
    assert message in str(raised.value)


def test_a_request_without_a_reducer_is_skipped():
    assert gearproof.check({"lines": [{"part": "ISO 4762 M4x12"}]}).verdict == "skipped"


def test_a_rule_that_may_not_apply_asks_only_for_what_decides_it():
    assert findings_of({"part": "WPU-50-100-CR"})[1]["bearing.moment"]["message"] == "Cannot be checked without duty."


def test_an_operating_range_is_no_measure_of_margin():
    at_top_speed, too_slow = report_on(WORM, WORM | {"input_speed_rpm": 450}).summaries
    assert (at_top_speed.limiting, at_top_speed.utilisation) == ("worm.torque", pytest.approx(437.5 / 478))
    assert (too_slow.limiting, too_slow.utilisation) == ("worm.low_speed", None)


def test_a_reducer_in_an_odd_place_is_not_skipped():
    report = report_on({"item": "WPU-35-100-CR"}, {"part": ["WPU-35-100-CR"]}, {"part": "7", "description": "Gearbox"})
    assert report.verdicts == ["incomplete", "incomplete", "review"]


@pytest.mark.parametrize("true", [np.True_, np.array(True)])
def test_numpys_true_is_what_true_is(true):
    def lines(value):
        table = {"kind": "rotary_table", "mass_kg": value, "diameter_mm": 500, "speed_rpm": 15, "accel_time_s": 0.3}
        return [
            WAVE | {"duty": [segment(1, 10, value)]},
            WAVE | {"ambient_c": value},
            without(WAVE, "duty") | {"mechanism": table},
            WORM | {"torque_nm": value},
            WORM | {"holds_load": value, "brake": value},
        ]

    report = report_on(*lines(true))
    assert report.verdicts[:4] == ["incomplete"] * 4
    assert report.to_bytes() == report_on(*lines(True)).to_bytes()
