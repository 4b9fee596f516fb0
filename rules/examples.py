"""Runs the examples that rules carry."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from catalog.located_yaml import Located
from rules.engine import evaluate
from rules.findings.report import Outcome, Report
from rules.intake.request import parse_request
from rules.language.pack import Pack
from rules.language.rule_format import Rule

# Examples quote figures to about four digits.
_TOLERANCE = 2e-3


@dataclass(frozen=True)
class ExampleResult:
    rule: str
    place: str
    expected: str
    fault: str | None


def run_examples(pack: Pack, rules: Iterable[Rule] | None = None) -> list[ExampleResult]:
    wanted = None if rules is None else {id(rule) for rule in rules}
    cases: list[tuple[Rule, Located]] = [
        (placed.item, example)
        for placed in pack.placed_rules
        if wanted is None or id(placed.item) in wanted
        for example in placed.examples
    ]
    lines = [{name: value for name, value in example.items() if name != "expect"} for _, example in cases]
    report = evaluate(pack, parse_request({"lines": lines}))
    return [
        ExampleResult(rule.id, example.place(), _expectation(example)["status"], _fault(rule, example, report, index))
        for index, (rule, example) in enumerate(cases)
    ]


def _expectation(example: dict[str, Any]) -> dict[str, Any]:
    expect = example.get("expect")
    return {"status": "(no expect)", **expect} if isinstance(expect, dict) else {"status": str(expect)}


def _fault(rule: Rule, example: Located, report: Report, index: int) -> str | None:
    outcomes = {outcome.rule: outcome for outcome in report.outcomes(index)}
    # A slip in an example could otherwise make it agree for the wrong reason.
    if not rule.by_engine and ("input.valid" in outcomes or report.edition(index) is None):
        findings = report.line(index)["findings"]
        return findings[0]["message"] if findings else "the example names no reducer"
    found = outcomes.get(rule.id, Outcome(rule.id, "none", None, None))._asdict()
    for name, expected in _expectation(example).items():
        got = found.get(name)
        numbers = isinstance(got, float) and isinstance(expected, int | float)
        if not (math.isclose(got, expected, rel_tol=_TOLERANCE) if numbers else got == expected):  # type: ignore[arg-type]
            return f"{name} is {got}, expected {expected}"
    return None


def lacks_examples(rule: Rule) -> str | None:
    """Why a rule's examples do not show both sides of its boundary, if they do not."""
    expected = {_expectation(example)["status"] for example in rule.examples}
    if not expected:
        return "it has no examples"
    if (rule.require or rule.when) and len(expected) < 2:
        return f"all of its examples expect {expected.pop()}"
    return None
