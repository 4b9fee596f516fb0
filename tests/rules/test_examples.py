from pathlib import Path

import pytest

from rules.examples import lacks_examples, run_examples
from rules.language.pack import Pack, shipped_pack
from rules.reference import ledger_faults, reference_page
from tests.rules.lines import report_on, without

RESULTS = run_examples(shipped_pack())


@pytest.mark.parametrize("rule", sorted({rule.id for rule in shipped_pack().rules}))
def test_a_rule_agrees_with_its_examples(rule):
    results = [result for result in RESULTS if result.rule == rule]
    assert results
    assert [f"{result.place}: {result.fault}" for result in results if result.fault] == []


def test_every_rule_has_examples_on_both_sides(pack):
    assert {rule.id: why for rule in pack.rules if (why := lacks_examples(rule))} == {}


def test_every_example_can_be_worded(pack):
    report = report_on(*(without(example, "expect") for rule in pack.rules for example in rule.examples))
    findings = [finding for line in report.to_dict()["lines"] for finding in line["findings"]]
    assert all(finding["message"] and finding["source"] for finding in findings)
    assert {f["rule"] for f in findings if f["status"] in ("fail", "review", "missing") and not f["remedy"]} == set()


def test_the_ledger_and_the_rules_agree(pack):
    assert {entry.edition for entry in pack.ledger()} == set(pack.catalog.editions)
    assert ledger_faults(pack) == []


def test_a_disagreement_shows_in_both_directions(pack):
    path = "catalog/worm-jp/ledger.yaml"
    changed = Pack(pack.files | {path: pack.files[path].replace("worm.low_speed", "worm.slow_speed")})
    assert ledger_faults(changed) == [
        "the ledger of worm-jp names worm.slow_speed, which is no rule",
        "worm.low_speed cites worm-jp, whose ledger does not list it",
    ]


def test_the_reference_page_is_current(pack):
    page = Path(__file__).parents[2] / "docs" / "reference.md"
    assert page.read_text("utf-8") == reference_page(pack), "run `make reference`"
