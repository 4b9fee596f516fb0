"""Each kind of doubt about the inputs, on every family that it applies to."""

import numpy as np
import pytest

from rules.errors import PackError
from rules.findings.report import Report
from rules.language.pack import shipped_pack, with_overlay
from tests.rules.lines import WORM, findings_of, report_on, segment, without

PACK = shipped_pack()
REST = segment(3, 0, 0)
TO_AND_FRO = [segment(1, 15, 20), REST, segment(1, -15, 20), REST]
HOIST = {"kind": "hoist", "mass_kg": 20, "diameter_mm": 200, "speed_m_s": 0.1, "efficiency_pct": 95}
HOIST |= {"accel_time_s": 1, "constant_time_s": 4, "dwell_time_s": 5}
ARM = {"kind": "robot_joint", "mass_kg": 3, "arm_mm": 300, "incline_deg": 0, "speed_rpm": 10}
ARM |= {"accel_time_s": 0.5, "constant_time_s": 1, "dwell_time_s": 1}
cycle_families = pytest.mark.parametrize("family", PACK.cycle_families)


def line_of(family, **fields):
    line = PACK.families[family].example | {"duty": TO_AND_FRO, "load_class": "uniform"} | fields
    return without(line, "duty") if "mechanism" in fields else line


def open_rules(line):
    return dict(report_on(line).summaries[0].open)


