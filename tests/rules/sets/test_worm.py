import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gearproof
from rules.advice.selection import select
from rules.intake.request import parse_request
from rules.language.pack import shipped_pack
from tests.catalog.numbers import RATIOS, SIZES
from tests.rules.lines import WORM

# The catalog's worked example: 700 Nm behind a 2:1 chain, all day, with a sprocket 20 mm out.
CONVEYOR = {"id": "conveyor", **WORM}
COUPLED = {"overhung_element": None, "overhung_radius_mm": None, "overhung_offset_mm": None}
SEVERITY = ["pass", "review", "incomplete", "fail"]


def conveyor(**changes):
    return {name: value for name, value in (CONVEYOR | changes).items() if value is not None}


def check(**changes):
    """The verdict and the findings by rule. A change to None leaves the field out."""
    line = gearproof.check({"machine": "CV-1", "revision": "A", "lines": [conveyor(**changes)]}).to_dict()["lines"][0]
    return line["verdict"], {finding["rule"]: finding for finding in line["findings"]}


def test_the_worked_example():
    verdict, findings = check()
    assert verdict == "pass"
    assert (findings["worm.torque"]["value"], findings["worm.torque"]["limit"]) == (437.5, 478)
    assert findings["worm.overhung_load"]["value"] == pytest.approx(2187.5)
    assert findings["worm.overhung_load"]["limit"] == pytest.approx(3614, abs=0.5)


def test_select_picks_the_worked_examples_unit():
    request = parse_request(
        {"machine": "CV-1", "revision": "A", "lines": [conveyor(part=None, family="worm", ratio=60)]}
    )
    assert select(shipped_pack(), request)["lines"][0]["candidates"][0]["part"] == "BP120-60"


@pytest.mark.parametrize(
    ("duty", "factors"),
    [
        ({"load_class": "uniform"}, (0.9, 1, 1.25)),
        ({"load_class": "moderate"}, (1, 1.25, 1.5)),
        ({"load_class": "heavy"}, (1.25, 1.5, 1.75)),
        ({"load_class": "uniform", "starts_per_hour": 10}, (1, 1.25, 1.5)),
        ({"load_class": "moderate", "starts_per_hour": 10}, (1.25, 1.5, 1.75)),
        ({"load_class": "heavy", "starts_per_hour": 10}, (1.5, 1.75, 2)),
        ({"load_class": "fluctuating", "one_direction": True}, (1.25, 1.5, 1.75)),
        ({"load_class": "fluctuating", "one_direction": False}, (1.5, 1.75, 2)),
        ({"load_class": "fluctuating"}, (1.5, 1.75, 2)),
    ],
)
def test_service_factors_step_just_after_two_and_ten_hours(duty, factors):
    short, day, always = factors
    for hours, factor in ((2, short), (2.1, day), (10, day), (10.1, always), (24, always)):
        _, findings = check(torque_nm=100, hours_per_day=hours, **duty)
        assert findings["worm.torque"]["value"] == pytest.approx(100 * factor)


@pytest.mark.parametrize(
    "field",
    [
        "input_speed_rpm",
        "torque_nm",
        "hours_per_day",
        "starts_per_hour",
        "load_class",
        "holds_load",
        "ambient_c",
        "mounting",
    ],
)
def test_each_required_field_is_required(field):
    assert check(**{field: None})[0] == "incomplete"


@pytest.mark.parametrize(
    "change", [{"input_speed_rpm": 0}, {"hours_per_day": 25}, {"overhung_radius_mm": 0}, {"torque_nm": float("nan")}]
)
def test_an_impossible_figure_is_incomplete(change):
    assert check(**change)[0] == "incomplete"


def test_power_alone_sizes_the_unit_and_its_overhung_load():
    verdict, findings = check(torque_nm=None, input_power_kw=1.5)
    assert verdict == "pass"
    assert (findings["worm.power"]["value"], findings["worm.power"]["limit"]) == (1.875, 2.3)
    # 1.5 kW at 65.2% and 30 rpm is 311.33 Nm.
    assert findings["worm.overhung_load"]["value"] == pytest.approx(1.25 * 311.33 / 0.2, rel=1e-4)


def test_a_modest_power_does_not_excuse_too_much_torque():
    assert check(torque_nm=400, input_power_kw=1.5)[0] == "fail"


