"""Overlays written for version 0.1, whose names the shipped rules have taken since."""

import pytest
import yaml

from rules.engine import evaluate
from rules.intake.request import parse_request
from rules.language.pack import shipped_pack, with_overlay
from rules.language.site_names import _first_names

FAMILIES = ("flexwave", "fht", "worm")


def later_names(family):
    pack = shipped_pack()
    fixed = {"joint", "maker", "loads_source", "part_source", "duty_columns"}
    return sorted({*pack.ruleset(family).names.written, *pack.inputs, *fixed} - _first_names()[family])


def rule(name, **keys):
    return {"id": name, "title": "Own", "message": "Own.", "source": {"edition": "DS-1", "section": "1"}} | keys


def findings(family, overlay=None, **fields):
    text = yaml.safe_dump({"families": [family]} | (overlay or {}))
    pack = with_overlay({"rules/own.yaml": text.encode()}) if overlay else shipped_pack()
    line = pack.families[family].example | {"motor_torque_nm": 1} | fields
    return {f["rule"]: f for f in evaluate(pack, parse_request({"lines": [line]})).line(0)["findings"]}


def outcomes(found):
    return {name: (f["status"], f.get("value"), f.get("limit")) for name, f in found.items()}


@pytest.mark.parametrize("family", FAMILIES)
def test_each_side_keeps_its_own_quantities(family):
    names = [*later_names(family), "catalog_maker", "no_figure"]
    rules = [rule(f"site.{n}", when={n: 7}, require=f"{n} <= 5", message=f"It is {{{n}}}.") for n in names]
    found = findings(family, {"quantities": dict.fromkeys(names, "3 + 4"), "rules": rules})
    assert outcomes(found) == outcomes(findings(family)) | {f"site.{name}": ("fail", 7, 5) for name in names}
    assert found["site.stop_is_derived"]["message"] == "It is 7."


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("spec", "value"),
    [({"kind": "text"}, "ours"), ({"kind": "choice", "choices": ["ours"]}, "ours"), ({"kind": "integer"}, 3)],
)
def test_each_side_keeps_its_own_inputs(family, spec, value):
    shipped = shipped_pack().ruleset(family).names.inputs
    names = [n for n in later_names(family) if n not in shipped or (value == "ours" and shipped[n].kind != "text")]
    names.remove("maker")
    rules = [rule(f"site.{name}", require=f"{name} != {value!r}", optional=[name]) for name in names]
    overlay = {"inputs": {name: spec | {"about": "Own"} for name in names}, "rules": rules}
    found = findings(family, overlay, **dict.fromkeys(names, value))
    assert outcomes(found) == outcomes(findings(family)) | {f"site.{name}": ("fail", None, None) for name in names}


def test_a_rule_whose_id_was_taken_runs_beside_the_shipped_one():
    overlay = {"rules": [rule("motor.overload", require="motor_torque_nm <= 1.5")], "margins": {"motor.overload": 2}}
    assert outcomes(findings("worm", overlay)) == outcomes(findings("worm")) | {
        "site.motor.overload": ("fail", 1, 0.75)
    }
