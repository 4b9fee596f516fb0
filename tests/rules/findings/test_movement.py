"""The quick comparison of two stored reports counts what the full drift lists, or leaves the pair to it."""

from collections import Counter

import orjson
import pytest

from bench import fleet
from rules.engine import evaluate_many
from rules.findings.drift import drift
from rules.findings.movement import Written, movements
from rules.intake.request import parse_request
from rules.language.pack import with_overlay
from tests.rules.lines import WORM

MARGINS = {"rules/site.yaml": b"families: [flexwave, fht]\nmargins: {wave.life: 1.3}\n"}
ALL_FAMILIES = MARGINS | {"rules/worm.yaml": b"families: [worm]\nmargins: {worm.torque: 1.05}\n"}


@pytest.mark.parametrize("overlay", [MARGINS, ALL_FAMILIES])
def test_it_agrees_with_the_drift(pack, overlay):
    requests = [parse_request(machine) for machine in [*fleet.machines(25), {"lines": [{"part": "screw"}]}]]
    stored = [Written(report.to_bytes(), pack) for report in evaluate_many(pack, requests)]
    pairs = list(zip(stored, evaluate_many(with_overlay(overlay), requests), strict=True))
    found = movements(pairs)
    for request, (old, new), movement in zip(requests, pairs, found, strict=True):
        lines = drift(request, old.report(), request, new)
        findings = [finding for line in lines for finding in line["findings"]]
        statuses = [[(each[side] or {}).get("status") for side in ("before", "after")] for each in findings]
        assert (movement is None) == any(before != after for before, after in statuses)
        if movement:
            assert {request.lines[at]["id"] for at in movement.lines} == {line["id"] for line in lines}
            assert movement.findings == Counter((f["rule"], f["after"]["status"], f["cause"]) for f in findings)
    assert None in found and any(movement and movement.lines for movement in found)


def test_a_value_that_moves_is_found_and_one_that_is_spelt_otherwise_is_not(pack):
    [new] = evaluate_many(pack, [parse_request(next(fleet.machines(1)))])
    content = orjson.loads(new.to_bytes())
    respelt = new.to_bytes().replace(b".0,", b".00,")
    block = content["blocks"][-1]
    block["value"][0] = 12345.0
    same, moved = movements([(Written(data, pack), new) for data in (respelt, orjson.dumps(content))])
    assert not same.lines
    assert moved.lines == {block["lines"][0]} and [cause for *_, cause in moved.findings] == ["engine"]


def test_a_report_that_is_laid_out_otherwise_or_lacks_a_block_is_left_to_the_drift(pack):
    [new] = evaluate_many(pack, [parse_request(next(fleet.machines(1)))])
    content = orjson.loads(new.to_bytes())
    others = [
        orjson.dumps(content, option=orjson.OPT_INDENT_2),
        orjson.dumps(content, option=orjson.OPT_SORT_KEYS),
        orjson.dumps(content | {"blocks": content["blocks"][1:]}),
        orjson.dumps(content | {"blocks": content["blocks"] * 2}),
    ]
    assert movements([(Written(data, pack), new) for data in others]) == [None] * 4


def test_texts_that_look_like_the_stored_form_hide_no_movement(pack):
    lure = '],"limit":[1],"blocks":[{"edition":"worm-jp","value":[2]'
    machine = next(fleet.machines(1))
    lines = [line | {"description": lure, "loads_source": lure} for line in machine["lines"]]
    requests = [parse_request(machine), parse_request({"machine": lure, "notices": [lure], "lines": lines})]
    stored = [Written(report.to_bytes(), pack) for report in evaluate_many(pack, requests)]
    plain, lured = movements(list(zip(stored, evaluate_many(with_overlay(MARGINS), requests), strict=True)))
    assert plain.lines and lured == plain


def test_a_text_input_is_stored_as_it_is_and_hides_no_movement():
    texts = ["a, b", "{", '{"edition":"x"],"limit":[1]', "%b \\ ü", None]
    fields = b"families: [worm]\ninputs:\n  tag: {kind: text, about: A tag., context: true}\n"
    old = with_overlay({"rules/tag.yaml": fields})
    new = with_overlay({"rules/tag.yaml": fields, "rules/worm.yaml": ALL_FAMILIES["rules/worm.yaml"]})
    requests = [
        parse_request({"lines": [WORM | {"tag": text} for text in some]}) for some in (texts, [None], texts[:1])
    ]
    stored = [Written(report.to_bytes(), old) for report in evaluate_many(old, requests)]
    inputs = [orjson.loads(each.data)["blocks"][0]["inputs"] for each in stored]
    assert [each.get("tag") for each in inputs] == [texts, None, texts[:1]]
    assert [each["torque_nm"] for each in inputs] == [[WORM["torque_nm"]] * count for count in (5, 1, 1)]
    found = movements(list(zip(stored, evaluate_many(new, requests), strict=True)))
    assert [each.lines for each in found] == [{0, 1, 2, 3, 4}, {0}, {0}]
