"""FHT lines from end to end, beginning with the catalog's four worked examples."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gearproof
from rules.language.pack import shipped_pack

SITE = {"ambient_c": 25, "mounting": "horizontal", "required_life_h": 7000}
SEVERITY = ["pass", "review", "incomplete", "fail"]


def cycle(torque_nm, speed_rpm=10, **forces):
    move = {"time_s": 1, "speed_rpm": speed_rpm, "torque_nm": torque_nm} | forces
    return [move, move | {"speed_rpm": -speed_rpm}, {"time_s": 2, "speed_rpm": 0, "torque_nm": 0}]


def check(part, duty, **fields):
    report = gearproof.check({"machine": "M", "lines": [{"id": "1", "part": part, "duty": duty} | SITE | fields]})
    line = report.to_dict()["lines"][0]
    return line["verdict"], {finding["rule"]: finding for finding in line["findings"]}


def with_status(findings, *statuses):
    return {rule for rule, finding in findings.items() if finding["status"] in statuses}


def test_selection_example():
    # The catalog prints 40 Nm for the first segment, but its mean of 319 Nm needs 400.
    segments = [(0.3, 7, 400), (3, 14, 320), (0.4, 7, 200), (0.2, 0, 0)]
    duty = [dict(zip(("time_s", "speed_rpm", "torque_nm"), segment, strict=True)) for segment in segments]
    shock = {"shock_torque_nm": 500, "shock_time_s": 0.15, "shock_speed_rpm": 14, "shock_count": 1000}
    verdict, findings = check("CSF-40-120-2UH", duty, **shock)
    expected = {
        "wave.average_torque": (319.7, 451),
        "wave.peak_torque": (400, 617),
        "wave.shock_torque": (500, 1180),
        "wave.shock_count": (1000, 1190),
        "wave.average_speed": (1443, 3000),
        "wave.peak_speed": (1680, 4000),
        "wave.life": (7542, 7000),
    }
    assert verdict == "pass"
    for rule, figures in expected.items():
        assert (findings[rule]["value"], findings[rule]["limit"]) == pytest.approx(figures, rel=2e-4), rule


def test_selection_example_gives_the_printed_life_from_the_printed_roundings():
    _, findings = check("CSF-40-120-2UH", [{"time_s": 1, "speed_rpm": 12, "torque_nm": 319}])
    assert findings["wave.life"]["value"] == pytest.approx(7610, abs=1)


@pytest.mark.parametrize(("torque_nm", "arcmin", "rounding"), [(2.9, 0.33, 0.01), (39, 3.2, 0.05)])
def test_torsion_example(torque_nm, arcmin, rounding):
    _, findings = check("CSF-25-100-2A-GR", cycle(torque_nm), max_windup_arcmin=5)
    assert findings["accuracy.windup"]["value"] == pytest.approx(arcmin, abs=rounding)


def test_axial_force_example():
    _, findings = check("CSF-32-50-2UH", cycle(50), shock_torque_nm=382)
    assert findings["input.axial_force"]["value"] == pytest.approx(380, abs=0.5)


def test_resonance_example():
    verdict, findings = check("CSF-25-100-2UH", cycle(20, speed_rpm=4.5), natural_frequency_hz=15)
    assert findings["wave.resonance"]["limit"] == pytest.approx(450)
    assert (verdict, with_status(findings, "review")) == ("review", {"wave.resonance"})


def test_a_light_duty_passes_on_the_rated_units_and_on_nothing_else():
    edition = shipped_pack().catalog.editions["fht-cn"]
    lines = [{"id": part, "part": part, "duty": cycle(1, speed_rpm=5)} | SITE for part in edition.parts]
    report = gearproof.check({"machine": "M", "lines": lines})
    for index, line in enumerate(report.summaries):
        series, size, ratio, *form = line.part.split("-")
        # A damaged rating has a lower bound, except where the stronger series has no such row either.
        unbounded = series in ("CSF", "SHF") and ratio == "50" and int(size) >= 50
        expected = "incomplete" if not form else "review" if unbounded or form[0] == "2A" else "pass"
        assert line.verdict == expected, line
        assert ("catalog.maker", "note") in {(found.rule, found.status) for found in report.outcomes(index)}


@pytest.mark.parametrize("stop_s", [0.001, 1, 599])
def test_a_short_stop_does_not_cool_the_hollow_unit(stop_s):
    duty = [{"time_s": 600, "speed_rpm": 15, "torque_nm": 20}, {"time_s": stop_s, "speed_rpm": 0, "torque_nm": 0}]
    verdict, findings = check("SHF-25-100-2UH", duty)
    assert (verdict, with_status(findings, "review")) == ("review", {"wave.continuous_running"})
    assert check("SHF-25-100-2UH", duty, continuous_run_min=30)[0] == "pass"
    assert check("SHF-25-100-2UJ", duty)[0] == "pass"


def test_no_note_of_an_ordinary_line_lacks_its_figure():
    edition = shipped_pack().catalog.editions["fht-cn"]
    one_of_each = {
        (found["form"], found["size"]): part for part in edition.parts if (found := edition.attributes(part))
    }
    lines = [{"id": part, "part": part, "duty": cycle(1)} | SITE for part in one_of_each.values()]
    report = gearproof.check({"machine": "M", "lines": lines}).to_dict()
    notes = [(line["part"], f) for line in report["lines"] for f in line["findings"] if f["status"] == "note"]
    assert [(part, note["rule"]) for part, note in notes if "unknown" in note["message"] + note["remedy"]] == []


def test_the_report_says_whose_figures_it_used():
    message = check("CSG-20-100-2UH", cycle(10))[1]["catalog.maker"]["message"]
    assert "FHT" in message
    assert "Harmonic Drive" in message


def test_without_a_form_the_ratings_are_checked_and_the_rest_is_missing():
    loads = {"radial_arm_mm": 10, "axial_arm_mm": 0, "load_class": "uniform"}
    verdict, findings = check("CSG32-100", cycle(100, radial_n=500), **loads)
    assert verdict == "incomplete"
    assert {"wave.average_torque", "wave.peak_torque", "wave.peak_speed", "wave.life"} <= with_status(findings, "pass")
    assert {"part.form", "bearing.moment", "bolts.internal_gear"} <= with_status(findings, "missing")
    assert [rule for rule in with_status(findings, "note") if "unknown" in findings[rule]["message"]] == []
    assert check("CSG32-100", cycle(434))[0] == "fail"


def test_a_special_is_checked_as_standard_and_reviewed():
    verdict, findings = check("SHG17-80-2SH-SP", cycle(10))
    assert (verdict, with_status(findings, "review")) == ("review", {"part.special"})
    assert findings["wave.peak_torque"]["limit"] == 56


def test_a_finding_cites_the_repair_that_it_rests_on():
    (figure,) = check("CSG-25-100-2UH", cycle(10))[1]["wave.peak_torque"]["figures"]
    assert (figure["value"], figure["trust"]) == (204, "repaired")
    assert "21 kgf·m" in figure["evidence"]


@pytest.mark.parametrize(
    ("part", "field"),
    [
        ("CSF-20-100-2UH", {"grease_g": 20}),
        ("CSF-20-100-2UH", {"bolts": [{"joint": "flex_gear", "count": 4}]}),
        ("SHF-20-100-2UH", {"bolts": [{"joint": "output_flange", "count": 4}]}),
        ("SHF-20-100-2UH", {"fixture_a_mm": 0.01}),
        ("CSD-20-100-2UH", {"cam_thickness_mm": 5}),
        ("CSF-20-100-2UH", {"seal_clearance_mm": 0.1}),
    ],
)
def test_a_figure_that_the_catalog_cannot_judge_is_never_ignored(part, field):
    assert check(part, cycle(10))[0] == "pass"
    assert check(part, cycle(10), **field)[0] in ("review", "incomplete")


@given(radial_n=st.floats(1, 5000), axial_n=st.floats(1, 20000), arm_mm=st.floats(0, 200), speed_rpm=st.floats(0.1, 30))
def test_main_bearing_against_a_separate_calculation(radial_n, axial_n, arm_mm, speed_rpm):
    duty = cycle(10, speed_rpm, radial_n=radial_n, axial_n=axial_n)
    _, findings = check("SHG-25-100-2UJ", duty, radial_arm_mm=arm_mm, axial_arm_mm=5, load_class="moderate")
    moment_nm = radial_n * (arm_mm / 1000 + 0.0296) + axial_n * 0.005
    rollers_n = radial_n + 2 * moment_nm / 0.085
    x, y = (1, 0.45) if axial_n / rollers_n <= 1.5 else (0.67, 0.67)
    life_h = 1e6 / (60 * speed_rpm / 2) * (21800 / (1.2 * (x * rollers_n + y * axial_n))) ** (10 / 3)
    values = [findings[rule]["value"] for rule in ("bearing.moment", "bearing.life", "bearing.static_safety")]
    assert values == pytest.approx([moment_nm, life_h, 35800 / (rollers_n + 0.44 * axial_n)], rel=1e-5)


@given(data=st.data(), torque_nm=st.floats(0.5, 2000), factor=st.floats(1, 5))
def test_more_torque_never_improves_a_verdict(data, torque_nm, factor):
    part = data.draw(st.sampled_from(list(shipped_pack().catalog.editions["fht-cn"].parts)))
    lines = [
        {"id": name, "part": part, "duty": cycle(torque), "max_windup_arcmin": 6} | SITE
        for name, torque in (("less", torque_nm), ("more", torque_nm * factor))
    ]
    less, more = gearproof.check({"machine": "M", "lines": lines}).summaries
    assert SEVERITY.index(less.verdict) <= SEVERITY.index(more.verdict)