@cycle_families
@pytest.mark.parametrize(
    ("fields", "rule", "status"),
    [
        ({"duty": [*TO_AND_FRO, segment(1, 0, 20)]}, "implied.holds_load", "missing"),
        ({"radial_arm_mm": 50}, "implied.forces", "missing"),
        ({"shock_time_s": 0.1}, "implied.shock_torque", "missing"),
        ({"mechanism": HOIST | {"drive_ratio": 2}, "brake": True}, "implied.drive_element", "missing"),
        ({"mechanism": ARM, "radial_arm_mm": 10}, "agree.mounting", "missing"),
        ({"swing_deg": 200}, "agree.swing", "review"),
        ({"one_direction": True}, "agree.direction", "review"),
        ({"continuous_run_min": 1, "duty": [segment(200, 15, 20), segment(900, 0, 0)]}, "agree.running_time", "review"),
        ({"load_inertia_kgm2": 50}, "agree.inertia", "review"),
        ({"motor_torque_nm": 100}, "motor.overload", "review"),
        ({"motor_torque_limit_nm": 0.1}, "motor.limit_drives_load", "fail"),
        ({"brake_torque_nm": 100}, "brake.inertias", "missing"),
        ({"brake_torque_nm": 100, "motor_inertia_kgcm2": 1, "load_inertia_kgm2": 5}, "brake.emergency_stop", "fail"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_doubt_is_found_in_every_family(family, fields, rule, status):
    assert open_rules(line_of(family)) == {}
    finding = findings_of(line_of(family, **fields))[1][rule]
    assert (finding["status"], bool(finding.get("lacking"))) == (status, status == "missing")


@cycle_families
def test_a_torque_limit_settles_a_strong_motor(family):
    limit_nm = 60 / PACK.catalog.edition_for(part := line_of(family)["part"]).attributes(part)["ratio"]
    assert open_rules(line_of(family, motor_torque_nm=100, motor_torque_limit_nm=limit_nm, efficiency_pct=70)) == {}


@cycle_families
def test_a_contradiction_names_both_fields_and_both_values(family):
    message = findings_of(line_of(family, mechanism=ARM, axial_arm_mm=20))[1]["agree.arm"]["message"]
    assert all(word in message for word in ("axial_arm_mm", "20 mm", "mechanism's arm_mm", "300 mm"))


@cycle_families
def test_a_short_arm_does_not_lessen_the_mechanisms_moment(family):
    line = line_of(family, mechanism=ARM, mounting="output_up", radial_arm_mm=10)
    typed, derived = (findings_of(each)[1]["bearing.moment"]["value"] for each in (line | {"axial_arm_mm": 0}, line))
    assert typed == derived > 3 * 9.8 * 0.3


@cycle_families
def test_the_pull_of_a_belt_reaches_the_bearing(family):
    line = line_of(family, mechanism=HOIST | {"drive_ratio": 2}, brake=True, overhung_element="v_belt")
    moments = [
        findings_of(line | {"overhung_radius_mm": 50, "radial_arm_mm": arm_mm})[1]["bearing.moment"]["value"]
        for arm_mm in (10, 20)
    ]
    # The drum takes 20 kg x (9.80665 + 0.1) m/s² x 0.1 m / 0.95, and the pulley half of that.
    assert (moments[1] - moments[0]) / 0.01 == pytest.approx(1.5 * 10.428 / 0.05, rel=1e-4)


def test_a_stop_on_the_brake_loads_the_bolts_whatever_shock_is_typed():
    stop = {"brake_torque_nm": 2, "motor_inertia_kgcm2": 1, "load_inertia_kgm2": 3, "shock_torque_nm": 30}
    findings = findings_of(line_of("flexwave", part="WPC-50-100-CR", **stop))[1]
    # Three quarters of 200 Nm, against 191 Nm for the gear and 126 Nm for its bolts.
    assert [(findings[r]["status"], findings[r]["value"]) for r in ("brake.emergency_stop", "bolts.flex_gear")] == [
        ("pass", 150),
        ("fail", 150),
    ]


def test_a_worm_unit_feels_more_of_its_brake_than_a_gear_without_losses():
    stop = {"brake_torque_nm": 20, "motor_inertia_kgcm2": 100, "load_inertia_kgm2": 36}
    finding = findings_of(WORM | stop)[1]["brake.emergency_stop"]
    # Equal inertias would share 1200 Nm evenly. At an efficiency of 65.2%, 46.6% comes back through the worm.
    assert (finding["status"], finding["value"]) == ("review", pytest.approx(1200 / 1.466, rel=1e-3))


@cycle_families
def test_a_logged_cycle_with_noise_raises_no_doubt(family):
    phase = 2 * np.pi * np.arange(8000) / 4000
    speed_rpm = 15 * np.sin(phase) ** 3 + np.random.default_rng(1).normal(0, 0.02, len(phase))
    torque_nm = 20 * np.sin(phase) ** 2 * np.cos(phase)
    duty = {"time_s": np.full(len(phase), 0.002), "speed_rpm": speed_rpm, "torque_nm": torque_nm}
    # 15 rpm x 6 x 4 s x 4 / (3 pi).
    assert open_rules(line_of(family, duty=duty, swing_deg=153, one_direction=False, load_inertia_kgm2=4)) == {}


@cycle_families
@pytest.mark.parametrize(("hunting_s", "rules"), [(0.02, {"implied.holds_load": "missing"}), (0.1, {})])
def test_a_servo_that_hunts_about_its_position_holds_a_load(family, hunting_s, rules):
    # At 0.2 rpm these moves are 0.024° and 0.12°.
    hunting = [segment(hunting_s, 0.2, 20), segment(hunting_s, -0.2, 20)] * 20
    assert open_rules(line_of(family, duty=[segment(4, 15, 20), segment(4, -15, 20), *hunting])) == rules


@pytest.mark.parametrize("family", ["flexwave", "fht"])
def test_a_motor_with_ample_torque_needs_no_efficiency(family):
    line = line_of(family, part={"flexwave": "WPU-50-100-CR", "fht": "CSF-25-100-2UH"}[family], motor_torque_nm=1.2)
    assert open_rules(line) == {}
    # Without losses the load needs 0.2 Nm.
    for changes in ({"motor_torque_nm": 0.6}, {"ambient_c": 5}):
        assert open_rules(line | changes)["motor.drive_torque"] == "review"


def test_an_overlay_tightens_a_spell_and_cannot_lengthen_one():
    line = line_of("flexwave", duty=[segment(6, 1, 60), segment(20, 20, 10)])
    pack = with_overlay({"rules/a.yaml": b"families: [cycle]\nmargins: {spell.torque: 2}"})
    assert findings_of(line)[0] == "pass"
    finding = findings_of(line, pack)[1]["spell.torque"]
    assert (finding["status"], finding["value"], finding["limit"]) == ("review", 6, 5)
    with pytest.raises(PackError, match=r"site/rules/a\.yaml:2: allowed_overload_s is already defined"):
        with_overlay({"rules/a.yaml": b"families: [fht]\nquantities: {allowed_overload_s: 600}"})


def test_a_report_says_which_weighty_checks_had_no_input():
    unloaded = [row | {"radial_n": 0} for row in TO_AND_FRO]
    stop = {"brake_torque_nm": 1, "motor_inertia_kgcm2": 1, "load_inertia_kgm2": 1}
    report = report_on(
        *(line_of(family) for family in ("fht", "planetary")),
        line_of("flexwave", duty=unloaded, **stop),
        PACK.families["worm"].example | {"shock_torque_nm": 100},
    )
    content = Report.from_bytes(report.to_bytes(), PACK).to_dict()
    assert content["verdict"] == "pass"
    assert content["left_out"] == {"bearing loads": ["1", "2"], "overhung load": ["4"], "shock": ["1", "2"]}
    assert [line["left_out"] for line in content["lines"]][1:3] == [["bearing loads", "shock"], []]
