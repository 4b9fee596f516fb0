"""A check passes on a damaged cell only if it holds for every plausible reading, and the finding names the bound."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gearproof
from rules.language.pack import Pack
from tests.rules.lines import findings_of

CATALOG = {
    "catalog/e/edition.yaml": "{maker: M, title: T, family: worm, tables: {t: {title: T, keys: [size]}}}",
    "catalog/e/parts.csv": "part,size,source,trust\nRANGED,1,S,printed\nFLOOR,2,S,printed\nWILD,3,S,printed\n",
    "catalog/e/t.csv": "size,x,y,source,trust\n1,100,10,S,doubtful\n2,,10,S,doubtful\n3,100,10,S,doubtful\n",
    "catalog/e/cells.csv": "table,key,column,trust,printed,low,high,evidence\n"
    "t,1,x,doubtful,100,80,120,E\nt,1,y,doubtful,10,5,20,E\nt,2,x,doubtful,,80,,E\nt,3,x,doubtful,100,,,E\n",
}
SOURCE = "title: T, source: {edition: e, section: S}"
BOUNDED = f"  - {{id: catalog.bounded, by_engine: true, message: '{{detail}}', {SOURCE}}}\n"


def findings(keys, part, a, engine=BOUNDED):
    rules = "families: [worm]\ninputs: {a: {about: A, context: true}}\nquantities: {big: a > t.x}\n"
    rules += f"rules:\n  - {{id: r.r, message: M, {SOURCE}, {keys}}}\n{engine}"
    return findings_of({"part": part, "a": a}, Pack(CATALOG | {"rules/r.yaml": rules}))[1]


@pytest.mark.parametrize(
    ("keys", "part", "a", "status"),
    [
        ("require: a <= t.x", "RANGED", 80, "pass"),
        ("require: a <= t.x", "RANGED", 81, "review"),
        ("require: a <= t.x", "RANGED", 121, "fail"),
        ("require: a >= t.x", "RANGED", 120, "pass"),
        ("require: a <= t.x", "FLOOR", 80, "pass"),
        ("require: a <= t.x", "FLOOR", 1e6, "review"),
        ("require: a >= t.x", "FLOOR", 1e6, "review"),
        ("require: a <= t.x", "WILD", 0, "review"),
        # The worst reading has x low and y high: 80 / 20. The best is 120 / 5.
        ("require: a <= t.x / t.y", "RANGED", 4, "pass"),
        ("require: a <= t.x / t.y", "RANGED", 5, "review"),
        ("require: a <= t.x / t.y", "RANGED", 20, "review"),
        ("require: a <= t.x / t.y", "RANGED", 25, "fail"),
        # These hold at both ends of the range, and not in between.
        ("require: abs(a - t.x) > 5", "RANGED", 90, "review"),
        ("require: (a - t.x) ** 2 > 25", "RANGED", 90, "review"),
        ("require: a != t.x", "RANGED", 90, "review"),
        ("require: a < 0.95 * t.x or a > 1.05 * t.x", "RANGED", 90, "review"),
        ("require: not 85 < t.x < 95", "RANGED", 0, "review"),
        ("require: 1 / (t.x - a) < 1", "RANGED", 90, "review"),
        ("when: {t.x: 90}, always: fail", "RANGED", 0, "review"),
        ("require: abs(a - t.x) > 5", "RANGED", 50, "pass"),
        ("when: {big: true}, always: fail", "RANGED", 50, None),
        ("require: a <= t.x, also: [{require: a < 5, otherwise: review, message: N}]", "RANGED", 9, "review"),
    ],
)
def test_status(keys, part, a, status):
    assert findings(keys, part, a).get("r.r", {"status": None})["status"] == status


def test_the_finding_shows_the_least_favourable_reading_and_names_the_bound():
    found = findings("require: a <= t.x / t.y", "RANGED", 2)
    assert (found["r.r"]["limit"], found["r.r"]["utilisation"]) == (4, 0.5)
    assert "t (1) is between 80 and 120 and the y in the table of t (1) is between 5 and 20" in found["r.r"]["message"]
    assert found["r.r"]["working"] == ["a ≤ t.x / t.y: 2 ≤ 4 holds on the least favourable reading"]
    assert (found["catalog.bounded"]["status"], found["catalog.bounded"]["message"]) == ("note", "r.r")


def test_a_pack_without_the_rule_is_judged_as_before():
    assert findings("require: a <= t.x", "RANGED", 1, engine="")["r.r"]["status"] == "review"


@given(st.floats(0, 30))
def test_what_passes_holds_across_the_ranges(a):
    x, y = np.meshgrid(np.linspace(80, 120, 41), np.linspace(5, 20, 31))
    holds = a * y <= np.abs(x - 3 * a) * (1 + 1e-9)
    assert findings("require: a * t.y <= abs(t.x - 3 * a)", "RANGED", a)["r.r"]["status"] != "pass" or holds.all()


# CSF-50-100's row is lost. CSG-50-100 allows a peak of 1,274 Nm, and 1,274 / 1.4 is 910.
@pytest.mark.parametrize(("torque_nm", "status"), [(910, "pass"), (911, "review"), (1274, "review"), (1275, "fail")])
def test_a_lost_row_of_fht(torque_nm, status):
    duty = [{"time_s": 0.1, "speed_rpm": 5, "torque_nm": torque_nm}, {"time_s": 9, "speed_rpm": 5, "torque_nm": 50}]
    assert findings_of({"part": "CSF-50-100-2UH", "duty": duty})[1]["wave.peak_torque"]["status"] == status


def test_a_line_gets_the_same_answer_whatever_else_is_in_its_batch():
    duty = [{"time_s": 1, "speed_rpm": 5, "torque_nm": 20}, {"time_s": 1, "speed_rpm": -5, "torque_nm": 5}]
    parts = ("CSF-20-50-2UH", "CSG-45-100-2UH", "SHF-50-100-2UH", "CSF-50-50-2UH", "CSF-25-100-2UH")
    lines = [{"id": part, "part": part, "duty": duty, "required_life_h": 1000} for part in parts]
    alone = [gearproof.check({"lines": [line]}).line(0) for line in lines]
    assert gearproof.check({"lines": lines}).to_dict()["lines"] == alone
