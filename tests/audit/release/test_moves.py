"""A BOM that is read better keeps its decisions."""

import pytest

from audit.evidence.verify import verify_store
from audit.quality.decisions import get_decision
from audit.quality.standing import report_record
from audit.register.validations import get_validation
from rules.intake.line_ids import renamed_lines
from tests.audit.conveyors import OVERLOADED, PASSING, grant, machine_state, submit, tamper

ROW = {"place": "bom.csv row 2"}
FRAME = ROW | {"id": "0010", "part": "40001000", "item": "40001000"}
BEFORE = OVERLOADED | ROW | {"id": "0010#2", "item": "40002010"}
AFTER = BEFORE | {"id": "0020.0010", "quantity": 1, "maker": "n/a"}


def test_a_decision_follows_its_line_to_a_fuller_id(store):
    first = submit(store, FRAME, BEFORE).validation_id
    decision = grant(store, "0010#2")["id"]
    assert submit(store, FRAME, AFTER, revision="B").lapsed == []
    assert submit(store, FRAME, PASSING | ROW | {"id": "0010.0010"}, AFTER, revision="C").lapsed == []
    assert machine_state(store) == ("fail", "released_by_concession")
    with store.read() as db:
        assert get_decision(db, decision)["line"] == "0020.0010"
        assert [each["line"] for each in report_record(db, get_validation(db, first))["decisions"]] == ["0010#2"]
    assert verify_store(store).intact
    tamper(store, "UPDATE decisions SET line_id = '0010.0010'")
    assert not verify_store(store).intact


@pytest.mark.parametrize("change", [{"torque_nm": 901}, {"id": "0020.0030"}, {"part": "BP100-60"}, {"quantity": 5}])
def test_it_does_not_follow_another_line_or_load(store, change):
    submit(store, FRAME, BEFORE)
    grant(store, "0010#2")
    assert len(submit(store, FRAME, AFTER | change, revision="B").lapsed) == 1
    assert machine_state(store) == ("fail", "blocked")
    assert verify_store(store).intact


def lines(*pairs):
    return [ROW | {"id": name, "item": item} for name, item in pairs]


def test_lines_are_paired_by_position_part_and_order():
    old = lines(("20", "gear"), ("20#2", "arm"), ("20#3", "gear"))
    new = lines(("10.20", "gear"), ("20", "arm"), ("20.20", "gear"))
    assert renamed_lines(old, new) == {"20": "10.20", "20#2": "20", "20#3": "20.20"}
    assert renamed_lines(old, [*lines(("5.20", "gear")), *new]) == {"20#2": "20"}
    assert renamed_lines([{"id": "20"}], [{"id": "10.20"}]) == {}