def test_a_rated_power_that_gives_more_than_the_rated_torque_fails():
    # 66.4 kW is the rating, and at 76.9% and 1200 / 31 rpm it gives 12,597 Nm against 12,200.
    verdict, findings = check(
        part="B350-30", input_speed_rpm=1200, torque_nm=None, input_power_kw=66.4, hours_per_day=8, **COUPLED
    )
    assert (verdict, findings["worm.power"]["status"], findings["worm.torque"]["status"]) == ("fail", "pass", "fail")


@pytest.mark.parametrize(
    ("load", "verdict"),
    [
        ({"input_power_kw": 1.5, "overhung_radius_mm": 50}, "review"),
        ({"shock_torque_nm": 350, "overhung_radius_mm": 50}, "review"),
        ({"part": "BP120E-10", "input_power_kw": 5, **COUPLED}, "fail"),
    ],
)
def test_a_small_running_torque_hides_no_other_load(load, verdict):
    assert check(torque_nm=50, **load | {"input_power_kw": None, "shock_torque_nm": None})[0] == "pass"
    assert check(torque_nm=50, **load)[0] == verdict


@pytest.mark.parametrize("load", [{"torque_nm": 20000}, {"torque_nm": None, "input_power_kw": 400}])
@pytest.mark.parametrize("speed_rpm", [1200, 1500, 1800])
def test_an_overload_still_fails_at_a_speed_that_needs_forced_cooling(load, speed_rpm):
    assert check(part="B400-10", input_speed_rpm=speed_rpm, **load, **COUPLED)[0] == "fail"


def test_an_ordinary_line_of_every_current_form_passes_with_no_gap_in_its_messages(pack):
    parts = [part for part in pack.catalog.editions["worm-jp"].parts if re.fullmatch(r"\D+(80|120)[EB]?-30", part)]
    lines = [conveyor(id=part, part=part, torque_nm=50, hours_per_day=2) for part in parts]
    assert len(lines) > 90
    for line in gearproof.check({"machine": "CV-1", "revision": "A", "lines": lines}).to_dict()["lines"]:
        outdated = re.match(r"[BW]120|AO?\d", line["part"])
        assert line["verdict"] == ("review" if outdated else "pass"), line["part"]
        assert not [finding["rule"] for finding in line["findings"] if "unknown" in finding["message"]]


@pytest.mark.parametrize(("force_n", "status"), [(2350, "pass"), (2351, "review"), (3400, "review"), (3500, "fail")])
def test_a_doubtful_overhung_load_passes_only_within_its_lowest_reading(force_n, status):
    _, findings = check(part="BP100-20", input_speed_rpm=600, hours_per_day=8, overhung_force_n=force_n, **COUPLED)
    assert findings["worm.overhung_load"]["status"] == status


@pytest.mark.parametrize("part", ["BH120-600", "W200-60", "BP120-60-SP", "B120-60", "AO120-60"])
def test_what_the_catalog_does_not_offer_as_standard_is_review(part):
    assert check(part=part)[0] == "review"


def test_a_trailing_b_is_no_brake():
    assert check(part="BP120B-60", holds_load=True)[0] == "pass"
    assert check(part="BP120-60-B", holds_load=True)[0] == "fail"


@pytest.mark.parametrize("change", [{"supply_v": 400}, {"supply_hz": 50}, {"brake_operations": 10}])
def test_motor_data_on_a_bare_unit_is_not_ignored(change):
    assert check(**change)[0] == "review"


@given(
    size=st.sampled_from(SIZES),
    ratio=st.sampled_from(RATIOS),
    speed_rpm=st.floats(50, 1800),
    share=st.floats(0.05, 1.5),
    field=st.sampled_from(["torque_nm", "hours_per_day", "starts_per_hour", "thrust_n", "overhung_offset_mm"]),
    growth=st.floats(1, 3),
)
def test_more_load_never_improves_the_verdict(size, ratio, speed_rpm, share, field, growth):
    line = {
        "part": f"K{size}-{ratio}",
        "input_speed_rpm": speed_rpm,
        "torque_nm": share * 4e-4 * size**3,
        "hours_per_day": 8,
        "starts_per_hour": 5,
        "thrust_n": 40 * size,
        "overhung_offset_mm": 20,
    }
    lighter, heavier = check(**line)[0], check(**line | {field: line[field] * growth})[0]
    assert SEVERITY.index(heavier) >= SEVERITY.index(lighter)
