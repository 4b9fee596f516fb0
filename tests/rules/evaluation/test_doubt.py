"""How absent inputs and damaged cells travel through the rule language, on a pack of a few lines."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bench import fleet
from rules.engine import evaluate
from rules.intake.request import parse_request
from rules.language import rete
from rules.language.pack import Pack, with_overlay
from rules.language.rete import MAX_CONDITIONS, match
from tests.rules.lines import findings_of

CATALOG = {
    "catalog/e/edition.yaml": "{maker: M, title: T, family: worm, tables: {t: {title: T, keys: [size]}}}",
    "catalog/e/parts.csv": "part,size,source,trust\n"
    + "".join(f"{name},{size},S,printed\n" for size, name in enumerate(["SURE", "RANGED", "WILD", "BLANK"])),
    "catalog/e/t.csv": "size,x,source,trust\n0,100,S,printed\n1,100,S,doubtful\n2,100,S,doubtful\n3,,S,printed\n",
    "catalog/e/cells.csv": "table,key,column,trust,printed,low,high,evidence\n"
    "t,1,x,doubtful,100,80,120,E\nt,2,x,doubtful,100,,,E\n",
}


def finding(keys, part="SURE", **inputs):
    rules = f"""
families: [worm]
inputs:
  a: {{about: A, context: true}}
  b: {{about: B, context: true}}
  c: {{about: C, kind: boolean, context: true}}
quantities: {{big: a > t.x}}
facts:
  first: [{{when: {{c: true}}, is: x}}, {{is: y}}]
  second: [{{when: {{first: x}}, is: 1}}, {{is: 2}}]
rules: [{{id: r.r, title: T, message: M, source: {{edition: e, section: S}}, {keys}}}]
"""
    return findings_of({"part": part, **inputs}, Pack(CATALOG | {"rules/r.yaml": rules}))[1].get(
        "r.r", {"status": None}
    )


@pytest.mark.parametrize(
    ("keys", "part", "inputs", "status"),
    [
        ("require: a <= t.x", "SURE", {"a": 100}, "pass"),
        ("require: a < t.x", "SURE", {"a": 100}, "fail"),
        ("require: a <= t.x", "SURE", {}, "missing"),
        ("require: a <= t.x, optional: [a]", "SURE", {}, "not_checked"),
        ("require: a + b <= t.x, optional: [a]", "SURE", {"a": 1}, "missing"),
        ("require: a <= t.x", "RANGED", {"a": 1}, "review"),
        ("require: a <= t.x", "RANGED", {"a": 120}, "review"),
        ("require: a <= t.x", "RANGED", {"a": 121}, "fail"),
        ("require: a >= t.x", "RANGED", {"a": 79}, "fail"),
        ("require: a <= t.x", "WILD", {"a": 1e6}, "review"),
        ("require: a <= t.x", "BLANK", {"a": 0}, "review"),
        ("require: not a > t.x", "BLANK", {"a": 0}, "review"),
        ("require: 'min(a, t.x) <= 5'", "BLANK", {"a": 0}, "review"),
        ("require: a / b <= 1", "SURE", {"a": 0, "b": 0}, "review"),
        ("require: a != b / b", "SURE", {"a": 5, "b": 0}, "review"),
        ("require: a < 5 or b < t.x", "BLANK", {"a": 1}, "pass"),
        ("require: a < 5 or b < 5", "SURE", {"a": 9}, "missing"),
        ("require: b < t.x and a < 5", "WILD", {"a": 9}, "fail"),
        ("require: (t.x if c else 9) > a", "BLANK", {"a": 1, "c": False}, "pass"),
        ("require: (9 if c else 9) > a", "SURE", {"a": 1}, "missing"),
        ("require: listed(t.x)", "BLANK", {}, "fail"),
        ("when: {c: true}, always: fail", "SURE", {"c": False}, None),
        ("when: {c: true}, always: fail", "SURE", {}, "missing"),
        ("when: {c: true, size: 3}, always: fail", "SURE", {}, None),
        ("when: {big: true}, always: fail", "RANGED", {"a": 90}, "review"),
        ("when: {big: true}, always: fail", "RANGED", {"a": 130}, "fail"),
        ("when: {second: 1}, always: review", "SURE", {"c": True}, "review"),
        ("when: {second: {not: 2}}, always: review", "SURE", {"c": False}, None),
        ("when: {second: 1}, always: pass", "SURE", {}, "missing"),
        ("require: a < 5, also: [{require: b < 5, otherwise: review, message: N}]", "SURE", {"a": 1, "b": 9}, "review"),
    ],
)
def test_status(keys, part, inputs, status):
    assert finding(keys, part, **inputs)["status"] == status


def test_a_failure_on_a_doubtful_cell_shows_its_kindest_reading():
    found = finding("require: a <= t.x", "RANGED", a=150)
    assert (found["limit"], found["utilisation"], found["figures"][0]["trust"]) == (120, 1.25, "doubtful")
    assert "every plausible reading" in found["message"]


def test_a_finding_shows_its_working_and_assumptions():
    found = finding("require: 'a * default(b, 2) <= t.x'", a=30)
    assert found["working"] == ["a × b ≤ t.x: 30 × 2 ≤ 100 holds"]
    assert found["assumed"] == ["b is not given, and is taken as 2."]
    assert finding("require: 'a * default(b, 2) <= t.x'")["message"] == "Cannot be checked without a."


EXCLUDED = st.lists(st.integers(1, 20), min_size=1, max_size=18, unique=True)


@given(
    st.lists(st.tuples(EXCLUDED, EXCLUDED, EXCLUDED), min_size=1, max_size=MAX_CONDITIONS),
    st.lists(st.tuples(*[st.integers(0, 20)] * 3), min_size=1, max_size=20),
)
def test_the_rete_network_agrees_with_a_plain_loop(conditions, fact_sets):
    expected = [
        tuple(
            all(fact not in excluded for fact, excluded in zip(facts, condition, strict=True))
            for condition in conditions
        )
        for facts in fact_sets
    ]
    assert match(conditions, fact_sets) == expected
    assert match(conditions, fact_sets[::-1]) == expected[::-1]


def test_another_pack_with_the_same_conditions_builds_no_network(monkeypatch):
    """The engine loses memory with each one."""
    request = parse_request({"lines": fleet.lines(20, seed=1, families=["worm"])})
    packs = [with_overlay({"rules/m.yaml": b"families: [worm]\nmargins: {worm.torque: 1.%d}\n" % n}) for n in (11, 12)]
    first = evaluate(packs[0], request)
    monkeypatch.setattr(rete, "_engine", None)
    assert evaluate(packs[1], request).verdicts == first.verdicts


def test_more_rules_match_one_line_than_one_network_can_hold():
    rules = "".join(
        f"  - {{id: r.n{n}, title: T, message: M, source: {{edition: e, section: S}},"
        f" always: note, when: {{size: [0, {n}]}}}}\n"
        for n in range(1, 101)
    )
    pack = Pack(CATALOG | {"rules/r.yaml": f"families: [worm]\nrules:\n{rules}"})
    assert len(findings_of({"part": "SURE"}, pack)[1]) == 100
    assert list(findings_of({"part": "WILD"}, pack)[1]) == ["r.n2"]
