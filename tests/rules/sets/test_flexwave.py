"""FLEXWAVE lines from end to end. The catalogs print no worked example, so the formulas are recalculated here."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gearproof
from rules.language.pack import shipped_pack

LIGHT = [{"time_s": 1, "speed_rpm": 5, "torque_nm": 2}, {"time_s": 1, "speed_rpm": 0, "torque_nm": 0}]
SITE = {"ambient_c": 25, "mounting": "horizontal", "required_life_h": 10000}


def check(part, duty=LIGHT, **fields):
    line = gearproof.check({"machine": "M", "lines": [{"id": "1", "part": part, "duty": duty} | SITE | fields]})
    line = line.to_dict()["lines"][0]
    return line["verdict"], {finding["rule"]: finding for finding in line["findings"]}


def open_rules(findings):
    return {rule: f["status"] for rule, f in findings.items() if f["status"] in ("fail", "missing", "review")}


@pytest.mark.parametrize("named", [None, "flexwave-cn", "flexwave-us", "flexwave-de"])
def test_every_part_passes_a_light_duty_but_for_the_joint_without_a_figure(named):
    parts = shipped_pack().catalog.editions[named or "flexwave-cn"].parts
    lines = [{"id": part, "part": part, "edition": named, "duty": LIGHT} | SITE for part in parts]
    report = gearproof.check({"machine": "M", "lines": lines})
    stopped = {line.id: line.open for line in report.summaries if line.verdict != "pass"}
    unrated = [part for part in parts if part.startswith("WPU-80-") and part.endswith("-CF")]
    assert unrated
    assert stopped == dict.fromkeys(unrated, (("bolts.internal_gear", "review"),))


@pytest.mark.parametrize("named", ["flexwave-cn", "flexwave-us", "flexwave-de"])
def test_no_message_of_an_ordinary_line_has_a_gap_for_a_figure(named):
    parts = [part for part in shipped_pack().catalog.editions[named].parts if "-80-100-" in part]
    lines = [{"id": p, "part": p, "edition": named, "duty": LIGHT, "load_inertia_kgm2": 1} | SITE for p in parts]
    report = gearproof.check({"machine": "M", "lines": lines}).to_dict()
    messages = [finding["message"] for line in report["lines"] for finding in line["findings"]]
    assert parts
    assert [message for message in messages if "unknown" in message] == []


SEGMENT = st.fixed_dictionaries(
    {
        "time_s": st.floats(0.01, 100),
        "speed_rpm": st.floats(0.1, 60) | st.floats(-60, -0.1),
        "torque_nm": st.floats(1, 200) | st.floats(-200, -1),
        "radial_n": st.floats(1, 5000),
        "axial_n": st.floats(1, 20000),
    }
)


@given(st.lists(SEGMENT, min_size=1, max_size=5), st.floats(0, 200), st.floats(0, 50))
def test_lives_and_moment_follow_the_catalogs_formulas(duty, radial_arm_mm, axial_arm_mm):
    turns = [abs(segment["speed_rpm"]) * segment["time_s"] for segment in duty]

    def mean(name, power):
        return (sum(n * abs(s[name]) ** power for n, s in zip(turns, duty, strict=True)) / sum(turns)) ** (1 / power)

    def moment(radial_n, axial_n):
        return radial_n * (radial_arm_mm / 1000 + 0.0296) + axial_n * axial_arm_mm / 1000

    speed_rpm = sum(turns) / sum(segment["time_s"] for segment in duty)
    radial_n, axial_n = mean("radial_n", 10 / 3), mean("axial_n", 10 / 3)
    rollers_n = radial_n + 2 * moment(radial_n, axial_n) / 0.085
    x, y = (1, 0.45) if axial_n / rollers_n <= 1.5 else (0.67, 0.67)
    expected = {
        "wave.life": 10000 * (82 / mean("torque_nm", 3)) ** 3 * 2000 / (speed_rpm * 80),
        "bearing.moment": moment(max(s["radial_n"] for s in duty), max(s["axial_n"] for s in duty)),
        "bearing.life": 1e6 / (60 * speed_rpm) * (21800 / (1.2 * (x * rollers_n + y * axial_n))) ** (10 / 3),
    }
    arms = {"radial_arm_mm": radial_arm_mm, "axial_arm_mm": axial_arm_mm}
    _, findings = check("WPU-63-80-SRH", duty, load_class="moderate", **arms)
    assert {rule: findings[rule]["value"] for rule in expected} == pytest.approx(expected, rel=1e-4)


def test_a_bearing_loaded_only_at_rest_has_no_life_limit_but_a_static_one():
    duty = [LIGHT[0] | {"axial_n": 0}, {"time_s": 1, "speed_rpm": 0, "torque_nm": 0, "axial_n": 30000}]
    _, findings = check("WPU-50-100-CR", duty, radial_arm_mm=0, axial_arm_mm=0, load_class="uniform")
    assert open_rules(findings) == {"bearing.static_safety": "fail"}
    assert findings["bearing.life"]["value"] is None


def test_six_bolts_on_a_cn_unit_transmit_what_the_cf_unit_does():
    _, thinned = check("WPU-50-100-CN", bolts=[{"joint": "internal_gear", "count": 6}])
    assert thinned["bolts.internal_gear"]["limit"] == pytest.approx(322, abs=1)


@pytest.mark.parametrize(
    ("part", "fields"),
    [
        ("WPU-50-100-CR", {"bolts": [{"joint": "flex_gear", "count": 8}]}),
        ("WPU-50-100-CR", {"bolts": [{"joint": "flex_gear", "pins": True}]}),
        ("WPS-50-100-SR", {"bolts": [{"joint": "output_flange", "tightening_nm": 15}]}),
        ("WPG-50-100-CR", {"grease_g": 20}),
        ("WPU-50-100-SRH", {"fixture_a_mm": 0.02}),
        ("WPC-50-100-CD", {"flange_radius_mm": 1}),
        ("WPU-50-100-CD", {"cam_thickness_mm": 8}),
    ],
)
def test_an_input_that_the_part_has_no_use_for_does_not_pass(part, fields):
    assert open_rules(check(part, **fields)[1]) == {"input.unused": "review"}


@pytest.mark.parametrize(
    ("named", "expected"),
    [
        (None, {"catalog.editions": "review"}),
        ("flexwave-cn", {}),
        ("flexwave-us", {}),
        ("flexwave-de", {"bearing.moment": "fail"}),
    ],
)
def test_a_moment_between_the_editions_limits(named, expected):
    duty = [{"time_s": 1, "speed_rpm": 1, "torque_nm": 5, "radial_n": 800}]
    _, findings = check("WPU-35-100-CN", duty, edition=named, radial_arm_mm=39, axial_arm_mm=0, load_class="uniform")
    assert open_rules(findings) == expected


def test_a_figure_that_another_edition_merely_lacks_is_no_disagreement():
    flange = {"flange_diameter_mm": 34, "flange_radius_mm": 1.4, "flange_thickness_mm": 2.5}
    assert check("WPC-50-100-CN", **flange)[0] == "pass"
    assert open_rules(check("WPC-50-100-CN", edition="flexwave-de", **flange)[1]) == {"fixture.flange": "review"}


@pytest.mark.parametrize(
    ("part", "named"),
    [("WPU-50-160-CN", "flexwave-de"), ("WPC-50-100-CD", "flexwave-de"), ("WPU-50-100-CR", "flexwave-us")],
)
def test_a_part_that_the_named_edition_lacks_does_not_pass(part, named):
    verdict, findings = check(part, edition=named)
    assert (verdict, findings["part.known"]["status"]) == ("review", "review")
