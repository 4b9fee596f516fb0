import math

import pytest

from rules.advice.standard import describe_standard, propose
from rules.engine import evaluate
from rules.errors import InputError
from rules.intake.request import parse_request
from rules.language.pack import with_overlay
from tests.audit.conveyors import PASSING

OWN_RULE = """\
rules:
  - id: site.torque  # from the design manual
    title: Company limit on torque
    require: torque_nm <= 450
    message: Too much.
    source: {edition: Design manual, section: Drives}
"""
LAYOUTS = {
    "blocks": f"families: [worm]\nmargins:\n  # Since the jam\n  worm.torque: 1.5\n  worm.thrust: 2\n"
    f"required:\n- brake\n{OWN_RULE}",
    "flow, last": f"families: [worm]\n{OWN_RULE}required: [brake]\nmargins: {{worm.torque: 1.5,\n  worm.thrust: 2}}",
}


def in_force(pack):
    standard = describe_standard(pack)
    margins = {
        f"{each['family']}:{each['rule']}": each["factor"] for each in standard["margins"] if each["factor"] != 1
    }
    return margins, [f"{each['family']}:{each['input']}" for each in standard["inputs"] if each["required"]]


def test_a_change_is_an_ordinary_overlay_and_undoing_it_leaves_none(pack):
    proposal = propose(pack, {"worm.torque": 2}, {"worm:brake": True})
    assert proposal.pack.overlay_files == {
        "rules/standard/worm.yaml": b"families:\n- worm\nmargins:\n  worm.torque: 2.0\nrequired:\n- brake\n"
    }
    report = evaluate(proposal.pack, parse_request({"lines": [PASSING]}))
    outcomes = {outcome.rule: outcome for outcome in report.outcomes(0)}
    assert (outcomes["worm.torque"].limit, outcomes["site.required.brake"].status) == (508 / 2, "missing")
    undone = propose(proposal.pack, {"worm.torque": 1}, {"worm:brake": False})
    assert (proposal.loosens, undone.loosens, undone.pack.hash) == (False, True, pack.hash)


def test_a_name_means_every_family_that_has_it_unless_one_is_named(pack):
    margins, _ = in_force(propose(pack, {"fht:wave.life": 2, "wave.life": 1.5}, {}).pack)
    assert (margins["flexwave:wave.life"], margins["fht:wave.life"]) == (1.5, 2)


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_a_hand_written_file_keeps_its_rules_and_its_margin_is_replaced_not_multiplied(text):
    other = b"families: [worm]\nmargins: {worm.power: 1.1}  # stays\n"
    site = with_overlay({"rules/company.yaml": text.encode(), "rules/other.yaml": other})
    changed = propose(site, {"worm.torque": 1.2}, {}).pack
    assert in_force(changed) == (
        {"worm:worm.torque": 1.2, "worm:worm.power": 1.1, "worm:worm.thrust": 2},
        ["worm:brake"],
    )
    assert changed.overlay_files["rules/other.yaml"] == other
    assert OWN_RULE in changed.overlay_files["rules/company.yaml"].decode()


def test_a_requirement_that_is_no_plain_input_moves_with_the_rest():
    text = b"families: [flexwave]\nmargins: {wave.life: 1.5}\nrequired: [bolts.output_flange.count]\n"
    changed = propose(with_overlay({"rules/site.yaml": text}), {"flexwave:wave.life": 2}, {}).pack
    assert in_force(changed) == ({"flexwave:wave.life": 2}, ["flexwave:bolts.output_flange.count"])


def test_a_file_that_cannot_be_rewritten_is_not_silently_overruled():
    site = with_overlay({"rules/site.yaml": b"{families: [worm], margins: {worm.torque: 1.5}}"})
    assert in_force(propose(site, {"worm.torque": 3}, {}).pack)[0] == {"worm:worm.torque": 3}
    with pytest.raises(InputError, match="cannot be rewritten safely"):
        propose(site, {"worm.torque": 1.2}, {})


@pytest.mark.parametrize(
    ("margins", "required", "cause"),
    [
        *(({"worm.torque": factor}, {}, "a factor from 1 to 100") for factor in (0.9, -2, 120, math.nan, math.inf)),
        ({"worm.torqe": 1.2}, {}, "worm.torque"),
        ({"worm.ambient": 1.2}, {}, "a margin can tighten"),
        ({"fht:worm.torque": 1.2}, {}, "a margin can tighten"),
        ({}, {"shock_torque": True}, "shock_torque_nm"),
    ],
)
def test_a_bad_setting_is_named(pack, margins, required, cause):
    with pytest.raises(InputError, match=cause):
        propose(pack, margins, required)
