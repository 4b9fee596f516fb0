"""What a finding says of a site's margin, and of what it lacks."""

import pytest

from rules.language.pack import with_overlay
from tests.rules.lines import findings_of

# WPU-50-100-CR allows 107 Nm at starts and stops.
PACK = with_overlay({"rules/site.yaml": b"families: [flexwave]\nmargins: {wave.peak_torque: 2, wave.life: 2}\n"})


def found(rule, torque_nm, **more):
    line = {"part": "WPU-50-100-CR", "duty": [{"time_s": 1, "speed_rpm": 20, "torque_nm": torque_nm}], **more}
    return findings_of(line, PACK)[1][rule]


def test_a_failure_of_the_margin_alone_says_that_the_catalog_is_kept():
    finding = found("wave.peak_torque", 80)
    assert (finding["status"], finding["bound"], finding["margin"]) == ("fail", "upper", 2)
    assert finding["message"] == "80 Nm is within the limit of 107 Nm, but the site's margin of 2 allows only 53.5 Nm."
    assert finding["working"][-1].endswith("with the site's margin of 2: 80 ≤ 53.5 does not hold")


@pytest.mark.parametrize(("torque_nm", "outcome"), [(50, "holds"), (120, "does not hold")])
def test_otherwise_the_margin_is_part_of_the_limit(torque_nm, outcome):
    finding = found("wave.peak_torque", torque_nm)
    assert finding["message"].endswith("The limit includes the site's margin of 2.")
    assert finding["working"][-1].endswith(f"{torque_nm} ≤ 53.5 {outcome}")


def test_a_margin_on_a_minimum_asks_for_more():
    life_h = found("wave.life", 40, required_life_h=1)["value"]
    finding = found("wave.life", 40, required_life_h=round(life_h * 0.75))
    assert (finding["status"], finding["bound"]) == ("fail", "lower")
    assert "meets the required" in finding["message"] and "the site's margin of 2 asks for" in finding["message"]


def test_a_finding_names_the_fields_that_it_lacks():
    assert found("wave.life", 40)["lacking"] == ["required_life_h"]
    assert found("wave.shock_torque", 40)["lacking"] == ["shock_torque_nm"]
    assert "lacking" not in found("wave.peak_torque", 40)
